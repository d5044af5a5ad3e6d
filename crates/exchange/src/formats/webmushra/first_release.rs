//! The codes that the first release made up. A study that has them keeps them, and must know its
//! listeners when their file is imported again, so none of this may change.

use std::collections::HashSet;
use std::rc::Rc;

use study::Method;

use super::Line;
use super::layout::Layout;
use crate::formats::{Context, codes};

/// For each line, the code that it had then, if the study has that listener. `identities` are the
/// columns of the address, the name and the run's id.
pub fn codes(
    lines: &[Line],
    layout: &Layout,
    identities: [Option<usize>; 3],
    context: &Context,
) -> Vec<Option<Rc<str>>> {
    let was_read =
        matches!(layout.method, Method::Bs1116 | Method::Mushra) && layout.kind.is_none();
    if !was_read || !context.ledger.has_codes_of_first_release {
        return vec![None; lines.len()];
    }
    let answers = |line: &Line| -> Vec<String> {
        let is_fixed = |at: usize| at < layout.page && layout.is_rating[at];
        let answer =
            |at: usize| line.row.name(at).filter(|_| !is_fixed(at)).unwrap_or_default().into();
        (0..layout.page.saturating_add_signed(line.shift)).map(answer).collect()
    };
    let (mut codes, mut rest) = (Vec::new(), lines);
    while let Some(first) = rest.first() {
        let (own_answers, mut items) = (answers(first), HashSet::new());
        let goes_on = |line: &&Line| {
            answers(line) == own_answers
                && (identities[2].is_some()
                    || items.insert((line.page.to_string(), line.key.to_string())))
        };
        let (run, after) = rest.split_at(rest.iter().take_while(goes_on).count());
        let identity =
            identities.into_iter().find_map(|column| first.row.name(first.answer(column)));
        let text = identity.map_or_else(|| fingerprint(run, layout), |text| text.to_lowercase());
        let code =
            Some(codes::of_first_release(&text)).filter(|code| context.ledger.has_listener(code));
        codes.resize(codes.len() + run.len(), code.map(Rc::from));
        rest = after;
    }
    codes
}

/// The same however the file is saved, and, thanks to the times, for no other run.
pub fn fingerprint(run: &[Line], layout: &Layout) -> String {
    let describe = |line: &Line| {
        // Whole milliseconds, which a spreadsheet may have written as 30,110 or 30110.0.
        let time = line.fixed(layout.time).unwrap_or_default();
        let time = tables::letters(time.strip_suffix(".0").unwrap_or(time));
        let value = line.grade.map_or(f64::NAN, |grade| grade.value() + 0.0);
        format!("{} {} {value} {time}", line.page, line.key)
    };
    let mut rows: Vec<_> = run.iter().map(describe).collect();
    rows.sort();
    rows.join("\n")
}
