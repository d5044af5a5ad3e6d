//! Tables with a row for each item and a column for each listener, or for each metric.

use std::collections::HashSet;

use tables::{Column, Error, Row, Table, parse_number};

use super::grades::GradeColumns;
use super::items::ItemColumns;
use super::{advice, cells, check_count};
use crate::Columns;
use crate::batch::{Batch, Format};
use crate::formats::columns::{
    self, agree, has_listener_columns, is_listener_code, truth, words_of,
};
use crate::formats::grading::{Grading, Told};
use crate::formats::header::Header;
use crate::formats::{Context, experiments};

/// Columns that are neither a listener nor a metric.
#[rustfmt::skip]
const ASIDE: Column = Column::new("notes", &[
    "note", "comment", "comments", "remarks", "date", "id", "index", "no", "nr", "unnamed: 0",
    "median", "sd", "std", "stdev", "se", "min", "max", "sum", "total",
]);
/// Beside listeners' codes, a heading with one of these sums them up, as `Per-file avg` does.
#[rustfmt::skip]
const SUMMARY_WORDS: [&str; 14] = [
    "avg", "average", "mean", "median", "sd", "std", "stdev", "stddev", "deviation", "variance", "ci",
    "interval", "count", "total",
];
#[rustfmt::skip]
const METRIC_WORDS: [&str; 16] = [
    "metric", "score", "model", "predict", "peaq", "odg", "visqol", "pesq", "polqa", "pemo", "stoi",
    "haaqi", "nisqa", "mos", "sdr", "snr",
];

pub fn is_aside(heading: &str) -> bool {
    [ASIDE, columns::MEAN, columns::CI95, columns::N].iter().any(|column| column.matches(heading))
}

fn sums_up_listeners(heading: &str) -> bool {
    // `CI01` is a listener with a cochlear implant, and no confidence interval.
    let is_numbered = heading.ends_with(|c: char| c.is_ascii_digit());
    [columns::MOS, columns::GRADE].iter().any(|column| column.matches(heading))
        || !is_numbered && words_of(heading).iter().any(|word| SUMMARY_WORDS.contains(&&**word))
}

/// Whether the cell's `text` is a grade, a score or an answer, or stands in for one.
pub fn is_value(row: &Row, column: usize, text: &str) -> bool {
    parse_number(text).is_some()
        || tables::is_error_value(text)
        || text.len() < 16 && truth(row, Some(column)).is_ok()
}

/// For each column, whether any row has a value in it.
pub fn columns_where(table: &Table, is_value: fn(&Row, usize, &str) -> bool) -> Vec<bool> {
    let mut found = vec![false; table.filled().len()];
    for row in table.rows() {
        for (at, found) in
            found.iter_mut().enumerate().take(row.width()).filter(|(_, found)| !**found)
        {
            let text = row.text(at).filter(|text| !tables::means_missing(text));
            *found = text.is_some_and(|text| is_value(&row, at, text));
        }
    }
    found
}

pub fn read(table: &Table, context: &Context) -> Result<Batch, Error> {
    let mut header = Header::new(table, context.options);
    let as_scores = context.options.columns == Some(Columns::Metrics);
    let with_audio = !context.options.without_audio && !as_scores;
    let mut items = ItemColumns::find(&mut header, with_audio, context)?;
    let simulated = header.find(&columns::SIMULATED)?;
    header.mapped(&columns::REPEAT).into_iter().for_each(|at| header.take(at));
    let has_listener = header.find_filled(&columns::LISTENER)?.is_some();
    let (values, unread) = partition(&header)?;
    if values.is_empty() || has_listener {
        let problem = "has no grades. They belong in a column named sdg, mos, dmos, mushra, correct \
                       or chosen, or in test_grade and reference_grade";
        return Err(advice::refusal(table, problem, context.options));
    }
    check_count(table, &values)?;
    let names = names(table, &values)?;

    let columns = match context.options.columns {
        Some(columns) => columns,
        None => guess_columns(&header, &values, context)?,
    };
    let mut batch = match columns {
        Columns::Listeners => read_grades(&header, &mut items, &names, simulated, context)?,
        Columns::Metrics => read_scores(table, &mut items, &names, context)?,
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
    experiments::check(&header, &unread, &batch)?;
    header.note_unread(&unread, &mut batch);
    Ok(batch)
}

/// The columns of values, and the others that nobody asked for.
fn partition(header: &Header) -> Result<(Vec<usize>, Vec<usize>), Error> {
    let table = header.table;
    // In a table of scores, `mos` is a metric's prediction.
    let has_listeners = has_listener_columns(table);
    let is_summary = |heading: &str| {
        is_aside(heading)
            || (has_listeners && sums_up_listeners(heading))
            || [columns::SDG, columns::MUSHRA, columns::REPEAT].iter().any(|c| c.matches(heading))
    };
    let (with_values, others) = (columns_where(table, is_value), header.others());
    let has_values = |at: &usize| with_values[*at] && !is_summary(table.heading(*at));
    let has_heading = |at: &usize| !table.heading(*at).is_empty();
    let (values, unread): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|at| has_values(at) && has_heading(at));
    // Before the values, such a column is an index, and after them a sum or a mean.
    let is_among = |at: &usize| values.first() < Some(at) && Some(at) < values.last();
    match unread.iter().find(|at| has_values(at) && is_among(at)) {
        Some(at) => Err(table.header_error(format_args!(
            "column {} holds values but has no heading; give it one, or delete it",
            at + 1
        ))),
        None => Ok((values, unread)),
    }
}

