use std::path::PathBuf;

use study::{ListenerId, Merged, OnClash, Profile};
use tauri::State;

use crate::failure::Result;
use crate::state::App;

#[tauri::command]
pub async fn add_listeners(
    app: State<'_, App>,
    codes: Vec<String>,
    profile: Profile,
) -> Result<()> {
    app.change(move |writer| codes.iter().try_for_each(|code| writer.add_listener(code, &profile)))
        .await
}

#[tauri::command]
pub async fn update_listener(
    app: State<'_, App>,
    listener: ListenerId,
    profile: Profile,
    exclusion: Option<String>,
) -> Result<()> {
    app.change(move |writer| {
        writer.set_profile(listener, &profile)?;
        writer.set_exclusion(listener, exclusion.as_deref())
    })
    .await
}

#[tauri::command]
pub async fn erase_listener(app: State<'_, App>, listener: ListenerId) -> Result<()> {
    app.change(move |writer| writer.erase_listener(listener)).await
}

#[tauri::command]
pub async fn enter_booth(app: State<'_, App>, code: String) -> Result<()> {
    app.run(move |app| app.enter_booth(&code)).await
}

#[tauri::command]
pub async fn merge(
    app: State<'_, App>,
    folders: Vec<PathBuf>,
    keep_both: bool,
) -> Result<Vec<Merged>> {
    let on_clash = if keep_both { OnClash::KeepBoth } else { OnClash::Report };
    app.at_desk(move |app, progress| Ok(app.study()?.merge(&folders, on_clash, progress)?)).await
}
