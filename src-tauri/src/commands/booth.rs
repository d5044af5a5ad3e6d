//! What a listener may do. Nothing returned from here may depend on a draw, or name a system.

use booth::{CheckSignal, Reply, Request};
use player::Device;
use serde::Serialize;
use tauri::{State, Window};
use ts_rs::TS;

use crate::failure::Result;
use crate::kiosk;
use crate::state::App;

#[derive(Serialize, TS)]
pub struct Outputs {
    devices: Vec<Device>,
    device: Option<String>,
}

/// Tells whether somebody is in the booth, and if so gives them the screen.
#[tauri::command]
pub async fn booth_is_taken(app: State<'_, App>, window: Window) -> Result<bool> {
    if app.in_booth() {
        kiosk::enter(&window)?;
    }
    Ok(app.in_booth())
}

#[tauri::command]
pub async fn booth_ask(app: State<'_, App>, request: Request) -> Result<Reply> {
    app.in_seat(|seat, player| seat.ask(player, request)).await
}

#[tauri::command]
pub async fn booth_load(app: State<'_, App>) -> Result<Vec<f32>> {
    app.in_seat(|seat, player| seat.load(player)).await
}

#[tauri::command]
pub async fn booth_outputs(app: State<'_, App>) -> Result<Outputs> {
    let device = app.in_seat(|seat, player| {
        // No listed device has this id, so the screen shows it as gone and lets any be chosen.
        Ok(if player.output_has_changed() { Some("gone".into()) } else { seat.booth.sound()?.0 })
    });
    let device = device.await?;
    app.run(move |_| Ok(Outputs { devices: player::devices(), device })).await
}

#[tauri::command]
pub async fn booth_choose_device(app: State<'_, App>, device: Option<String>) -> Result<()> {
    app.in_seat(|seat, player| {
        seat.booth.set_device(device.as_deref())?;
        Ok(player.choose_device(device)?)
    })
    .await
}

#[tauri::command]
pub async fn booth_play_check(app: State<'_, App>, signal: Option<CheckSignal>) -> Result<()> {
    app.in_seat(move |seat, player| seat.play_check(player, signal)).await
}

#[tauri::command]
pub async fn booth_leave(app: State<'_, App>, window: Window, pin: String) -> Result<()> {
    app.run(move |app| app.leave_booth(&pin)).await?;
    kiosk::leave(&window)
}
