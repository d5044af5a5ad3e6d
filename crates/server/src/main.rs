use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use server::{Options, Server};

/// Serves a study to the browsers of listeners who have a link from `earwitness invite`.
///
/// It can be stopped at any moment: an answer is acknowledged only once it is on disk.
#[derive(Parser)]
#[command(name = "earwitness-server", version)]
struct Args {
    /// The study's folder
    study: PathBuf,
    /// The address and port to listen on. 0.0.0.0:8116 lets other computers in
    #[arg(long, value_name = "ADDRESS", default_value_t = Options::default().listen)]
    listen: SocketAddr,
    /// Go straight to the trials. The report says so
    #[arg(long)]
    skip_familiarisation: bool,
    /// Refuse more connections than this. Keep it below the limit on open files
    #[arg(long, value_name = "N", default_value_t = Options::default().max_connections)]
    max_connections: usize,
}

fn main() -> ExitCode {
    let Args { study, listen, skip_familiarisation, max_connections } = Args::parse();
    let options = Options { listen, skip_familiarisation, max_connections, ..Options::default() };
    if let Some(warning) = study::sync_warning(&study) {
        eprintln!("warning: {warning}");
    }
    match Server::start(&study, &options) {
        Ok(server) => {
            let _ = writeln!(
                io::stdout(),
                "Serving {} at http://{}",
                study.display(),
                server.address()
            );
            loop {
                std::thread::park();
            }
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
