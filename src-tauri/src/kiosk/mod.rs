//! What the window does for a listener in the booth: it fills the screen, keeps it awake, and with
//! a PIN lets nobody past it to the results.

mod awake;
pub mod lock;
pub mod menu;

use tauri::{Manager, Window};

use crate::failure::Result;
use crate::state::App;

pub fn enter(window: &Window) -> Result<()> {
    lock::store(window.app_handle(), window.state::<App>().locked_in());
    set_taken(window, true)
}

pub fn leave(window: &Window) -> Result<()> {
    lock::store(window.app_handle(), None);
    set_taken(window, false)
}

fn set_taken(window: &Window, taken: bool) -> Result<()> {
    awake::keep(window, taken)?;
    Ok(window.set_fullscreen(taken)?)
}

#[cfg(test)]
mod tests {
    /// On Windows F5 would clear a trial's grades, and Ctrl+P lead to a file dialog.
    #[test]
    fn the_webview_has_no_keys_of_its_own() {
        let config: tauri::Config =
            serde_json::from_str(include_str!("../../tauri.conf.json")).unwrap();
        assert!(!config.app.windows[0].browser_accelerator_keys);
    }
}
