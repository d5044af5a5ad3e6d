//! The scale of grades whose heading does not tell it.

use std::ops::RangeInclusive;

use study::Method;
use tables::{Error, Table};

use super::Context;

pub const FIVE_GRADES: RangeInclusive<f64> = 1.0..=5.0;

pub fn range(method: Method) -> RangeInclusive<f64> {
    method.scale().range()
}

/// The method that the numbers in `columns` belong to, and a note if that is a guess.
pub fn infer(
    table: &Table,
    columns: &[usize],
    context: &Context,
) -> Result<(Method, Option<String>), Error> {
    if let Some(method) = context.options.method {
        return Ok((method, None));
    }
    let cells = table.rows().flat_map(|row| columns.iter().filter_map(move |&at| row.text(at)));
    let numbers: Vec<f64> = cells.filter_map(tables::parse_number).collect();
    // By majority, so that a mistyped grade is refused instead of changing the scale.
    let mostly = |fits: fn(f64) -> bool| {
        2 * numbers.iter().filter(|&&number| fits(number)).count() > numbers.len()
    };
    let all_binary = numbers.iter().all(|&number| number == 0.0 || number == 1.0);
    let (method, scale) = if all_binary {
        let problem = "the grades do not show their scale; name their method (--method)";
        // BS.1116 is what an empty study has when nobody chose.
        let chosen = |method: &Method| context.ledger.has_items() || *method != Method::Bs1116;
        return Ok((
            context.ledger.method.filter(chosen).ok_or_else(|| table.header_error(problem))?,
            None,
        ));
    } else if mostly(|number| number < 1.0) {
        (Method::Bs1116, "SDGs, since most are below 1")
    } else if mostly(|number| number > 5.0) {
        (Method::Mushra, "MUSHRA grades, since most are above 5")
    } else {
        (Method::Mos, "opinion scores from 1 to 5")
    };
    let note = format!("The grades were taken as {scale}. If not, name their method (--method).");
    Ok((method, (context.ledger.method != Some(method)).then_some(note)))
}
