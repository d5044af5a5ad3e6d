use std::path::{Path, PathBuf};

use chrono::{DateTime, Utc};
use progress::Progress;
use serde::Deserialize;
use study::{Answer, CheckKind, Expected, ImportedMean, Method, Playback};
use tables::{Column, Error, Place, Row, Table};

use super::columns::{self, truth, whole_number};
use super::grading::Grading;
use super::table::grades::GradeColumns;
use crate::Options;
use crate::batch::{self, Batch, Format, Numbering};
use crate::dataset::{
    AudioFile, CHECK_COLUMNS, CHECKS_FILE, GRADES_FILE, ITEMS_FILE, MANIFEST_FILE, Manifest, Mean,
    VERSION,
};

/// Stands in for the device's name, which often has its owner's in it and so is not exported.
const UNNAMED_DEVICE: &str = "unnamed device";

/// The manifest of the data set that `path` is, or is one of the tables of.
pub fn manifest_of(path: &Path) -> Option<PathBuf> {
    let is_table = path.is_file()
        && [GRADES_FILE, ITEMS_FILE, CHECKS_FILE].iter().any(|name| path.ends_with(name));
    let manifest = if is_table { path.parent()? } else { path }.join(MANIFEST_FILE);
    let source = tables::Source::read(&manifest).ok()?;
    recognises(&source.text()?.content).then_some(manifest)
}

pub fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"earwitness_data_set\"")
}

pub fn read(
    path: &Path,
    text: &str,
    options: &Options,
    progress: &Progress,
) -> Result<Batch, Error> {
    let manifest = parse(text).map_err(|problem| Place::file(path).error(problem))?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let locate = |file: Option<AudioFile>| {
        let Some(file) = file.filter(|_| !options.without_audio) else { return Ok(None) };
        let path = folder.join(file.path);
        if !path.is_file() {
            let problem = "is missing. Restore it, or import without audio (--no-audio)";
            return Err(Place::file(path).error(problem));
        }
        Ok(Some(AudioFile { path, ..file }))
    };

    let grading = Grading::new(manifest.method, manifest.design.scale);
    let mut batch =
        Batch::graded(&folder.join(GRADES_FILE), Format::DataSet, grading.method, grading.scale);
    batch.numbering = Numbering::Count;
    batch.design = Some(manifest.design);
    batch.systems = manifest.systems;
    batch.excerpts = manifest.excerpts;
    for excerpt in &mut batch.excerpts {
        excerpt.reference = locate(excerpt.reference.take())?;
    }
    for given in manifest.items {
        let index = batch.item(&given.excerpt, &given.system, 0);
        let item = &mut batch.items[index];
        item.prepared = locate(given.test)?.zip(given.preparation);
        item.scores = given.imported_scores.into_iter().collect();
        item.mean = given.imported_mean.map(|Mean { mean, ci95, n, simulated }| ImportedMean {
            mean,
            ci95,
            n,
            simulated,
        });
    }
    for given in manifest.listeners {
        let index = batch.listener(&given.code);
        batch.listeners[index] = batch::Listener {
            code: given.code,
            uid: Some(given.uid),
            planned_trials: Some(given.planned_trials),
            group: Some(given.group),
            experience: Some(given.experience),
            simulated: Some(given.simulated),
            exclusion_reason: given.exclusion_reason,
            induction: Some(given.induction),
            intake: given.intake,
        };
    }
    read_grades(&folder.join(GRADES_FILE), grading, &mut batch, progress)?;
    if manifest.has_checks {
        read_grades(&folder.join(CHECKS_FILE), grading, &mut batch, progress)?;
        // Each check goes back to its place among the listener's trials.
        let mut first_rows = vec![usize::MAX; batch.listeners.len()];
        for (index, grade) in batch.grades.iter().enumerate().rev() {
            first_rows[grade.listener] = index;
        }
        batch.grades.sort_by_key(|grade| (first_rows[grade.listener], grade.trial));
    }
    Ok(batch)
}

fn parse(text: &str) -> Result<Manifest, String> {
    #[derive(Deserialize)]
    struct Version {
        earwitness_data_set: u32,
    }
    let damaged = |cause| format!("is damaged ({cause}); export the data set again");
    if serde_json::from_str::<Version>(text).map_err(damaged)?.earwitness_data_set > VERSION {
        return Err("was exported by a newer Earwitness; update Earwitness to import it".into());
    }
    serde_json::from_str(text).map_err(damaged)
}

