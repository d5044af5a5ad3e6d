//! `grades.csv` and `items.csv`.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};

use analysis::{ItemFigures, Report};
use chrono::{DateTime, SecondsFormat, Utc};
use study::Method;
use tables::{Cell, CsvWriter};

use super::AudioFiles;
use crate::formats::columns;

const ITEM_COLUMNS: [&str; 6] = ["excerpt", "system", "codec", "bitrate", "reference", "test"];

/// A table whose rows are made as they are asked for.
pub struct Rows<'a> {
    pub headings: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Vec<Cell<'a>>> + 'a>,
}

impl Rows<'_> {
    pub fn write(mut self, output: &mut impl Write) -> io::Result<()> {
        let mut table = CsvWriter::new(output, self.headings)?;
        self.rows.try_for_each(|row| table.row(row))?;
        table.flush()
    }
}

fn item_cells<'a>(report: &'a Report, audio: &'a AudioFiles, index: usize) -> [Cell<'a>; 6] {
    let grid = &report.snapshot.grid;
    let item = &grid.items[index];
    let system = grid.system_of(item);
    [
        (&grid.excerpt_of(item).name).into(),
        (&system.name).into(),
        (&system.codec).into(),
        system.bitrate_kbps.into(),
        audio.reference(item.excerpt).into(),
        audio.test(index).into(),
    ]
}

pub fn grades<'a>(report: &'a Report, audio: &'a AudioFiles) -> Rows<'a> {
    let study = &report.snapshot;
    let grade_columns = [columns::of_method(study.method).name, "test_grade", "reference_grade"];
    let grade_count = if study.method == Method::Bs1116 { 3 } else { 1 };
    let headings = [
        &["listener"][..],
        &ITEM_COLUMNS,
        &grade_columns[..grade_count],
        &["repeat", "source_repeat", "group", "simulated", "kept", "exclusion_reason"],
        &["trial", "button", "listened_seconds", "switches"],
        &["listening_session", "started_at", "answered_at"],
        &["device_rate", "device_bits", "resampled", "gain_db", "dropouts", "browser"],
    ];
    let headings = headings.concat().into_iter().map(String::from).collect();
    let mut repeats = HashMap::new();
    let rows = study.grades.iter().map(move |grade| {
        let (listener, trial) = (&study.listeners[grade.listener], &study.trials[grade.trial]);
        let repeat: &mut u32 = repeats.entry((grade.listener, grade.item)).or_default();
        *repeat += 1;
        let values = [grade.value.into(), grade.test_grade.into(), grade.reference_grade.into()];
        let playback = trial.answer.playback.as_ref();
        let time = |time: Option<DateTime<Utc>>| {
            time.map(|time| time.to_rfc3339_opts(SecondsFormat::AutoSi, true)).into()
        };
        let circumstances = [
            (*repeat).into(),
            trial.answer.source_repeat.into(),
            (&listener.profile.group).into(),
            listener.simulated.into(),
            report.screening.verdicts[grade.listener].kept.into(),
            listener.exclusion_reason.as_ref().into(),
            trial.position.into(),
            grade.label.as_ref().into(),
            grade.listening.map(|listening| listening.seconds).into(),
            grade.listening.map(|listening| listening.switches).into(),
            trial.answer.listening_session.into(),
            time(trial.answer.started_at),
            time(trial.answer.answered_at),
            playback.map(|playback| playback.device_rate).into(),
            playback.and_then(|playback| playback.device_bits).into(),
            playback.and_then(|playback| playback.resampled).into(),
            playback.map(|playback| playback.gain_db).into(),
            playback.and_then(|playback| playback.dropouts).into(),
            playback.and_then(|playback| playback.browser.as_ref()).into(),
        ];
        let cells =
            [(&listener.code).into()].into_iter().chain(item_cells(report, audio, grade.item));
        cells.chain(values.into_iter().take(grade_count)).chain(circumstances).collect()
    });
    Rows { headings, rows: Box::new(rows) }
}

pub fn items<'a>(report: &'a Report, audio: &'a AudioFiles) -> Rows<'a> {
    let keys = report.items.iter().flat_map(|item| item.scores.keys().map(String::as_str));
    // These come first, and have a column even in a study without audio.
    let main = Vec::from_iter(scoring::metric::asked_for(false, false).map(|metric| metric.key));
    let others: BTreeSet<_> = keys.filter(|key| !main.contains(key)).collect();
    let keys: Vec<_> = main.into_iter().chain(others).collect();
    let own = [&ITEM_COLUMNS[..], &["mean", "ci95", "n", "simulated", "under_test"]].concat();
    let heading = |key: &&str| match own.contains(key) {
        true => format!("imported_{key}"),
        false => (*key).to_owned(),
    };
    let headings = own.iter().map(|&name| name.to_owned()).chain(keys.iter().map(heading));
    let headings = headings.chain(["undefined".into(), "warnings".into()]).collect();
    let simulated = report.simulated();
    let rows = report.items.iter().enumerate().map(move |(index, item)| {
        let figures = [
            item.grades.mean.clone().ok().into(),
            item.grades.ci95.clone().ok().into(),
            item.grades.n.into(),
            simulated.into(),
            item.under_test.into(),
        ];
        let scores = keys.iter().map(|key| item.score(key).into());
        let remarks = [why_undefined(item).into(), item.warnings.join(" ").into()];
        let cells = item_cells(report, audio, index).into_iter().chain(figures);
        cells.chain(scores).chain(remarks).collect()
    });
    Rows { headings, rows: Box::new(rows) }
}

/// Such as `odg, di: the reference is silent`.
fn why_undefined(item: &ItemFigures) -> String {
    let grades = [("mean", &item.grades.mean), ("ci95", &item.grades.ci95)];
    let scores = item.scores.iter().map(|(key, score)| (key.as_str(), score));
    let mut reasons: Vec<(&String, Vec<&str>)> = Vec::new();
    for (key, figure) in grades.into_iter().chain(scores) {
        let Err(reason) = figure else { continue };
        match reasons.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, keys)) => keys.push(key),
            None => reasons.push((reason, vec![key])),
        }
    }
    let parts = reasons.iter().map(|(reason, keys)| format!("{}: {reason}", keys.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}
