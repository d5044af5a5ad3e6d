//! What a column seems to hold, by its first rows.

use std::path::Path;

use study::Ends;
use tables::Table;

use crate::formats::grading::value_of;

const ROWS: usize = 50;

pub fn has_grades(table: &Table, column: usize) -> bool {
    let is_grade = |cell: &str| value_of(cell).is_some_and(|it| it.abs() <= Ends::FARTHEST);
    let is_list = |cell: &str| tables::list_members(cell).is_some_and(|list| is_grade(list[0]));
    mostly(table, column, |cell| is_grade(cell) || is_list(cell))
}

pub fn has_audio_files(table: &Table, column: usize) -> bool {
    mostly(table, column, |cell| audio::has_audio_extension(Path::new(cell)))
}

fn mostly(table: &Table, column: usize, fits: impl Fn(&str) -> bool) -> bool {
    let cells: Vec<_> = table.rows().take(ROWS).filter_map(|row| row.text(column)).collect();
    2 * cells.iter().filter(|cell| fits(cell)).count() >= cells.len().max(1)
}
