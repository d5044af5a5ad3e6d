//! Tables with a row for each grade, or for each mean if there is no listener.

use std::collections::HashMap;

use study::{ImportedGrade, ImportedMean, Method};
use tables::{Error, Row, Table};

use super::columns::{self, Header, agree, truth, whole_number};
use super::items::ItemColumns;
use super::{Context, scale};
use crate::batch::{Batch, Format, Numbering};

/// How far a table's rounded SDG may lie from the difference of its two grades.
const SDG_ROUNDING: f64 = 0.051;
const MAX_ABX_TRIALS: u32 = 1000;

/// The columns that hold the grade.
#[derive(Clone, Copy)]
pub enum GradeColumns {
    One(usize, Method),
    Pair {
        test: usize,
        reference: usize,
        sdg: Option<usize>,
    },
    /// Right ABX answers out of a number of trials.
    Tally {
        correct: usize,
        trials: usize,
    },
}

/// `None` if the table has no column of grades.
pub fn read(table: &Table, context: &Context) -> Result<Option<Batch>, Error> {
    let mut header = Header::new(table);
    let listener = header.find_filled(&columns::LISTENER)?;
    // Beside a column for each listener, a mean only sums them up.
    if listener.is_none() && columns::has_listener_columns(table) {
        return Ok(None);
    }
    let has_listener = listener.is_some() || context.options.listener.is_some();
    let mut notes = Vec::new();
    let Some(grades) = GradeColumns::find(&mut header, has_listener, context, &mut notes)? else {
        return Ok(None);
    };
    let mut items = ItemColumns::find(&mut header, !context.options.without_audio)?;
    let format = if has_listener { Format::Grades } else { Format::Means };
    let mut batch = Batch::new(table.path(), format, Some(grades.method()));
    batch.notes = notes;
    if header.find(&columns::SOURCE_REPEAT)?.is_some() {
        batch.numbering = Numbering::Count;
    } else if matches!(grades, GradeColumns::Tally { .. }) {
        batch.numbering = Numbering::Runs;
    }
    let empty_rows = if has_listener {
        read_grades(&mut header, &mut items, grades, context, &mut batch)?
    } else {
        read_means(&mut header, &mut items, grades, &mut batch)?
    };
    items.finish(&mut batch)?;
    if empty_rows > 0 {
        batch.notes.push(format!("Left out {} without a grade.", tables::count(empty_rows, "row")));
    }
    batch.notes.extend(header.note_on_unread(&header.others()));
    Ok(Some(batch))
}

/// Returns the number of rows without a grade.
fn read_grades(
    header: &mut Header,
    items: &mut ItemColumns,
    grades: GradeColumns,
    context: &Context,
    batch: &mut Batch,
) -> Result<usize, Error> {
    let listener_column = header.find_filled(&columns::LISTENER)?;
    let group = header.find(&columns::GROUP)?;
    let simulated = header.find(&columns::SIMULATED)?;
    let exclusion = header.find(&columns::EXCLUSION)?;
    let repeat_column = header.find(&columns::REPEAT)?;
    let mut rows_of_repeats = HashMap::new();
    let mut empty_rows = 0;
    for row in header.table.rows() {
        let given = grades.read(&row)?;
        if given.is_empty() {
            empty_rows += 1;
            continue;
        }
        let listener = match listener_column {
            Some(column) => batch.listener(&row.required_name(column)?),
            None => batch.listener(context.options.listener.as_deref().unwrap_or_default()),
        };
        let known = &mut batch.listeners[listener];
        for (fact, column) in [(&mut known.group, group), (&mut known.exclusion_reason, exclusion)]
        {
            agree(fact, row.name(column).map(Into::into), (&row, column), "listener")?;
        }
        agree(&mut known.simulated, truth(&row, simulated)?, (&row, simulated), "listener")?;

        let item = items.read(&row, batch)?;
        let repeat = whole_number(&row, repeat_column, 0..=1_000_000)?;
        if let Some((column, repeat)) = repeat_column.zip(repeat)
            && let Some(earlier) = rows_of_repeats.insert((listener, item, repeat), row.line())
        {
            let problem = format!("is in row {earlier} too, for the same listener and item");
            return Err(row.refusal(column, problem));
        }
        if batch.grades.len() + given.len() > tables::MAX_ROWS {
            return Err(row.place().error("the table holds too many answers; split it"));
        }
        for grade in given {
            batch.grade(listener, item, grade, row.line()).repeat = repeat;
        }
    }
    Ok(empty_rows)
}

/// Returns the number of rows without a mean.
fn read_means(
    header: &mut Header,
    items: &mut ItemColumns,
    grades: GradeColumns,
    batch: &mut Batch,
) -> Result<usize, Error> {
    if grades.method() == Method::Abx {
        return Err(header.table.header_error("ABX answers need a column named listener"));
    }
    let (ci95, n) = (header.find(&columns::CI95)?, header.find(&columns::N)?);
    let simulated = header.find(&columns::SIMULATED)?;
    let mut empty_rows = 0;
    for row in header.table.rows() {
        let Some(&given) = grades.read(&row)?.first() else {
            empty_rows += 1;
            continue;
        };
        let half_width = row.text(ci95).and_then(|text| text.strip_prefix('±'));
        let mean = ImportedMean {
            mean: given.value(),
            ci95: match half_width.and_then(tables::parse_number).filter(|width| *width >= 0.0) {
                Some(width) => Some(width),
                None => row.number_in(ci95, 0.0..=1000.0)?,
            },
            n: whole_number(&row, n, 1..=u32::MAX)?,
            simulated: truth(&row, simulated)?.unwrap_or(false),
        };
        let index = items.read(&row, batch)?;
        let item = &mut batch.items[index];
        if item.mean.replace(mean).is_some() {
            return Err(row.place().error(format_args!(
                "row {} gives the mean of this excerpt and system already. \
                 If the rows are single grades, add a column named listener",
                item.row
            )));
        }
    }
    Ok(empty_rows)
}

