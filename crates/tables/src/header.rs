//! Finding the header, and a column in it.

use unicode_normalization::UnicodeNormalization;

use crate::HEADER_SEARCH_ROWS;
use crate::error::quoted;
use crate::grid::{Cells, Grid};

/// A column that a caller looks for. Case, accents, spaces, punctuation and a unit in brackets do
/// not matter, so `test_grade` is also found as `Test Grade (1–5)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column {
    pub name: &'static str,
    /// Taken only if no heading is the name itself.
    pub synonyms: &'static [&'static str],
}

impl Column {
    pub const fn new(name: &'static str, synonyms: &'static [&'static str]) -> Self {
        Self { name, synonyms }
    }

    /// Whether the heading is this column's name or one of its synonyms.
    pub fn matches(&self, heading: &str) -> bool {
        self.distance(heading).is_some()
    }

    /// The positions of the headings that match best.
    pub(crate) fn positions(&self, header: Cells) -> Vec<usize> {
        let distances: Vec<_> = header.iter().map(|heading| self.distance(heading)).collect();
        let Some(best) = distances.iter().flatten().min() else { return Vec::new() };
        (0..distances.len()).filter(|&index| distances[index] == Some(*best)).collect()
    }

    fn distance(&self, heading: &str) -> Option<usize> {
        let without_unit = heading.split(['(', '[']).next().unwrap_or(heading);
        let spellings = [letters(heading), letters(without_unit)];
        let spelling_of = |name: &str| {
            let name = letters(name);
            spellings.iter().position(|spelling| *spelling == name)
        };
        let as_synonym = || self.synonyms.iter().filter_map(|name| spelling_of(name)).min();
        spelling_of(self.name).or_else(|| Some(spellings.len() + as_synonym()?))
    }
}

/// Lower-case letters without accents, and digits, for comparing with a word that we know.
pub fn letters(text: &str) -> String {
    const LONGEST: usize = 200;
    let letters = text.chars().take(LONGEST).nfkd().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// Looks for the first row that has every column of one of the layouts, and remembers the nearest
/// miss for the message.
pub(crate) struct HeaderSearch<'a> {
    layouts: &'a [&'a [Column]],
    nearest: Option<Miss>,
}

struct Miss {
    /// The columns found and the width of the row.
    merit: (usize, usize),
    row: usize,
    problem: String,
}

impl<'a> HeaderSearch<'a> {
    pub fn new(layouts: &'a [&'a [Column]]) -> Self {
        Self { layouts, nearest: None }
    }

    /// The header's index in the grid.
    pub fn find(&mut self, grid: &Grid) -> Option<usize> {
        grid.rows().take(HEADER_SEARCH_ROWS).position(|row| self.is_header(row))
    }

    fn is_header(&mut self, row: Cells) -> bool {
        for layout in self.layouts {
            let is_missing = |column: &&Column| !row.iter().any(|heading| column.matches(heading));
            let missing: Vec<_> = layout.iter().filter(is_missing).map(|c| c.name).collect();
            if missing.is_empty() {
                return true;
            }
            let headings = || row.iter().filter(|heading| !heading.is_empty());
            let merit = (layout.len() - missing.len(), headings().count());
            if self.nearest.as_ref().is_none_or(|nearest| merit > nearest.merit) {
                let problem = missing_columns(&missing, headings());
                self.nearest = Some(Miss { merit, row: row.number, problem });
            }
        }
        false
    }

    /// The row that came nearest, and what it lacks.
    pub fn failure(self) -> (Option<usize>, String) {
        match self.nearest {
            Some(miss) => (Some(miss.row), miss.problem),
            None => (None, "is empty".into()),
        }
    }
}

pub(crate) fn missing_columns<'a>(
    missing: &[&str],
    headings: impl Iterator<Item = &'a str>,
) -> String {
    let found: Vec<_> = headings.filter(|text| !text.is_empty()).take(12).map(quoted).collect();
    format!(
        "the header needs a column named {}, but has {}",
        missing.join(" and one named "),
        found.join(", ")
    )
}
