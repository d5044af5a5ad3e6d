//! Tables with a column for each item or for each system, as forms and survey tools write them.

use std::collections::HashMap;

use study::{ImportedMean, Method};
use tables::{Column, Error, Row, Table, quoted};

use super::grades::GradeColumns;
use super::listeners::ListenerColumns;
use super::{advice, cells, check_count, long, wide};
use crate::batch::{Batch, Format};
use crate::formats::columns::{EXCERPT, Repeats, SYSTEM, truth};
use crate::formats::grading::{Grading, Told, value_of};
use crate::formats::header::{Header, all_headings};
use crate::formats::pattern::{Cut, Pattern};
use crate::formats::{Context, codes, experiments};
use crate::wording;

/// Qualtrics writes the questions' wording and their ids below the headings.
const FURTHER_HEADER_ROWS: usize = 2;

pub fn read(table: &Table, pattern_text: &str, context: &Context) -> Result<Batch, Error> {
    let pattern = Pattern::parse(pattern_text).map_err(|problem| table.header_error(problem))?;
    let mut header = Header::new(table, context.options);
    let mut column_for = |role: &Column| match pattern.has(role.name) {
        true => Ok(None),
        false => header.find(role)?.map(Some).ok_or_else(|| {
            let problem = format!("neither the pattern nor a column gives the {}", role.name);
            advice::refusal(table, &problem, context.options)
        }),
    };
    let (excerpt, system) = (column_for(&EXCERPT)?, column_for(&SYSTEM)?);
    let mut listeners = ListenerColumns::find(&mut header)?;
    let graded = graded_columns(&mut header, &pattern)?;
    if graded.is_empty() {
        let (pattern, found) = (quoted(pattern_text), all_headings(table));
        let problem = format!("no column of grades fits {pattern}. The headings are {found}");
        return Err(table.header_error(problem));
    }
    let positions: Vec<_> = graded.iter().map(|(at, _)| *at).collect();
    check_count(table, &positions)?;
    let (grading, note) = Grading::settle(Told::default(), cells(table, &positions), context)
        .map_err(|problem| table.header_error(problem))?;

    let is_named = listeners.code.is_some() || context.options.listener.is_some();
    let are_means = !is_named && !pattern.has("listener") && excerpt.or(system).is_some();
    if are_means && grading.method == Method::Abx {
        return Err(table.header_error("ABX answers need a column named listener"));
    }
    let format = if are_means { Format::Means } else { Format::PatternedGrades };
    let mut batch = Batch::graded(table.path(), format, grading.method, grading.scale);
    batch.notes.extend(note);
    let is_wording = |row: &Row| {
        positions.iter().all(|&at| row.text(at).is_some_and(|text| !is_grade(row, at, text)))
    };
    let wording_rows = table.rows().take(FURTHER_HEADER_ROWS).take_while(is_wording);
    let wording_rows: Vec<_> = wording_rows.map(|row| row.line()).collect();
    let (mut empty_rows, mut twins, mut sittings) =
        (Vec::new(), HashMap::new(), Repeats::new(None));
    for row in table.rows().skip(wording_rows.len()) {
        let mut grades = Vec::new();
        for (at, cut) in graded.iter().take_while(|(at, _)| *at < row.width()) {
            grades.extend(
                GradeColumns::One(*at, grading).read(&row)?.pop().map(|given| (cut, given)),
            );
        }
        if grades.is_empty() {
            empty_rows.push(row.line());
            continue;
        }
        let mut code = listeners.code(&row, context)?;
        if code.is_none() && !are_means && !pattern.has("listener") {
            let made_up = code_of_row(table, &row, &mut twins, context);
            batch.note_made_up(&made_up, row.line());
            code = Some(made_up);
        }
        let repeat = listeners.repeats.read(&row)?;
        for (cut, given) in grades {
            let name = |named: &Option<String>, column: Option<usize>| match column {
                Some(column) => row.required_name(column).map(String::from),
                None => Ok(named.clone().unwrap_or_default()),
            };
            let item =
                batch.item(&name(&cut.excerpt, excerpt)?, &name(&cut.system, system)?, row.line());
            let Some(code) = cut.listener.as_ref().or(code.as_ref()) else {
                let simulated = truth(&row, listeners.simulated)?.unwrap_or(false);
                let mean = ImportedMean { mean: given.value(), ci95: None, n: None, simulated };
                if batch.items[item].mean.replace(mean).is_some() {
                    return Err(long::second_mean(&header, batch.items[item].row, &row));
                }
                continue;
            };
            let listener = listeners.enter(code, &row, &mut batch)?;
            let repeat = cut.repeat.as_deref().map(|label| sittings.number(label)).or(repeat);
            batch.grade(listener, item, given, row.line()).repeat = repeat;
        }
    }
    if !wording_rows.is_empty() {
        batch.notes.push(format!("Taken as part of the header: {}.", wording::rows(&wording_rows)));
    }
    batch.note_rows_without_grade(&empty_rows);
    experiments::check(&header, &header.others(), &batch)?;
    header.note_unread(&header.others(), &mut batch);
    Ok(batch)
}

fn is_grade(row: &Row, column: usize, text: &str) -> bool {
    value_of(text).is_some() || wide::is_value(row, column, text)
}

/// The columns of values whose headings fit, each with what its heading says.
fn graded_columns(header: &mut Header, pattern: &Pattern) -> Result<Vec<(usize, Cut)>, Error> {
    let table = header.table;
    let (mut positions, with_values) = (header.others(), wide::columns_where(table, is_grade));
    positions.retain(|&at| with_values[at] && !wide::is_aside(table.heading(at)));
    let headings: Vec<_> = positions.iter().map(|&at| table.heading(at)).collect();
    let cuts = positions.into_iter().zip(pattern.cut_all(&headings));
    let mut graded: Vec<_> = cuts.filter_map(|(at, cut)| Some((at, cut?))).collect();

    // `user_age` fits too, but shares neither its excerpt nor its system with another heading.
    let mut counts = HashMap::new();
    let names = |cut: &Cut| [(0, cut.excerpt.clone()), (1, cut.system.clone())];
    graded
        .iter()
        .flat_map(|(_, cut)| names(cut))
        .for_each(|name| *counts.entry(name).or_insert(0) += 1);
    let is_stray = |cut: &Cut| names(cut).iter().all(|name| counts[name] == 1);
    if 2 * graded.iter().filter(|(_, cut)| is_stray(cut)).count() < graded.len() {
        graded.retain(|(_, cut)| !is_stray(cut));
    }
    for (at, _) in &graded {
        table.header_row().required_name(*at)?;
        header.take(*at);
    }
    Ok(graded)
}

/// Made of all that the row holds, so that two people who grade alike differ by their time or their
/// other answers. `twins` counts the rows that are the same even in those.
fn code_of_row(
    table: &Table,
    row: &Row,
    twins: &mut HashMap<String, u32>,
    context: &Context,
) -> String {
    let spelt = |text: &str| match value_of(text) {
        Some(number) => number.to_string(),
        None => tables::letters(text),
    };
    let cell = |at: usize| {
        Some(format!("{}={}", tables::letters(table.heading(at)), spelt(row.text(at)?)))
    };
    let mut cells: Vec<_> = (0..row.width()).filter_map(cell).collect();
    cells.sort_unstable();
    let code = codes::of_person(context.code_key, &cells.join("\n"));
    let twin = twins.entry(code.clone()).and_modify(|count| *count += 1).or_insert(1);
    if *twin == 1 { code } else { format!("{code}-{twin}") }
}
