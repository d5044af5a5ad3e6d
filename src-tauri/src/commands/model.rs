use std::path::PathBuf;
use std::sync::Arc;

use modelling::{Training, TrainingOptions};
use report::HtmlSection;
use report::trained::{self, TrainingPage};
use tauri::State;

use crate::failure::{Failure, Result};
use crate::state::App;

fn shown_training(app: &App) -> Result<Arc<Training>> {
    app.shown.lock().training.clone().ok_or(Failure::new("train a model first"))
}

#[tauri::command]
pub async fn train(
    app: State<'_, App>,
    studies: Vec<PathBuf>,
    options: TrainingOptions,
) -> Result<TrainingPage> {
    app.at_desk(move |app, progress| {
        let training = Training::of(&studies, options, progress)?;
        let page = trained::page(&training);
        app.shown.lock().training = Some(Arc::new(training));
        Ok(page)
    })
    .await
}

/// The section on FQI's rules, for another of the training items.
#[tauri::command]
pub async fn rule_plot(app: State<'_, App>, item: usize) -> Result<HtmlSection> {
    app.at_desk(move |app, _| {
        trained::inference(&*shown_training(app)?, item)
            .ok_or(Failure::new("there is no such item"))
    })
    .await
}

/// `item` is the one whose rules are on show.
#[tauri::command]
pub async fn save_model_plot(
    app: State<'_, App>,
    plot: String,
    item: usize,
    file: PathBuf,
) -> Result<()> {
    app.at_desk(move |app, _| {
        let training = shown_training(app)?;
        let svg = if plot == "inference" {
            trained::inference_svg(&training, item)
        } else {
            trained::document(&training).svg(&plot)
        };
        Ok(report::save(&file, &svg.ok_or(Failure::new("there is no such plot"))?)?)
    })
    .await
}

#[tauri::command]
pub async fn save_model(app: State<'_, App>, file: PathBuf) -> Result<()> {
    app.at_desk(move |app, _| Ok(report::save(&file, &shown_training(app)?.model().to_json())?))
        .await
}
