//! The player's controls, for the booth and the desk alike. They speak of buttons only.

use player::{Loop, Status};
use serde::Deserialize;
use tauri::State;
use ts_rs::TS;

use crate::failure::Result;
use crate::state::App;

#[derive(Deserialize, TS)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum PlayerCommand {
    Play { index: usize },
    TogglePause,
    Seek { seconds: f64 },
    Loop { region: Option<Loop> },
}

#[tauri::command]
pub async fn player_command(app: State<'_, App>, command: PlayerCommand) -> Result<()> {
    app.run(move |app| {
        let mut player = app.player.lock();
        match command {
            PlayerCommand::Play { index } => {
                player.reconnect()?;
                player.play(index)?;
            }
            PlayerCommand::TogglePause if player.status().playing => player.pause(),
            PlayerCommand::TogglePause => {
                player.reconnect()?;
                player.resume()?;
            }
            PlayerCommand::Seek { seconds } => player.seek(seconds),
            PlayerCommand::Loop { region } => player.set_loop(region),
        }
        Ok(())
    })
    .await
}

#[tauri::command]
pub async fn player_status(app: State<'_, App>) -> Result<Status> {
    app.run(|app| Ok(app.player.lock().status())).await
}

/// Tries to get a lost device back. Tells why there is still none.
#[tauri::command]
pub async fn player_reconnect(app: State<'_, App>) -> Result<Option<String>> {
    app.run(|app| Ok(app.player.lock().reconnect().err().map(|error| error.to_string()))).await
}
