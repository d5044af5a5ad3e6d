//! A booth with a PIN outlives the program. No program can refuse every way of being ended, so the
//! next start leads back into the booth, and not to the list of recent studies.

use std::fs;
use std::path::PathBuf;

use study::Study;
use tauri::{AppHandle, Manager};

/// The study's folder, and the listener's code.
pub type Locked = (PathBuf, String);

fn file(handle: &AppHandle) -> Option<PathBuf> {
    Some(handle.path().app_config_dir().ok()?.join("booth.json"))
}

/// A failure to keep it must not stop a test.
pub fn store(handle: &AppHandle, locked: Option<Locked>) -> Option<()> {
    let file = file(handle)?;
    let Some(locked) = locked else { return fs::remove_file(file).ok() };
    fs::create_dir_all(file.parent()?).ok()?;
    fs::write(file, serde_json::to_vec(&locked).ok()?).ok()
}

/// Entering the booth stores it again.
pub fn take(handle: &AppHandle) -> Option<Locked> {
    let stored = fs::read(file(handle)?).ok()?;
    store(handle, None);
    let (folder, code): Locked = serde_json::from_slice(&stored).ok()?;
    // Entering would bring back a listener who has been erased meanwhile.
    let listeners = Study::view(&folder).and_then(|study| study.listeners()).ok()?;
    listeners.iter().any(|listener| listener.code == code).then_some((folder, code))
}
