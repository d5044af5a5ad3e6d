use std::borrow::Cow;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;
use crate::grid::Cells;
use crate::limits::MAX_NAME_CHARACTERS;
use crate::{Error, Place, Table, cell};

/// One row of a [`Table`]. A method that gives an `Option` also takes a column that the table may
/// lack, and gives `None` for it as for an empty cell.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub(crate) table: &'a Table,
    pub(crate) cells: Cells<'a>,
}

impl<'a> Row<'a> {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub fn line(&self) -> usize {
        self.cells.number
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The cell without padding or formula guard.
    pub fn text(&self, column: impl Into<Option<usize>>) -> Option<&'a str> {
        Some(self.cells.get(column.into()?)).filter(|text| !text.is_empty())
    }

    /// The cell as a name: see [`crate::tidy_name`].
    pub fn name(&self, column: impl Into<Option<usize>>) -> Option<Cow<'a, str>> {
        self.text(column).map(cell::tidy_name).filter(|name| !name.is_empty())
    }

    /// As [`Row::name`], for one that is to be stored. An error value or an essay is refused.
    pub fn optional_name(
        &self,
        column: impl Into<Option<usize>>,
    ) -> Result<Option<Cow<'a, str>>, Error> {
        let Some(column) = column.into() else { return Ok(None) };
        self.check_is_value(column)?;
        let text = self.cells.get(column);
        if text.len() > MAX_NAME_CHARACTERS && text.chars().nth(MAX_NAME_CHARACTERS).is_some() {
            let problem =
                format!("is too long for a name: {MAX_NAME_CHARACTERS} characters at most");
            return Err(self.refusal(column, problem));
        }
        Ok(self.name(column))
    }

    pub fn required_name(&self, column: usize) -> Result<Cow<'a, str>, Error> {
        self.optional_name(column)?.ok_or_else(|| self.empty(column))
    }

    /// The file that the cell names, relative to the table.
    pub fn path(&self, column: impl Into<Option<usize>>) -> Option<PathBuf> {
        let folder = self.table.path().parent().unwrap_or(Path::new(""));
        self.text(column).map(|text| resolve_path(folder, text))
    }

    pub fn required_path(&self, column: usize) -> Result<PathBuf, Error> {
        self.path(column).ok_or_else(|| self.empty(column))
    }

    /// `None` also for `NA` and the like.
    pub fn number(&self, column: impl Into<Option<usize>>) -> Result<Option<f64>, Error> {
        self.number_in(column, f64::MIN..=f64::MAX)
    }

    pub fn number_in(
        &self,
        column: impl Into<Option<usize>>,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, Error> {
        let Some(column) = column.into() else { return Ok(None) };
        let Some(text) = self.text(column).filter(|text| !cell::means_missing(text)) else {
            return Ok(None);
        };
        self.check_is_value(column)?;
        let refuse = |problem: String| Err(self.refusal(column, problem));
        let Some(number) = cell::parse_number(text) else {
            return refuse("is not a plain number, such as 4.5".into());
        };
        if let Some(mark) = cell::doubtful_mark(text)
            && range.contains(&(number * 1000.0))
            && (mark == ',') != self.table.has_decimal_commas()
        {
            let thousands = (number * 1000.0).round();
            return refuse(format!(
                "could be {thousands} or {number}; write {thousands} or {text}0"
            ));
        }
        match range.into_inner() {
            (low, high) if (low..=high).contains(&number) => Ok(Some(number)),
            (low, f64::MAX) => refuse(format!("is out of range: the least is {low}")),
            (low, high) => refuse(format!("is out of range: the scale runs from {low} to {high}")),
        }
    }

    pub fn place(&self) -> Place {
        Place::file(self.table.path()).row(self.line())
    }

    /// An error that names the file, this row and the column.
    pub fn error(&self, column: usize, problem: impl Display) -> Error {
        let column = match self.table.heading(column) {
            "" => (column + 1).to_string(),
            heading => quoted(heading),
        };
        Place { column: Some(column), ..self.place() }.error(problem)
    }

    /// Like [`Row::error`], with the cell's text as the subject of `problem`.
    pub fn refusal(&self, column: usize, problem: impl Display) -> Error {
        self.error(column, format_args!("{} {problem}", quoted(self.cells.get(column))))
    }

    fn check_is_value(&self, column: usize) -> Result<(), Error> {
        let text = self.cells.get(column);
        if !cell::is_error_value(text) {
            return Ok(());
        }
        let problem = match text {
            cell::NOT_CALCULATED => "a formula without a stored value; \
                                     open the workbook in a spreadsheet and save it"
                .into(),
            _ => format!("the error value {}; correct it, or remove the row", quoted(text)),
        };
        let address = format!("{}{}", column_letters(column), self.line());
        Err(self.error(column, format_args!("the cell {address} holds {problem}")))
    }

    fn empty(&self, column: usize) -> Error {
        self.error(column, "the cell is empty; fill it in or remove the row")
    }
}

/// As a spreadsheet names a column: A to Z, and then AA.
fn column_letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// A path as a file in `folder` spells it. Unless a file has that very name, backslashes separate
/// folders, and accents may be composed either way, as macOS and other systems differ in that.
pub fn resolve_path(folder: &Path, text: &str) -> PathBuf {
    let slashed = text.replace('\\', "/");
    if text.is_ascii() && slashed == text {
        return folder.join(text);
    }
    let spellings =
        [text.to_owned(), slashed.clone(), slashed.nfc().collect(), slashed.nfd().collect()];
    let mut paths = spellings.iter().map(|spelling| folder.join(spelling));
    paths.find(|path| path.exists()).unwrap_or_else(|| folder.join(&slashed))
}
