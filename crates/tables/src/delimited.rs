//! CSV and its relatives.

use std::path::Path;

use crate::error::too_many_rows;
use crate::grid::Grid;
use crate::header::HeaderSearch;
use crate::{Error, HEADER_SEARCH_ROWS, MAX_ROWS, Place, cell};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// The cells and the header's index. The separator is the one that makes a header appear.
pub(crate) fn read(
    path: &Path,
    text: &str,
    search: &mut HeaderSearch,
) -> Result<Option<(Grid, usize)>, Error> {
    // Counting lines takes a moment, where parsing too many would take long.
    if filled_lines(text) > MAX_ROWS + HEADER_SEARCH_ROWS {
        return Err(too_many_rows(path));
    }
    let declared = declared_separator(text);
    for separator in declared.into_iter().chain(SEPARATORS) {
        let mut top = Grid::default();
        // A fault among these rows may come from the wrong separator. A real one shows again below.
        let _ = parse(path, text, separator, HEADER_SEARCH_ROWS, &mut top);
        if let Some(header) = search.find(&top) {
            let mut grid = Grid::default();
            parse(path, text, separator, usize::MAX, &mut grid)?;
            return Ok(Some((grid, header)));
        }
    }
    Ok(None)
}

fn filled_lines(text: &str) -> usize {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text.as_bytes());
    ends.filter(|&end| end > std::mem::replace(&mut start, end + 1)).count()
}

/// Excel's `sep=;` line.
fn declared_separator(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_matches('"').as_bytes();
    let (separator, key) = line.split_last()?;
    (key.eq_ignore_ascii_case(b"sep=") && separator.is_ascii()).then_some(*separator)
}

fn parse(
    path: &Path,
    text: &str,
    separator: u8,
    most: usize,
    grid: &mut Grid,
) -> Result<(), Error> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while grid.len() < most {
        let start = reader.position().clone();
        if !reader.read_record(&mut record).map_err(|cause| Place::file(path).error(cause))? {
            break;
        }
        let raw = &text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
        let blank_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
        let number = start.line() as usize + blank_lines;
        if record.as_slice().contains('\n') && memchr::memchr_iter(b'"', raw).count() % 2 == 1 {
            let problem = "a quotation mark opens a cell and is never closed; close or remove it";
            return Err(Place::file(path).row(number).error(problem));
        }
        grid.push(number, record.iter().map(cell::unwrap))
            .map_err(|problem| Place::file(path).error(problem))?;
    }
    Ok(())
}