/// Each column with its heading as a name.
fn names(table: &Table, values: &[usize]) -> Result<Vec<(usize, String)>, Error> {
    let mut seen = HashSet::new();
    let name = |&at: &usize| match table.header_row().required_name(at)? {
        name if seen.insert(name.clone()) => Ok((at, name.into())),
        name => Err(table.header_error(format!("two columns are named {name}"))),
    };
    values.iter().map(name).collect()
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
    let scale = context.ledger.scale.or(context.ledger.method.map(study::Method::scale));
    let scale = scale.map(|scale| scale.with_ends(context.options.scale));
    let could_be_a_grade = |number: f64| {
        scale.is_none_or(|scale| scale.range().contains(&number))
            && ((number * 100.0).round() - number * 100.0).abs() < 1e-6
    };
    let could_be_grades = cells(table, values).filter_map(parse_number).all(could_be_a_grade);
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
    header: &Header,
    items: &mut ItemColumns,
    listeners: &[(usize, String)],
    simulated: Option<usize>,
    context: &Context,
) -> Result<Batch, Error> {
    let (table, values) = (header.table, Vec::from_iter(listeners.iter().map(|(at, _)| *at)));
    let (grading, note) = Grading::settle(Told::default(), cells(table, &values), context)
        .map_err(|problem| table.header_error(problem))?;
    let mut batch = Batch::graded(table.path(), Format::WideGrades, grading.method, grading.scale);
    batch.notes.extend(note);
    let mut repeats = columns::Repeats::new(header.mapped(&columns::REPEAT));
    let mut empty_rows = Vec::new();
    for row in table.rows() {
        let (mut item, repeat) = (None, repeats.read(&row)?);
        for (column, code) in listeners.iter().take_while(|(at, _)| *at < row.width()) {
            for grade in GradeColumns::One(*column, grading).read(&row)? {
                let item = match item {
                    Some(item) => item,
                    None => *item.insert(items.read(&row, &mut batch)?),
                };
                let listener = batch.listener(code);
                let known = &mut batch.listeners[listener].simulated;
                agree(known, truth(&row, simulated)?, (&row, simulated), "listener")?;
                batch.grade(listener, item, grade, row.line()).repeat = repeat;
            }
        }
        empty_rows.extend(item.is_none().then_some(row.line()));
    }
    batch.note_rows_without_grade(&empty_rows);
    Ok(batch)
}

fn read_scores(
    table: &Table,
    items: &mut ItemColumns,
    metrics: &[(usize, String)],
    context: &Context,
) -> Result<Batch, Error> {
    let mut batch = Batch::new(table.path(), Format::Scores, None);
    if !context.ledger.has_items() {
        let problem = "holds scores, but the study has no items for them. Import the grades first, \
                       unless these are grades";
        return Err(advice::refusal(table, problem, context.options));
    }
    for row in table.rows() {
        let index = items.read(&row, &mut batch)?;
        let item = &mut batch.items[index];
        if item.row != row.line() {
            let problem = format!("row {} scores this excerpt and system already", item.row);
            return Err(row.place().error(problem));
        }
        for (column, metric) in metrics.iter().take_while(|(at, _)| *at < row.width()) {
            item.scores.extend(row.number(*column)?.map(|score| (metric.clone(), score)));
        }
    }
    Ok(batch)
}
