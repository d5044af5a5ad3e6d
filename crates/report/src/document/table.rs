//! A table for reading, built column by column.

use analysis::Figure;
use study::ItemId;
use tables::words;

use super::Block;

/// Longer tables may break across printed pages.
const SHORT_ROWS: usize = 24;

#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub caption: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
    /// Why cells are undefined. A cell refers to its reason by number.
    pub reasons: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    /// A heading over several columns, or empty.
    pub group: String,
    pub heading: String,
    pub numeric: bool,
    pub cells: Vec<Cell>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    pub item: Option<ItemId>,
    pub strong: bool,
    /// It belongs to the row above, so no rule parts them.
    pub continues: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell {
    Blank,
    Text(String),
    Undefined(String),
}

pub(crate) struct TableBuilder<R> {
    sources: Vec<R>,
    group: String,
    table: Table,
}

pub(crate) fn shown(figure: &Figure, decimals: usize) -> Cell {
    figure.clone().map(|value| words::number(value, decimals)).into()
}

impl Table {
    pub fn of<R>(caption: impl Into<String>, rows: impl IntoIterator<Item = R>) -> TableBuilder<R> {
        let sources = Vec::from_iter(rows);
        let table = Self {
            caption: caption.into(),
            columns: Vec::new(),
            rows: vec![Row::default(); sources.len()],
            notes: Vec::new(),
            reasons: Vec::new(),
        };
        TableBuilder { sources, group: String::new(), table }
    }

    /// Each group's heading with its number of columns. Empty if no column has a group.
    pub fn groups(&self) -> Vec<(&str, usize)> {
        let runs = self.columns.chunk_by(|a, b| a.group == b.group);
        let groups: Vec<_> = runs.map(|run| (run[0].group.as_str(), run.len())).collect();
        if groups.iter().all(|(group, _)| group.is_empty()) { Vec::new() } else { groups }
    }

    pub fn reason_number(&self, reason: &str) -> usize {
        self.reasons.iter().position(|known| known == reason).map_or(0, |index| index + 1)
    }

    pub fn is_short(&self) -> bool {
        self.rows.len() <= SHORT_ROWS
    }
}

impl<R> TableBuilder<R> {
    pub fn text<C: Into<Cell>>(self, heading: &str, cell: impl Fn(&R) -> C) -> Self {
        self.column(heading, false, cell)
    }

    pub fn figures<C: Into<Cell>>(self, heading: &str, cell: impl Fn(&R) -> C) -> Self {
        self.column(heading, true, cell)
    }

    /// Puts the columns that follow under a common heading. Empty text ends it.
    pub fn group(mut self, heading: &str) -> Self {
        heading.clone_into(&mut self.group);
        self
    }

    /// Takes the last column away again if it has no values. A reason becomes a note.
    pub fn unless_empty(mut self) -> Self {
        let is_empty =
            |column: &mut Column| !column.cells.iter().any(|c| matches!(c, Cell::Text(_)));
        let Some(column) = self.table.columns.pop_if(is_empty) else { return self };
        match column.cells.iter().find(|cell| **cell != Cell::Blank) {
            Some(Cell::Undefined(reason)) => {
                let name = format!("{} {}", column.group, column.heading);
                self.note(format!("{} undefined: {reason}.", name.trim()))
            }
            _ => self,
        }
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.table.notes.push(note.into());
        self
    }

    pub fn items(self, item: impl Fn(&R) -> Option<ItemId>) -> Self {
        self.each_row(|row, source| row.item = item(source))
    }

    pub fn strong(self, strong: impl Fn(&R) -> bool) -> Self {
        self.each_row(|row, source| row.strong = strong(source))
    }

    pub fn continuing(self, continues: impl Fn(&R) -> bool) -> Self {
        self.each_row(|row, source| row.continues = continues(source))
    }

    /// `None` without rows.
    pub fn block(self) -> Option<Block> {
        let mut table = self.table;
        for index in 0..table.rows.len() {
            for column in &table.columns {
                if let Cell::Undefined(reason) = &column.cells[index]
                    && !table.reasons.contains(reason)
                {
                    table.reasons.push(reason.clone());
                }
            }
        }
        (!table.rows.is_empty()).then_some(Block::Table(table))
    }

    fn column<C: Into<Cell>>(
        mut self,
        heading: &str,
        numeric: bool,
        cell: impl Fn(&R) -> C,
    ) -> Self {
        let cells = self.sources.iter().map(|source| cell(source).into()).collect();
        let (group, heading) = (self.group.clone(), heading.to_owned());
        self.table.columns.push(Column { group, heading, numeric, cells });
        self
    }

    fn each_row(mut self, set: impl Fn(&mut Row, &R)) -> Self {
        self.table.rows.iter_mut().zip(&self.sources).for_each(|(row, source)| set(row, source));
        self
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        if text.is_empty() { Self::Blank } else { Self::Text(text) }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Text(count.to_string())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

impl<T: Into<Cell>> From<Result<T, String>> for Cell {
    fn from(value: Result<T, String>) -> Self {
        value.map_or_else(Self::Undefined, Into::into)
    }
}
