//! CSV and its relatives.

use std::collections::BTreeMap;

use csv_core::ReadRecordResult;

use crate::grid::Grid;
use crate::header::{self, IsHeader};
use crate::limits::{Excess, HEADER_SEARCH_ROWS, MAX_CELL_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS};
use crate::{Error, Place, Source, cell};

const SEPARATORS: [u8; 4] = *b",;\t|";
const NEVER_CLOSED: &str = "a quotation mark opens a cell and is never closed; close or remove it";

/// The cells and the header's index. The separator is the one that makes a header appear.
pub(crate) fn read(
    source: &Source,
    text: &str,
    is_header: IsHeader,
) -> Result<(Grid, usize), Error> {
    let refuse = |excess: Excess| Err(Place::file(source.path()).error(excess));
    // Counting takes a moment, where parsing too much would take long.
    let lines = filled_lines(text);
    if lines > MAX_ROWS + HEADER_SEARCH_ROWS {
        return refuse(Excess::Rows);
    }
    let (separator, header) = find_header(source, text, is_header);
    if lines + occurrences(separator, text) > MAX_CELLS {
        return refuse(Excess::Cells(MAX_CELLS));
    }
    let mut grid = Grid::default();
    parse(source, text, separator, Some(header), &mut grid)?;
    Ok((grid, header))
}

fn find_header(source: &Source, text: &str, is_header: IsHeader) -> (u8, usize) {
    let mut likeliest = (Default::default(), b',', 0);
    for separator in declared_separator(text).into_iter().chain(SEPARATORS) {
        let mut top = Grid::default();
        // A fault among these rows may come from the wrong separator. A real one shows again later.
        let _ = parse(source, text, separator, None, &mut top);
        if let Some(header) = header::find(&top, is_header) {
            return (separator, header);
        }
        let start = &text[..text.floor_char_boundary(1 << 16)];
        let merit = (rows_of_one_width(&top), occurrences(separator, start));
        if merit > likeliest.0 {
            likeliest = (merit, separator, header::likeliest(&top));
        }
    }
    (likeliest.1, likeliest.2)
}

/// The right separator cuts most rows into equally many cells.
fn rows_of_one_width(grid: &Grid) -> usize {
    let mut counts = BTreeMap::new();
    for row in grid.top().filter(|row| row.len() > 1) {
        *counts.entry(row.len()).or_insert(0) += 1;
    }
    counts.into_values().max().unwrap_or(0)
}

fn occurrences(byte: u8, text: &str) -> usize {
    memchr::memchr_iter(byte, text.as_bytes()).count()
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

/// Without the `header`'s index, reads only the rows among which it may be.
fn parse(
    source: &Source,
    text: &str,
    separator: u8,
    header: Option<usize>,
    grid: &mut Grid,
) -> Result<(), Error> {
    let mut reader = csv_core::ReaderBuilder::new().delimiter(separator).build();
    let mut record = Record { bytes: vec![0; 1024], ends: vec![0; MAX_COLUMNS + 1], cells: 0 };
    let mut rest = text;
    while (header.is_some() || grid.len() < HEADER_SEARCH_ROWS) && !source.is_cancelled() {
        let blank_lines = rest.bytes().take_while(|&byte| byte == b'\n').count();
        let number = reader.line() as usize + blank_lines;
        let refuse = |problem: String| Place::file(source.path()).row(number).error(problem);
        let Some(taken) = record.read(&mut reader, rest.as_bytes()).map_err(refuse)? else { break };
        let (raw, after) = rest.split_at(taken);
        rest = after;
        let width = header.filter(|&header| header < grid.len()).map(|at| grid.row(at).len());
        if raw.contains('"') {
            check_quotes(raw.trim_matches('\n'), &record, separator.into(), width)
                .map_err(refuse)?;
        }
        let cells = record.cells().map(cell::unwrap).enumerate();
        grid.push(number, cells).map_err(|excess| refuse(excess.to_string()))?;
    }
    Ok(())
}

/// The cells of one row, without their quotes, in buffers that the limits bound.
struct Record {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: usize,
}

impl Record {
    /// How many bytes of `input` the row takes. `None` at the end.
    fn read(
        &mut self,
        reader: &mut csv_core::Reader,
        input: &[u8],
    ) -> Result<Option<usize>, String> {
        let (mut taken, mut written) = (0, 0);
        self.cells = 0;
        loop {
            let (outcome, read, wrote, ended) = reader.read_record(
                &input[taken..],
                &mut self.bytes[written..],
                &mut self.ends[self.cells..],
            );
            (taken, written, self.cells) = (taken + read, written + wrote, self.cells + ended);
            let open_cell =
                &self.bytes[self.ends[..self.cells].last().map_or(0, |&end| end)..written];
            match outcome {
                ReadRecordResult::Record => return Ok(Some(taken)),
                ReadRecordResult::End => return Ok(None),
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputEndsFull => return Err(Excess::Columns.to_string()),
                ReadRecordResult::OutputFull if open_cell.len() <= MAX_CELL_BYTES => {
                    self.bytes.resize(written + written.min(MAX_CELL_BYTES), 0);
                }
                ReadRecordResult::OutputFull if open_cell.contains(&b'\n') => {
                    return Err(format!("{}, or {NEVER_CLOSED}", Excess::CellBytes));
                }
                ReadRecordResult::OutputFull => return Err(Excess::CellBytes.to_string()),
            }
        }
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        let ends = &self.ends[..self.cells];
        // Only ASCII was taken out of valid text.
        let text = str::from_utf8(&self.bytes[..ends.last().map_or(0, |&end| end)]).unwrap_or("");
        let mut start = 0;
        ends.iter().map(move |&end| text.get(std::mem::replace(&mut start, end)..end).unwrap_or(""))
    }
}

/// People type a lone `"` for "the same as above" or for inches. To the parser, two of them make one
/// cell of all that lies between.
fn check_quotes(
    raw: &str,
    record: &Record,
    separator: char,
    header_width: Option<usize>,
) -> Result<(), String> {
    let spans_lines = raw.contains('\n');
    if spans_lines && occurrences(b'"', raw) % 2 == 1 {
        return Err(NEVER_CLOSED.into());
    }
    let Some(width) = header_width.filter(|&width| width > 2) else { return Ok(()) };
    if !spans_lines && record.cells >= width {
        return Ok(());
    }
    let lines = || raw.lines().filter(|line| !line.trim().is_empty());
    // A row may end before its last cell, where that is empty.
    let least = if spans_lines && width > 3 { width - 1 } else { width };
    let are_rows = lines().all(|line| line.split(separator).count() >= least);
    let has = |line: &str, fits: fn(&str) -> bool| line.split(separator).any(fits);
    let has_ditto = lines().take(1).any(|line| has(line, |cell| cell.trim() == "\""));
    let have_numbers = lines().all(|line| has(line, |cell| cell::parse_number(cell).is_some()));
    if are_rows && (has_ditto || spans_lines && have_numbers) {
        let taken_in = match raw.lines().count() - 1 {
            0 => "the cells after it".into(),
            more => format!("the {} after it", crate::count(more, "line")),
        };
        return Err(format!(
            "a quotation mark makes one cell of {taken_in}; \
             if it means \"the same as above\", write that out, and otherwise remove it"
        ));
    }
    Ok(())
}
