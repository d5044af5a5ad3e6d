use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use audio::{Codec, Ffmpeg};
use material::{Findings, Ladder, Layout, Options, Outcome, Passage, Row, Search, Span, Waveform};
use serde::{Deserialize, Serialize};
use study::{ExcerptId, ItemId, SystemId};
use tauri::State;
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::seat::WAVEFORM_COLUMNS;
use crate::state::App;

const AUDITION_FADE: Duration = Duration::from_millis(20);

/// What the experimenter wants to hear.
#[derive(Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Audition {
    File {
        file: PathBuf,
        span: Option<Span>,
    },
    Excerpt {
        id: ExcerptId,
    },
    /// Its reference, and then the item itself.
    Item {
        id: ItemId,
    },
}

#[derive(Serialize, TS)]
pub struct Auditioned {
    /// Of the first stimulus.
    waveform: Waveform,
    /// The file was left out of the player, and only a span of it can be heard.
    too_long: bool,
}

#[tauri::command]
pub async fn guess_layout(app: State<'_, App>, paths: Vec<PathBuf>) -> Result<Layout> {
    app.at_desk(move |app, progress| Ok(material::guess_layout(&app.study()?, &paths, progress)?))
        .await
}

#[tauri::command]
pub async fn add_material(
    app: State<'_, App>,
    rows: Vec<Row>,
    match_loudness: bool,
) -> Result<Outcome> {
    let options = Options { match_loudness, ..Options::default() };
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

/// Loads the player.
#[tauri::command]
pub async fn audition(app: State<'_, App>, what: Audition) -> Result<Auditioned> {
    app.at_desk(move |app, progress| {
        let study = app.study()?;
        let grid = study.grid()?;
        let load = |stimuli: Option<Vec<&study::Stimulus>>| -> Result<_> {
            let stimuli = stimuli.ok_or(Failure::new("the study has no audio for this"))?;
            let sounds = stimuli.into_iter().map(|stimulus| study.store().load(stimulus));
            let sounds = sounds.collect::<study::Result<Vec<_>>>()?;
            Ok((Waveform::of(&sounds[0], WAVEFORM_COLUMNS), sounds))
        };
        let (waveform, sounds) = match what {
            Audition::File { file, span } => {
                let (waveform, sound) =
                    material::audition(&file, span, WAVEFORM_COLUMNS, progress)?;
                (waveform, Vec::from_iter(sound))
            }
            Audition::Excerpt { id } => {
                load(grid.excerpt(id).and_then(|excerpt| Some(vec![excerpt.reference.as_ref()?])))?
            }
            Audition::Item { id } => load(
                grid.item(id)
                    .and_then(|item| grid.pair(item))
                    .map(|(reference, test)| vec![reference, test]),
            )?,
        };
        if sounds.is_empty() {
            return Ok(Auditioned { waveform, too_long: true });
        }
        // A missing device is reported when the user presses play; the waveform is of use without one.
        let _ = app.with_desk_player(|player| {
            player.load(sounds.into_iter().map(Arc::new).collect(), AUDITION_FADE)
        });
        Ok(Auditioned { waveform, too_long: false })
    })
    .await
}

#[tauri::command]
pub async fn end_audition(app: State<'_, App>) -> Result<()> {
    app.run(|app| {
        app.with_desk_player(player::Player::unload);
        Ok(())
    })
    .await
}
