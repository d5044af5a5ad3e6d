//! The tables of a data set in memory, for a program to use.

use progress::Progress;
use serde::Serialize;
use serde_json::Value;
use study::Study;
use tables::Cell;

use super::{AudioFiles, ExportOptions, analyse, csv_files};
use crate::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Grades,
    Items,
}

/// A cell is text, a number, a truth value or null.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Frame {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

/// What an export would write, but that `reference` and `test` are the paths of the study's own
/// audio. For the items, it computes the missing scores.
pub fn frame(
    study: &mut Study,
    part: Part,
    options: ExportOptions,
    progress: &Progress,
) -> Result<Frame> {
    if part == Part::Items {
        scoring::score_missing(study, options.advanced, progress)?;
    }
    let report = analyse(study, options)?;
    let audio = AudioFiles::stored(&report.snapshot.grid, study.store());
    let table = match part {
        Part::Grades => csv_files::grades(&report, &audio),
        Part::Items => csv_files::items(&report, &audio),
    };
    let rows = table.rows.map(|row| row.into_iter().map(value).collect()).collect();
    Ok(Frame { columns: table.headings, rows })
}

fn value(cell: Cell) -> Value {
    match cell {
        Cell::Text(text) if !text.is_empty() => text.into(),
        Cell::Text(_) | Cell::Empty => Value::Null,
        Cell::Number(number) => (number + 0.0).into(),
        Cell::Whole(number) => number.into(),
        Cell::Truth(truth) => truth.into(),
    }
}
