use report::MethodHint;
use study::{Design, Method, Workload};
use tauri::State;

use crate::failure::Result;
use crate::state::App;

#[tauri::command]
pub async fn set_design(app: State<'_, App>, design: Design) -> Result<()> {
    app.change(move |writer| writer.set_design(&design)).await
}

#[tauri::command]
pub async fn set_method(app: State<'_, App>, method: Method) -> Result<()> {
    app.change(move |writer| writer.set_method(method)).await?;
    app.at_desk(
        |app, progress| Ok(material::update_anchors(&mut app.study()?, progress).map(drop)?),
    )
    .await
}

#[tauri::command]
pub async fn set_pin(app: State<'_, App>, pin: String) -> Result<()> {
    app.change(move |writer| writer.set_pin(&pin)).await
}

#[tauri::command]
pub async fn workload(app: State<'_, App>) -> Result<Workload> {
    app.at_desk(|app, _| {
        let study = app.study()?;
        Ok(study.workload(&study.design()?)?)
    })
    .await
}

/// Scores the material, to tell whether another method would suit it better.
#[tauri::command]
pub async fn method_hint(app: State<'_, App>) -> Result<Option<MethodHint>> {
    app.score(|app, progress| {
        let mut study = app.study()?;
        study.score_missing(false, progress)?;
        Ok(report::method_hint(&study.snapshot()?))
    })
    .await
}
