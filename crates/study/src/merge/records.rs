//! Which of a listener's answers two copies have in common.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use rusqlite::Connection;

use crate::db::answers::RawGrade;
use crate::db::trials::PlannedTrial;
use crate::{Answer, ItemId, Listener, ListenerId, Result, db};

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
    pub fn of(
        connection: &Connection,
        own: &Listener,
        other: &Listener,
        theirs: &[Record],
    ) -> Result<Self> {
        let mut unmatched: HashMap<Fingerprint, usize> = HashMap::new();
        for fingerprint in
            Record::all_of(connection, own.id)?.iter().filter_map(Record::fingerprint)
        {
            *unmatched.entry(fingerprint).or_default() += 1;
        }
        let mut take = |fingerprint| {
            let count = unmatched.get_mut(&fingerprint).filter(|count| **count > 0);
            count.map(|count| *count -= 1).is_some()
        };
        let mut known: Vec<_> =
            theirs.iter().map(|record| record.fingerprint().is_some_and(&mut take)).collect();
        if own.code != other.code {
            // The merge that renamed them gave what was heard before the copies parted to a namesake.
            let is_timed =
                |record: &Record| !record.trial.practice && record.trial.answered_at.is_some();
            let first =
                known.iter().zip(theirs).position(|(&known, record)| known && is_timed(record));
            for (known, record) in known.iter_mut().zip(theirs).take(first.unwrap_or(0)) {
                *known |= is_timed(record);
            }
        }
        let is_new = |(&known, record): (&bool, &Record)| !known && record.fingerprint().is_some();
        Ok(Self {
            they_have_more: known.iter().zip(theirs).any(is_new),
            we_have_more: unmatched.values().any(|&count| count > 0),
            known,
        })
    }

    /// Whether they have answers in common, and neither has gone a way of their own since.
    pub fn is_one_person(&self) -> bool {
        self.known.contains(&true) && !(self.they_have_more && self.we_have_more)
    }

    /// What was heard before the copies parted belongs to the listener who has it already. Grades
    /// without a time may be equal by chance, and stay.
    pub fn drop_shared(&self, theirs: &mut Vec<Record>) {
        let mut known = self.known.iter();
        theirs.retain(|record| known.next() == Some(&false) || record.trial.answered_at.is_none());
    }
}