impl GradeColumns {
    fn find(
        header: &mut Header,
        has_listener: bool,
        context: &Context,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        let table = header.table;
        let mut found = Vec::new();
        let sdg = header.find_filled(&columns::SDG)?;
        let test = header.find_filled(&columns::TEST_GRADE)?;
        match (test, header.find_filled(&columns::REFERENCE_GRADE)?, sdg) {
            (Some(test), Some(reference), _) => found.push(Self::Pair { test, reference, sdg }),
            (_, _, Some(sdg)) => found.push(Self::One(sdg, Method::Bs1116)),
            (None, None, None) => {}
            _ => {
                return Err(table.header_error("needs both test_grade and reference_grade, or sdg"));
            }
        }
        found.extend(header.find_filled(&columns::MOS)?.map(|at| Self::One(at, Method::Mos)));
        found.extend(header.find_filled(&columns::MUSHRA)?.map(|at| Self::One(at, Method::Mushra)));
        // Beside other grades, `correct` says whether the hidden reference was found.
        if found.is_empty() || context.options.method == Some(Method::Abx) {
            found.extend(match header.find_filled(&columns::CORRECT)? {
                Some(correct) => Some(match header.find_filled(&columns::TRIALS)? {
                    Some(trials) => Self::Tally { correct, trials },
                    None => Self::One(correct, Method::Abx),
                }),
                None => None,
            });
        }
        if found.len() > 1 {
            found.retain(|grades| Some(grades.method()) == context.options.method);
            let problem = "has grades on more than one scale; name the method to take (--method)";
            return found.pop().map(Some).ok_or_else(|| table.header_error(problem));
        }
        if found.is_empty() {
            let other_name = if has_listener { &columns::SCORE } else { &columns::MEAN };
            let column = match header.find_filled(&columns::GRADE)? {
                Some(column) => Some(column),
                None => header.find_filled(other_name)?,
            };
            if let Some(column) = column {
                let (method, note) = scale::infer(table, &[column], context)?;
                notes.extend(note);
                found.push(Self::One(column, method));
            }
        }
        Ok(found.pop())
    }

    /// The columns as an export writes them.
    pub fn of_method(table: &Table, method: Method) -> Result<Self, Error> {
        let column = table.require(&columns::of_method(method))?;
        Ok(match table.find(&columns::TEST_GRADE)?.zip(table.find(&columns::REFERENCE_GRADE)?) {
            Some((test, reference)) if method == Method::Bs1116 => {
                Self::Pair { test, reference, sdg: Some(column) }
            }
            _ => Self::One(column, method),
        })
    }

    fn method(self) -> Method {
        match self {
            Self::One(_, method) => method,
            Self::Pair { .. } => Method::Bs1116,
            Self::Tally { .. } => Method::Abx,
        }
    }

    /// The row's grade, if it has one. Only a tally gives several.
    pub fn read(self, row: &Row) -> Result<Vec<ImportedGrade>, Error> {
        let answer = |correct: bool| ImportedGrade::Value(correct.into());
        Ok(match self {
            Self::One(column, Method::Abx) => Vec::from_iter(truth(row, Some(column))?.map(answer)),
            Self::One(column, method) => Vec::from_iter(
                row.number_in(column, scale::range(method))?.map(ImportedGrade::Value),
            ),
            Self::Pair { test, reference, sdg } => {
                Vec::from_iter(read_pair(row, test, reference, sdg)?)
            }
            Self::Tally { correct, trials } => {
                let count = whole_number(row, Some(trials), 0..=MAX_ABX_TRIALS)?;
                let right = whole_number(row, Some(correct), 0..=count.unwrap_or(MAX_ABX_TRIALS))?;
                match (right, count) {
                    (Some(right), Some(count)) => (0..count).map(|n| answer(n < right)).collect(),
                    (Some(_), None) => return Err(row.error(trials, "the cell is empty")),
                    (None, _) => Vec::new(),
                }
            }
        })
    }
}

fn read_pair(
    row: &Row,
    test: usize,
    reference: usize,
    sdg: Option<usize>,
) -> Result<Option<ImportedGrade>, Error> {
    let grade = |column: usize| row.number_in(column, scale::FIVE_GRADES);
    let difference = row.number_in(sdg, scale::range(Method::Bs1116))?;
    let lone =
        |empty| Err(row.error(empty, "the cell is empty, but the trial's other grade is not"));
    match (grade(test)?, grade(reference)?, sdg.zip(difference)) {
        (Some(test), Some(reference), Some((column, difference)))
            if (test - reference - difference).abs() > SDG_ROUNDING =>
        {
            Err(row
                .refusal(column, format_args!("is not {test} − {reference}; correct one of them")))
        }
        (Some(test), Some(reference), _) => Ok(Some(ImportedGrade::Pair { test, reference })),
        (Some(_), None, None) => lone(reference),
        (None, Some(_), None) => lone(test),
        _ => Ok(difference.map(ImportedGrade::Value)),
    }
}
