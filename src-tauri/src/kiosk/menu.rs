//! macOS's menu bar. Tauri's own has a Quit that ends the program without asking its window.

use tauri::menu::{Menu, MenuEvent, MenuItem, SubmenuBuilder};
use tauri::{AppHandle, Manager, Wry};

const QUIT: &str = "quit";

pub fn build(handle: &AppHandle) -> tauri::Result<Menu<Wry>> {
    let quit = MenuItem::with_id(handle, QUIT, "Quit Earwitness", true, Some("CmdOrCtrl+Q"))?;
    let app = SubmenuBuilder::new(handle, "Earwitness").about(None).separator().item(&quit);
    // Without these, the keys that copy and paste do nothing.
    let edit = SubmenuBuilder::new(handle, "Edit").undo().redo().separator();
    let edit = edit.cut().copy().paste().select_all();
    Menu::with_items(handle, &[&app.build()?, &edit.build()?])
}

/// Quit asks the window to close, which a booth with a PIN refuses.
pub fn obey(handle: &AppHandle, event: MenuEvent) {
    if event.id() == QUIT {
        for window in handle.webview_windows().values() {
            let _ = window.close();
        }
    }
}
