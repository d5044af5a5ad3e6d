//! Tables of preferences: a row for each trial, or one for each of its two items.

use std::collections::HashMap;

use study::Method;
use tables::{Column, Error, Row, Table, quoted};

use super::items::ItemColumns;
use super::listeners::ListenerColumns;
use crate::Options;
use crate::batch::{Batch, Format};
use crate::formats::columns::{self, LOSER, PREFERRED, SYSTEM_A, SYSTEM_B, WINNER, truth};
use crate::formats::header::Header;
use crate::formats::{Context, MAX_GRADES, experiments, too_many_grades};

const LAYOUTS: [&[Column]; 2] = [&[SYSTEM_A, SYSTEM_B, PREFERRED], &[WINNER, LOSER]];
const TRIAL: Column = Column::new("trial", &["trial id", "trial number", "pair", "pair id"]);

/// What stands for each answer, without spaces and punctuation.
#[rustfmt::skip]
const ANSWERS: [(f64, &[&str]); 3] = [
    (1.0, &["a", "first", "left", "systema"]),
    (0.0, &["b", "second", "right", "systemb"]),
    (0.5, &["neither", "tie", "tied", "draw", "same", "equal", "both", "none", "nopreference", "np"]),
];

pub fn is_header(cells: &[&str]) -> bool {
    let has = |column: &Column| cells.iter().any(|cell| column.matches(cell));
    LAYOUTS.iter().any(|layout| layout.iter().all(has))
}

pub fn is_role(role: &Column) -> bool {
    LAYOUTS.iter().any(|layout| layout.contains(role))
}

/// Whether the table has a row for each trial. Beside a system's own column, headings such as `a`
/// and `choice` are those of some other test.
pub fn recognises(table: &Table, options: &Options) -> bool {
    let mut header = Header::new(table, options);
    let is_mapped = |role: &Column| header.mapped(role).is_some();
    if LAYOUTS.iter().any(|layout| layout.iter().any(is_mapped)) {
        return true;
    }
    let mut has = |column: &Column| !matches!(header.find(column), Ok(None));
    let is_asked = options.method == Some(Method::Preference) && !has(&columns::CHOSEN);
    let has_system = has(&columns::SYSTEM) || has(&columns::CODEC);
    !has_system && (is_asked || is_header(&Vec::from_iter(table.headings())))
}

/// A row for each trial.
pub fn read(table: &Table, context: &Context) -> Result<Batch, Error> {
    let mut header = Header::new(table, context.options);
    let (a, b) = (header.find(&SYSTEM_A)?, header.find(&SYSTEM_B)?);
    let (sides, answer) = match a.zip(b) {
        Some(sides) => (sides, Some(answer_column(&mut header)?)),
        None => {
            let problem = "needs the columns system_a, system_b and preferred, or else winner and \
                           loser. Say which they are, as with --map system_a=HEADING";
            let sides = header.find(&WINNER)?.zip(header.find(&LOSER)?);
            (sides.ok_or_else(|| table.header_error(problem))?, None)
        }
    };
    let excerpt = header.find(&columns::EXCERPT)?.ok_or_else(|| {
        let problem = "has no column for the excerpt. Say which it is, with --map excerpt=HEADING";
        table.header_error(problem)
    })?;
    let mut listeners = find_listeners(&mut header, context)?;
    let scale = Method::Preference.scale();
    let mut batch = Batch::graded(table.path(), Format::Choices, Method::Preference, scale);
    let names_winner = answer.is_some_and(|at| WINNER.matches(table.heading(at)));
    let mut empty_rows = Vec::new();
    for row in table.rows() {
        if answer.is_none() && row.text(sides.0).or(row.text(sides.1)).is_none()
            || answer.is_some_and(|at| row.text(at).is_none())
        {
            empty_rows.push(row.line());
            continue;
        }
        let systems = [row.required_name(sides.0)?, row.required_name(sides.1)?];
        if systems[0] == systems[1] {
            let problem = "is on both sides. Leave such rows out, as they compare nothing";
            return Err(row.refusal(sides.1, problem));
        }
        let first_won = match answer {
            Some(column) => outcome(&row, column, [&systems[0], &systems[1]], names_winner)?,
            None => Some(1.0),
        };
        let Some(first_won) = first_won else {
            empty_rows.push(row.line());
            continue;
        };
        let (code, excerpt) = (listeners.code(&row, context)?, row.required_name(excerpt)?);
        let listener = listeners.enter(&code.unwrap_or_default(), &row, &mut batch)?;
        let items = systems.map(|system| batch.item(&excerpt, &system, row.line()));
        let repeat = listeners.repeats.read(&row)?;
        batch.choice(listener, items, first_won, repeat, row.line());
        if batch.grades.len() > MAX_GRADES {
            return Err(too_many_grades(row.place()));
        }
    }
    batch.note_rows_without_grade(&empty_rows);
    experiments::check(&header, &header.others(), &batch)?;
    header.note_unread(&header.others(), &mut batch);
    Ok(batch)
}

