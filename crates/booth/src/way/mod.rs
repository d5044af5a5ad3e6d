//! The order of the steps: consent, questions, instructions, sound check, headphone check,
//! familiarisation, practice, trials and rests.

mod answer;
mod reception;
mod sounds;

use std::time::Duration;

use chrono::Utc;
use study::{CheckKind, Error, Induction, PlannedTrial, Result, Sitting, Store};

use crate::{
    Briefing, Heard, Phrase, Reply, Request, SharedStudy, Step, TrialStep, View, headphones,
};

/// The levels that a listener may choose.
pub const GAINS_DB: std::ops::RangeInclusive<f64> = -60.0..=12.0;

pub struct Booth {
    study: SharedStudy,
    store: Store,
    sitting: Sitting,
    place: Place,
    may_skip_familiarisation: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Place {
    Consent,
    Questions,
    Instructions,
    SoundCheck,
    HeadphoneCheck { round: usize, right: usize },
    Familiarisation(usize),
    Practice(usize),
    Feedback(usize, Vec<Phrase>),
    Rest { before: usize },
    Trial(usize),
    Thanks,
}

fn refused<T>(why: &str) -> Result<T> {
    Err(Error::Refused(why.to_owned()))
}

impl Booth {
    /// Opens at the listener's next step. A new code adds a listener. With `skip_induction` the
    /// trials come at once, and the study records that.
    pub fn enter(study: impl Into<SharedStudy>, code: &str, skip_induction: bool) -> Result<Self> {
        let study = study.into();
        let sitting = study.lock().seat(code, skip_induction)?;
        let store = study.lock().store().clone();
        // A PIN means that an experimenter is in charge.
        let may_skip_familiarisation = !sitting.needs_pin;
        let mut booth =
            Self { study, store, sitting, place: Place::Instructions, may_skip_familiarisation };
        booth.check_files()?;
        booth.resume()?;
        Ok(booth)
    }

    /// For a listener who is not the experimenter, and has nobody to ask.
    pub fn require_familiarisation(&mut self) {
        self.may_skip_familiarisation = false;
    }

    /// Any request can be sent again: that changes nothing, and gets the present view.
    pub fn ask(&mut self, request: Request, heard: Option<Heard>) -> Result<Reply> {
        let here = self.name_of(&self.place);
        match request {
            Request::GoOn { at } if at == here => self.go_on()?,
            Request::Consent { at } if at == here => self.consent()?,
            Request::Replies { at, replies } if at == here => self.reply(&replies)?,
            Request::Quietest { at, button } if at == here => self.choose_quietest(button)?,
            Request::View
            | Request::GoOn { .. }
            | Request::Consent { .. }
            | Request::Replies { .. }
            | Request::Quietest { .. } => {}
            Request::SkipFamiliarisation => self.skip_familiarisation()?,
            Request::SetGain { gain_db } => self.set_gain(gain_db)?,
            Request::Readiness { response } => {
                return Ok(Reply::Readiness(self.readiness(&response, heard.as_ref())));
            }
            Request::Answer { at, response, .. } if self.has_stored(&at, &response)? => {}
            Request::Answer { at, response, comment } if at == here => {
                self.answer(&response, &comment, heard)?;
            }
            Request::Answer { .. } => return refused(answer::TOO_LATE),
        }
        let (step, at) = (self.step()?, self.name_of(&self.place));
        let view = View { briefing: self.briefing(), step, at, gain_db: self.sound()?.1 };
        Ok(Reply::View(Box::new(view)))
    }

