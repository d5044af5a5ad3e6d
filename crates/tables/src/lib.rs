//! Reads tables as people save them, and writes them safely.
//!
//! [`Table`] reads CSV, TSV and xlsx, whatever the encoding, separator and decimal mark.
//! [`CsvWriter`] writes CSV that no spreadsheet will run, and [`TextTable`] lines up columns for a
//! terminal. [`Warnings`] sums up warnings about many things in a line for each kind.

mod cell;
mod delimited;
mod error;
mod grid;
mod header;
mod table;
mod text;
mod text_table;
mod warnings;
pub mod words;
mod workbook;
mod writer;

pub use cell::{parse_number, resemblance, tidy_name};
pub use error::{Error, Place};
pub use header::{Column, letters};
pub use table::{Row, Table, resolve_path};
pub use text::{Source, Text};
pub use text_table::{TextTable, count, printable, width};
pub use warnings::{Warnings, first_few};
pub use writer::{Cell, CsvWriter};

/// The most rows that a table may have below its header.
pub const MAX_ROWS: usize = 5_000_000;

/// Whether a file among others is meant as a table. The old `.xls` is, and is refused with the cure.
pub fn has_table_extension(file: &std::path::Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    ["csv", "tsv", "xlsx", "xls"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Keeps every offset into a table's text within 32 bits.
const MAX_BYTES: usize = 2 << 30;

/// How far down the header may stand, below titles and notes.
const HEADER_SEARCH_ROWS: usize = 100;
