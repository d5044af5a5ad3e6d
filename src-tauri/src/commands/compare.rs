//! Two files on the first screen: their scores, and an ABX test of them.

use std::path::{Path, PathBuf};

use material::Row;
use report::ScoreDetail;
use scoring::{Input, Names};
use serde::Serialize;
use study::{Design, Method, Study};
use tauri::{AppHandle, State};
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::places;
use crate::state::App;

const LOSSLESS: [&str; 7] = ["wav", "w64", "flac", "aif", "aiff", "wv", "ape"];

/// What the paths dropped on the first screen are.
#[derive(Serialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Dropped {
    Study { folder: PathBuf },
    One { file: PathBuf },
    Two { reference: PathBuf, test: PathBuf },
}

#[derive(Serialize, TS)]
pub struct Comparison {
    /// In frames of the reference.
    delay: i64,
    scores: Vec<ScoreDetail>,
    warnings: Vec<String>,
}

#[tauri::command]
pub async fn sort_dropped(paths: Vec<PathBuf>) -> Result<Dropped> {
    let is_study = |path: &Path| {
        path.is_dir()
            || path.parent().is_some_and(Study::exists)
                && path.extension().is_some_and(|it| it == "sqlite")
    };
    if let Some(missing) = paths.iter().find(|path| !path.exists()) {
        return Err(Failure(format!("{} does not exist", missing.display())));
    }
    match &paths[..] {
        [.., folder] if is_study(folder) => Ok(Dropped::Study { folder: folder.clone() }),
        [file] => Ok(Dropped::One { file: file.clone() }),
        [first, second] => {
            let [reference, test] = reference_first([first, second]).map(Path::to_owned);
            Ok(Dropped::Two { reference, test })
        }
        _ => Err(Failure::new("drop two files to compare them. For more, make a new study")),
    }
}

/// A guess, which the user can turn round: the lossless one, the one named so, or the shorter name.
fn reference_first(mut files: [&Path; 2]) -> [&Path; 2] {
    files.sort_by_key(|file| {
        let suffix = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = stem(file).to_lowercase();
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        let is_named = words.any(|word| ["ref", "reference", "orig", "original"].contains(&word));
        (!LOSSLESS.contains(&&*suffix), !is_named, name.len())
    });
    files
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// The scores are those of `earwitness score`.
#[tauri::command]
pub async fn compare(app: State<'_, App>, reference: PathBuf, test: PathBuf) -> Result<Comparison> {
    app.score(move |_, progress| {
        progress.begin("Scoring", 1);
        let options = scoring::Options::default();
        let scored =
            scoring::score(Input::File(&reference), Input::File(&test), &options, progress)??;
        let names = Names { reference: stem(&reference), test: stem(&test) };
        let scoring::Row { scored, error, .. } =
            scoring::Row::new(&names, Ok(scored), &options, None);
        Ok(Comparison {
            delay: scored.delay.unwrap_or(0),
            scores: report::headline_scores(&scored),
            warnings: scored.warnings.into_iter().chain(error).collect(),
        })
    })
    .await
}

/// Makes a study of the two files, in which the answers are kept. Gives its folder.
#[tauri::command]
pub async fn create_abx(
    app: State<'_, App>,
    handle: AppHandle,
    reference: PathBuf,
    test: PathBuf,
    trials: u32,
    match_loudness: bool,
) -> Result<PathBuf> {
    app.at_desk(move |_, progress| {
        let system = test.file_name().unwrap_or_default().to_string_lossy();
        let title = format!("ABX of {system}");
        let folder = places::unused(&places::home(&handle), &title);
        let excerpt = stem(&reference);
        let rows = [Row::reference(&excerpt, &reference), Row::test(&excerpt, system, &test)];
        let options = material::Options { match_loudness, ..Default::default() };
        Study::build(&folder, Method::Abx, |study| -> Result<()> {
            let design = Design {
                title,
                repeats: trials,
                trials_per_session: trials,
                practice_trials: 0,
                ..study.design()?
            };
            study.write(|writer| writer.set_design(&design))?;
            Ok(material::add(study, &rows, options, progress).map(drop)?)
        })?;
        Ok(folder)
    })
    .await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_is_guessed_whichever_file_comes_first() {
        for pair in [
            ["harp long name.FLAC", "h.mp3"],
            ["harp.wav", "harp_64.wav"],
            ["harp_original.wav", "harp_aac.wav"],
            ["harp.wav", "harp_refined.wav"],
        ] {
            let [reference, test] = pair.map(Path::new);
            assert_eq!(reference_first([reference, test]), [reference, test]);
            assert_eq!(reference_first([test, reference]), [reference, test]);
        }
    }
}
