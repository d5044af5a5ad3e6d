//! The flags that may make a table readable, for a refusal to show.

use tables::{Column, Error, Table};

use super::sample;
use crate::Options;
use crate::formats::columns::{ANY_NUMBER, has_listener_columns, is_listener_code, words_of};
use crate::formats::columns::{CHOSEN, CORRECT, DMOS, MEAN, MOS, MUSHRA, SCORE, SDG};
use crate::formats::columns::{CODEC, EXCERPT, GRADE, LISTENER, REFERENCE, SYSTEM, TEST};
use crate::formats::header::{Header, all_headings};
use crate::wording::flag;

/// Among more columns, one whose heading gives no hint is hardly the right one.
const MOST_TO_GUESS_AMONG: usize = 8;
/// Beginnings of words that hint at a role, but are too vague to be taken without asking.
#[rustfmt::skip]
const HINTS: [(Column, &[&str]); 4] = [
    (LISTENER, &["listener", "subj", "particip", "rater", "user", "worker", "annotator", "who"]),
    (SYSTEM, &["sys", "model", "method", "cond", "codec", "algo", "version", "process", "stim", "sound"]),
    (EXCERPT, &["utt", "sent", "item", "sample", "clip", "song", "track", "sig", "page", "trial"]),
    (GRADE, &["score", "rating", "grade", "mos", "quality", "vote", "natural", "response", "answer", "mean", "avg"]),
];

/// `problem`, then the headings that were found, and the flags to try.
pub fn refusal(table: &Table, problem: &str, options: &Options) -> Error {
    let flags = suggest(&mut Header::new(table, options));
    let cure = match flags.is_empty() {
        true => "Say what each holds with --map ROLE=HEADING".into(),
        false => format!("Say what they hold, for example: {}", flags.join(" ")),
    };
    table.header_error(format_args!("{problem}. Its headings are {}. {cure}", all_headings(table)))
}

fn suggest(header: &mut Header) -> Vec<String> {
    let table = header.table;
    let mut lacks = |columns: &[Column]| {
        columns.iter().filter_map(|column| header.find_filled(column).ok().flatten()).count() == 0
    };
    let mut missing = [
        lacks(&[LISTENER]).then_some(LISTENER),
        lacks(&[EXCERPT]).then_some(EXCERPT),
        lacks(&[SYSTEM, CODEC]).then_some(SYSTEM),
        lacks(&[GRADE, SDG, MOS, DMOS, MUSHRA, CORRECT, CHOSEN, SCORE, MEAN]).then_some(GRADE),
    ];
    let is_wide = missing[0].is_some() && has_listener_columns(table);
    if is_wide {
        (missing[0], missing[3]) = (None, None);
    }
    let mut free = header.others();
    free.retain(|&at| !table.heading(at).is_empty());
    free.retain(|&at| !(is_wide && is_listener_code(table.heading(at))));
    let numbers: Vec<_> =
        free.iter().copied().filter(|&at| sample::has_grades(table, at)).collect();
    let mut files = free.clone();
    files.retain(|&at| sample::has_audio_files(table, at));
    let hints_at = |at: &usize, words: &[&str]| {
        let heading = words_of(table.heading(*at));
        words.iter().any(|word| heading.iter().any(|own| own.starts_with(word)))
    };
    free.retain(|at| !files.contains(at));
    // Beside the trials' files, the others are of a task's training and checks.
    let is_of_trials = |at: &usize| table.heading(*at).contains(ANY_NUMBER);
    let has_trials = files.iter().any(is_of_trials);
    if has_trials {
        files.retain(is_of_trials);
    }
    let mut chosen: Vec<(Column, usize)> = Vec::new();
    for (role, words) in HINTS {
        let fits = |at: &&usize| hints_at(at, words) && (role != GRADE || numbers.contains(at));
        let mut open = free.iter().filter(|at| chosen.iter().all(|(_, taken)| taken != *at));
        if let Some((slot, &at)) =
            missing.iter_mut().find(|slot| **slot == Some(role)).zip(open.find(fits))
        {
            chosen.push((role, at));
            *slot = None;
        }
    }
    if let (Some(&last), true) = (files.last(), missing[1].or(missing[2]).is_some()) {
        let reference = files.iter().find(|at| hints_at(at, &["ref", "clean", "orig"]));
        let test = files.iter().rfind(|at| Some(*at) != reference).unwrap_or(&last);
        chosen.extend(reference.filter(|at| *at != test).map(|&at| (REFERENCE, at)));
        chosen.push((TEST, *test));
        missing[1] = None;
        missing[2] = missing[2].filter(|_| reference.is_none());
    }
    let headings: Vec<_> = numbers.iter().map(|&at| table.heading(at)).collect();
    let lacks_grade = missing[3].is_some() || chosen.iter().any(|(role, _)| *role == GRADE);
    let pattern = heading_pattern(&headings, missing[1].is_some(), missing[2].is_some());
    if let Some(pattern) = pattern.filter(|_| lacks_grade && !has_trials) {
        let maps = chosen.iter().filter(|(_, at)| !numbers.contains(at));
        let maps = maps.map(|(role, at)| header.map_flag(role, *at));
        return maps.chain([flag("heading-pattern", &pattern)]).collect();
    }
    free.retain(|at| chosen.iter().all(|(_, taken)| taken != at));
    // What is left of a listener's columns, such as `rater_age`, describes them.
    free.retain(|at| !hints_at(at, HINTS[0].1));
    if free.len() > MOST_TO_GUESS_AMONG {
        free.clear();
    }
    // A table of means has no listener, so that role goes last.
    for role in [missing[3], missing[2], missing[1], missing[0]].into_iter().flatten() {
        let position = free.iter().rposition(|at| numbers.contains(at) == (role == GRADE));
        chosen.extend(position.map(|position| (role, free.remove(position))));
    }
    chosen.sort_by_key(|(_, at)| *at);
    chosen.iter().map(|(role, at)| header.map_flag(role, *at)).collect()
}

/// For a table with a column of numbers for each item, or for each system.
fn heading_pattern(headings: &[&str], lacks_excerpt: bool, lacks_system: bool) -> Option<String> {
    if headings.len() < 2 || !lacks_system {
        return None;
    } else if !lacks_excerpt {
        return Some("{system}".into());
    }
    let with =
        |mark: char| Vec::from_iter(headings.iter().filter(|heading| heading.contains(mark)));
    let mark = [' ', '.', '/', '-', '_'].into_iter().max_by_key(|&mark| with(mark).len())?;
    let items = Some(with(mark)).filter(|items| 2 * items.len() > headings.len())?;
    let last_word = items[0].rfind(mark).map(|at| &items[0][at..]);
    let ending = last_word.filter(|word| items.iter().all(|item| item.ends_with(word)));
    let ending = ending.filter(|_| items[0].matches(mark).count() > 1).unwrap_or_default();
    Some(format!("{{excerpt}}{mark}{{system}}{ending}"))
}
