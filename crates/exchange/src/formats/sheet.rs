//! The top of a table as it is written, for choosing its columns by eye.

use serde::Serialize;
use tables::Table;

use super::columns::{self, GRADE, ROLES};
use super::header::{Header, values_of};
use super::table::choices;
use super::webmushra;
use crate::Options;

const ROWS: usize = 5;
const COLUMNS: usize = 60;
const VALUES: usize = 50;
const CELL_CHARACTERS: usize = 80;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportSheet"))]
pub struct Sheet {
    pub path: String,
    /// Its name in a workbook. `None` if that has two such sheets, and neither was chosen.
    pub name: Option<String>,
    /// The sheets of its workbook.
    pub names: Vec<String>,
    /// The first of the columns that hold something.
    pub columns: Vec<SheetColumn>,
    pub further_columns: usize,
    pub rows: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportSheetColumn"))]
pub struct SheetColumn {
    /// What the options call it: its heading, or else its number, such as `#3`.
    pub address: String,
    /// As its heading or the options have it.
    pub role: Option<String>,
    /// Those of the first rows.
    pub cells: Vec<String>,
    /// All different ones, if they are few enough to choose from.
    pub values: Vec<String>,
}

impl Sheet {
    pub(super) fn of(table: &Table, options: &Options) -> Self {
        let mut header = Header::new(table, options);
        let grades =
            [columns::SDG, columns::MOS, columns::MUSHRA, columns::CORRECT, columns::SCORE];
        let grades = grades.into_iter().chain([columns::MEAN, columns::DMOS, columns::CHOSEN]);
        let has_choices = choices::recognises(table, options);
        let grades = grades.filter(|_| !has_choices).map(|column| (GRADE, column));
        let roles = ROLES.into_iter().filter(|role| has_choices || !choices::is_role(role));
        let candidates = webmushra::roles().chain(grades).chain(roles.map(|role| (role, role)));
        let mut roles: Vec<(usize, &str)> = Vec::new();
        for (role, column) in candidates {
            let found = header.find_as(&role, &column).ok().flatten();
            let is_free =
                |at: &usize| roles.iter().all(|given| given.0 != *at && given.1 != role.name);
            let found = found.filter(|&at| header.is_filled(at)).filter(is_free);
            roles.extend(found.map(|at| (at, role.name)));
        }
        let describe = |&at: &usize| {
            let shown =
                |text: Option<&str>| text.unwrap_or("").chars().take(CELL_CHARACTERS).collect();
            let values = Some(values_of(table, at, VALUES + 1)).filter(|all| all.len() <= VALUES);
            SheetColumn {
                address: header.address(at),
                role: roles.iter().find(|given| given.0 == at).map(|given| given.1.to_owned()),
                cells: table.rows().take(ROWS).map(|row| shown(row.text(at))).collect(),
                values: values.into_iter().flatten().map(String::from).collect(),
            }
        };
        let filled: Vec<_> = (0..table.filled().len()).filter(|&at| header.is_filled(at)).collect();
        Self {
            path: table.path().display().to_string(),
            name: table.sheets().filter(|it| it.rival.is_none()).map(|it| it.own.clone()),
            names: table.sheets().map(|it| it.names.clone()).unwrap_or_default(),
            columns: filled.iter().take(COLUMNS).map(describe).collect(),
            further_columns: filled.len().saturating_sub(COLUMNS),
            rows: table.rows().count(),
        }
    }
}
