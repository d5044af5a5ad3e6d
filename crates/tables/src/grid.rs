//! Cells packed into one string, which costs four bytes a cell beyond the text itself.

use crate::MAX_BYTES;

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
    /// Adds a row, unless all its cells are empty.
    pub fn push<'a>(
        &mut self,
        number: usize,
        cells: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), String> {
        let (text_before, cells_before) = (self.text.len(), self.cell_ends.len());
        for cell in cells {
            self.text.push_str(cell);
            if self.text.len() + size_of_val(self.cell_ends.as_slice()) > MAX_BYTES {
                return Err(format!("holds more than {} GiB of cells; split it", MAX_BYTES >> 30));
            }
            self.cell_ends.push(self.text.len() as u32);
        }
        if self.text.len() == text_before {
            self.cell_ends.truncate(cells_before);
        } else {
            self.rows.push(RowEnd { number: number as u32, cells: self.cell_ends.len() as u32 });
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

    pub fn rows(&self) -> impl Iterator<Item = Cells<'_>> {
        (0..self.len()).map(|index| self.row(index))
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
}
