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
mod limits;
mod table;
mod text;
mod text_table;
mod warnings;
pub mod words;
mod workbook;
mod writer;

pub use cell::{is_error_value, list_members, means_missing, parse_number, resemblance, tidy_name};
pub use error::{Error, Place, quoted};
pub use header::{Column, letters};
pub use limits::MAX_ROWS;
pub use table::{Row, Series, Table, resolve_path};
pub use text::{Source, Text};
pub use text_table::{TextTable, count, printable, width};
pub use warnings::{Warnings, first_few};
pub use workbook::Sheets;
pub use writer::{Cell, CsvWriter};

/// Whether a file among others is meant as a table. The old `.xls` is, and is refused with the cure.
pub fn has_table_extension(file: &std::path::Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    ["csv", "tsv", "xlsx", "xls"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
