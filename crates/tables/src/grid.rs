//! Cells packed into one string, which costs four bytes a cell beyond the text itself.

use crate::limits::{
    Excess, HEADER_SEARCH_ROWS, MAX_BYTES, MAX_CELL_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS,
};

#[derive(Debug, Default)]
pub(crate) struct Grid {
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<RowEnd>,
}

#[derive(Debug, Clone, Copy)]
struct RowEnd {
    number: u32,
    cells: u32,
}

/// One row of a [`Grid`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub number: usize,
    text: &'a str,
    start: u32,
    ends: &'a [u32],
}

impl Grid {
    /// Adds a row, unless all its cells are empty. Each comes with its column, from left to right.
    pub fn push<'a>(
        &mut self,
        number: usize,
        cells: impl IntoIterator<Item = (usize, &'a str)>,
    ) -> Result<(), Excess> {
        let (text_before, cells_before) = (self.text.len(), self.cell_ends.len());
        for (column, cell) in cells {
            let index = cells_before + column;
            self.make_room(column, index, cell.len())?;
            self.cell_ends.resize(index, self.text.len() as u32);
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
        }
        if self.text.len() == text_before {
            self.cell_ends.truncate(cells_before);
        } else {
            self.rows.push(RowEnd { number: number as u32, cells: self.cell_ends.len() as u32 });
        }
        if self.len() > MAX_ROWS + HEADER_SEARCH_ROWS { Err(Excess::Rows) } else { Ok(()) }
    }

    /// Grows by doubling, but never past a limit.
    fn make_room(&mut self, column: usize, index: usize, bytes: usize) -> Result<(), Excess> {
        let text_end = self.text.len() + bytes;
        if column >= MAX_COLUMNS {
            return Err(Excess::Columns);
        } else if bytes > MAX_CELL_BYTES {
            return Err(Excess::CellBytes);
        } else if index >= MAX_CELLS {
            return Err(Excess::Cells(MAX_CELLS));
        } else if text_end > MAX_BYTES {
            return Err(Excess::Bytes);
        }
        if index >= self.cell_ends.capacity() {
            self.cell_ends.reserve_exact((2 * index + 64).min(MAX_CELLS) - self.cell_ends.len());
        }
        if text_end > self.text.capacity() {
            self.text.reserve_exact((2 * text_end).min(MAX_BYTES) - self.text.len());
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Cells<'_> {
        let first = index.checked_sub(1).map_or(0, |before| self.rows[before].cells as usize);
        let RowEnd { number, cells } = self.rows[index];
        Cells {
            number: number as usize,
            text: &self.text,
            start: first.checked_sub(1).map_or(0, |before| self.cell_ends[before]),
            ends: &self.cell_ends[first..cells as usize],
        }
    }

    /// The rows among which the header may be.
    pub fn top(&self) -> impl Iterator<Item = Cells<'_>> {
        (0..self.len().min(HEADER_SEARCH_ROWS)).map(|index| self.row(index))
    }
}

impl<'a> Cells<'a> {
    pub fn len(self) -> usize {
        self.ends.len()
    }

    /// Empty beyond the end of the row.
    pub fn get(self, column: usize) -> &'a str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(self.start, |before| self.ends[before]);
        &self.text[start as usize..end as usize]
    }

    pub fn iter(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.get(column))
    }

    pub fn filled(self) -> usize {
        self.iter().filter(|cell| !cell.is_empty()).count()
    }
}
