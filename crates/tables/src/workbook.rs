//! Excel workbooks, read cell by cell so that the size a sheet claims allocates nothing.

use std::io::Cursor;
use std::path::Path;

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx};

use crate::error::quoted;
use crate::grid::Grid;
use crate::header::HeaderSearch;
use crate::{Error, Place, cell};

/// Excel's own limit.
const MAX_COLUMNS: usize = 16_384;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The cells and the header's index, from the one visible sheet that has the header.
pub(crate) fn read(
    path: &Path,
    bytes: &[u8],
    search: &mut HeaderSearch,
) -> Result<Option<(Grid, usize)>, Error> {
    let refuse = |problem: String| Place::file(path).error(problem);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged).map_err(refuse)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|s| s.typ == SheetType::WorkSheet && s.visible == SheetVisible::Visible);
    let mut found: Option<(&str, Grid, usize)> = None;
    for sheet in &sheets {
        let grid = read_sheet(&mut workbook, &sheet.name).map_err(refuse)?;
        let Some(header) = search.find(&grid) else { continue };
        if let Some((first, ..)) = found {
            return Err(refuse(format!(
                "the sheets {} and {} both hold such a table; hide one, or save each as a file",
                quoted(first),
                quoted(&sheet.name)
            )));
        }
        found = Some((&sheet.name, grid, header));
    }
    Ok(found.map(|(_, grid, header)| (grid, header)))
}

fn damaged(cause: calamine::XlsxError) -> String {
    format!("cannot be read as an xlsx workbook ({cause}); save it as xlsx or CSV")
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<Grid, String> {
    let mut merged = MergedCells::new(workbook.merge_cells_by_sheet_name(name).map_err(damaged)?);
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut grid = Grid::default();
    let mut finish_row = |row: u32, cells: &mut Vec<String>| {
        merged.fill(row, cells);
        let pushed = grid.push(row as usize + 1, cells.iter().map(|text| cell::unwrap(text)));
        cells.clear();
        pushed
    };
    let (mut current_row, mut cells) = (0, Vec::new());
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if row != current_row {
            finish_row(std::mem::replace(&mut current_row, row), &mut cells)?;
        }
        if let Some(text) = text_of(cell.get_value()) {
            set(&mut cells, column, text);
        }
    }
    finish_row(current_row, &mut cells)?;
    Ok(grid)
}

fn set(cells: &mut Vec<String>, column: u32, text: String) {
    let column = column as usize;
    if column < MAX_COLUMNS {
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
}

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
    open: Vec<(Dimensions, String)>,
}

impl MergedCells {
    fn new(mut ahead: Vec<Dimensions>) -> Self {
        ahead.sort_by_key(|region| std::cmp::Reverse(region.start));
        Self { ahead, open: Vec::new() }
    }

    fn fill(&mut self, row: u32, cells: &mut Vec<String>) {
        self.open.retain(|(region, _)| region.end.0 >= row);
        if !cells.is_empty() {
            for (region, text) in &self.open {
                set(cells, region.start.1, text.clone());
            }
        }
        while let Some(region) = self.ahead.pop_if(|region| region.start.0 <= row) {
            let text = cells.get(region.start.1 as usize).filter(|_| region.start.0 == row);
            self.open.extend(text.map(|text| (region, text.clone())));
        }
    }
}
