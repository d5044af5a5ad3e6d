//! Tables that people lay out themselves.

mod advice;
pub mod choices;
pub mod grades;
mod items;
mod listeners;
mod long;
pub mod numbered;
mod patterned;
mod sample;
mod wide;

use tables::{Column, Error, Table};

use super::Context;
use super::columns::{CODEC, EXCERPT, FILE, LISTENER, REFERENCE, SYSTEM, TEST};
use super::grading::Told;
use super::header::position_of;
use crate::Options;
use crate::batch::Batch;
pub use wide::read as read_wide;

const LAYOUTS: [[Column; 2]; 5] =
    [[EXCERPT, SYSTEM], [EXCERPT, CODEC], [REFERENCE, TEST], [SYSTEM, FILE], [LISTENER, FILE]];

pub fn is_header(cells: &[&str], options: &Options) -> bool {
    let has = |column: &Column| cells.iter().any(|cell| column.matches(cell));
    let mut named = options.map.values().filter(|name| !name.starts_with('#') && !name.is_empty());
    let has_named = named.clone().next().is_some()
        && cells.len() > 1
        && named.all(|heading| position_of(cells, heading).is_some());
    has_named || choices::is_header(cells) || LAYOUTS.iter().any(|layout| layout.iter().all(has))
}

/// `None` for a table whose columns are listeners or metrics.
pub fn read(table: &Table, told: Told, context: &Context) -> Result<Option<Batch>, Error> {
    table.check_widths()?;
    match (&context.options.heading_pattern, context.options.columns) {
        (Some(pattern), _) => patterned::read(table, pattern, context).map(Some),
        (None, None) if choices::recognises(table, context.options) => {
            choices::read(table, context).map(Some)
        }
        (None, None) => long::read(table, told, context),
        (None, Some(_)) => Ok(None),
    }
}

/// Refuses too many values before any of them is kept.
fn check_count(table: &Table, columns: &[usize]) -> Result<(), Error> {
    match cells(table, columns).nth(super::MAX_GRADES) {
        Some(_) => Err(super::too_many_grades(tables::Place::file(table.path()))),
        None => Ok(()),
    }
}

/// The filled cells of `columns`, which are in their order.
fn cells<'a>(table: &'a Table, columns: &[usize]) -> impl Iterator<Item = &'a str> {
    table.rows().flat_map(|row| {
        columns.iter().take_while(move |&&at| at < row.width()).filter_map(move |&at| row.text(at))
    })
}
