//! Making several rows of one that holds several trials. They keep its line number.

use std::sync::OnceLock;

use super::Table;
use crate::grid::{Cells, Grid};
use crate::limits::{Excess, MAX_BYTES, MAX_CELLS, MAX_ROWS};
use crate::{Error, Place, cell};

/// Columns that hold the same thing for one trial after another.
#[derive(Debug)]
pub struct Series {
    pub heading: String,
    pub columns: Vec<usize>,
}

impl Table {
    /// Makes a row of each member of the lists that `columns` hold side by side.
    pub fn spread_lists(&mut self, columns: &[usize]) -> Result<(), Error> {
        let mut grid = self.begin_grid(self.headings())?;
        for row in self.rows() {
            let list = |&at: &usize| Some((at, cell::list_members(row.text(at)?)?));
            let lists: Vec<_> = columns.iter().filter_map(list).collect();
            let length = lists.first().map_or(1, |(_, members)| members.len());
            if let Some((at, _)) = lists.iter().find(|(_, members)| members.len() != length) {
                return Err(row.refusal(
                    *at,
                    format_args!("should list {length}, as the row's other list does"),
                ));
            }
            for index in 0..length {
                let mut cells: Vec<_> = row.cells.iter().collect();
                lists.iter().for_each(|(at, members)| cells[*at] = members[index]);
                self.push(&mut grid, row.line(), cells)?;
            }
        }
        self.replace_grid(grid);
        Ok(())
    }

    /// Makes a row of each trial, and one column of each series. Those come before the other columns.
    pub fn spread_series(&mut self, series: &[Series]) -> Result<(), Error> {
        self.check_widths()?;
        let trials = series.iter().map(|it| it.columns.len()).min().unwrap_or(1);
        let mut is_shared = vec![true; self.filled().len()];
        series.iter().flat_map(|it| &it.columns).for_each(|&at| is_shared[at] = false);
        let shared: Vec<_> = (0..is_shared.len()).filter(|&at| is_shared[at]).collect();
        self.check_room(trials, series.len(), &shared)?;

        let headings = series.iter().map(|it| it.heading.as_str());
        let mut grid =
            self.begin_grid(headings.chain(shared.iter().map(|&at| self.heading(at))))?;
        for row in self.rows() {
            for trial in 0..trials {
                let own = series.iter().map(|it| it.columns[trial]);
                let cells = own.chain(shared.iter().copied()).map(|at| row.cells.get(at));
                self.push(&mut grid, row.line(), cells)?;
            }
        }
        self.replace_grid(grid);
        Ok(())
    }

    /// Copying the `shared` cells for each trial can make a small file huge.
    fn check_room(&self, trials: usize, series: usize, shared: &[usize]) -> Result<(), Error> {
        let rows = self.rows.len().saturating_mul(trials);
        let bytes = |cells: Cells| shared.iter().map(|&at| cells.get(at).len()).sum::<usize>();
        let excess = if rows > MAX_ROWS {
            Excess::Rows
        } else if rows.saturating_mul(series + shared.len()) > MAX_CELLS {
            Excess::Cells(MAX_CELLS)
        } else if self.rows().map(|row| bytes(row.cells)).sum::<usize>() * trials > MAX_BYTES {
            Excess::Bytes
        } else {
            return Ok(());
        };
        Err(Place::file(&self.path).error(format_args!("with a row for each trial, it {excess}")))
    }

    /// The rows above the header, and `headings` in its place.
    fn begin_grid<'a>(&self, headings: impl Iterator<Item = &'a str>) -> Result<Grid, Error> {
        let mut grid = Grid::default();
        for cells in (0..self.header).map(|index| self.grid.row(index)) {
            self.push(&mut grid, cells.number, cells.iter())?;
        }
        self.push(&mut grid, self.header().number, headings)?;
        Ok(grid)
    }

    fn push<'a>(
        &self,
        grid: &mut Grid,
        line: usize,
        cells: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), Error> {
        let pushed = grid.push(line, cells.into_iter().enumerate());
        pushed.map_err(|excess| Place::file(&self.path).error(excess))
    }

    fn replace_grid(&mut self, grid: Grid) {
        self.rows = (self.header as u32 + 1..grid.len() as u32).collect();
        (self.grid, self.filled, self.decimal_commas) = (grid, OnceLock::new(), OnceLock::new());
    }
}
