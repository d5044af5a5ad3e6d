//! The desktop app: thin commands over the crates, and the door of the booth.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

#[cfg(test)]
mod bindings;
mod commands;
mod failure;
mod kiosk;
mod places;
mod recent;
mod seat;
mod state;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use tauri::{Manager, WindowEvent};

use state::App;

/// Runs blind listening tests, and compares their grades with PEAQ and FQI.
#[derive(Parser)]
#[command(name = "earwitness-app", version)]
struct Args {
    /// The folder of a study to open
    study: Option<PathBuf>,
    /// Open in the booth, at this listener's next step. A new code adds a listener
    #[arg(long, value_name = "CODE", requires = "study")]
    listener: Option<String>,
    /// Go straight to the trials. The report says so
    #[arg(long)]
    skip_familiarisation: bool,
}

fn main() -> ExitCode {
    let args = Args::parse();
    if lacks_display() {
        eprintln!(
            "error: there is no display to open a window on. Use the command line, `earwitness`, instead"
        );
        return ExitCode::FAILURE;
    }
    let mut builder = tauri::Builder::default();
    if cfg!(target_os = "macos") {
        builder = builder.menu(kiosk::menu::build).on_menu_event(kiosk::menu::obey);
    }
    let outcome = builder
        .plugin(tauri_plugin_dialog::init())
        .manage(App::new(args.skip_familiarisation))
        .invoke_handler(commands::handler())
        .on_window_event(|window, event| {
            if let WindowEvent::CloseRequested { api, .. } = event
                && window.state::<App>().is_locked_in()
            {
                api.prevent_close();
            }
        })
        .build(tauri::generate_context!())
        .map(|shell| {
            let locked = kiosk::lock::take(shell.handle()).map(|(study, code)| (study, Some(code)));
            if let Some((study, listener)) = args.study.map(|it| (it, args.listener)).or(locked) {
                shell.state::<App>().open_at_start(&study, listener.as_deref());
            }
            shell.run(|_, _| ());
        });
    if let Err(error) = outcome {
        eprintln!("error: the window could not be opened: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// GTK would panic.
fn lacks_display() -> bool {
    let unset = |name| std::env::var_os(name).is_none_or(|value| value.is_empty());
    cfg!(target_os = "linux") && unset("DISPLAY") && unset("WAYLAND_DISPLAY")
}
