//! Grades that look like repeats, but may be of two experiments.

use std::collections::{HashMap, HashSet};

use study::Method;
use tables::{Error, Row, quoted, resemblance};

use super::columns::REPEAT;
use super::header::{Header, values_of};
use crate::batch::Batch;
use crate::wording::{flag, listed};

/// A file does not hold more experiments, attributes or rooms than this.
const MAX_VALUES: usize = 20;
/// Words in the headings of columns that differ between true repeats too.
#[rustfmt::skip]
const INCIDENTAL: [&str; 30] = [
    "time", "timestamp", "date", "duration", "seconds", "rt", "trial", "page", "order", "position",
    "index", "row", "comment", "comments", "note", "notes", "remark", "remarks", "feedback", "button",
    "slot", "side", "answer", "response", "choice", "x", "uuid", "correct", "plays", "switches",
];

/// Refuses a batch in which one of the `unread` columns tells a listener's grades of an item apart.
pub fn check(header: &Header, unread: &[usize], batch: &Batch) -> Result<(), Error> {
    let is_incidental = |heading: &str| {
        let mut words = heading.split(|c: char| !c.is_alphabetic());
        words.any(|word| INCIDENTAL.iter().any(|known| known.eq_ignore_ascii_case(word)))
    };
    let table = header.table;
    let columns: Vec<_> = unread.iter().filter(|&&at| !is_incidental(table.heading(at))).collect();
    let repeats = if columns.is_empty() { Vec::new() } else { repeats(header, batch) };
    let Some(first) = repeats.first() else { return Ok(()) };
    let Some(&&column) = columns.iter().find(|&&&at| separates(header, at, &repeats, batch)) else {
        return Ok(());
    };
    let (values, address) = (values_of(table, column, MAX_VALUES), header.address(column));
    let repeat = repeats.iter().find(|rows| differ(rows, column)).unwrap_or(first);
    Err(repeat[1].place().error(format_args!(
        "grades the item of row {} again for the same listener, and the column {} tells such rows \
         apart ({}). Choose one, as with {}. If they are repeats, to be averaged, say {}",
        repeat[0].line(),
        quoted(&address),
        listed(&values),
        flag("where", &format!("{address}={}", values[0])),
        header.map_flag(&REPEAT, column)
    )))
}

/// The rows in which one listener grades one item in one sitting, where there are several.
fn repeats<'a>(header: &Header<'a>, batch: &Batch) -> Vec<Vec<Row<'a>>> {
    let keyed =
        batch.grades.iter().map(|one| ((one.listener, one.item, one.rival, one.repeat), one.row));
    let mut grades: Vec<_> = keyed.collect();
    grades.sort_unstable();
    grades.dedup();
    let groups = grades.chunk_by(|one, next| one.0 == next.0).filter(|group| group.len() > 1);
    let rows = groups.map(|group| {
        Vec::from_iter(group.iter().filter_map(|(_, line)| header.table.row_at(*line)))
    });
    rows.filter(|rows| rows.len() > 1).collect()
}

fn differ(rows: &[Row], column: usize) -> bool {
    let mut cells = rows.iter().filter_map(|row| row.name(column)).map(|name| resemblance(&name));
    cells.next().is_some_and(|first| cells.any(|cell| cell != first))
}

fn separates(header: &Header, column: usize, repeats: &[Vec<Row>], batch: &Batch) -> bool {
    let told_apart = repeats.iter().filter(|rows| differ(rows, column)).count();
    let values = values_of(header.table, column, MAX_VALUES + 1);
    if 2 * told_apart < repeats.len() || values.len() > MAX_VALUES {
        return false;
    }
    let cells: Vec<_> = header.table.rows().map(|row| row.text(column)).collect();
    let comes_in_blocks = 2 * cells.chunk_by(PartialEq::eq).count() <= cells.len();
    // A counter or a measurement has a new value in nearly every row of a listener.
    let is_counter = || {
        let listeners: HashMap<_, _> = batch.grades.iter().map(|g| (g.row, g.listener)).collect();
        let rows = header.table.rows();
        let pairs: HashSet<_> =
            rows.map(|row| (listeners.get(&row.line()), row.text(column))).collect();
        let are_numbers = values.iter().all(|value| tables::parse_number(value).is_some());
        are_numbers && 3 * pairs.len() > 2 * cells.len()
    };
    let always = told_apart == repeats.len() && batch.method != Some(Method::Abx);
    (comes_in_blocks || always) && !is_counter()
}
