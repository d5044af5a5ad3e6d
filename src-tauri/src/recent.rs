//! The studies opened lately. The list is a convenience, so a failure to keep it is ignored.

use std::fs;
use std::path::{Path, PathBuf};

use study::Study;
use tauri::{AppHandle, Manager};

const KEPT: usize = 6;

fn file(handle: &AppHandle) -> Option<PathBuf> {
    Some(handle.path().app_config_dir().ok()?.join("recent.json"))
}

pub fn studies(handle: &AppHandle) -> Vec<PathBuf> {
    let stored = file(handle)
        .and_then(|file| serde_json::from_slice::<Vec<PathBuf>>(&fs::read(file).ok()?).ok());
    stored.into_iter().flatten().filter(|folder| Study::exists(folder)).collect()
}

pub fn remember(handle: &AppHandle, folder: &Path) -> Option<()> {
    let others = studies(handle).into_iter().filter(|other| other != folder);
    let list: Vec<_> = std::iter::once(folder.to_owned()).chain(others).take(KEPT).collect();
    let file = file(handle)?;
    fs::create_dir_all(file.parent()?).ok()?;
    fs::write(file, serde_json::to_vec(&list).ok()?).ok()
}
