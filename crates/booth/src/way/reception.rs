//! Consent, the experimenter's questions and the headphone check.

use chrono::Utc;
use study::{Consent, Induction, Intake, Question, Result};

use super::{Booth, Place, refused};
use crate::Tone;
use crate::headphones::{RIGHT_TO_PASS, ROUNDS};

const LONGEST_REPLY: usize = 1000;

impl Booth {
    /// What the listener has yet to do before they may go on. One who has finished is left in peace.
    pub(super) fn due_at_reception(&self) -> Option<Place> {
        let (reception, listener) = (&self.sitting.design.reception, &self.sitting.listener);
        if self.sitting.trials.iter().all(|trial| trial.answered) {
            None
        } else if reception.needs_consent(&listener.intake) {
            Some(Place::Consent)
        } else if !self.open_questions().is_empty() {
            Some(Place::Questions)
        } else {
            // The check comes once the level is set.
            let is_due = reception.headphone_check
                && listener.induction >= Induction::SoundChecked
                && !listener.intake.passed_headphone_check;
            is_due.then_some(Place::HeadphoneCheck { round: 0, right: 0 })
        }
    }

    pub(super) fn open_questions(&self) -> Vec<Question> {
        self.sitting.design.reception.open_questions(&self.sitting.listener.intake)
    }

    pub(super) fn consent(&mut self) -> Result<()> {
        let hash = self.sitting.design.reception.consent_hash();
        let Some(text_hash) = hash.filter(|_| self.place == Place::Consent) else { return Ok(()) };
        self.take_in(|intake| intake.consents.push(Consent { text_hash, given_at: Utc::now() }))
    }

    pub(super) fn reply(&mut self, replies: &[String]) -> Result<()> {
        let questions = self.open_questions();
        let fits = |(question, reply): (&Question, &String)| match reply.trim() {
            "" => !question.required,
            _ if question.choices.is_empty() => reply.chars().count() <= LONGEST_REPLY,
            _ => question.choices.contains(reply),
        };
        if self.place != Place::Questions
            || replies.len() != questions.len()
            || !questions.iter().zip(replies).all(fits)
        {
            return refused("Answer each question that is not optional");
        }
        let asked = questions.into_iter().map(|question| question.text);
        let replies = replies.iter().map(|reply| reply.trim().to_owned());
        self.take_in(|intake| intake.replies.extend(asked.zip(replies)))
    }

    /// The same after a restart, so that a screen that is still up plays what it is judged by.
    pub(super) fn tones(&self, round: usize) -> [Tone; 3] {
        let attempt = self.sitting.listener.intake.headphone_attempts;
        Tone::order(self.sitting.fingerprint([format!("tones {attempt} {round}").as_str()]))
    }

    pub(super) fn choose_quietest(&mut self, button: usize) -> Result<()> {
        let Place::HeadphoneCheck { round, right } = self.place else { return Ok(()) };
        let right = right + usize::from(self.tones(round).get(button) == Some(&Tone::Quiet));
        if round + 1 < ROUNDS {
            self.place = Place::HeadphoneCheck { round: round + 1, right };
            return Ok(());
        }
        self.take_in(|intake| {
            intake.headphone_attempts += 1;
            intake.passed_headphone_check = right >= RIGHT_TO_PASS;
        })
    }

    fn take_in(&mut self, change: impl FnOnce(&mut Intake)) -> Result<()> {
        let mut intake = self.sitting.listener.intake.clone();
        change(&mut intake);
        self.study.lock().change(|writer| writer.add_intake(self.sitting.listener.id, &intake))?;
        self.sitting.listener.intake = intake;
        self.resume()
    }
}
