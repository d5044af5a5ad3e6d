//! Excel workbooks, read cell by cell so that the size a sheet claims allocates nothing.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Display;
use std::io::{self, Cursor, Read, Seek};

use calamine::{DataRef, Dimensions, Reader, Sheet, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use crate::error::quoted;
use crate::grid::Grid;
use crate::header::{self, IsHeader};
use crate::limits::{Excess, MAX_CELL_BYTES, MAX_INFLATED_BYTES, MAX_SHEET_CELLS, MAX_STYLE_BYTES};
use crate::{Source, cell};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Workbook<'a> = Xlsx<Packed<'a>>;

/// Which of a workbook's sheets a table is.
#[derive(Debug, Default)]
pub struct Sheets {
    pub own: String,
    /// All that are not known to be empty, in their order.
    pub names: Vec<String>,
    /// A later sheet that has the header too.
    pub rival: Option<String>,
}

/// The cells and the header's index, from the sheet that was asked for, or else the first visible
/// one that has the header, or else the longest.
pub(crate) fn read(
    source: &Source,
    bytes: &[u8],
    is_header: IsHeader,
) -> Result<(Grid, usize, Sheets)> {
    let packed = || Packed { source, bytes: Cursor::new(bytes) };
    check_sizes(packed())?;
    let mut workbook = Xlsx::new(packed()).map_err(damaged)?;
    let mut all = workbook.sheets_metadata().to_vec();
    all.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names = all.iter().map(|sheet| sheet.name.clone()).collect();
    let mut sheets = Sheets { names, ..Sheets::default() };
    if let Some(wanted) = &source.sheet {
        // Excel tells sheets apart regardless of case.
        all.retain(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        if all.is_empty() {
            let names = Vec::from_iter(sheets.names.iter().take(20).map(|name| quoted(name)));
            return Err(format!("has no sheet {}, but {}", quoted(wanted), names.join(", ")).into());
        }
    } else {
        all.retain(|sheet| sheet.visible == SheetVisible::Visible);
    }
    let (mut chosen, mut header) = (Grid::default(), None);
    for Sheet { name, .. } in all {
        let grid = read_sheet(&mut workbook, &name)?;
        let found = header::find(&grid, is_header);
        if grid.len() == 0 {
            sheets.names.retain(|other| *other != name);
        } else if found.is_some() && header.is_some() {
            sheets.rival = Some(name);
            break;
        } else if found.is_some() || header.is_none() && grid.len() > chosen.len() {
            (sheets.own, chosen, header) = (name, grid, found);
        }
    }
    let header = header.unwrap_or_else(|| header::likeliest(&chosen));
    Ok((chosen, header, sheets))
}

fn damaged(cause: impl Display) -> String {
    format!("cannot be read as an xlsx workbook ({cause}); save it as xlsx or CSV")
}

/// calamine unpacks every shared string and style as it opens a workbook, however many there are.
fn check_sizes(packed: Packed) -> Result<()> {
    let mut archive = ZipArchive::new(packed).map_err(damaged)?;
    let mut total = 0_u64;
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        let is_styles = part.name().is_ok_and(|name| name.to_lowercase().ends_with("styles.xml"));
        total = total.saturating_add(part.size());
        if total > MAX_INFLATED_BYTES as u64 {
            return Err(Excess::Inflated.into());
        } else if is_styles && part.size() > MAX_STYLE_BYTES as u64 {
            return Err(Excess::Styles.into());
        }
    }
    let mut block = vec![0; 1 << 16];
    for index in 0..archive.len() {
        // What cannot be unpacked is no danger, and may be a part that nobody reads.
        let Ok(mut part) = archive.by_index(index) else { continue };
        let is_xml = part.name().is_ok_and(|name| name.to_lowercase().ends_with(".xml"));
        let (mut left, mut since_markup) = (part.size(), 0);
        while let Ok(read @ 1..) = part.read(&mut block) {
            left =
                left.checked_sub(read as u64).ok_or_else(|| damaged("a part's size is false"))?;
            let has_markup = memchr::memchr(b'<', &block[..read]).is_some();
            since_markup = if has_markup || !is_xml { 0 } else { since_markup + read };
            // XML may spell a character with several.
            if since_markup > 8 * MAX_CELL_BYTES {
                return Err(Excess::CellBytes.into());
            }
        }
    }
    Ok(())
}

/// A workbook's bytes. Reading them fails once the work is cancelled, which stops calamine too.
struct Packed<'a> {
    source: &'a Source,
    bytes: Cursor<&'a [u8]>,
}

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.progress.check().map_err(io::Error::other)?;
        self.bytes.read(buffer)
    }
}

impl Seek for Packed<'_> {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<Grid> {
    let mut merged = MergedCells::new(workbook.merge_cells_by_sheet_name(name).map_err(damaged)?);
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut grid, mut count, mut bytes) = (Grid::default(), 0, 0);
    let mut finish_row = |row: u32, cells: &mut Cells| {
        merged.fill(row, cells);
        count += cells.last_key_value().map_or(0, |(&column, _)| column as usize + 1);
        // Shared and merged text is unpacked here.
        bytes += cells.values().map(String::len).sum::<usize>();
        if count > MAX_SHEET_CELLS {
            return Err(Excess::Cells(MAX_SHEET_CELLS));
        } else if bytes > MAX_INFLATED_BYTES {
            return Err(Excess::Inflated);
        }
        let texts = cells.iter().map(|(&column, text)| (column as usize, cell::unwrap(text)));
        let pushed = grid.push(row as usize + 1, texts);
        cells.clear();
        pushed
    };
    let (mut current_row, mut cells) = (0, Cells::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = cell.pos;
        if row != current_row {
            finish_row(std::mem::replace(&mut current_row, row), &mut cells)?;
        }
        let text = text_of(&cell.value).or(cell.formula.map(|_| cell::NOT_CALCULATED.into()));
        cells.extend(text.filter(|text| !text.is_empty()).map(|text| (column, text)));
    }
    finish_row(current_row, &mut cells)?;
    Ok(grid)
}

/// The filled cells of a row, by their columns.
type Cells = BTreeMap<u32, String>;

fn text_of(value: &DataRef) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        // Shown as a date, so that a grade which Excel took for one is not read as a day count.
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::Error(error) => error.to_string(),
    })
}

/// A name that is merged down several rows belongs to each of them.
struct MergedCells {
    /// The one that starts highest is last.
    ahead: Vec<Dimensions>,
    /// The last row and the text, by the column.
    open: BTreeMap<u32, (u32, String)>,
}

impl MergedCells {
    fn new(mut ahead: Vec<Dimensions>) -> Self {
        ahead.sort_by_key(|region| std::cmp::Reverse(region.start));
        Self { ahead, open: BTreeMap::new() }
    }

    fn fill(&mut self, row: u32, cells: &mut Cells) {
        if !cells.is_empty() {
            self.open.retain(|_, (last, _)| *last >= row);
            cells.extend(self.open.iter().map(|(&column, (_, text))| (column, text.clone())));
        }
        while let Some(Dimensions { start, end }) = self.ahead.pop_if(|next| next.start.0 <= row) {
            let text = cells.get(&start.1).filter(|_| start.0 == row);
            self.open.extend(text.map(|text| (start.1, (end.0, text.clone()))));
        }
    }
}
