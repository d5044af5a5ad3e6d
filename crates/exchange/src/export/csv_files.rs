//! `grades.csv` and `items.csv`.

use std::borrow::Borrow;
use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};

use analysis::{ItemFigures, Report};
use chrono::{DateTime, SecondsFormat, Utc};
use study::{Check, CheckKind, Grade, Method};
use tables::{Cell, CsvWriter};

use super::AudioFiles;
use crate::dataset::CHECK_COLUMNS;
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
    let trials = report.snapshot.grades.chunk_by(|a, b| a.trial == b.trial);
    rows(
        report,
        audio,
        trials.flat_map(|trial| trial.iter().map(|grade| (grade, rival(trial, grade)))),
    )
}

/// As the grades, and then what was expected of the trial's first row.
pub fn checks<'a>(report: &'a Report, audio: &'a AudioFiles) -> Rows<'a> {
    let checks = &report.snapshot.checks;
    let grades = |check: &Check| {
        let grade = |&(item, value): &(usize, f64)| Grade {
            trial: check.trial,
            listener: check.listener,
            item,
            value,
            test_grade: None,
            reference_grade: None,
            label: None,
            listening: None,
        };
        let trial = Vec::from_iter(check.grades.iter().map(grade));
        Vec::from_iter(trial.iter().map(|grade| (grade.clone(), rival(&trial, grade))))
    };
    let Rows { mut headings, rows } = rows(report, audio, checks.iter().flat_map(grades));
    headings.extend(CHECK_COLUMNS.into_iter().chain(["passed"]).map(String::from));
    let checks = checks.iter().flat_map(|check| std::iter::repeat_n(check, check.grades.len()));
    let rows = rows.zip(checks).map(|(mut row, check)| {
        let study::Expected { kind, low, high } = check.expected;
        let kind = if kind == CheckKind::Known { "known" } else { "attention" };
        row.extend([kind.into(), low.into(), high.into(), check.passed().into()]);
        row
    });
    Rows { headings, rows: Box::new(rows) }
}

/// The other item of a trial of two.
fn rival(trial: &[Grade], grade: &Grade) -> Option<usize> {
    let [first, second] = trial else { return None };
    Some(if first.item == grade.item { second.item } else { first.item })
}

fn rows<'a>(
    report: &'a Report,
    audio: &'a AudioFiles,
    grades: impl Iterator<Item = (impl Borrow<Grade>, Option<usize>)> + 'a,
) -> Rows<'a> {
    let (study, own) = (&report.snapshot, columns::of_method(report.snapshot.method).name);
    let grade_columns = match study.method {
        Method::Bs1116 => &[own, "test_grade", "reference_grade"][..],
        Method::Preference => &[own, columns::AGAINST.name],
        _ => &[own],
    };
    let headings = [
        &["listener"][..],
        &ITEM_COLUMNS,
        grade_columns,
        &["repeat", "source_repeat", "group", "simulated", "kept", "exclusion_reason"],
        &["trial", "button", "listened_seconds", "switches"],
        &["listening_session", "started_at", "answered_at"],
        &["device_rate", "device_bits", "resampled", "gain_db", "dropouts", "browser"],
    ];
    let headings = headings.concat().into_iter().map(String::from).collect();
    let mut repeats = HashMap::new();
    let rows = grades.map(move |(grade, rival)| {
        let (grade, rival) = (grade.borrow(), rival.filter(|_| study.method == Method::Preference));
        let (listener, trial) = (&study.listeners[grade.listener], &study.trials[grade.trial]);
        let repeat: &mut u32 = repeats.entry((grade.listener, grade.item, rival)).or_default();
        *repeat += 1;
        let mut values = vec![grade.value.into()];
        values.extend(rival.map(|item| (&report.items[item].system).into()));
        if study.method == Method::Bs1116 {
            values.extend([grade.test_grade.into(), grade.reference_grade.into()]);
        }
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
            grade.label.clone().unwrap_or_default().into(),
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
        cells.chain(values).chain(circumstances).collect()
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
