mod row;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::error::{quoted, too_many_rows};
use crate::grid::{Cells, Grid};
use crate::header::{HeaderSearch, missing_columns};
use crate::text::Content;
use crate::{Column, Error, MAX_ROWS, Place, Source, cell, delimited, workbook};
pub use row::{Row, resolve_path};

/// A header and the rows below it. Columns are addressed by the position that [`Table::find`] gives.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    grid: Grid,
    header: usize,
    is_workbook: bool,
    guess: Option<String>,
    decimal_commas: OnceLock<bool>,
}

impl Table {
    /// Reads a CSV, TSV or xlsx file. Its header is the first row that has the `required` columns.
    pub fn read(path: &Path, required: &[Column]) -> Result<Self, Error> {
        let table = Self::parse(&Source::read(path)?, &[required])?;
        table.check_widths()?;
        Ok(table)
    }

    /// The header is the first row that has all the columns of any one of the `layouts`.
    /// Rows may be wider than the header until [`Table::check_widths`] has passed.
    pub fn parse(source: &Source, layouts: &[&[Column]]) -> Result<Self, Error> {
        let path = source.path();
        let mut search = HeaderSearch::new(layouts);
        let found = match &source.content {
            Content::Text(text) => delimited::read(path, &text.content, &mut search)?,
            Content::Workbook(bytes) => workbook::read(path, bytes, &mut search)?,
        };
        let Some((grid, header)) = found else {
            let (row, problem) = search.failure();
            return Err(Place { row, ..Place::file(path) }.error(problem));
        };
        if grid.len() - header - 1 > MAX_ROWS {
            return Err(too_many_rows(path));
        }
        Ok(Self {
            path: path.to_owned(),
            grid,
            header,
            is_workbook: source.text().is_none(),
            guess: source.text().and_then(|text| text.guess.clone()),
            decimal_commas: OnceLock::new(),
        })
    }

    /// Refuses a row with more cells than the header, since its cells may have slipped sideways.
    pub fn check_widths(&self) -> Result<(), Error> {
        let width = self.header().len();
        let overflows = |row: &Row| (width..row.width()).any(|column| row.text(column).is_some());
        match self.rows().find(overflows) {
            Some(row) if !self.is_workbook => Err(row.place().error(format!(
                "has {} cells, but the header has {width}; \
                 put quotation marks round a name or a number that holds the separator",
                row.width()
            ))),
            _ => Ok(()),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What had to be assumed to read the file, as a sentence for the user.
    pub fn guess(&self) -> Option<&str> {
        self.guess.as_deref()
    }

    /// The headings as they are written. Some may be empty.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        self.header().iter()
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header().get(column)
    }

    /// The column's position, if it is there. Two headings that fit equally well are an error.
    pub fn find(&self, column: &Column) -> Result<Option<usize>, Error> {
        match column.positions(self.header())[..] {
            [] => Ok(None),
            [position] => Ok(Some(position)),
            [first, second, ..] => Err(self.header_error(format!(
                "both {} and {} could be the column {}; rename or remove one",
                quoted(self.heading(first)),
                quoted(self.heading(second)),
                column.name
            ))),
        }
    }

    pub fn require(&self, column: &Column) -> Result<usize, Error> {
        self.find(column)?
            .ok_or_else(|| self.header_error(missing_columns(&[column.name], self.headings())))
    }

    /// The rows below the header, without empty ones and without repeats of the header, which
    /// joining two files leaves.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let header = self.header();
        (self.header + 1..self.grid.len())
            .map(|index| self.grid.row(index))
            .filter(move |cells| !cells.iter().eq(header.iter()))
            .map(|cells| Row { table: self, cells })
    }

    pub fn header_error(&self, problem: impl std::fmt::Display) -> Error {
        Place::file(&self.path).row(self.header().number).error(problem)
    }

    fn header(&self) -> Cells<'_> {
        self.grid.row(self.header)
    }

    /// Whether some number shows beyond doubt that the comma is this table's decimal mark.
    pub(crate) fn has_decimal_commas(&self) -> bool {
        let shows_it = |text: &str| {
            text.contains(',')
                && cell::doubtful_mark(text).is_none()
                && cell::parse_number(text).is_some()
        };
        *self.decimal_commas.get_or_init(|| self.rows().any(|row| row.cells.iter().any(shows_it)))
    }
}
