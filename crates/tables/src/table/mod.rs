mod row;
mod spread;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use progress::Progress;

use crate::error::quoted;
use crate::grid::{Cells, Grid};
use crate::header::missing_columns;
use crate::limits::{Excess, MAX_ROWS};
use crate::text::Content;
use crate::workbook::Sheets;
use crate::{Column, Error, Place, Source, cell, delimited, workbook};
pub use row::{Row, resolve_path};
pub use spread::Series;

/// A header and the rows below it. Columns are addressed by the position that [`Table::find`] gives.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    grid: Grid,
    header: usize,
    /// Indices into the grid.
    rows: Vec<u32>,
    sheets: Option<Sheets>,
    guess: Option<String>,
    progress: Progress,
    filled: OnceLock<Vec<bool>>,
    decimal_commas: OnceLock<bool>,
}

impl Table {
    /// Reads a CSV, TSV or xlsx file. Its header is the first row that has the `required` columns.
    pub fn read(path: &Path, required: &[Column]) -> Result<Self, Error> {
        let table = Self::parse(&Source::read(path)?, required)?;
        table.check_widths()?;
        Ok(table)
    }

    /// Rows may be wider than the header until [`Table::check_widths`] has passed.
    pub fn parse(source: &Source, required: &[Column]) -> Result<Self, Error> {
        let missing = |cells: &[&str]| -> Vec<&str> {
            let is_missing = |column: &&Column| !cells.iter().any(|cell| column.matches(cell));
            required.iter().filter(is_missing).map(|column| column.name).collect()
        };
        let table = Self::search(source, |cells| missing(cells).is_empty())?;
        table.check_sole_sheet(|_| "hide one, or save each as a file".into())?;
        match &missing(&table.headings().collect::<Vec<_>>())[..] {
            [] => Ok(table),
            missing => Err(table.header_error(missing_columns(missing, table.headings()))),
        }
    }

    /// The header is the first row that `is_header` takes for it, or else the one that looks like it.
    pub fn search(source: &Source, is_header: impl Fn(&[&str]) -> bool) -> Result<Self, Error> {
        let place = || Place::file(source.path());
        let table = match &source.content {
            Content::Text(text) => {
                let (grid, header) = delimited::read(source, &text.content, &is_header)?;
                Self { guess: text.guess.clone(), ..Self::new(source, grid, header)? }
            }
            Content::Workbook(bytes) => {
                let (grid, header, sheets) = workbook::read(source, bytes, &is_header)
                    .map_err(|fault| place().error(fault))?;
                Self { sheets: Some(sheets), ..Self::new(source, grid, header)? }
            }
        };
        Ok(table)
    }

