//! The columns of a table, as the user has named them or as their headings tell.

use std::collections::BTreeMap;

use tables::{Column, Error, Row, Sheets, Table, parse_number, quoted, tidy_name};

use super::columns::{GRADE, LISTENER, ROLES};
use crate::Options;
use crate::batch::Batch;
use crate::wording::{self, first_few, flag, listed};

/// Finds columns, and knows afterwards which ones nobody asked for.
pub struct Header<'a> {
    pub table: &'a Table,
    /// By the role. `None` where the user says that no column has it.
    mapped: BTreeMap<&'a str, Option<usize>>,
    filtered: Vec<usize>,
    taken: Vec<bool>,
}

impl<'a> Header<'a> {
    pub fn new(table: &'a Table, options: &'a Options) -> Self {
        let mapped = options.map.iter().filter_map(|(role, heading)| match heading.as_str() {
            "" => Some((role.as_str(), None)),
            _ => Some((role.as_str(), Some(locate(table, heading)?))),
        });
        let taken = vec![false; table.filled().len()];
        let filtered: Vec<_> =
            options.only.keys().filter_map(|heading| locate(table, heading)).collect();
        Self { table, mapped: mapped.collect(), filtered, taken }
    }

    /// The column that the user gave this role.
    pub fn mapped(&self, role: &Column) -> Option<usize> {
        self.mapped.get(role.name).copied().flatten()
    }

    /// Whether the user gave this role to a column, or to none.
    pub fn is_settled(&self, role: &Column) -> bool {
        self.mapped.contains_key(role.name)
    }

    /// Whether the user chose rows by this column.
    pub fn is_filtered(&self, position: usize) -> bool {
        self.filtered.contains(&position)
    }

    pub fn find(&mut self, column: &Column) -> Result<Option<usize>, Error> {
        self.find_as(column, column)
    }

    /// The column with a `role`, in a format whose heading for it is `column`'s.
    pub fn find_as(&mut self, role: &Column, column: &Column) -> Result<Option<usize>, Error> {
        let is_free = |at: usize| !self.mapped.values().any(|mapped| *mapped == Some(at));
        let free =
            self.table.headings().zip(0..).map(|(text, at)| if is_free(at) { text } else { "" });
        let position = match (self.mapped.get(role.name), &column.positions(free)[..]) {
            (Some(mapped), _) => *mapped,
            (None, []) => None,
            (None, [position]) => Some(*position),
            (None, [first, second, ..]) => {
                return Err(self.table.header_error(format_args!(
                    "both {} and {} could be the column {}; say which, as with {}",
                    quoted(self.table.heading(*first)),
                    quoted(self.table.heading(*second)),
                    role.name,
                    self.map_flag(role, *first)
                )));
            }
        };
        position.into_iter().for_each(|at| self.take(at));
        Ok(position)
    }

    /// A column that is empty throughout counts as absent.
    pub fn find_filled(&mut self, column: &Column) -> Result<Option<usize>, Error> {
        Ok(self.find(column)?.filter(|&position| self.is_filled(position)))
    }

    pub fn take(&mut self, position: usize) {
        if let Some(taken) = self.taken.get_mut(position) {
            *taken = true;
        }
    }

    pub fn is_filled(&self, position: usize) -> bool {
        self.table.filled().get(position) == Some(&true)
    }

    /// The filled columns that nobody asked for.
    pub fn others(&self) -> Vec<usize> {
        (0..self.taken.len())
            .filter(|&at| !self.taken[at] && !self.is_filtered(at) && self.is_filled(at))
            .collect()
    }

    /// How the user names a column: by its heading, or else as `#3`.
    pub fn address(&self, position: usize) -> String {
        // A heading in a spreadsheet may run over several lines, which nobody can type.
        let heading = tidy_name(self.table.heading(position));
        let is_own = !heading.is_empty() && locate(self.table, &heading) == Some(position);
        if is_own { heading.into() } else { format!("#{}", position + 1) }
    }

    pub fn map_flag(&self, role: &Column, position: usize) -> String {
        flag("map", &format!("{}={}", role.name, self.address(position)))
    }

    pub fn headings(&self, positions: &[usize]) -> String {
        listed(positions.iter().map(|&position| self.table.heading(position)))
    }

    /// Names all that the table holds beside what was read.
    pub fn note_unread(&self, positions: &[usize], batch: &mut Batch) {
        for &position in positions {
            let name = match self.table.heading(position) {
                "" => format!("column {} without a heading", position + 1),
                heading => quoted(heading),
            };
            batch.remark("column", &name, "not read");
        }
        if let Some(Sheets { own, names, .. }) = self.table.sheets() {
            for name in names.iter().filter(|name| *name != own) {
                batch.remark("sheet", &quoted(name), "a sheet that was not read (--sheet)");
            }
        }
        let above: Vec<_> = self.table.lines_above().collect();
        if !above.is_empty() {
            batch.notes.push(format!("Not read: {} above the header.", wording::rows(&above)));
        }
        batch.notes.extend(self.table.guess().map(String::from));
    }
}

