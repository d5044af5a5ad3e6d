//! Keeps the screen from blanking or locking while a listener only listens, or rests.

use std::cell::RefCell;

use tauri::Window;

const REASON: &str = "A listening test is running";

thread_local! {
    /// GTK and Windows both tie the request to a thread, so it lives on the window's.
    static HELD: RefCell<Option<Request>> = const { RefCell::new(None) };
}

/// A system that refuses is no reason to stop a test.
pub fn keep(window: &Window, awake: bool) -> tauri::Result<()> {
    let own = window.clone();
    window.run_on_main_thread(move || {
        // Windows restores the state from before a request, so the old one must end first.
        HELD.set(None);
        HELD.set(awake.then(|| request(&own)).flatten());
    })
}

#[cfg(target_os = "linux")]
struct Request(gtk::Application, u32);

/// GTK asks the session manager or the desktop portal.
#[cfg(target_os = "linux")]
fn request(window: &Window) -> Option<Request> {
    use gtk::prelude::{GtkApplicationExt, GtkWindowExt};

    let window = window.gtk_window().ok()?;
    let application = window.application()?;
    let cookie =
        application.inhibit(Some(&window), gtk::ApplicationInhibitFlags::IDLE, Some(REASON));
    (cookie != 0).then(|| Request(application, cookie))
}

#[cfg(target_os = "linux")]
impl Drop for Request {
    fn drop(&mut self) {
        gtk::prelude::GtkApplicationExt::uninhibit(&self.0, self.1);
    }
}

#[cfg(not(target_os = "linux"))]
type Request = keepawake::KeepAwake;

#[cfg(not(target_os = "linux"))]
fn request(_: &Window) -> Option<Request> {
    keepawake::Builder::default().display(true).idle(true).reason(REASON).create().ok()
}
