//! webMUSHRA's `bs1116.csv` and `mushra.csv`.
//!
//! The answers to a questionnaire stand between the first column and the fixed ones. The header is
//! written only once, so later rows may have more or fewer answers than it has headings.

use std::borrow::Cow;
use std::collections::HashSet;

use study::{ImportedGrade, Method};
use tables::{Column, Error, Row, Table};

use super::columns::LISTENER;
use super::{Context, scale};
use crate::batch::{Batch, Format};
use crate::wording::listed;

const PAGE: Column = Column::new("trial_id", &[]);
const ITEM: Column = Column::new("rating_non_reference", &[]);
const ITEM_GRADE: Column = Column::new("rating_non_reference_score", &[]);
const REFERENCE_GRADE: Column = Column::new("rating_reference_score", &[]);
const STIMULUS: Column = Column::new("rating_stimulus", &[]);
const STIMULUS_GRADE: Column = Column::new("rating_score", &[]);
const TIME: Column = Column::new("rating_time", &[]);
const RUN: Column = Column::new("session_uuid", &[]);
const CODE: Column = Column::new("code", &["id"]);
/// These identify a listener too, but must not become the code that an export publishes.
const PERSONAL: [Column; 2] =
    [Column::new("email", &["mail"]), Column::new("name", &["full name"])];

pub const BS1116_LAYOUT: &[Column] = &[PAGE, ITEM, ITEM_GRADE, REFERENCE_GRADE];
pub const MUSHRA_LAYOUT: &[Column] = &[PAGE, STIMULUS, STIMULUS_GRADE];

/// The rows that one press of Send appended.
#[derive(Default)]
struct Run<'a> {
    /// All that stands before the fixed columns.
    answers: Vec<Cow<'a, str>>,
    /// Each with its item and its grade.
    rows: Vec<(Row<'a>, usize, ImportedGrade)>,
    items: HashSet<usize>,
}

/// `None` if the table is not webMUSHRA's.
pub fn read(table: &Table, context: &Context) -> Result<Option<Batch>, Error> {
    let has = |layout: &[Column]| layout.iter().all(|c| table.headings().any(|h| c.matches(h)));
    let method = match (has(BS1116_LAYOUT), has(MUSHRA_LAYOUT)) {
        (true, _) => Method::Bs1116,
        (_, true) => Method::Mushra,
        _ => return Ok(None),
    };
    let mut batch = Batch::new(table.path(), Format::WebmushraResults, Some(method));
    let code_column = table.find(&LISTENER)?.or(table.find(&CODE)?);
    let runs = split_into_runs(table, method, code_column, &mut batch)?;
    let identities = [table.find(&PERSONAL[0])?, table.find(&PERSONAL[1])?, table.find(&RUN)?];
    let (page, time) = (table.require(&PAGE)?, table.find(&TIME)?);
    let (mut made_up, mut unidentified) = (Vec::new(), 0);
    for run in &runs {
        // The headings do not describe the answers of another questionnaire.
        let answer = |column: Option<usize>| {
            run.rows.first().filter(|_| run.answers.len() == page)?.0.name(column)
        };
        let given = answer(code_column).map(String::from).or(context.options.listener.clone());
        let code = given.unwrap_or_else(|| {
            let identity = identities.into_iter().find_map(answer).map(|text| text.to_lowercase());
            unidentified += usize::from(identity.is_none());
            let code = code_for(&identity.unwrap_or_else(|| run.fingerprint(&batch, page, time)));
            made_up.push(code.clone());
            code
        });
        let listener = batch.listener(&code);
        for &(row, item, grade) in &run.rows {
            batch.grade(listener, item, grade, row.line());
        }
    }
    if unidentified > 0 {
        batch.notes.push(format!(
            "The file does not say who listened. A new listener was assumed wherever an item came \
             again or the questionnaire's answers changed, which gives {}. That is wrong if the \
             test repeated items; then add a column named listener.",
            tables::count(unidentified, "listener")
        ));
    }
    if !made_up.is_empty() {
        batch.notes.push(format!("Codes made up, in the file's order: {}.", listed(made_up)));
    }
    batch.notes.extend(note_on_untouched(&batch));
    Ok(Some(batch))
}