/// The column that the user means: the first that is spelt so, or nearly so, or has that number.
pub fn locate(table: &Table, wanted: &str) -> Option<usize> {
    let number = wanted.strip_prefix('#').and_then(|number| number.parse::<usize>().ok());
    let numbered = || number?.checked_sub(1).filter(|&at| at < table.filled().len());
    position_of(&table.headings().collect::<Vec<_>>(), wanted).or_else(numbered)
}

pub fn position_of(headings: &[&str], wanted: &str) -> Option<usize> {
    let loosely = || {
        let wanted = Some(tables::letters(wanted)).filter(|_| !wanted.starts_with('#'))?;
        headings.iter().position(|heading| !wanted.is_empty() && tables::letters(heading) == wanted)
    };
    headings.iter().position(|heading| *heading == wanted.trim()).or_else(loosely)
}

pub fn all_headings(table: &Table) -> String {
    first_few(table.headings().filter(|heading| !heading.is_empty()).map(quoted), 20)
}

/// Refuses a role that does not exist, and a heading or a sheet that none of the tables has.
pub fn check_options(tables: &[&Table], options: &Options) -> crate::Result<()> {
    if let Some(role) =
        options.map.keys().find(|role| ROLES.iter().all(|known| known.name != *role))
    {
        let (role, known) = (quoted(role), ROLES.map(|known| known.name).join(", "));
        return Err(crate::Error::Refused(format!(
            "There is no role {role}. The roles are {known}"
        )));
    }
    if options.sheet.is_some() && tables.iter().all(|table| table.sheets().is_none()) {
        let problem = "None of the files is a workbook, so there is no sheet to choose (--sheet)";
        return Err(crate::Error::Refused(problem.into()));
    }
    let mapped = options.map.values().filter(|heading| !heading.is_empty());
    let mut wanted = mapped.chain(options.only.keys()).chain(options.except.keys());
    let is_missing =
        |heading: &&String| tables.iter().all(|table| locate(table, heading).is_none());
    let Some(missing) = wanted.find(is_missing).map(|heading| quoted(heading)) else {
        return Ok(());
    };
    Err(match tables.first() {
        Some(table) => {
            let found = all_headings(table);
            table.header_error(format!("has no column {missing}. Its headings are {found}")).into()
        }
        None => {
            crate::Error::Refused(format!("None of the files is a table with a column {missing}"))
        }
    })
}

/// Keeps the rows that the user asked for. Returns the notes on what could not be done.
pub fn filter(table: &mut Table, options: &Options) -> Result<Vec<String>, Error> {
    let mut notes = Vec::new();
    for (filters, is_wanted) in [(&options.only, true), (&options.except, false)] {
        for (heading, values) in filters {
            let Some(column) = locate(table, heading) else {
                notes.push(format!("Has no column {}, so all its rows count.", quoted(heading)));
                continue;
            };
            let spelt = |text: &str| match parse_number(text) {
                Some(number) => number.to_string(),
                None => tidy_name(text).to_lowercase(),
            };
            let cell = |row: Row| spelt(row.text(column).unwrap_or_default());
            let is_absent = |value: &&String| {
                let value = spelt(value);
                table.rows().all(|row| cell(row) != value)
            };
            if let Some(absent) = values.iter().find(is_absent) {
                let (absent, found) = (quoted(absent), listed(values_of(table, column, 1000)));
                let sentence =
                    format!("No row has {absent} under {}, only {found}", quoted(heading));
                if is_wanted && values.iter().all(|value| is_absent(&value)) {
                    return Err(table.header_error(sentence));
                }
                notes.push(sentence + ".");
            }
            let values: Vec<_> = values.iter().map(|value| spelt(value)).collect();
            table.retain(|row| values.contains(&cell(row)) == is_wanted);
        }
    }
    Ok(notes)
}

/// Where the user's column of grades has a list in each cell, gives each grade a row.
pub fn spread_lists(table: &mut Table, options: &Options) -> Result<(), Error> {
    let header = Header::new(table, options);
    let columns: Vec<_> = [GRADE, LISTENER].iter().filter_map(|role| header.mapped(role)).collect();
    let first = table.rows().find_map(|row| row.text(header.mapped(&GRADE)));
    let has_lists = first.and_then(tables::list_members).is_some();
    if has_lists { table.spread_lists(&columns) } else { Ok(()) }
}

/// The first `most` different values of a column.
pub fn values_of(table: &Table, column: usize, most: usize) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    let cells = table.rows().filter_map(|row| row.text(column));
    cells.filter(|text| seen.insert(*text)).take(most).collect()
}
