//! Checking an answer and putting it on disk.

use chrono::Utc;
use study::method::{Draw, Graded, Slot};
use study::{Answer, Error, PlannedTrial, Result, Sitting};

use super::{Booth, Place, refused};
use crate::{Heard, Phrase, Readiness, Response, Sound};

pub(super) const TOO_LATE: &str = "This trial has already been answered";
const LONGEST_COMMENT: usize = 2000;
/// How much of a stimulus that has ended must have been played. Fades may not be counted.
const LEAST_PLAYED: f64 = 0.9;

impl Booth {
    /// Commits an answer to the trial on screen, with a full sync, and moves on. On an error nothing
    /// has changed, and the same answer can be sent again.
    pub fn answer(
        &mut self,
        response: &Response,
        comment: &str,
        heard: Option<Heard>,
    ) -> Result<()> {
        let (Some(trial), &(Place::Practice(index) | Place::Trial(index))) =
            (self.open_trial(&self.place).cloned(), &self.place)
        else {
            return refused(TOO_LATE);
        };
        let grades = self
            .check(&trial.draw, response, heard.as_ref())
            .map_err(|missing| Error::Refused(missing.to_string()))?;
        let (listening, mut playback) = heard.map(|heard| (heard.stimuli, heard.playback)).unzip();
        let (listening, played) = (listening.unwrap_or_default(), self.stimuli());
        let rate = self.programme().buttons.first().map(Sound::rate);
        if let Some(playback) = &mut playback
            && played.iter().any(|stimulus| Some(stimulus.sample_rate) != rate)
        {
            playback.resampled = Some(true);
        }
        let answer = Answer {
            answered_at: Some(Utc::now()),
            listening_session: (!trial.practice).then(|| self.sitting.sessions[index]),
            comment: comment.trim().chars().take(LONGEST_COMMENT).collect(),
            playback,
            ..Answer::default()
        };

        self.set_answered(trial.practice, index, answer.answered_at);
        let next = if trial.practice {
            Place::Feedback(index, self.feedback(&trial.draw.slots, &grades))
        } else {
            self.next_in_trials()
        };
        let saved = self.study.lock().change(|writer| {
            writer.answer_trial(trial.id, &played, &answer, grades.into_iter().zip(listening))?;
            match next {
                Place::Trial(following) => writer.start_trial(self.sitting.trials[following].id),
                _ => Ok(()),
            }
        });
        match saved {
            Ok(()) => self.place = next,
            Err(_) => self.set_answered(trial.practice, index, None),
        }
        saved?;
        match &self.place {
            Place::Feedback(_, told) if told.is_empty() => self.go_on(),
            _ => Ok(()),
        }
    }

    /// Whether the trial named `at` already has this very answer, whose reply may have been lost.
    pub(super) fn has_stored(&self, at: &str, response: &Response) -> Result<bool> {
        let Sitting { practice, trials, procedure, design, .. } = &self.sitting;
        let last = |trials: &[PlannedTrial]| trials.iter().rposition(|trial| trial.answered);
        let places = [last(practice).map(Place::Practice), last(trials).map(Place::Trial)];
        let named = places.into_iter().flatten().find(|place| self.name_of(place) == at);
        let Some(trial) = named.and_then(|place| self.trial_at(&place)) else { return Ok(false) };
        let stored = self.study.lock().grades_of(trial.id)?;
        Ok(procedure.grade(design, &trial.draw.slots, response) == Ok(stored))
    }

    pub(super) fn readiness(&self, response: &Response, heard: Option<&Heard>) -> Readiness {
        let trial = self.open_trial(&self.place);
        Readiness {
            heard: self.heard_enough(heard),
            missing: trial.and_then(|trial| self.check(&trial.draw, response, heard).err()),
        }
    }

    /// For each button that the player has told of.
    fn heard_enough(&self, heard: Option<&Heard>) -> Vec<bool> {
        let Some(Heard { stimuli: listening, ended, .. }) = heard else { return Vec::new() };
        let stimuli = self.stimuli();
        let is_enough = |index: usize| match stimuli.get(index) {
            Some(stimulus) if self.sitting.procedure.suits_crowds() => {
                ended.get(index) == Some(&true)
                    && listening[index].seconds >= LEAST_PLAYED * stimulus.seconds()
            }
            _ => listening[index].seconds > 0.0,
        };
        (0..listening.len()).map(is_enough).collect()
    }

    fn check(
        &self,
        Draw { slots, .. }: &Draw,
        response: &Response,
        heard: Option<&Heard>,
    ) -> Result<Vec<Option<f64>>, Phrase> {
        let Sitting { procedure, design, .. } = &self.sitting;
        let heard = self.heard_enough(heard);
        let is_unheard = |&index: &usize| heard.get(index) != Some(&true);
        let unheard: Vec<&str> =
            (0..slots.len()).filter(is_unheard).map(|index| slots[index].label()).collect();
        match unheard.as_slice() {
            [] => procedure.grade(design, slots, response),
            [first, ..] if procedure.suits_crowds() => {
                Err(Phrase::new("Listen to {label} to its end").with("label", first))
            }
            [only] => Err(Phrase::new("Listen to {label}").with("label", only)),
            [others @ .., last] => Err(Phrase::new("Listen to {labels} and {label}")
                .with("labels", others.join(", "))
                .with("label", last)),
        }
    }

    fn set_answered(&mut self, practice: bool, index: usize, at: Option<chrono::DateTime<Utc>>) {
        let trials = if practice { &mut self.sitting.practice } else { &mut self.sitting.trials };
        (trials[index].answered, trials[index].answered_at) = (at.is_some(), at);
    }

    fn feedback(&self, slots: &[Slot], grades: &[Option<f64>]) -> Vec<Phrase> {
        let grid = &self.sitting.grid;
        let kind = |slot: &Slot| Some(grid.system_of(grid.item(slot.source.item()?)?).kind);
        let graded = slots.iter().zip(grades).map(|(slot, &grade)| Graded {
            label: slot.label(),
            kind: kind(slot),
            grade,
        });
        self.sitting.procedure.feedback(&graded.collect::<Vec<_>>())
    }
}
