//! Checking an answer and putting it on disk.

use chrono::Utc;

use super::{Booth, Place, Response};
use crate::db::answers::RawGrade;
use crate::error::refuse;
use crate::method::{Graded, Slot};
use crate::{Answer, Error, Listening, Playback, Result, db};

/// What the player really played during a trial.
#[derive(Debug, Clone, PartialEq)]
pub struct Heard {
    /// One for each button.
    pub stimuli: Vec<Listening>,
    pub playback: Playback,
}

impl Booth {
    /// Commits an answer to the trial on screen, with a full sync, and moves on. `number` is that
    /// trial's, so that an answer sent twice cannot land on the next one. On an error nothing has
    /// changed, and the same answer can be sent again.
    pub fn answer(
        &mut self,
        number: usize,
        response: &Response,
        comment: &str,
        heard: Heard,
    ) -> Result<()> {
        let (trial, index) = match (self.open_trial(), &self.place) {
            (Some(trial), &(Place::Practice(index) | Place::Trial(index)))
                if index + 1 == number =>
            {
                (trial.clone(), index)
            }
            _ => refuse!("This trial has already been answered"),
        };
        let slots = &trial.draw.slots;
        let grades = self.check(slots, response, &heard.stimuli).map_err(Error::Refused)?;

        let now = Utc::now();
        let answer = Answer {
            answered_at: Some(now),
            listening_session: (!trial.practice).then(|| self.sessions[index]),
            comment: comment.trim().to_owned(),
            playback: Some(heard.playback),
            ..Answer::default()
        };
        let raw = |(&grade, listening)| RawGrade {
            grade,
            imported_sdg: None,
            listening: Some(listening),
        };
        let raw_grades: Vec<RawGrade> = grades.iter().zip(heard.stimuli).map(raw).collect();

        self.set_answered(trial.practice, index, Some(now));
        let next = if trial.practice {
            Place::Feedback(index, self.feedback(slots, &grades))
        } else {
            self.next_in_trials()
        };
        let played: Vec<_> = self.stimuli_of(&trial.draw).into_iter().map(|one| one.hash).collect();
        let saved = self.study.change(|writer| {
            if db::trials::awaited_audio(writer.connection, trial.id)? != played {
                refuse!("Another program has answered or changed this trial. Leave the booth and enter it again");
            }
            writer.insert_answer(trial.id, &answer, &raw_grades)?;
            match next {
                Place::Trial(following) => writer.start_trial(self.trials[following].id),
                _ => Ok(()),
            }
        });
        match saved {
            Ok(()) => self.place = next,
            Err(_) => self.set_answered(trial.practice, index, None),
        }
        saved
    }

    /// What keeps `response` from being accepted, in words for the listener.
    pub fn missing(&self, response: &Response, heard: &[Listening]) -> Option<String> {
        self.check(&self.open_trial()?.draw.slots, response, heard).err()
    }

    fn check(
        &self,
        slots: &[Slot],
        response: &Response,
        heard: &[Listening],
    ) -> Result<Vec<Option<f64>>, String> {
        let is_unheard = |&index: &usize| heard.get(index).is_none_or(|one| one.seconds <= 0.0);
        let unheard: Vec<&str> =
            (0..slots.len()).filter(is_unheard).map(|index| slots[index].label()).collect();
        match unheard.split_last() {
            None => self.procedure.grade(&self.design, slots, response),
            Some((only, [])) => Err(format!("Listen to {only}")),
            Some((last, others)) => Err(format!("Listen to {} and {last}", others.join(", "))),
        }
    }

    fn set_answered(&mut self, practice: bool, index: usize, at: Option<chrono::DateTime<Utc>>) {
        let trial = if practice { &mut self.practice[index] } else { &mut self.trials[index] };
        (trial.answered, trial.answered_at) = (at.is_some(), at);
    }

    fn feedback(&self, slots: &[Slot], grades: &[Option<f64>]) -> String {
        let kind =
            |slot: &Slot| Some(self.grid.system_of(self.grid.item(slot.source.item()?)?).kind);
        let graded = slots.iter().zip(grades).map(|(slot, &grade)| Graded {
            label: slot.label(),
            kind: kind(slot),
            grade,
        });
        self.procedure.feedback(&graded.collect::<Vec<_>>())
    }
}
