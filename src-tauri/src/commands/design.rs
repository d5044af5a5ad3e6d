use std::path::PathBuf;

use analysis::MethodHint;
use study::{Design, Method, Workload};
use tauri::State;

use crate::failure::Result;
use crate::state::App;

#[tauri::command]
pub async fn set_design(app: State<'_, App>, design: Design) -> Result<()> {
    app.change(move |writer| writer.set_design(&design)).await
}

/// Saves the listener's words as a file to translate.
#[tauri::command]
pub async fn save_words(app: State<'_, App>, file: PathBuf, text: String) -> Result<()> {
    let write =
        move || std::fs::write(&file, text).map_err(|cause| study::Error::Io { path: file, cause });
    app.at_desk(|_, _| Ok(write()?)).await
}

#[tauri::command]
pub async fn set_method(app: State<'_, App>, method: Method) -> Result<()> {
    app.at_desk(move |app, progress| {
        Ok(material::set_method(&mut app.study()?, method, progress).map(drop)?)
    })
    .await
}

#[tauri::command]
pub async fn set_pin(app: State<'_, App>, pin: String) -> Result<()> {
    app.change(move |writer| writer.set_pin(&pin)).await
}

#[tauri::command]
pub async fn workload(app: State<'_, App>) -> Result<Workload> {
    app.at_desk(|app, _| Ok(app.study()?.workload()?)).await
}

/// Scores the material, to tell whether another method would suit it better.
#[tauri::command]
pub async fn method_hint(app: State<'_, App>) -> Result<Option<MethodHint>> {
    app.score(|app, progress| {
        let mut study = app.study()?;
        scoring::score_missing(&mut study, false, progress)?;
        Ok(analysis::method_hint(&study.snapshot()?))
    })
    .await
}