fn split_into_runs<'a>(
    table: &'a Table,
    method: Method,
    code_column: Option<usize>,
    batch: &mut Batch,
) -> Result<Vec<Run<'a>>, Error> {
    let page = table.require(&PAGE)?;
    let (system, grade, reference_grade) = match method {
        Method::Mushra => (table.require(&STIMULUS)?, table.require(&STIMULUS_GRADE)?, None),
        _ => (table.require(&ITEM)?, table.require(&ITEM_GRADE)?, table.find(&REFERENCE_GRADE)?),
    };
    // A column that someone added after the comment shows that the rows were lined up by hand.
    let is_last_but_one = |&time: &usize| table.headings().skip(time + 2).all(str::is_empty);
    let time = table.find(&TIME)?.filter(is_last_but_one);
    let has_run_id = table.find(&RUN)?.is_some();
    // A spreadsheet may have moved fixed columns in among the answers.
    let is_fixed =
        |at: usize| at < page && tables::letters(table.heading(at)).starts_with("rating");
    let mut runs: Vec<Run> = Vec::new();
    for row in table.rows() {
        let number = |column: usize, range| {
            row.number_in(column, range)?.ok_or_else(|| row.error(column, "the grade is missing"))
        };
        // The fixed columns are counted from the right, where the time stands before an empty comment.
        let filled_width =
            (0..row.width()).rfind(|&at| row.text(at).is_some()).map_or(0, |at| at + 1);
        let ends_in_time = row.text(filled_width - 1).and_then(tables::parse_number).is_some();
        let answer_count = match time {
            Some(time) if ends_in_time && filled_width + page > time + 1 => {
                filled_width + page - time - 1
            }
            _ => page,
        };
        let shifted = |column: usize| (column + answer_count).saturating_sub(page);
        let given = match reference_grade {
            Some(reference) => ImportedGrade::Pair {
                test: number(shifted(grade), scale::FIVE_GRADES)?,
                reference: number(shifted(reference), scale::FIVE_GRADES)?,
            },
            None => ImportedGrade::Value(number(shifted(grade), scale::range(method))?),
        };
        let excerpt = row.required_name(answer_count)?;
        let item = batch.item(&excerpt, &row.required_name(shifted(system))?, row.line());
        let answer = |at: usize| row.name(at).filter(|_| !is_fixed(at)).unwrap_or_default();
        let answers: Vec<_> = (0..answer_count).map(answer).collect();
        let code_column = code_column.filter(|_| answer_count == page);
        let code = row.text(code_column);
        let goes_on = |run: &Run| {
            let same_code = run.rows.last().is_some_and(|last| last.0.text(code_column) == code);
            run.answers == answers && same_code && (has_run_id || !run.items.contains(&item))
        };
        if !runs.last().is_some_and(goes_on) {
            runs.push(Run { answers, ..Run::default() });
        }
        if let Some(run) = runs.last_mut() {
            run.items.insert(item);
            run.rows.push((row, item, given));
        }
    }
    Ok(runs)
}

impl Run<'_> {
    /// The same however the file is saved, and, thanks to the times, for no other run.
    fn fingerprint(&self, batch: &Batch, page: usize, time: Option<usize>) -> String {
        let time = time.map(|column| (column + self.answers.len()).saturating_sub(page));
        let describe = |&(row, item, grade): &(Row, usize, ImportedGrade)| {
            // Whole milliseconds, which a spreadsheet may have written as 30,110 or 30110.0.
            let time = row.text(time).unwrap_or_default();
            let time = tables::letters(time.strip_suffix(".0").unwrap_or(time));
            let item = &batch.items[item];
            format!("{} {} {} {time}", item.pair.excerpt, item.pair.system, grade.value() + 0.0)
        };
        let mut rows: Vec<_> = self.rows.iter().map(describe).collect();
        rows.sort();
        rows.join("\n")
    }
}

/// A code that depends on `identity` alone, so that a file which has grown can be imported again.
/// The hash is FNV-1a, and must never change.
fn code_for(identity: &str) -> String {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("W-{:08x}", identity.bytes().fold(0x811c_9dc5, step))
}

/// The sliders start at the top, and webMUSHRA lets a listener go on without moving them.
fn note_on_untouched(batch: &Batch) -> Option<String> {
    let mut untouched = vec![true; batch.listeners.len()];
    for grade in &batch.grades {
        untouched[grade.listener] &= matches!(
            grade.given,
            ImportedGrade::Value(100.0) | ImportedGrade::Pair { test: 5.0, reference: 5.0 }
        );
    }
    let listeners = batch.listeners.iter().zip(untouched).filter(|(_, untouched)| *untouched);
    let codes: Vec<_> = listeners.map(|(listener, _)| &listener.code).collect();
    (!codes.is_empty())
        .then(|| format!("Never moved a slider, and may have clicked through: {}.", listed(codes)))
}