fn answer_column(header: &mut Header) -> Result<usize, Error> {
    let problem = "has no column for the answer. Say which it is, with --map preferred=HEADING";
    let column = header.mapped(&WINNER).or(header.mapped(&columns::GRADE));
    column.into_iter().for_each(|at| header.take(at));
    column.or(header.find(&PREFERRED)?).ok_or_else(|| header.table.header_error(problem))
}

fn find_listeners(header: &mut Header, context: &Context) -> Result<ListenerColumns, Error> {
    let listeners = ListenerColumns::find(header)?;
    if listeners.code.is_none() && context.options.listener.is_none() {
        let problem = "preferences need a column named listener (--map listener=HEADING)";
        return Err(header.table.header_error(problem));
    }
    Ok(listeners)
}

/// The first system's grade. Numbers are not taken, since 1 may mean either side.
fn outcome(
    row: &Row,
    column: usize,
    systems: [&str; 2],
    names_winner: bool,
) -> Result<Option<f64>, Error> {
    let Some(text) = row.name(column) else { return Ok(None) };
    let named = systems.iter().position(|system| *system == text).map(|side| 1.0 - side as f64);
    let word = tables::letters(&text);
    let meant = ANSWERS.iter().find(|(_, words)| words.contains(&&*word)).map(|&(grade, _)| grade);
    match (named, meant) {
        (Some(named), Some(meant)) if named != meant && !names_winner => {
            let problem =
                "could name a side or a system. Write first or second, or name the column winner";
            Err(row.refusal(column, problem))
        }
        (Some(grade), _) | (None, Some(grade)) => Ok(Some(grade)),
        (None, None) if tables::means_missing(&text) => Ok(None),
        (None, None) => Err(row.refusal(
            column,
            format_args!(
                "is none of A, B, neither, {} and {}",
                quoted(systems[0]),
                quoted(systems[1])
            ),
        )),
    }
}

/// A row for each item, with the `column` that says whether it was chosen. Returns the rows without
/// an answer.
pub fn read_halves(
    header: &mut Header,
    items: &mut ItemColumns,
    column: usize,
    context: &Context,
    batch: &mut Batch,
) -> Result<Vec<usize>, Error> {
    let mut listeners = find_listeners(header, context)?;
    let (trial, against) = (header.find(&TRIAL)?, header.find(&columns::AGAINST)?);
    let (mut open, mut empty_rows) = (HashMap::<_, (Row, usize, f64)>::new(), Vec::new());
    for row in header.table.rows() {
        let Some(grade) = chosen(&row, column)? else {
            empty_rows.push(row.line());
            continue;
        };
        let code = listeners.code(&row, context)?.unwrap_or_default();
        let (listener, item) = (listeners.enter(&code, &row, batch)?, items.read(&row, batch)?);
        let pair = &batch.items[item].pair;
        let key = (listener, pair.excerpt.clone(), row.text(trial));
        let Some((first_row, first, first_won)) = open.remove(&key) else {
            open.insert(key, (row, item, grade));
            continue;
        };
        let is_rival = first_row.name(against).is_none_or(|name| name == pair.system);
        if first == item || first_won + grade != 1.0 || !is_rival {
            return Err(row.place().error(format_args!(
                "is not the other half of the trial in row {}. {TWO_ROWS}",
                first_row.line()
            )));
        }
        let repeat = listeners.repeats.read(&first_row)?;
        batch.choice(listener, [first, item], first_won, repeat, first_row.line());
    }
    match open.values().min_by_key(|(row, ..)| row.line()) {
        Some((row, ..)) => Err(row.place().error(format!("is only half of a trial. {TWO_ROWS}"))),
        None => Ok(empty_rows),
    }
}

const TWO_ROWS: &str = "A trial takes a row for each of two systems, with 1 and 0, or 0.5 twice. \
    With one row for each trial, name the columns system_a, system_b and preferred";

/// 1, 0, or a half for neither.
pub fn chosen(row: &Row, column: usize) -> Result<Option<f64>, Error> {
    if row.number(column).is_ok_and(|number| number == Some(0.5)) {
        return Ok(Some(0.5));
    }
    let refusal = |_| row.refusal(column, "is not 1 for chosen, 0 for not, or 0.5 for neither");
    Ok(truth(row, Some(column)).map_err(refusal)?.map(f64::from))
}