fn read_grades(
    file: &Path,
    grading: Grading,
    batch: &mut Batch,
    progress: &Progress,
) -> Result<(), Error> {
    let source = tables::Source::read(file)?.cancelled_by(progress);
    let table = Table::parse(&source, &[columns::LISTENER, columns::EXCERPT, columns::SYSTEM])?;
    drop(source);
    table.check_widths()?;
    let grades = GradeColumns::of_export(&table, grading)?;
    let listener = table.require(&columns::LISTENER)?;
    let (excerpt, system) = (table.require(&columns::EXCERPT)?, table.require(&columns::SYSTEM)?);
    let (repeat, simulated) = (table.find(&columns::REPEAT)?, table.find(&columns::SIMULATED)?);
    let circumstances = Circumstances::find(&table)?;
    let [kind, low, high] = CHECK_COLUMNS.map(|name| table.require(&Column::new(name, &[])));
    let check = if file.ends_with(CHECKS_FILE) { Some([kind?, low?, high?]) } else { None };
    let first = batch.grades.len();
    for row in table.rows() {
        let name =
            |column: usize| row.required_name(column).map(|_| row.text(column).unwrap_or(""));
        let listener = batch.listener(name(listener)?);
        let item = batch.item(name(excerpt)?, name(system)?, row.line());
        let known = &mut batch.listeners[listener].simulated;
        *known = (*known).max(truth(&row, simulated)?);
        for given in grades.read(&row)? {
            let grade = batch.grade(listener, item, given, row.line());
            grade.repeat = whole_number(&row, repeat, 1..=u32::MAX)?;
            grade.trial = whole_number(&row, circumstances.trial, 1..=u32::MAX)?;
            let answer = circumstances.read(&row)?;
            grade.answer = (answer != Answer::default()).then(|| Box::new(answer));
            grade.check = check.map(|columns| expected(&row, columns)).transpose()?.map(Box::new);
        }
    }
    if grading.method == Method::Preference { join_halves(file, first, batch) } else { Ok(()) }
}

fn expected(row: &Row, [kind, low, high]: [usize; 3]) -> Result<Expected, Error> {
    let end = |column| row.number(column)?.ok_or_else(|| row.error(column, "the cell is empty"));
    let kind = match row.text(kind) {
        Some("known") => CheckKind::Known,
        Some("attention") => CheckKind::Attention,
        _ => return Err(row.refusal(kind, "is neither known nor attention")),
    };
    Ok(Expected { kind, low: end(low)?, high: end(high)? })
}

/// Pairs the grades from `first` on.
fn join_halves(file: &Path, first: usize, batch: &mut Batch) -> Result<(), Error> {
    let excerpt = |grade: &batch::Grade| &batch.items[grade.item].pair.excerpt;
    for trial in batch.grades[first..].chunks_mut(2) {
        match trial {
            [a, b]
                if (a.listener, a.trial, excerpt(a)) == (b.listener, b.trial, excerpt(b))
                    && a.given.value() + b.given.value() == 1.0 =>
            {
                (a.rival, b.rival, b.repeat) = (Some(b.item), Some(a.item), a.repeat);
            }
            _ => {
                let problem = "is not followed by the other half of its trial. Restore the table, \
                               or import a copy of it from another folder";
                return Err(Place::file(file).row(trial[0].row).error(problem));
            }
        }
    }
    Ok(())
}

/// The columns on when and how a trial was heard.
struct Circumstances {
    trial: Option<usize>,
    source_repeat: Option<usize>,
    listening_session: Option<usize>,
    started_at: Option<usize>,
    answered_at: Option<usize>,
    device_rate: Option<usize>,
    device_bits: Option<usize>,
    resampled: Option<usize>,
    gain_db: Option<usize>,
    dropouts: Option<usize>,
    browser: Option<usize>,
}

impl Circumstances {
    fn find(table: &Table) -> Result<Self, Error> {
        let find = |name| table.find(&Column::new(name, &[]));
        Ok(Self {
            trial: find("trial")?,
            source_repeat: table.find(&columns::SOURCE_REPEAT)?,
            listening_session: find("listening_session")?,
            started_at: find("started_at")?,
            answered_at: find("answered_at")?,
            device_rate: find("device_rate")?,
            device_bits: find("device_bits")?,
            resampled: find("resampled")?,
            gain_db: find("gain_db")?,
            dropouts: find("dropouts")?,
            browser: find("browser")?,
        })
    }

    fn read(&self, row: &Row) -> Result<Answer, Error> {
        let time = |column: Option<usize>| {
            let parse = |(column, text): (usize, &str)| {
                let problem = "is not a time such as 2025-01-31T09:30:00Z";
                text.parse::<DateTime<Utc>>().map_err(|_| row.refusal(column, problem))
            };
            column.zip(row.text(column).filter(|text| *text != "NA")).map(parse).transpose()
        };
        let positive = |column| whole_number(row, column, 1..=u32::MAX);
        let playback = match positive(self.device_rate)? {
            Some(device_rate) => Some(Playback {
                device: UNNAMED_DEVICE.into(),
                browser: row.text(self.browser).map(str::to_owned),
                device_rate,
                device_bits: positive(self.device_bits)?,
                resampled: truth(row, self.resampled)?,
                gain_db: row.number(self.gain_db)?.unwrap_or(0.0),
                dropouts: whole_number(row, self.dropouts, 0..=u32::MAX)?,
            }),
            None => None,
        };
        Ok(Answer {
            started_at: time(self.started_at)?,
            answered_at: time(self.answered_at)?,
            listening_session: positive(self.listening_session)?,
            source_repeat: whole_number(row, self.source_repeat, 0..=u32::MAX)?,
            playback,
            ..Answer::default()
        })
    }
}
