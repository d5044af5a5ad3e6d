//! Tables with a row for each item and a column for each listener, or for each metric.

use tables::{Column, Error, Table, parse_number, tidy_name};

use super::columns::{self, Header, agree, has_listener_columns, is_listener_code, truth};
use super::items::ItemColumns;
use super::long::GradeColumns;
use super::{Context, scale};
use crate::Columns;
use crate::batch::{Batch, Format};

/// Columns that are neither a listener nor a metric.
#[rustfmt::skip]
const ASIDE: Column = Column::new("notes", &[
    "note", "comment", "comments", "remarks", "date", "id", "index", "no", "nr", "unnamed: 0",
    "median", "sd", "std", "stdev", "se", "min", "max", "sum", "total",
]);
#[rustfmt::skip]
const METRIC_WORDS: [&str; 16] = [
    "metric", "score", "model", "predict", "peaq", "odg", "visqol", "pesq", "polqa", "pemo", "stoi",
    "haaqi", "nisqa", "mos", "sdr", "snr",
];

pub fn read(table: &Table, context: &Context) -> Result<Batch, Error> {
    let mut header = Header::new(table);
    let as_scores = context.options.columns == Some(Columns::Metrics);
    let mut items = ItemColumns::find(&mut header, !context.options.without_audio && !as_scores)?;
    let simulated = header.find(&columns::SIMULATED)?;
    let has_listener = header.find_filled(&columns::LISTENER)?.is_some();
    // In a table of scores, `mos` is a metric's prediction.
    let has_listeners = has_listener_columns(table);
    let is_aside = |heading: &str| {
        [ASIDE, columns::MEAN, columns::CI95, columns::N].iter().any(|c| c.matches(heading))
            || (has_listeners && [columns::MOS, columns::GRADE].iter().any(|c| c.matches(heading)))
            || [columns::SDG, columns::MUSHRA, columns::REPEAT].iter().any(|c| c.matches(heading))
    };
    let holds_values = |column: usize| {
        let is_answer = |row: &tables::Row| matches!(truth(row, Some(column)), Ok(Some(_)));
        table.rows().any(|row| row.text(column).and_then(parse_number).is_some() || is_answer(&row))
    };
    let (values, unread): (Vec<_>, Vec<_>) = header
        .others()
        .into_iter()
        .partition(|&column| !is_aside(table.heading(column)) && holds_values(column));
    if values.is_empty() || has_listener {
        return Err(table.header_error(format_args!(
            "has no grades. They belong in a column named sdg, mos, mushra or correct, or in \
             test_grade and reference_grade, but the header has {}",
            crate::wording::listed(table.headings().filter(|heading| !heading.is_empty()))
        )));
    }
    check_distinct(table, &values)?;

    let columns = match context.options.columns {
        Some(columns) => columns,
        None => guess_columns(&header, &values, context)?,
    };
    let mut batch = match columns {
        Columns::Listeners => read_grades(table, &mut items, &values, simulated, context)?,
        Columns::Metrics => read_scores(table, &mut items, &values)?,
    };
    items.finish(&mut batch)?;
    if context.options.columns.is_none() {
        let (taken, other) = match columns {
            Columns::Listeners => ("listeners", "metrics"),
            Columns::Metrics => ("metrics", "listeners"),
        };
        let headings = header.headings(&values);
        batch.notes.push(format!("Taken as {taken}: {headings}. If not, say --columns {other}."));
    }
    batch.notes.extend(header.note_on_unread(&unread));
    batch.notes.extend(table.guess().map(String::from));
    Ok(batch)
}

fn check_distinct(table: &Table, values: &[usize]) -> Result<(), Error> {
    let mut seen = std::collections::HashSet::new();
    match values.iter().map(|&at| tidy_name(table.heading(at))).find(|h| !seen.insert(h.clone())) {
        Some(heading) => Err(table.header_error(format!("two columns are named {heading}"))),
        None => Ok(()),
    }
}

fn guess_columns(header: &Header, values: &[usize], context: &Context) -> Result<Columns, Error> {
    let table = header.table;
    let headings = || values.iter().map(|&column| table.heading(column));
    let is_listener = |heading| is_listener_code(heading) || context.ledger.has_listener(heading);
    let is_metric = |heading: &str| {
        let words = heading.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase);
        let known = |word: String| {
            METRIC_WORDS.iter().any(|m| word == *m || (m.len() > 3 && word.contains(m)))
        };
        words.into_iter().any(known) || context.ledger.has_metric(heading)
    };
    // Nobody grades in thousandths, or off the scale.
    let could_be_a_grade = |number: f64| {
        let on_scale =
            context.ledger.method.is_none_or(|method| scale::range(method).contains(&number));
        on_scale && ((number * 100.0).round() - number * 100.0).abs() < 1e-6
    };
    let cells = table.rows().flat_map(|row| values.iter().filter_map(move |&at| row.text(at)));
    let could_be_grades = cells.filter_map(parse_number).all(could_be_a_grade);
    match (headings().any(is_listener), headings().any(is_metric)) {
        (true, false) => Ok(Columns::Listeners),
        (false, true) => Ok(Columns::Metrics),
        (false, false) if values.len() == 1 || !could_be_grades => Ok(Columns::Metrics),
        // Scores need items to belong to.
        (false, false) if !context.ledger.has_items() => Ok(Columns::Listeners),
        _ => Err(table.header_error(format_args!(
            "the columns {} could be listeners or metrics; \
             say which (--columns listeners or --columns metrics)",
            header.headings(values)
        ))),
    }
}

fn read_grades(
    table: &Table,
    items: &mut ItemColumns,
    values: &[usize],
    simulated: Option<usize>,
    context: &Context,
) -> Result<Batch, Error> {
    let (method, note) = scale::infer(table, values, context)?;
    let mut batch = Batch::new(table.path(), Format::WideGrades, Some(method));
    batch.notes.extend(note);
    for row in table.rows() {
        let mut item = None;
        for &column in values {
            for grade in GradeColumns::One(column, method).read(&row)? {
                let item = match item {
                    Some(item) => item,
                    None => *item.insert(items.read(&row, &mut batch)?),
                };
                let listener = batch.listener(&tidy_name(table.heading(column)));
                let known = &mut batch.listeners[listener].simulated;
                agree(known, truth(&row, simulated)?, (&row, simulated), "listener")?;
                batch.grade(listener, item, grade, row.line());
            }
        }
    }
    Ok(batch)
}

fn read_scores(table: &Table, items: &mut ItemColumns, values: &[usize]) -> Result<Batch, Error> {
    let mut batch = Batch::new(table.path(), Format::Scores, None);
    for row in table.rows() {
        let index = items.read(&row, &mut batch)?;
        let item = &mut batch.items[index];
        if item.row != row.line() {
            let problem = format!("row {} scores this excerpt and system already", item.row);
            return Err(row.place().error(problem));
        }
        for &column in values {
            let metric = tidy_name(table.heading(column));
            item.scores.extend(row.number(column)?.map(|score| (metric.into(), score)));
        }
    }
    Ok(batch)
}
