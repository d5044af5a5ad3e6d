//! Finding the header, and a column in it.

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;
use crate::grid::Grid;

/// A column that a caller looks for. Case, accents, spaces, punctuation and a unit in brackets do
/// not matter, so `test_grade` is also found as `Test Grade (1–5)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column {
    pub name: &'static str,
    /// Taken only if no heading is the name itself.
    pub synonyms: &'static [&'static str],
}

impl Column {
    /// The name and the synonyms are in ASCII.
    pub const fn new(name: &'static str, synonyms: &'static [&'static str]) -> Self {
        Self { name, synonyms }
    }

    /// Whether the heading is this column's name or one of its synonyms.
    pub fn matches(&self, heading: &str) -> bool {
        self.distance(heading).is_some()
    }

    /// The positions of the headings that match best.
    pub fn positions<'a>(&self, headings: impl Iterator<Item = &'a str>) -> Vec<usize> {
        let distances: Vec<_> = headings.map(|heading| self.distance(heading)).collect();
        let Some(best) = distances.iter().flatten().min() else { return Vec::new() };
        (0..distances.len()).filter(|&index| distances[index] == Some(*best)).collect()
    }

    fn distance(&self, heading: &str) -> Option<usize> {
        if !heading.contains(char::is_alphabetic) || crate::cell::is_error_value(heading) {
            return None;
        }
        let without_unit = heading.split(['(', '[']).next().unwrap_or(heading);
        let spellings = [letters(heading), letters(without_unit)];
        let spelling_of = |name: &str| {
            let name = name.bytes().filter(u8::is_ascii_alphanumeric);
            let name = name.map(|byte| byte.to_ascii_lowercase());
            spellings.iter().position(|spelling| spelling.bytes().eq(name.clone()))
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

/// Tells the header by its cells.
pub(crate) type IsHeader<'a> = &'a dyn Fn(&[&str]) -> bool;

/// The header's index in the grid.
pub(crate) fn find(grid: &Grid, is_header: IsHeader) -> Option<usize> {
    grid.top().position(|row| is_header(&row.iter().collect::<Vec<_>>()))
}

/// For a table whose headings we do not know: the first row that is fuller than a title.
pub(crate) fn likeliest(grid: &Grid) -> usize {
    let fullest = grid.top().map(|row| row.filled()).max().unwrap_or(0);
    grid.top().position(|row| 2 * row.filled() > fullest).unwrap_or(0)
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
