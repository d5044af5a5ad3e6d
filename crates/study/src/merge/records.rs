//! Which of a listener's answers two copies have in common.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use rusqlite::Connection;

use crate::db::answers::RawGrade;
use crate::db::trials::PlannedTrial;
use crate::{Answer, ItemId, ListenerId, Result, db};

/// A trial with all that is stored about it.
pub struct Record {
    pub trial: PlannedTrial,
    pub answer: Option<(Answer, Vec<RawGrade>)>,
}

/// What makes an answer the same in two copies: when it was given, and each item with its grade.
type Fingerprint = (Option<DateTime<Utc>>, Vec<(Option<ItemId>, Option<u64>)>);

impl Record {
    pub fn all_of(connection: &Connection, listener: ListenerId) -> Result<Vec<Self>> {
        let record = |trial: PlannedTrial| {
            let answer =
                trial.answered.then(|| db::answers::of_trial(connection, trial.id)).transpose()?;
            Ok(Self { trial, answer })
        };
        db::trials::of_listener(connection, listener)?.into_iter().map(record).collect()
    }

    /// `None` unless the trial is graded, which practice is not.
    fn fingerprint(&self) -> Option<Fingerprint> {
        let (answer, grades) = self.answer.as_ref().filter(|_| !self.trial.practice)?;
        let items = self.trial.draw.slots.iter().map(|slot| slot.source.item());
        let values = grades.iter().map(|raw| raw.grade.or(raw.imported_sdg).map(f64::to_bits));
        Some((answer.answered_at, items.zip(values).collect()))
    }
}

pub struct Comparison {
    /// For each of their records, whether it is a graded trial that we have.
    pub known: Vec<bool>,
    pub they_have_more: bool,
    pub we_have_more: bool,
}

impl Comparison {
    pub fn of(connection: &Connection, own: ListenerId, theirs: &[Record]) -> Result<Self> {
        let mut unmatched: HashMap<Fingerprint, usize> = HashMap::new();
        for fingerprint in Record::all_of(connection, own)?.iter().filter_map(Record::fingerprint) {
            *unmatched.entry(fingerprint).or_default() += 1;
        }
        let mut they_have_more = false;
        let mut is_known = |fingerprint| {
            let count = unmatched.get_mut(&fingerprint).filter(|count| **count > 0);
            let known = count.map(|count| *count -= 1).is_some();
            they_have_more |= !known;
            known
        };
        let known =
            theirs.iter().map(|record| record.fingerprint().is_some_and(&mut is_known)).collect();
        Ok(Self { known, they_have_more, we_have_more: unmatched.values().any(|&count| count > 0) })
    }
}
