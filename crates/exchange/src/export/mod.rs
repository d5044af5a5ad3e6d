//! Writes a study as a data set.

mod audio_files;
mod csv_files;
mod datasheet;
mod frame;
mod manifest;
mod replies;
mod staging;

use std::path::Path;

use analysis::Report;
use progress::Progress;
use serde::{Deserialize, Serialize};
use study::Study;

use crate::Result;
use crate::dataset::{CHECKS_FILE, GRADES_FILE, ITEMS_FILE, MANIFEST_FILE, REPLIES_FILE};
use crate::formats::codes;
use audio_files::AudioFiles;
pub use frame::{Frame, Part, frame};
use staging::Staging;

const DATASHEET_FILE: &str = "DATASHEET.md";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct ExportOptions {
    /// Computes PEAQ Advanced too. Advanced scores that the study has are always exported.
    pub advanced: bool,
    /// Takes the listeners who fail the method's screening into the means.
    pub no_screening: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Exported {
    pub grades: usize,
    pub items: usize,
    pub audio_files: usize,
    pub simulated: bool,
    /// The listeners whose code the first release made up, perhaps of a name that can be guessed.
    pub guessable_codes: usize,
}

/// Computes the missing scores, and writes the data set into a new or empty folder. After a failure
/// the folder is as it was.
pub fn export(
    study: &mut Study,
    folder: &Path,
    options: ExportOptions,
    progress: &Progress,
) -> Result<Exported> {
    let staging = Staging::claim(folder)?;
    scoring::score_missing(study, options.advanced, progress)?;
    let report = analyse(study, options)?;
    let snapshot = &report.snapshot;
    if snapshot.grid.excerpts.is_empty() {
        let problem =
            "is empty, so there is nothing to export. Add material or import grades first";
        return Err(crate::Error::Refused(format!("{} {problem}", study.folder().display())));
    }

    let audio = AudioFiles::name(&snapshot.grid);
    let audio_files = audio.copy(study.store(), &staging, progress)?;
    staging.write(GRADES_FILE, |file| csv_files::grades(&report, &audio).write(file))?;
    staging.write(ITEMS_FILE, |file| csv_files::items(&report, &audio).write(file))?;
    if !snapshot.checks.is_empty() {
        staging.write(CHECKS_FILE, |file| csv_files::checks(&report, &audio).write(file))?;
    }
    if replies::exist(snapshot) {
        staging.write(REPLIES_FILE, |file| replies::write(file, snapshot))?;
    }
    staging.write(DATASHEET_FILE, |file| datasheet::write(file, &report, audio_files))?;
    staging.write(MANIFEST_FILE, |file| manifest::write(file, snapshot, &audio))?;
    progress.check()?;
    staging.finish()?;
    Ok(Exported {
        // A preference counts once.
        grades: snapshot.grades.len() - snapshot.preferences().len(),
        items: snapshot.grid.items.len(),
        audio_files,
        simulated: report.simulated(),
        guessable_codes: snapshot
            .listeners
            .iter()
            .filter(|one| codes::is_of_first_release(&one.code))
            .count(),
    })
}

fn analyse(study: &Study, options: ExportOptions) -> Result<Report> {
    let (advanced, no_screening) = (true, options.no_screening);
    let options = analysis::Options {
        advanced,
        no_screening,
        items_only: true,
        ..analysis::Options::default()
    };
    Ok(Report::new(study.snapshot()?, options)?)
}
