//! Merging one listener. Under one code, a copy may be ahead of the other; if each has answers that
//! the other lacks, two booths have used the code, and that is a clash.

use rusqlite::Connection;

use super::material::Translation;
use super::records::{Comparison, Record};
use super::{Merged, OnClash};
use crate::{Listener, Profile, Result, Writer, db};

pub(super) struct Merger<'a> {
    pub writer: &'a Writer<'a>,
    pub other: &'a Connection,
    pub translation: &'a Translation,
    /// Plans that were made under another design are of no use here.
    pub has_same_design: bool,
    pub on_clash: OnClash,
    pub merged: &'a mut Merged,
}

impl Merger<'_> {
    pub fn bring_over(&mut self, theirs: &Listener) -> Result<()> {
        let translated = |mut record: Record| {
            record.trial.draw = self.translation.draw(&record.trial.draw)?;
            Some(record)
        };
        let mut records: Vec<Record> =
            Record::all_of(self.other, theirs.id)?.into_iter().filter_map(translated).collect();
        let uids = db::listeners::uids(self.other, theirs.id)?;
        // Two people who were given one code also share its uid, so their answers must tell.
        let namesakes = db::listeners::known_by(self.writer.connection, &uids)?;
        for &own in &namesakes {
            let own = db::listeners::get(self.writer.connection, own)?;
            let comparison = Comparison::of(self.writer.connection, &own, theirs, &records)?;
            if comparison.is_one_person() {
                return self.catch_up(&own, theirs, records, &comparison);
            }
            comparison.drop_shared(&mut records);
        }
        if db::listeners::was_erased(self.writer.connection, &uids)? {
            let code = &theirs.code;
            self.merged.notes.push(if namesakes.is_empty() {
                format!("{code} was erased from this study, and stays out. Erase them in that copy too.")
            } else {
                format!("Its {code} stays out: someone of that code was erased from this study, and it may be them.")
            });
            return Ok(());
        }

        for number in 1.. {
            let code =
                if number == 1 { theirs.code.clone() } else { format!("{}-{number}", theirs.code) };
            let Some(own) = db::listeners::find(self.writer.connection, &code)? else {
                return self.add(theirs, &code, &records);
            };
            let own = db::listeners::get(self.writer.connection, own)?;
            let comparison = Comparison::of(self.writer.connection, &own, theirs, &records)?;
            // A numbered code is this listener's only if an earlier merge made it for them.
            let is_theirs = own.simulated == theirs.simulated && (number == 1 || own.answered > 0);
            if !comparison.they_have_more || is_theirs && !comparison.we_have_more {
                return self.catch_up(&own, theirs, records, &comparison);
            }
            comparison.drop_shared(&mut records);
        }
        Ok(())
    }

    pub fn note_erasures(&mut self) -> Result<()> {
        for listener in self.writer.listeners()? {
            let uids = db::listeners::uids(self.writer.connection, listener.id)?;
            if !db::listeners::was_erased(self.other, &uids)?
                || !db::listeners::known_by(self.other, &uids)?.is_empty()
            {
                continue;
            }
            let code = &listener.code;
            self.merged.notes.push(match db::listeners::known_by(self.writer.connection, &uids)?[..] {
                [_] => format!("{code} was erased from that copy. Erase them here too, if they asked for it."),
                _ => format!("{code} or a namesake was erased from that copy. Find out which before you erase either."),
            });
        }
        Ok(())
    }

    /// For one person in both copies.
    fn catch_up(
        &mut self,
        own: &Listener,
        theirs: &Listener,
        mut records: Vec<Record>,
        comparison: &Comparison,
    ) -> Result<()> {
        if comparison.they_have_more {
            let mut known = comparison.known.iter();
            records.retain(|_| known.next() == Some(&false));
            return self.continue_with(own, theirs, &records);
        }
        // The exclusion may have been lifted here since an earlier merge.
        if let (None, Some(reason)) = (&own.exclusion_reason, &theirs.exclusion_reason) {
            self.merged.notes.push(format!(
                "{} is excluded in that copy ({reason}), and stays in here.",
                theirs.code
            ));
        }
        self.fill_in(own, theirs)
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
        let own = db::listeners::get(self.writer.connection, own)?;
        if self.has_same_design {
            self.continue_with(&own, theirs, records)
        } else {
            self.fill_in(&own, theirs)
        }
    }

    /// The copy that is ahead also has the rest of the plan, and the practice that counted.
    fn continue_with(&mut self, own: &Listener, theirs: &Listener, new: &[Record]) -> Result<()> {
        for trial in db::trials::of_listener(self.writer.connection, own.id)? {
            if trial.practice || !trial.answered {
                self.writer.drop_trial(trial.id)?;
            }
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
        let exclusion = own.exclusion_reason.as_deref().or(theirs.exclusion_reason.as_deref());
        self.writer.set_exclusion(own.id, exclusion)?;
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
        for uid in db::listeners::uids(self.other, theirs.id)? {
            self.writer.add_alias(own, &uid)?;
        }
        self.writer.add_intake(own.id, &theirs.intake)?;
        self.writer.copy_links(self.other, theirs.id, own.id)?;
        self.writer.set_profile(own.id, &profile)
    }
}
