//! What an import finds, for the preview and for the message afterwards.

use std::fmt;

use serde::Serialize;
use study::{Ends, Method};
use tables::{TextTable, Warnings, printable};

use crate::batch::{Batch, Format};

const SAMPLE_ROWS: usize = 8;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportSummary"))]
pub struct Summary {
    pub method: Method,
    /// The ends of the grades' scale, if they are not the method's own.
    pub scale: Option<Ends>,
    pub creates_study: bool,
    /// Whether any of the grades are simulated.
    pub simulated: bool,
    pub files: Vec<FileSummary>,
    pub counts: Counts,
    /// What was guessed or left out, and what to know about the audio, as sentences.
    pub notes: Vec<String>,
    /// The same, with one line for each kind.
    pub brief_notes: Vec<String>,
}

impl Summary {
    pub(crate) fn note(&mut self, warnings: &Warnings) {
        self.notes.extend(warnings.all());
        self.brief_notes.extend(warnings.brief());
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportedFile"))]
pub struct FileSummary {
    pub path: String,
    pub format: Format,
    /// The format in words.
    pub description: String,
    /// The first few values, as they were understood.
    pub sample: Vec<SampleRow>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportSampleRow"))]
pub struct SampleRow {
    pub excerpt: String,
    pub system: String,
    /// Set for a grade. A mean has neither a listener nor a metric.
    pub listener: Option<String>,
    /// Set for a score.
    pub metric: Option<String>,
    /// `None` for an item that only names audio.
    pub value: Option<f64>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportCounts"))]
pub struct Counts {
    pub excerpts: Tally,
    pub systems: Tally,
    pub items: Tally,
    /// Items whose audio the files name.
    pub stimuli: Tally,
    pub listeners: Tally,
    pub grades: Tally,
    pub means: Tally,
    pub scores: Tally,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportTally"))]
pub struct Tally {
    pub new: usize,
    /// Already in the study.
    pub known: usize,
}

impl Tally {
    pub(crate) fn count(&mut self, is_new: bool) {
        *(if is_new { &mut self.new } else { &mut self.known }) += 1;
    }
}

impl Counts {
    fn named(&self) -> [(&'static str, Tally); 8] {
        [
            ("excerpts", self.excerpts),
            ("systems", self.systems),
            ("items", self.items),
            ("stimuli", self.stimuli),
            ("listeners", self.listeners),
            ("grades", self.grades),
            ("means", self.means),
            ("scores", self.scores),
        ]
    }

    pub fn nothing_is_new(&self) -> bool {
        self.named().iter().all(|(_, tally)| tally.new == 0)
    }
}

impl FileSummary {
    pub(crate) fn of(batch: &Batch) -> Self {
        let row = |item: usize, listener, metric, value| {
            let item = &batch.items[item];
            let (excerpt, system) = (item.pair.excerpt.clone(), item.pair.system.clone());
            SampleRow { excerpt, system, listener, metric, value }
        };
        let grades = batch.grades.iter().map(|grade| {
            let code = batch.listeners[grade.listener].code.clone();
            row(grade.item, Some(code), None, Some(grade.given.value()))
        });
        let items = batch.items.iter().enumerate().filter(|_| batch.grades.is_empty());
        let others = items.map(|(index, item)| match (item.mean, item.scores.first()) {
            (None, Some((metric, score))) => row(index, None, Some(metric.clone()), Some(*score)),
            (mean, _) => row(index, None, None, mean.map(|mean| mean.mean)),
        });
        Self {
            path: batch.file.display().to_string(),
            format: batch.format,
            description: batch.format.description().to_owned(),
            sample: grades.chain(others).take(SAMPLE_ROWS).collect(),
        }
    }
}

/// The files and the counts. The notes are left to the caller, as warnings.
impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for files in self.files.chunk_by(|one, next| one.format == next.format) {
            let name = match files {
                [file] => printable(&file.path).into(),
                _ => tables::count(files.len(), "file"),
            };
            writeln!(formatter, "{name}: {}", files[0].description)?;
        }
        let mut table = TextTable::new(["", "new", "already there"]);
        for (name, tally) in self.counts.named() {
            if tally != Tally::default() {
                table.row([name.to_owned(), tally.new.to_string(), tally.known.to_string()]);
            }
        }
        write!(formatter, "\n{table}")
    }
}
