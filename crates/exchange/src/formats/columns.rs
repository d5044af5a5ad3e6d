//! The headings that a table of grades or scores may have.

pub use material::columns::{BITRATE, CODEC, EXCERPT, REFERENCE, SYSTEM, TEST};
use std::collections::HashMap;

use study::Method;
use tables::{Column, Error, Row, Table};

#[rustfmt::skip]
pub const LISTENER: Column = Column::new(
    "listener",
    &[
        "subject", "participant", "assessor", "rater", "tester", "panellist", "panelist", "judge",
        "user", "listener id", "listener code", "listener name", "subject id", "participant id",
        "assessor id", "rater id", "user id",
    ],
);
pub const GROUP: Column = Column::new("group", &["listener group", "cohort", "panel"]);
pub const EXCLUSION: Column = Column::new("exclusion_reason", &[]);
pub const SIMULATED: Column = Column::new("simulated", &[]);
pub const SOURCE_REPEAT: Column = Column::new("source_repeat", &[]);
pub const REPEAT: Column = Column::new("repeat", &["repetition", "replicate", "replication"]);

pub const SDG: Column = Column::new(
    "sdg",
    &["diff grade", "difference grade", "subjective difference grade", "mean sdg"],
);
pub const MOS: Column = Column::new("mos", &["mean opinion score", "opinion score", "acr"]);
pub const DMOS: Column = Column::new("dmos", &["degradation mean opinion score", "dcr"]);
pub const MUSHRA: Column =
    Column::new("mushra", &["mushra score", "mushra grade", "mushra rating"]);
pub const TEST_GRADE: Column = Column::new(
    "test_grade",
    &["test score", "test rating", "grade test", "coded grade", "item grade", "object grade"],
);
#[rustfmt::skip]
pub const REFERENCE_GRADE: Column = Column::new(
    "reference_grade",
    &[
        "reference score", "reference rating", "grade reference", "ref grade", "ref score",
        "hidden reference grade",
    ],
);
pub const CORRECT: Column = Column::new("correct", &["abx", "hits"]);
pub const TRIALS: Column = Column::new("trials", &["out of"]);
/// In a table with a row for each of a preference's two items.
pub const CHOSEN: Column = Column::new("chosen", &["won"]);
pub const AGAINST: Column = Column::new("against", &[]);
/// In a table with a row for each preference.
#[rustfmt::skip]
pub const SYSTEM_A: Column = Column::new(
    "system_a",
    &["a", "first", "left", "system 1", "model a", "model 1", "condition a", "condition 1", "stimulus a"],
);
#[rustfmt::skip]
pub const SYSTEM_B: Column = Column::new(
    "system_b",
    &["b", "second", "right", "system 2", "model b", "model 2", "condition b", "condition 2", "stimulus b"],
);
pub const PREFERRED: Column =
    Column::new("preferred", &["preference", "choice", "chosen", "winner", "answer", "response"]);
pub const WINNER: Column = Column::new("winner", &[]);
pub const LOSER: Column = Column::new("loser", &[]);
/// A grade whose heading does not tell its scale.
pub const GRADE: Column = Column::new("grade", &["rating", "vote"]);
/// A grade only where there is a listener to give it.
pub const SCORE: Column = Column::new("score", &["value"]);

pub const MEAN: Column = Column::new("mean", &["average", "avg", "mean grade", "mean rating"]);
pub const CI95: Column = Column::new("ci95", &["ci", "95% ci", "confidence interval"]);
pub const N: Column = Column::new("n", &["count", "listeners", "n listeners"]);

/// An item's audio, in a table that names no reference.
#[rustfmt::skip]
pub const FILE: Column = Column::new(
    "test",
    &["file", "file name", "file path", "path", "wav", "wav file", "wav path", "audio", "audio file", "audio path"],
);

/// In the one heading that `q1`, `q2` and so on become.
pub const ANY_NUMBER: char = '#';

/// What the user can say that a column holds.
#[rustfmt::skip]
pub const ROLES: [Column; 29] = [
    LISTENER, EXCERPT, SYSTEM, GRADE, CODEC, BITRATE, REFERENCE, TEST, GROUP, REPEAT, SDG, MOS, MUSHRA,
    TEST_GRADE, REFERENCE_GRADE, CORRECT, TRIALS, MEAN, CI95, N, SIMULATED, EXCLUSION,
    DMOS, SYSTEM_A, SYSTEM_B, PREFERRED, WINNER, LOSER, CHOSEN,
];