    /// What a file of another kind holds, as a table. The first row is the header.
    pub fn of_rows<Cell: AsRef<str>>(
        source: &Source,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Result<Self, Error> {
        let mut grid = Grid::default();
        for (cells, number) in rows.into_iter().zip(1..) {
            let cells = cells.iter().map(|cell| cell.as_ref().trim()).enumerate();
            grid.push(number, cells).map_err(|excess| Place::file(source.path()).error(excess))?;
        }
        Ok(Self {
            guess: source.text().and_then(|text| text.guess.clone()),
            ..Self::new(source, grid, 0)?
        })
    }

    fn new(source: &Source, grid: Grid, header: usize) -> Result<Self, Error> {
        let place = Place::file(source.path());
        if header >= grid.len() {
            return Err(place.error("is empty"));
        } else if grid.len() - header - 1 > MAX_ROWS {
            return Err(place.error(Excess::Rows));
        }
        // Joining two files leaves a repeat of the header.
        let is_data = |&index: &usize| !grid.row(index).iter().eq(grid.row(header).iter());
        let rows = (header + 1..grid.len()).filter(is_data).map(|index| index as u32).collect();
        Ok(Self {
            path: place.file,
            grid,
            header,
            rows,
            sheets: None,
            guess: None,
            progress: source.progress.clone(),
            filled: OnceLock::new(),
            decimal_commas: OnceLock::new(),
        })
    }

    /// Refuses a workbook in which two sheets have the header. `cure` is given the first one's name.
    pub fn check_sole_sheet(&self, cure: impl Fn(&str) -> String) -> Result<(), Error> {
        let Some(Sheets { own, rival: Some(rival), .. }) = &self.sheets else { return Ok(()) };
        let (cure, own, rival) = (cure(own), quoted(own), quoted(rival));
        let problem = format!("the sheets {own} and {rival} both hold such a table; {cure}");
        Err(Place::file(&self.path).error(problem))
    }

    /// Refuses a row with more cells than the header, since its cells may have slipped sideways.
    pub fn check_widths(&self) -> Result<(), Error> {
        let width = self.header().len();
        let overflows = |row: &Row| (width..row.width()).any(|column| row.text(column).is_some());
        match self.rows().find(overflows) {
            Some(row) if self.sheets.is_none() => Err(row.place().error(format!(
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

    /// `None` unless it is a workbook's.
    pub fn sheets(&self) -> Option<&Sheets> {
        self.sheets.as_ref()
    }

    /// The numbers of the rows above the header that hold something.
    pub fn lines_above(&self) -> impl Iterator<Item = usize> {
        let rows = (0..self.header).map(|index| self.grid.row(index));
        rows.filter(|row| !row.get(0).to_lowercase().starts_with("sep=")).map(|row| row.number)
    }

    /// The headings as they are written. Some may be empty.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        self.header().iter()
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header().get(column)
    }

    /// For each column, whether any row has something in it. A row may be wider than the header.
    pub fn filled(&self) -> &[bool] {
        self.filled.get_or_init(|| {
            let mut filled = vec![false; self.header().len()];
            for row in self.rows() {
                filled.resize(filled.len().max(row.width()), false);
                for (column, is_filled) in filled[..row.width()].iter_mut().enumerate() {
                    *is_filled = *is_filled || row.text(column).is_some();
                }
            }
            filled
        })
    }

    /// The column's position, if it is there. Two headings that fit equally well are an error.
    pub fn find(&self, column: &Column) -> Result<Option<usize>, Error> {
        match column.positions(self.headings())[..] {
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

    /// The rows below the header, without empty ones and repeats of the header. They end early once
    /// the work of a [`Source::cancelled_by`] is cancelled.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let indices = self.rows.iter().take_while(|_| self.progress.check().is_ok());
        indices.map(|&index| self.row(index))
    }

    /// The row whose [`Row::line`] this is.
    pub fn row_at(&self, line: usize) -> Option<Row<'_>> {
        let position =
            self.rows.binary_search_by_key(&line, |&index| self.row(index).line()).ok()?;
        Some(self.row(self.rows[position]))
    }

    /// Drops the other rows.
    pub fn retain(&mut self, mut keep: impl FnMut(Row) -> bool) {
        self.rows = self.rows.iter().copied().filter(|&index| keep(self.row(index))).collect();
        self.filled.take();
    }

    pub fn header_error(&self, problem: impl std::fmt::Display) -> Error {
        Place::file(&self.path).row(self.header().number).error(problem)
    }

    /// The header as a row, for headings that are names.
    pub fn header_row(&self) -> Row<'_> {
        self.row(self.header as u32)
    }

    fn row(&self, index: u32) -> Row<'_> {
        Row { table: self, cells: self.grid.row(index as usize) }
    }

    fn header(&self) -> Cells<'_> {
        self.grid.row(self.header)
    }

    /// Whether some number shows beyond doubt that the comma is this table's decimal mark.
    fn has_decimal_commas(&self) -> bool {
        let shows_it = |text: &str| {
            text.contains(',')
                && cell::doubtful_mark(text).is_none()
                && cell::parse_number(text).is_some()
        };
        *self.decimal_commas.get_or_init(|| self.rows().any(|row| row.cells.iter().any(shows_it)))
    }
}
