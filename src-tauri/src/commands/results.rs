use std::path::PathBuf;
use std::sync::Arc;

use analysis::Report;
use exchange::ExportOptions;
use report::{HtmlSection, ItemDetail, document};
use serde::Deserialize;
use study::ItemId;
use tauri::State;
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::state::App;

#[derive(Deserialize, TS)]
pub struct ReportChoices {
    advanced: bool,
    screening: bool,
    group: Option<String>,
    with_anchors: bool,
    margin: Option<f64>,
    baseline: Option<String>,
    model: Option<PathBuf>,
}

fn shown_report(app: &App) -> Result<Arc<Report>> {
    app.shown.lock().report.clone().ok_or(Failure::new("no report is on show"))
}

/// Computes the missing scores first.
#[tauri::command]
pub async fn report(app: State<'_, App>, choices: ReportChoices) -> Result<Vec<HtmlSection>> {
    app.score(move |app, progress| {
        let options = analysis::Options {
            advanced: choices.advanced,
            model: choices.model.map(|file| training::Model::load(&file)).transpose()?,
            no_screening: !choices.screening,
            group: choices.group,
            with_anchors: choices.with_anchors,
            margin: choices.margin,
            baseline: choices.baseline,
            items_only: false,
        };
        let report = Report::of(&mut app.study()?, options, progress)?;
        let sections = document(&report).sections();
        let mut shown = app.shown.lock();
        // A later request has cancelled this one, and its report is the one on show.
        progress.check()?;
        shown.report = Some(Arc::new(report));
        Ok(sections)
    })
    .await
}

#[tauri::command]
pub async fn item_detail(app: State<'_, App>, item: ItemId) -> Result<ItemDetail> {
    app.at_desk(move |app, _| {
        report::item_detail(&*shown_report(app)?, item).ok_or(Failure::new("there is no such item"))
    })
    .await
}

#[tauri::command]
pub async fn save_report(app: State<'_, App>, file: PathBuf) -> Result<()> {
    app.at_desk(move |app, _| Ok(report::save(&file, &document(&*shown_report(app)?).html())?))
        .await
}

#[tauri::command]
pub async fn save_plot(app: State<'_, App>, plot: String, file: PathBuf) -> Result<()> {
    app.at_desk(move |app, _| {
        let svg = document(&*shown_report(app)?).svg(&plot);
        Ok(report::save(&file, &svg.ok_or(Failure::new("there is no such plot"))?)?)
    })
    .await
}

#[tauri::command]
pub async fn export(app: State<'_, App>, folder: PathBuf, choices: ReportChoices) -> Result<()> {
    let options = ExportOptions { advanced: choices.advanced, no_screening: !choices.screening };
    app.at_desk(move |app, progress| {
        Ok(exchange::export(&mut app.study()?, &folder, options, progress).map(drop)?)
    })
    .await
}

#[tauri::command]
pub async fn import_sheet(
    app: State<'_, App>,
    files: Vec<PathBuf>,
    options: exchange::Options,
) -> Result<Option<exchange::Sheet>> {
    app.at_desk(move |_, progress| Ok(exchange::sheet(&files, &options, progress)?)).await
}

#[tauri::command]
pub async fn preview_import(
    app: State<'_, App>,
    files: Vec<PathBuf>,
    options: exchange::Options,
) -> Result<exchange::Summary> {
    app.at_desk(move |app, progress| {
        Ok(exchange::preview(app.study()?.folder(), &files, &options, progress)?)
    })
    .await
}

#[tauri::command]
pub async fn import(
    app: State<'_, App>,
    files: Vec<PathBuf>,
    options: exchange::Options,
) -> Result<exchange::Summary> {
    app.at_desk(move |app, progress| {
        Ok(exchange::import(app.study()?.folder(), &files, &options, progress)?)
    })
    .await
}
