//! The Panel page's links, and serving the study on the local network.

use std::fmt::Write;
use std::net::{Ipv4Addr, SocketAddr};

use qrcodegen::{QrCode, QrCodeEcc};
use serde::Serialize;
use server::{Options, Server};
use study::{Link, Listener, OpenLink, Terms};
use tauri::State;
use ts_rs::TS;

use crate::failure::Result;
use crate::state::App;

/// What changes while listeners take part from elsewhere.
#[derive(Serialize, TS)]
pub struct Remote {
    /// Where the app serves the study, the likeliest first. Empty while it does not.
    addresses: Vec<String>,
    links: Vec<Link>,
    open_links: Vec<OpenLink>,
    listeners: Vec<Listener>,
}

fn addresses(server: &Server) -> Vec<String> {
    if server.address().ip().is_loopback() {
        return vec![format!("http://{}", server.address())];
    }
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
    let mut own: Vec<_> =
        interfaces.filter(|one| one.ip().is_ipv4() && !one.is_loopback()).collect();
    let is_virtual = |name: &str| {
        ["docker", "br-", "veth", "virbr", "vmnet", "vEthernet"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    own.sort_by_key(|one| is_virtual(&one.name));
    let all = own.iter().map(|one| one.ip()).chain([Ipv4Addr::LOCALHOST.into()]);
    all.map(|ip| format!("http://{}", SocketAddr::new(ip, server.address().port()))).collect()
}

#[tauri::command]
pub async fn remote(app: State<'_, App>) -> Result<Remote> {
    app.at_desk(|app, _| {
        let study = app.study()?;
        let addresses = app.server.lock().as_ref().map(addresses).unwrap_or_default();
        let (links, open_links) = (study.links()?, study.open_links()?);
        Ok(Remote { addresses, links, open_links, listeners: study.listeners()? })
    })
    .await
}

/// `None` stops serving.
#[tauri::command]
pub async fn set_serving(app: State<'_, App>, listen: Option<SocketAddr>) -> Result<()> {
    app.at_desk(move |app, _| {
        let start = |listen| -> Result<Server> {
            let options = Options {
                listen,
                skip_familiarisation: app.skip_familiarisation,
                ..Options::default()
            };
            Ok(Server::start(app.study()?.folder(), &options)?)
        };
        *app.server.lock() = listen.map(start).transpose()?;
        Ok(())
    })
    .await
}

#[tauri::command]
pub async fn invite(app: State<'_, App>, codes: Vec<String>) -> Result<()> {
    app.change(move |writer| codes.iter().try_for_each(|code| writer.invite(code).map(drop))).await
}

#[tauri::command]
pub async fn open_link(app: State<'_, App>, terms: Terms) -> Result<()> {
    app.change(move |writer| writer.open_link(&terms).map(drop)).await
}

#[tauri::command]
pub async fn withdraw_link(app: State<'_, App>, path: String) -> Result<()> {
    app.change(move |writer| writer.withdraw(&path)).await
}

/// The modules on a side, and an SVG path of the dark ones.
#[tauri::command]
pub async fn qr_code(text: String) -> Result<(i32, String)> {
    let code = QrCode::encode_text(&text, QrCodeEcc::Medium)?;
    let modules = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    let mut path = String::new();
    for (x, y) in modules.filter(|&(x, y)| code.get_module(x, y)) {
        write!(path, "M{x} {y}h1v1h-1z")?;
    }
    Ok((code.size(), path))
}
