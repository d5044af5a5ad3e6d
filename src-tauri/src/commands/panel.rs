use std::path::PathBuf;

use serde::Serialize;
use study::{ListenerId, Merged, OnClash, Profile};
use tauri::State;
use ts_rs::TS;

use crate::failure::Result;
use crate::state::App;

/// How a listener has done in the checks so far.
#[derive(Serialize, TS)]
pub struct Checked {
    listener: ListenerId,
    asked: usize,
    passed: usize,
    /// Why they fail screening, if they do.
    failure: Option<String>,
}

/// One for each listener who has answered a check.
#[tauri::command]
pub async fn checks(app: State<'_, App>) -> Result<Vec<Checked>> {
    app.at_desk(|app, _| {
        let snapshot = app.study()?.snapshot()?;
        let verdicts = snapshot.screening(false, |_| true).verdicts;
        let blank = snapshot.listeners.iter().zip(verdicts).map(|(listener, verdict)| Checked {
            listener: listener.id,
            asked: 0,
            passed: 0,
            failure: verdict.reason.filter(|_| verdict.passed == Some(false)),
        });
        let mut checked: Vec<_> = blank.collect();
        for check in &snapshot.checks {
            checked[check.listener].asked += 1;
            checked[check.listener].passed += usize::from(check.passed());
        }
        checked.retain(|one| one.asked > 0);
        Ok(checked)
    })
    .await
}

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
