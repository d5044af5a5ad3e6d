//! How large a table may be. Each limit is checked before the memory for it is spent.

/// The most rows that a table may have below its header.
pub const MAX_ROWS: usize = 5_000_000;
/// Excel's own limit.
pub(crate) const MAX_COLUMNS: usize = 16_384;
/// Enough for an exported data set of `MAX_ROWS` grades. Empty cells within a row count.
pub(crate) const MAX_CELLS: usize = 150_000_000;
pub(crate) const MAX_CELL_BYTES: usize = 1 << 20;
pub(crate) const MAX_NAME_CHARACTERS: usize = 1000;
/// Of a file, and of the text in its cells.
pub(crate) const MAX_BYTES: usize = 512 << 20;
/// Of all parts of a workbook, unpacked.
pub(crate) const MAX_INFLATED_BYTES: usize = 256 << 20;
/// A sheet names a far column in a few bytes, but the empty cells before it take memory.
pub(crate) const MAX_SHEET_CELLS: usize = 30_000_000;
/// A workbook's styles take far more memory than their text does.
pub(crate) const MAX_STYLE_BYTES: usize = 16 << 20;
/// How far down the header may stand, below titles and notes.
pub(crate) const HEADER_SEARCH_ROWS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Excess {
    #[error("has more than {} million rows; split it", MAX_ROWS / 1_000_000)]
    Rows,
    #[error("has more than {MAX_COLUMNS} columns; give each grade a row instead")]
    Columns,
    #[error(
        "has more than {} million cells, counting the empty ones within its rows; \
         delete the columns that are not needed, or split it",
        .0 / 1_000_000
    )]
    Cells(usize),
    #[error("has a cell of more than {} MiB; shorten it", MAX_CELL_BYTES >> 20)]
    CellBytes,
    #[error("holds more than {} MiB; split it", MAX_BYTES >> 20)]
    Bytes,
    #[error("unpacks to more than {} MiB; save the table as CSV", MAX_INFLATED_BYTES >> 20)]
    Inflated,
    #[error("has more than {} MiB of styles; save the table as CSV", MAX_STYLE_BYTES >> 20)]
    Styles,
}
