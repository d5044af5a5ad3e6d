use std::path::PathBuf;

use audio::{Codec, Ffmpeg, MaxDelay};
use material::{Findings, Hints, Ladder, Layout, Options, Outcome, Passage, Row, Search, Span};
use serde::Deserialize;
use study::{ExcerptId, SystemId};
use tauri::State;
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::state::App;

#[derive(Deserialize, TS)]
pub struct AddChoices {
    match_loudness: bool,
    /// Of every excerpt, in LUFS.
    loudness: Option<f64>,
    max_delay_seconds: f64,
}

#[tauri::command]
pub async fn guess_layout(
    app: State<'_, App>,
    paths: Vec<PathBuf>,
    hints: Hints,
) -> Result<Layout> {
    app.at_desk(move |app, progress| {
        Ok(material::guess_layout(&app.study()?, &paths, &hints, progress)?)
    })
    .await
}

#[tauri::command]
pub async fn add_material(
    app: State<'_, App>,
    rows: Vec<Row>,
    choices: AddChoices,
) -> Result<Outcome> {
    let AddChoices { match_loudness, loudness, max_delay_seconds } = choices;
    let max_delay = MaxDelay::from_seconds(max_delay_seconds)
        .map_err(|cure| Failure::new(&format!("for the longest delay, {cure}")))?;
    let options = Options { match_loudness, loudness, max_delay, ..Options::default() };
    app.at_desk(move |app, progress| {
        Ok(material::add(&mut app.study()?, &rows, options, progress)?)
    })
    .await
}

/// The codecs that ffmpeg can encode.
#[tauri::command]
pub async fn encoders(app: State<'_, App>) -> Result<Vec<Codec>> {
    app.at_desk(|_, progress| Ok(Ffmpeg::find(progress)?.codecs().to_vec())).await
}

#[tauri::command]
pub async fn encode(app: State<'_, App>, ladder: Ladder, match_loudness: bool) -> Result<Outcome> {
    let options = Options { match_loudness, ..Options::default() };
    app.at_desk(move |app, progress| {
        Ok(material::encode(&mut app.study()?, &ladder, options, progress)?)
    })
    .await
}

#[tauri::command]
pub async fn find_passages(app: State<'_, App>, search: Search) -> Result<Findings> {
    app.at_desk(move |_, progress| Ok(material::find(&search, progress)?)).await
}

#[tauri::command]
pub async fn add_passages(app: State<'_, App>, passages: Vec<Passage>) -> Result<Outcome> {
    let rows = material::excerpts(&passages);
    app.at_desk(move |app, progress| {
        Ok(material::add(&mut app.study()?, &rows, Options::default(), progress)?)
    })
    .await
}

#[tauri::command]
pub async fn match_loudness(app: State<'_, App>, excerpts: Vec<ExcerptId>) -> Result<Outcome> {
    app.at_desk(move |app, progress| {
        Ok(material::match_loudness(&mut app.study()?, &excerpts, progress)?)
    })
    .await
}

#[tauri::command]
pub async fn set_span(app: State<'_, App>, excerpt: ExcerptId, span: Span) -> Result<Outcome> {
    app.at_desk(move |app, progress| {
        Ok(material::set_span(&mut app.study()?, excerpt, span, progress)?)
    })
    .await
}

#[tauri::command]
pub async fn remove_excerpt(app: State<'_, App>, excerpt: ExcerptId) -> Result<()> {
    app.change(move |writer| writer.remove_excerpt(excerpt)).await
}

#[tauri::command]
pub async fn remove_system(app: State<'_, App>, system: SystemId) -> Result<()> {
    app.change(move |writer| writer.remove_system(system)).await
}
