//! The columns that hold a row's grade.

use study::{ImportedGrade, Method, Scale};
use tables::{Error, Row, Table};

use crate::formats::Context;
use crate::formats::columns::{self, truth, whole_number};
use crate::formats::grading::{FIVE_GRADES, Grading, Told};
use crate::formats::header::Header;

/// How far a table's rounded SDG may lie from the difference of its two grades.
const SDG_ROUNDING: f64 = 0.051;
const MAX_ABX_TRIALS: u32 = 1000;

#[derive(Clone, Copy)]
pub enum GradeColumns {
    One(usize, Grading),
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

impl GradeColumns {
    pub fn find(
        header: &mut Header,
        has_listener: bool,
        told: Told,
        context: &Context,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        let table = header.table;
        let named = match header.is_settled(&columns::GRADE) {
            true => None,
            false => Self::find_named(header, context)?,
        };
        let (column, method) = match named {
            Some(Self::One(column, grading)) => (column, Some(grading.method)),
            Some(several) => {
                let settled =
                    Grading::settle(several.grading().method.into(), [].into_iter(), context);
                return settled
                    .map(|_| Some(several))
                    .map_err(|problem| table.header_error(problem));
            }
            None => {
                let other_name = if has_listener { &columns::SCORE } else { &columns::MEAN };
                let column = match header.find_filled(&columns::GRADE)? {
                    None if !header.is_settled(&columns::GRADE) => {
                        header.find_filled(other_name)?
                    }
                    column => column,
                };
                // Beside other grades or among scores, these headings have other meanings.
                let ledger = context.ledger;
                let may_be_dmos = !ledger.has_items() || ledger.method == Some(Method::Dmos);
                let has_rivals = table.headings().any(|text| columns::AGAINST.matches(text));
                let mut column = column;
                for (heading, is_meant) in
                    [(columns::DMOS, may_be_dmos), (columns::CHOSEN, has_rivals)]
                {
                    if column.is_none()
                        && !header.is_settled(&columns::GRADE)
                        && (has_listener || is_meant)
                    {
                        column = header.find_filled(&heading)?;
                    }
                }
                let Some(column) = column else { return Ok(None) };
                let is_named =
                    |method: &Method| columns::of_method(*method).matches(table.heading(column));
                (column, Method::ALL.into_iter().find(is_named))
            }
        };
        if method.or(context.options.method) == Some(Method::Abx)
            && let Some(trials) = header.find_filled(&columns::TRIALS)?
        {
            return Ok(Some(Self::Tally { correct: column, trials }));
        }
        let cells = table.rows().filter_map(|row| row.text(column));
        let (grading, note) = Grading::settle(Told { method, ..told }, cells, context)
            .map_err(|problem| table.header_error(problem))?;
        notes.extend(note);
        Ok(Some(Self::One(column, grading)))
    }

    /// Those whose headings tell the method.
    fn find_named(header: &mut Header, context: &Context) -> Result<Option<Self>, Error> {
        let table = header.table;
        let one = |method: Method| move |at: usize| Self::One(at, Grading::new(method, None));
        let mut found = Vec::new();
        let sdg = header.find_filled(&columns::SDG)?;
        let test = header.find_filled(&columns::TEST_GRADE)?;
        match (test, header.find_filled(&columns::REFERENCE_GRADE)?, sdg) {
            (Some(test), Some(reference), _) => found.push(Self::Pair { test, reference, sdg }),
            (_, _, Some(sdg)) => found.push(one(Method::Bs1116)(sdg)),
            (None, None, None) => {}
            _ => {
                return Err(table.header_error("needs both test_grade and reference_grade, or sdg"));
            }
        }
        found.extend(header.find_filled(&columns::MOS)?.map(one(Method::Mos)));
        found.extend(header.find_filled(&columns::MUSHRA)?.map(one(Method::Mushra)));
        for method in [Method::Dmos, Method::Preference] {
            let column = columns::of_method(method);
            if context.options.method == Some(method) || header.is_settled(&column) {
                found.extend(header.find_filled(&column)?.map(one(method)));
            }
        }
        // Beside other grades, `correct` says whether the hidden reference was found.
        if found.is_empty() || context.options.method == Some(Method::Abx) {
            found.extend(header.find_filled(&columns::CORRECT)?.map(one(Method::Abx)));
        }
        if found.len() > 1 {
            found.retain(|grades| Some(grades.grading().method) == context.options.method);
            let problem = "has grades on more than one scale; name the method to take (--method)";
            return found.pop().map(Some).ok_or_else(|| table.header_error(problem));
        }
        Ok(found.pop())
    }

    /// The columns as an export writes them.
    pub fn of_export(table: &Table, grading: Grading) -> Result<Self, Error> {
        let column = table.require(&columns::of_method(grading.method))?;
        Ok(match table.find(&columns::TEST_GRADE)?.zip(table.find(&columns::REFERENCE_GRADE)?) {
            Some((test, reference)) if grading.method == Method::Bs1116 => {
                Self::Pair { test, reference, sdg: Some(column) }
            }
            _ => Self::One(column, grading),
        })
    }

    pub fn grading(self) -> Grading {
        match self {
            Self::One(_, grading) => grading,
            Self::Pair { .. } => Grading::new(Method::Bs1116, None),
            Self::Tally { .. } => Grading::new(Method::Abx, None),
        }
    }

    /// The row's grade, if it has one. Only a tally gives several.
    pub fn read(self, row: &Row) -> Result<Vec<ImportedGrade>, Error> {
        let answer = |correct: bool| ImportedGrade::Value(correct.into());
        Ok(match self {
            Self::One(column, grading) if grading.method == Method::Abx => {
                Vec::from_iter(truth(row, Some(column))?.map(answer))
            }
            Self::One(column, grading) if grading.method == Method::Preference => {
                Vec::from_iter(super::choices::chosen(row, column)?.map(ImportedGrade::Value))
            }
            Self::One(column, grading) => {
                Vec::from_iter(grading.read(row, column)?.map(ImportedGrade::Value))
            }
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
    let grade = |column: usize| row.number_in(column, FIVE_GRADES);
    let difference = row.number_in(sdg, Scale::Sdg.range())?;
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