    pub fn briefing(&self) -> Briefing {
        let Sitting { design, method, procedure, .. } = &self.sitting;
        Briefing {
            listener: self.sitting.listener.code.clone(),
            method: *method,
            instructions: design.instructions.clone(),
            attribute: design.attribute.clone(),
            question: design.question_for(*method).to_owned(),
            rating: design.rating(*method),
            allow_neither: design.allow_neither,
            hear_to_end: procedure.suits_crowds(),
            restart_on_switch: self.restarts_on_switch(),
            needs_pin: self.sitting.needs_pin,
            may_skip_familiarisation: self.may_skip_familiarisation,
            language: (&design.reception).into(),
        }
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The length of each half of a switch.
    pub fn fade(&self) -> Duration {
        self.sitting.procedure.fade()
    }

    /// Whether each button plays from the beginning, and not from where the last one was.
    pub fn restarts_on_switch(&self) -> bool {
        self.sitting.design.restarts(self.sitting.method)
    }

    /// Tells of an attention trial, and of no other check.
    fn attention(&self, trial: &PlannedTrial) -> Option<Phrase> {
        let expected = trial.draw.check.filter(|check| check.kind == CheckKind::Attention)?;
        let answer = self.sitting.procedure.demanded(&self.sitting.design, expected)?;
        let told = Phrase::new("To show that you are paying attention, choose {answer}.");
        Some(told.with("answer", answer))
    }

    pub fn step(&self) -> Result<Step> {
        let Sitting { practice, trials, .. } = &self.sitting;
        let trial = |trials: &[PlannedTrial], index: usize, feedback| {
            let slots = trials[index].draw.slots.iter();
            Step::Trial(TrialStep {
                practice: trials[index].practice,
                number: index + 1,
                total: trials.len(),
                labels: slots.map(|slot| slot.label().to_owned()).collect(),
                attention: self.attention(&trials[index]),
                feedback,
            })
        };
        Ok(match &self.place {
            Place::Consent => Step::Consent { text: self.sitting.design.reception.consent.clone() },
            Place::Questions => Step::Questions { questions: self.open_questions() },
            Place::Instructions => Step::Instructions,
            Place::HeadphoneCheck { round, .. } => Step::HeadphoneCheck {
                number: round + 1,
                total: headphones::ROUNDS,
                labels: headphones::LABELS.map(String::from).into(),
                failed_before: self.sitting.listener.intake.headphone_attempts > 0,
            },
            Place::SoundCheck => Step::SoundCheck { channels: self.channels() },
            &Place::Familiarisation(index) => {
                let versions =
                    (1..self.stimuli().len()).map(|number| format!("Processed {number}"));
                let labels = std::iter::once("Reference".to_owned()).chain(versions).collect();
                Step::Familiarisation { number: index + 1, total: self.excerpts().len(), labels }
            }
            &Place::Practice(index) => trial(practice, index, None),
            Place::Feedback(index, feedback) => trial(practice, *index, Some(feedback.clone())),
            &Place::Trial(index) => trial(trials, index, None),
            &Place::Rest { before } => Step::Rest {
                seconds_left: self.rest_left(before),
                answered: before,
                total: trials.len(),
            },
            Place::Thanks => Step::Thanks { closing_words: self.closing_words()? },
        })
    }

    /// Leaves any step that asks for no answer.
    pub fn go_on(&mut self) -> Result<()> {
        match self.place {
            Place::Instructions => self.reach(Induction::Instructed),
            Place::SoundCheck => self.reach(Induction::SoundChecked),
            Place::Familiarisation(index) if index + 1 < self.excerpts().len() => {
                self.place = Place::Familiarisation(index + 1);
                Ok(())
            }
            Place::Familiarisation(_) | Place::Feedback(..) => self.reach(Induction::Familiarised),
            Place::Rest { before } => self.show_trial(before),
            Place::Practice(_) | Place::Trial(_) => refused("Answer this trial first"),
            Place::Consent | Place::Questions | Place::HeadphoneCheck { .. } | Place::Thanks => {
                Ok(())
            }
        }
    }

    /// Goes straight to the trials, and records that the familiarisation was skipped.
    pub fn skip_familiarisation(&mut self) -> Result<()> {
        if !self.may_skip_familiarisation {
            return refused("The familiarisation is part of this test");
        }
        if self.sitting.listener.induction.is_over() {
            Ok(())
        } else {
            self.reach(Induction::Skipped)
        }
    }

    /// The device and the gain in dB that this listener last chose.
    pub fn sound(&self) -> Result<(Option<String>, f64)> {
        self.study.lock().sound(self.sitting.listener.id)
    }

    pub fn set_device(&mut self, device: Option<&str>) -> Result<()> {
        let (_, gain_db) = self.sound()?;
        self.study
            .lock()
            .change(|writer| writer.set_sound(self.sitting.listener.id, device, gain_db))
    }

    fn set_gain(&mut self, gain_db: f64) -> Result<()> {
        if self.place != Place::SoundCheck || !GAINS_DB.contains(&gain_db) {
            return refused("The level is set in the sound check");
        }
        let (listener, (device, _)) = (self.sitting.listener.id, self.sound()?);
        self.study.lock().change(|writer| writer.set_sound(listener, device.as_deref(), gain_db))
    }

    pub fn accepts_pin(&self, pin: &str) -> Result<bool> {
        self.study.lock().accepts_pin(pin)
    }

    fn reach(&mut self, induction: Induction) -> Result<()> {
        self.study
            .lock()
            .change(|writer| writer.set_induction(self.sitting.listener.id, induction))?;
        self.sitting.listener.induction = induction;
        self.resume()
    }

    /// Goes to the first step that the study has no record of.
    fn resume(&mut self) -> Result<()> {
        if let Some(place) = self.due_at_reception() {
            self.place = place;
            return Ok(());
        }
        let practice = self.sitting.practice.iter().position(|trial| !trial.answered);
        self.place = match (self.sitting.listener.induction, practice) {
            (Induction::NotStarted, _) => Place::Instructions,
            (Induction::Instructed, _) => Place::SoundCheck,
            (Induction::SoundChecked, _) if self.sitting.procedure.suits_crowds() => {
                return self.reach(Induction::Familiarised);
            }
            (Induction::SoundChecked, _) => Place::Familiarisation(0),
            (Induction::Familiarised, Some(index)) => Place::Practice(index),
            (Induction::Familiarised, None) => return self.reach(Induction::Complete),
            (Induction::Skipped | Induction::Complete, _) => match self.next_in_trials() {
                Place::Trial(index) => return self.show_trial(index),
                other => other,
            },
        };
        Ok(())
    }

    fn next_in_trials(&self) -> Place {
        match self.sitting.trials.iter().position(|trial| !trial.answered) {
            None => Place::Thanks,
            Some(index) if self.rest_left(index) > 0 => Place::Rest { before: index },
            Some(index) => Place::Trial(index),
        }
    }

    fn show_trial(&mut self, index: usize) -> Result<()> {
        let trial = &mut self.sitting.trials[index];
        self.study.lock().change(|writer| writer.start_trial(trial.id))?;
        trial.started_at.get_or_insert_with(Utc::now);
        self.place = Place::Trial(index);
        Ok(())
    }

    /// Seconds of rest still due before the trial at `index`. Time away from the booth counts.
    fn rest_left(&self, index: usize) -> u32 {
        let Sitting { sessions, trials, design, .. } = &self.sitting;
        let starts_a_session = index > 0 && sessions[index] != sessions[index - 1];
        if !starts_a_session || trials[index].started_at.is_some() {
            return 0;
        }
        let Some(since) = trials[index - 1].answered_at else { return 0 };
        let rested = (Utc::now() - since).num_seconds().clamp(0, i64::from(u32::MAX));
        design.rest_seconds.saturating_sub(rested as u32)
    }

    fn trial_at(&self, place: &Place) -> Option<&PlannedTrial> {
        match *place {
            Place::Practice(index) | Place::Feedback(index, _) => self.sitting.practice.get(index),
            Place::Trial(index) => self.sitting.trials.get(index),
            _ => None,
        }
    }

    fn open_trial(&self, place: &Place) -> Option<&PlannedTrial> {
        self.trial_at(place).filter(|trial| !trial.answered)
    }

    /// The name changes with what the step shows or plays, but not with the draw. So a screen that
    /// outlives a change of the study cannot answer for something that it never had.
    fn name_of(&self, place: &Place) -> String {
        let Sitting { design, listener, .. } = &self.sitting;
        let (name, mut parts) = match *place {
            Place::Consent => ("consent".into(), vec![design.reception.consent.clone()]),
            Place::Questions => ("questions".into(), vec![format!("{:?}", self.open_questions())]),
            Place::Instructions => ("instructions".into(), vec![]),
            Place::SoundCheck => ("sound-check".into(), vec![]),
            Place::HeadphoneCheck { round, .. } => (
                format!("headphones-{round}"),
                vec![listener.intake.headphone_attempts.to_string()],
            ),
            Place::Familiarisation(index) => (format!("familiarisation-{index}"), vec![]),
            // Feedback has its trial's name, since the same stimuli play on.
            Place::Practice(index) | Place::Feedback(index, _) => {
                (format!("practice-{index}"), vec![])
            }
            Place::Rest { before } => (format!("rest-{before}"), vec![]),
            Place::Trial(index) => (format!("trial-{index}"), vec![]),
            Place::Thanks => ("thanks".into(), vec![]),
        };
        parts.extend(self.trial_at(place).map(|trial| trial.id.0.to_string()));
        parts.extend(self.stimuli_at(place).into_iter().map(|stimulus| stimulus.hash));
        format!("{name}-{:08x}", self.sitting.fingerprint(parts.iter().map(String::as_str)))
    }

    fn closing_words(&self) -> Result<Option<Phrase>> {
        let mut grades = Vec::new();
        for trial in &self.sitting.trials {
            grades.extend(self.study.lock().grades_of(trial.id)?.into_iter().flatten());
        }
        Ok(self.sitting.procedure.closing_words(&grades))
    }
}
