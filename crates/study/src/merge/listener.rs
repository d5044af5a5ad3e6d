//! Merging one listener. Under one code, a copy may be ahead of the other; if each has answers that
//! the other lacks, two booths have used the code, and that is a clash.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use rusqlite::Connection;

use super::material::Translation;
use super::{Merged, OnClash};
use crate::db::answers::RawGrade;
use crate::db::trials::PlannedTrial;
use crate::{Answer, ItemId, Listener, ListenerId, Profile, Result, Writer, db};

/// A trial with all that is stored about it.
struct Record {
    trial: PlannedTrial,
    answer: Option<(Answer, Vec<RawGrade>)>,
}

/// What makes an answer the same in two copies: when it was given, and each item with its grade.
type Fingerprint = (Option<DateTime<Utc>>, Vec<(Option<ItemId>, Option<u64>)>);

impl Record {
    fn all_of(connection: &Connection, listener: ListenerId) -> Result<Vec<Self>> {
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

pub(super) struct Merger<'a> {
    writer: &'a Writer<'a>,
    other: &'a Connection,
    translation: &'a Translation,
    on_clash: OnClash,
    merged: &'a mut Merged,
}

impl<'a> Merger<'a> {
    pub fn new(
        writer: &'a Writer<'a>,
        other: &'a Connection,
        translation: &'a Translation,
        on_clash: OnClash,
        merged: &'a mut Merged,
    ) -> Self {
        Self { writer, other, translation, on_clash, merged }
    }

    pub fn bring_over(&mut self, theirs: &Listener) -> Result<()> {
        if db::listeners::was_erased(self.writer.connection, &theirs.uid)? {
            self.merged.notes.push(format!(
                "{} was erased from this study, and stays out. Erase them in that copy too.",
                theirs.code
            ));
            return Ok(());
        }
        let translated = |mut record: Record| {
            record.trial.draw = self.translation.draw(&record.trial.draw)?;
            Some(record)
        };
        let mut records: Vec<Record> =
            Record::all_of(self.other, theirs.id)?.into_iter().filter_map(translated).collect();

        for number in 1.. {
            let code =
                if number == 1 { theirs.code.clone() } else { format!("{}-{number}", theirs.code) };
            let Some(own) = db::listeners::find(self.writer.connection, &code)? else {
                return self.add(theirs, &code, &records);
            };
            let own = db::listeners::get(self.writer.connection, own)?;
            let own_records = Record::all_of(self.writer.connection, own.id)?;
            let comparison = Comparison::of(&own_records, &records);
            if !comparison.they_have_more {
                return if number == 1 { self.fill_in(&own, theirs) } else { Ok(()) };
            }
            // A numbered code is this listener's only if an earlier merge made it for them.
            let is_theirs = own.simulated == theirs.simulated && (number == 1 || own.answered > 0);
            let mut known = comparison.known.into_iter();
            if is_theirs && !comparison.we_have_more {
                records.retain(|_| known.next() == Some(false));
                return self.continue_with(&own, &own_records, theirs, &records);
            }
            // What was heard before the copies parted belongs to the listener who has it already.
            records
                .retain(|record| known.next() == Some(false) || record.trial.answered_at.is_none());
        }
        Ok(())
    }

    pub fn note_erasures(&mut self) -> Result<()> {
        for listener in self.writer.listeners()? {
            if db::listeners::was_erased(self.other, &listener.uid)? {
                self.merged.notes.push(format!(
                    "{} was erased from that copy. Erase them here too, if they asked for it.",
                    listener.code
                ));
            }
        }
        Ok(())
    }

    fn add(&mut self, theirs: &Listener, code: &str, records: &[Record]) -> Result<()> {
        if code != theirs.code {
            if self.on_clash == OnClash::Report {
                self.merged.clashes.push(theirs.code.clone());
                return Ok(());
            }
            self.merged.notes.push(format!("Its {} is {code} here.", theirs.code));
        }
        let own =
            self.writer.insert_listener(code, theirs.simulated, Some(&theirs.uid), theirs.seat)?;
        self.merged.listeners_added += 1;
        self.continue_with(&db::listeners::get(self.writer.connection, own)?, &[], theirs, records)
    }

    /// The copy that is ahead also has the rest of the plan, and the practice that counted.
    fn continue_with(
        &mut self,
        own: &Listener,
        own_records: &[Record],
        theirs: &Listener,
        new: &[Record],
    ) -> Result<()> {
        for record in own_records.iter().filter(|record| record.fingerprint().is_none()) {
            self.writer.drop_trial(record.trial.id)?;
        }
        for Record { trial, answer } in new {
            let id =
                self.writer.append_trial(own.id, trial.practice, &trial.draw, trial.started_at)?;
            if let Some((answer, grades)) = answer {
                self.writer.insert_answer(id, answer, grades)?;
                self.merged.trials_added += usize::from(!trial.practice);
            }
        }
        let (device, gain_db) = db::listeners::sound(self.other, theirs.id)?;
        self.writer.set_sound(own.id, device.as_deref(), gain_db)?;
        self.writer.set_induction(own.id, theirs.induction)?;
        self.fill_in(own, theirs)
    }

    /// Takes what the experimenter noted in the other copy, where this one has nothing.
    fn fill_in(&self, own: &Listener, theirs: &Listener) -> Result<()> {
        let either =
            |own: &String, theirs: &String| if own.is_empty() { theirs } else { own }.clone();
        let profile = Profile {
            group: either(&own.profile.group, &theirs.profile.group),
            experience: either(&own.profile.experience, &theirs.profile.experience),
            notes: either(&own.profile.notes, &theirs.profile.notes),
        };
        self.writer.set_profile(own.id, &profile)?;
        self.writer.set_exclusion(
            own.id,
            own.exclusion_reason.as_deref().or(theirs.exclusion_reason.as_deref()),
        )
    }
}

struct Comparison {
    /// For each of their records, whether it is a graded trial that we have.
    known: Vec<bool>,
    they_have_more: bool,
    we_have_more: bool,
}

impl Comparison {
    fn of(ours: &[Record], theirs: &[Record]) -> Self {
        let mut unmatched: HashMap<Fingerprint, usize> = HashMap::new();
        for fingerprint in ours.iter().filter_map(Record::fingerprint) {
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
        Self { known, they_have_more, we_have_more: unmatched.values().any(|&count| count > 0) }
    }
}
