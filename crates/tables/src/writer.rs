//! CSV that a spreadsheet shows and never runs.

use std::borrow::Cow;
use std::io::{self, Write};

/// A value to write. Most types convert with `.into()`, and `None` is an empty cell.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    /// Written with as many digits as reading it back exactly takes. Empty unless finite.
    Number(f64),
    Whole(i64),
    /// Written in the spelling that both R and pandas read as a truth value.
    Truth(bool),
}

/// Writes UTF-8 with commas and LF. Text that a spreadsheet would take for a formula gets an
/// apostrophe in front, which [`crate::Table`] removes again.
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub fn new(output: W, headings: impl IntoIterator<Item: AsRef<str>>) -> io::Result<Self> {
        let mut writer = Self(csv::Writer::from_writer(output));
        writer.row(headings.into_iter().map(|heading| heading.as_ref().to_owned().into()))?;
        Ok(writer)
    }

    /// A row must have as many cells as there are headings.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        for cell in cells {
            let text = match cell {
                Cell::Text(text) if needs_guard(&text) => format!("'{text}").into(),
                Cell::Text(text) => text,
                // Adding zero turns −0 into 0.
                Cell::Number(number) if number.is_finite() => (number + 0.0).to_string().into(),
                Cell::Whole(number) => number.to_string().into(),
                Cell::Truth(truth) => if truth { "TRUE" } else { "FALSE" }.into(),
                Cell::Number(_) | Cell::Empty => "".into(),
            };
            self.0.write_field(text.as_bytes()).map_err(io_error)?;
        }
        self.0.write_record(None::<&[u8]>).map_err(io_error)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    /// Flushes, and gives the output back.
    pub fn finish(self) -> io::Result<W> {
        self.0.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}

/// Keeps the kind, so that callers can tell a closed pipe from a full disk.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

/// Apostrophes that are already there count as part of the text, so that the guard can be undone.
pub(crate) fn needs_guard(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with(['\t', '\r'])
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl<'a> From<&'a String> for Cell<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Cell<'_> {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

macro_rules! cell_from_integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Cell<'_> {
            fn from(number: $type) -> Self {
                Self::Whole(number as i64)
            }
        }
    )*};
}
cell_from_integers!(i32, i64, isize, u32, u64, usize);