/// The column for a method's grades.
pub fn of_method(method: Method) -> Column {
    match method {
        Method::Bs1116 => SDG,
        Method::Mushra => MUSHRA,
        Method::Abx => CORRECT,
        Method::Mos => MOS,
        Method::Dmos => DMOS,
        Method::Preference => CHOSEN,
    }
}

/// Whether the header has listeners' codes such as `L01` or `Subject 2`.
pub fn has_listener_columns(table: &Table) -> bool {
    table.headings().filter(|heading| is_listener_code(heading)).count() > 1
}

pub fn is_listener_code(heading: &str) -> bool {
    let heading = tables::letters(heading);
    let prefix = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    prefix.len() < heading.len()
        && (["", "l", "s", "p", "sub"].contains(&prefix) || LISTENER.matches(prefix))
}

/// A heading's words, in lower case. A capital after a small letter begins a word, as in `WorkerId`.
pub fn words_of(heading: &str) -> Vec<String> {
    let characters: Vec<_> = heading.chars().collect();
    let is_one_word = |a: &char, b: &char| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    characters.chunk_by(is_one_word).map(|word| tables::letters(&String::from_iter(word))).collect()
}

/// Which of a listener's sittings a row is from. Labels such as `morning` count from 1 as they come.
pub struct Repeats {
    pub column: Option<usize>,
    labels: HashMap<String, u32>,
}

impl Repeats {
    const HIGHEST: u32 = 1_000_000;

    pub fn new(column: Option<usize>) -> Self {
        Self { column, labels: HashMap::new() }
    }

    pub fn read(&mut self, row: &Row) -> Result<Option<u32>, Error> {
        let label = row.optional_name(self.column)?.filter(|text| !tables::means_missing(text));
        Ok(label.map(|label| self.number(&label)))
    }

    pub fn number(&mut self, label: &str) -> u32 {
        let is_count = |n: &f64| n.fract() == 0.0 && (0.0..=Self::HIGHEST.into()).contains(n);
        let next = self.labels.len() as u32 + 1;
        match tables::parse_number(label).filter(is_count) {
            Some(number) => number as u32,
            None => *self.labels.entry(label.into()).or_insert(next),
        }
    }
}

pub fn truth(row: &Row, column: Option<usize>) -> Result<Option<bool>, Error> {
    let Some((column, text)) = column.zip(row.text(column)) else { return Ok(None) };
    match tables::letters(text).as_str() {
        "true" | "yes" | "y" | "correct" | "right" | "wahr" | "vrai" => Ok(Some(true)),
        "false" | "no" | "n" | "incorrect" | "wrong" | "falsch" | "faux" => Ok(Some(false)),
        _ => match row.number(column) {
            Ok(None) => Ok(None),
            Ok(Some(1.0)) => Ok(Some(true)),
            Ok(Some(0.0)) => Ok(Some(false)),
            _ => Err(row.refusal(column, "is neither yes nor no; write 1 or 0")),
        },
    }
}

pub fn whole_number(
    row: &Row,
    column: Option<usize>,
    range: std::ops::RangeInclusive<u32>,
) -> Result<Option<u32>, Error> {
    let number = row.number_in(column, f64::from(*range.start())..=f64::from(*range.end()))?;
    match column.zip(number) {
        Some((column, number)) if number.fract() != 0.0 => {
            Err(row.refusal(column, "is not a whole number"))
        }
        _ => Ok(number.map(|number| number as u32)),
    }
}

/// Sets what several rows may each say of one thing, and refuses a row that says otherwise.
pub fn agree<T: PartialEq>(
    known: &mut Option<T>,
    given: Option<T>,
    (row, column): (&Row, Option<usize>),
    subject: &str,
) -> Result<(), Error> {
    match (known.as_ref(), given, column) {
        (Some(known), Some(given), Some(column)) if *known != given => Err(row.refusal(
            column,
            format_args!(
                "differs from an earlier row of the same {subject}; \
                 make them agree, or give each {subject} its own name"
            ),
        )),
        (None, given, _) => {
            *known = given;
            Ok(())
        }
        _ => Ok(()),
    }
}
