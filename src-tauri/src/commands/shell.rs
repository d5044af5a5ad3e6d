//! Opening and creating studies, file dialogs, and the progress of long work.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use study::{Design, Grid, Listener, Method, Rating, Study};
use tauri::{AppHandle, State, Window};
use tauri_plugin_dialog::DialogExt;
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::places::{self, folder_name, home};
use crate::recent;
use crate::state::App;

#[derive(Serialize, TS)]
pub struct Welcome {
    recent: Vec<PathBuf>,
    /// Where new studies go unless the user chooses otherwise.
    home: PathBuf,
    /// Why what the command line asked for could not be opened.
    failure: Option<String>,
}

/// The open study, as the experimenter's pages show it.
#[derive(Serialize, TS)]
pub struct Overview {
    folder: PathBuf,
    method: Method,
    method_name: &'static str,
    needs_reference: bool,
    /// The question and the scale that listeners get, be they the design's or the method's own.
    question: String,
    rating: Option<Rating>,
    design: Design,
    grid: Grid,
    listeners: Vec<Listener>,
    has_grades: bool,
    has_pin: bool,
    /// What is amiss with the place where it is kept.
    cautions: Vec<String>,
}

#[derive(Serialize, TS)]
pub struct WorkStatus {
    stage: String,
    done: f64,
    total: f64,
}

#[derive(Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PathChoice {
    Files,
    Folder,
    Folders,
    Save { name: String },
}

#[tauri::command]
pub async fn welcome(app: State<'_, App>, handle: AppHandle) -> Result<Welcome> {
    let failure = app.start_failure.lock().take().map(|failure| failure.0);
    Ok(Welcome { recent: recent::studies(&handle), home: home(&handle), failure })
}

/// `None` when no study is open.
#[tauri::command]
pub async fn overview(app: State<'_, App>) -> Result<Option<Overview>> {
    app.at_desk(|app, _| {
        let Some(folder) = app.folder() else { return Ok(None) };
        let mut study = app.study()?;
        let (method, design) = (study.method()?, study.design()?);
        Ok(Some(Overview {
            cautions: cautions(&mut study),
            folder,
            method,
            method_name: method.name(),
            needs_reference: method.needs_reference(),
            question: design.question_for(method).to_owned(),
            rating: design.rating(method),
            design,
            grid: study.grid()?,
            listeners: study.listeners()?,
            has_grades: study.has_grades()?,
            has_pin: study.has_pin()?,
        }))
    })
    .await
}

fn cautions(study: &mut Study) -> Vec<String> {
    // The refusal of a change names the cause and the cure.
    let refusal = (!study.is_writable()).then(|| study.write(|_| Ok::<_, study::Error>(())).err());
    let read_only = refusal.flatten().map(|why| format!("This study can only be read: {why}"));
    read_only.into_iter().chain(study::sync_warning(study.folder())).collect()
}

/// Gives the files that the copy lacks, since the study has lost them.
#[tauri::command]
pub async fn back_up(app: State<'_, App>, folder: PathBuf) -> Result<Vec<String>> {
    app.at_desk(move |app, progress| {
        Ok(app.study()?.back_up(&folder, progress)?.iter().map(ToString::to_string).collect())
    })
    .await
}

#[tauri::command]
pub async fn open_study(app: State<'_, App>, handle: AppHandle, folder: PathBuf) -> Result<()> {
    app.at_desk(move |app, _| {
        app.open(&folder)?;
        recent::remember(&handle, &app.folder().unwrap_or(folder));
        Ok(())
    })
    .await
}

#[tauri::command]
pub async fn close_study(app: State<'_, App>) -> Result<()> {
    app.close();
    Ok(())
}

#[tauri::command]
pub async fn create_study(
    app: State<'_, App>,
    parent: PathBuf,
    title: String,
    method: Method,
) -> Result<PathBuf> {
    app.at_desk(move |_, _| {
        if title.trim().is_empty() {
            return Err(Failure::new("give the study a title"));
        }
        let mut study = Study::create(&parent.join(folder_name(&title)), method)?;
        let design = Design { title, ..study.design()? };
        study.write(|writer| writer.set_design(&design))?;
        Ok(study.folder().to_owned())
    })
    .await
}

/// Gives the demo's folder, and what to know about it.
#[tauri::command]
pub async fn create_demo(
    app: State<'_, App>,
    handle: AppHandle,
    method: Method,
    simulated: u32,
) -> Result<(PathBuf, Vec<String>)> {
    app.at_desk(move |_, progress| {
        let folder = places::unused(&home(&handle), "Demo");
        let (_, outcome) = material::demo(&folder, method, simulated, progress)?;
        Ok((folder, outcome.warnings.brief()))
    })
    .await
}

/// Empty when the user cancels.
#[tauri::command]
pub async fn choose_paths(
    app: State<'_, App>,
    window: Window,
    title: String,
    choice: PathChoice,
) -> Result<Vec<PathBuf>> {
    app.at_desk(move |_, _| {
        let dialog = window.dialog().file().set_parent(&window).set_title(title);
        let chosen = match choice {
            PathChoice::Files => dialog.blocking_pick_files(),
            PathChoice::Folder => dialog.blocking_pick_folder().map(|path| vec![path]),
            PathChoice::Folders => dialog.blocking_pick_folders(),
            PathChoice::Save { name } => {
                dialog.set_file_name(name).blocking_save_file().map(|path| vec![path])
            }
        };
        Ok(chosen.into_iter().flatten().filter_map(|path| path.into_path().ok()).collect())
    })
    .await
}

#[tauri::command]
pub fn work_status(app: State<'_, App>) -> Option<WorkStatus> {
    let progress::Status { stage, done, total } = app.work_on_show()?.status();
    Some(WorkStatus { stage, done: done as f64, total: total as f64 })
}

#[tauri::command]
pub fn cancel_work(app: State<'_, App>) {
    if let Some(progress) = app.work_on_show() {
        progress.cancel();
    }
}
