use std::fmt;
use std::path::PathBuf;

use crate::text_table::printable;

/// What is wrong with a table, and where.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {}", printable(problem))]
pub struct Error {
    pub place: Box<Place>,
    pub problem: String,
}

/// A file, or a row or a cell in it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Place {
    pub file: PathBuf,
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub row: Option<usize>,
    /// The column's heading, or its number if it has none.
    pub column: Option<String>,
}

impl Place {
    pub fn file(file: impl Into<PathBuf>) -> Self {
        Self { file: file.into(), row: None, column: None }
    }

    pub fn row(self, row: usize) -> Self {
        Self { row: Some(row), ..self }
    }

    pub fn error(self, problem: impl fmt::Display) -> Error {
        Error { place: Box::new(self), problem: problem.to_string() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", printable(&self.file.to_string_lossy()))?;
        if let Some(row) = self.row {
            write!(formatter, ", row {row}")?;
        }
        if let Some(column) = &self.column {
            write!(formatter, ", column {}", printable(column))?;
        }
        Ok(())
    }
}

/// A cell's text in quotes, cut short enough for a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
