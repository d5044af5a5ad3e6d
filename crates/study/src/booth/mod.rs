//! One listener's way through the test: instructions, sound check, familiarisation, practice,
//! trials and rests. It knows no window and no sound device.

mod answer;
mod step;

use std::time::Duration;

use chrono::Utc;
use rand::rand_core::UnwrapErr;
use rand::rngs::SysRng;

pub use crate::method::Response;
pub use answer::Heard;
pub use step::{Briefing, Step, TrialStep};

use crate::db::trials::PlannedTrial;
use crate::error::refuse;
use crate::method::{Draw, Procedure, Source};
use crate::plan::{Planner, listening_sessions};
use crate::{
    Design, ExcerptId, Grid, Induction, ListenerId, Result, Stimulus, Store, Study, SystemKind, db,
};

/// As many as the largest MUSHRA trial has, which is what the screen and the player can hold.
const MOST_LABELLED_VERSIONS: usize = 12;

pub struct Booth {
    study: Study,
    listener: ListenerId,
    briefing: Briefing,
    procedure: &'static dyn Procedure,
    design: Design,
    grid: Grid,
    practice: Vec<PlannedTrial>,
    trials: Vec<PlannedTrial>,
    /// The number of the listening session of each of `trials`.
    sessions: Vec<u32>,
    place: Place,
}

#[derive(Debug, Clone, PartialEq)]
enum Place {
    Instructions,
    SoundCheck,
    Familiarisation(usize),
    Practice(usize),
    Feedback(usize, String),
    Rest { before: usize },
    Trial(usize),
    Thanks,
}

impl Booth {
    /// Opens at the listener's next step. A new code adds a listener. With `skip_induction` the
    /// trials come at once, and the study records that.
    pub fn enter(mut study: Study, code: &str, skip_induction: bool) -> Result<Self> {
        let (listener, induction, briefing, procedure, design, grid, plan) =
            study.change(|writer| {
                let connection = writer.connection;
                let mut listener = db::listeners::get(connection, writer.listener(code, false)?)?;
                if !listener.induction.is_over() && (skip_induction || listener.answered > 0) {
                    listener.induction = Induction::Skipped;
                }
                // Always written, so that a study that cannot be saved is found before anyone listens.
                writer.set_induction(listener.id, listener.induction)?;
                let (design, grid) = (db::design::design(connection)?, writer.grid()?);
                let planner = Planner::new(writer.method(), &design, &grid)?;
                planner.complete(writer, &listener, &mut UnwrapErr(SysRng))?;
                let briefing = Briefing {
                    listener: listener.code,
                    method: writer.method(),
                    instructions: design.instructions.clone(),
                    attribute: design.attribute.clone(),
                    needs_pin: db::design::has_pin(connection)?,
                };
                let plan = db::trials::of_listener(connection, listener.id)?;
                Ok((
                    listener.id,
                    listener.induction,
                    briefing,
                    planner.procedure,
                    design,
                    grid,
                    plan,
                ))
            })?;
        let (mut practice, trials): (Vec<_>, Vec<_>) =
            plan.into_iter().partition(|trial| trial.practice);
        practice.truncate(design.practice_trials as usize);
        let answered = trials.iter().take_while(|trial| trial.answered);
        let held = answered.map(|trial| trial.listening_session.unwrap_or(1)).collect();
        let sessions = listening_sessions(held, trials.len(), &design);
        let place = Place::Instructions;
        let mut booth = Self {
            study,
            listener,
            briefing,
            procedure,
            design,
            grid,
            practice,
            trials,
            sessions,
            place,
        };
        booth.check_files()?;
        match induction {
            Induction::NotStarted => {}
            Induction::Instructed => booth.place = Place::SoundCheck,
            Induction::SoundChecked => booth.place = Place::Familiarisation(0),
            Induction::Familiarised => booth.go_to_practice()?,
            Induction::Skipped | Induction::Complete => booth.go_to_trials()?,
        }
        Ok(booth)
    }

    pub fn briefing(&self) -> &Briefing {
        &self.briefing
    }

    pub fn store(&self) -> &Store {
        self.study.store()
    }

    /// The length of each half of a switch.
    pub fn fade(&self) -> Duration {
        self.procedure.fade()
    }

    pub fn step(&self) -> Result<Step> {
        let trial = |trials: &[PlannedTrial], index: usize, feedback| {
            Step::Trial(TrialStep {
                practice: trials[index].practice,
                number: index + 1,
                total: trials.len(),
                labels: trials[index]
                    .draw
                    .slots
                    .iter()
                    .map(|slot| slot.label().to_owned())
                    .collect(),
                feedback,
            })
        };
        Ok(match &self.place {
            Place::Instructions => Step::Instructions,
            Place::SoundCheck => Step::SoundCheck {
                channels: self.references().map(|reference| reference.channels).fold(2, u32::max),
            },
            &Place::Familiarisation(index) => {
                let versions =
                    (1..self.stimuli().len()).map(|number| format!("Processed {number}"));
                let labels = std::iter::once("Reference".to_owned()).chain(versions).collect();
                Step::Familiarisation { number: index + 1, total: self.excerpts().len(), labels }
            }
            &Place::Practice(index) => trial(&self.practice, index, None),
            Place::Feedback(index, feedback) => {
                trial(&self.practice, *index, Some(feedback.clone()))
            }
            &Place::Trial(index) => trial(&self.trials, index, None),
            &Place::Rest { before } => Step::Rest {
                seconds_left: self.rest_left(before),
                answered: before,
                total: self.trials.len(),
            },
            Place::Thanks => Step::Thanks { closing_words: self.closing_words()? },
        })
    }

    /// What lies behind this step's buttons, the reference first. For the player only.
    pub fn stimuli(&self) -> Vec<Stimulus> {
        match self.place {
            Place::SoundCheck => self.references().next().cloned().into_iter().collect(),
            Place::Familiarisation(index) => self.labelled_stimuli(self.excerpts()[index]),
            Place::Practice(index) | Place::Feedback(index, _) => {
                self.stimuli_of(&self.practice[index].draw)
            }
            Place::Trial(index) => self.stimuli_of(&self.trials[index].draw),
            Place::Instructions | Place::Rest { .. } | Place::Thanks => Vec::new(),
        }
    }

    /// The stimuli of the trial that comes next, to be loaded ahead.
    pub fn stimuli_ahead(&self) -> Vec<Stimulus> {
        let current = self.open_trial().map(|trial| trial.id);
        let practice = if matches!(self.place, Place::Trial(_) | Place::Rest { .. }) {
            &[]
        } else {
            &self.practice[..]
        };
        let mut ahead = practice
            .iter()
            .chain(&self.trials)
            .filter(|trial| !trial.answered && Some(trial.id) != current);
        ahead.next().map(|trial| self.stimuli_of(&trial.draw)).unwrap_or_default()
    }

    /// Leaves any step that asks for no answer.
    pub fn go_on(&mut self) -> Result<()> {
        match self.place {
            Place::Instructions => self.reach(Induction::Instructed, Place::SoundCheck),
            Place::SoundCheck => self.reach(Induction::SoundChecked, Place::Familiarisation(0)),
            Place::Familiarisation(index) if index + 1 < self.excerpts().len() => {
                self.place = Place::Familiarisation(index + 1);
                Ok(())
            }
            Place::Familiarisation(_) | Place::Feedback(..) => self.go_to_practice(),
            Place::Rest { before } => self.show_trial(before),
            Place::Practice(_) | Place::Trial(_) => refuse!("Answer this trial first"),
            Place::Thanks => Ok(()),
        }
    }

    /// Goes straight to the trials, and records that the familiarisation was skipped. A PIN
    /// means that an experimenter is in charge, and then that is not for the listener to decide.
    pub fn skip_familiarisation(&mut self) -> Result<()> {
        if self.briefing.needs_pin {
            refuse!("The familiarisation is part of this test");
        }
        if matches!(self.place, Place::Trial(_) | Place::Rest { .. } | Place::Thanks) {
            return Ok(());
        }
        self.study.change(|writer| writer.set_induction(self.listener, Induction::Skipped))?;
        self.go_to_trials()
    }

    /// The device and the gain in dB that this listener last chose.
    pub fn sound(&self) -> Result<(Option<String>, f64)> {
        self.study.read(|connection| db::listeners::sound(connection, self.listener))
    }

    pub fn set_sound(&mut self, device: Option<&str>, gain_db: f64) -> Result<()> {
        self.study.change(|writer| writer.set_sound(self.listener, device, gain_db))
    }

    pub fn accepts_pin(&self, pin: &str) -> Result<bool> {
        self.study.read(|connection| db::design::accepts_pin(connection, pin))
    }

    fn reach(&mut self, induction: Induction, place: Place) -> Result<()> {
        self.study.change(|writer| writer.set_induction(self.listener, induction))?;
        self.place = place;
        Ok(())
    }

    fn go_to_practice(&mut self) -> Result<()> {
        if let Some(index) = self.practice.iter().position(|trial| !trial.answered) {
            return self.reach(Induction::Familiarised, Place::Practice(index));
        }
        self.study.change(|writer| writer.set_induction(self.listener, Induction::Complete))?;
        self.go_to_trials()
    }

    fn go_to_trials(&mut self) -> Result<()> {
        match self.next_in_trials() {
            Place::Trial(index) => self.show_trial(index),
            other => {
                self.place = other;
                Ok(())
            }
        }
    }

    fn next_in_trials(&self) -> Place {
        match self.trials.iter().position(|trial| !trial.answered) {
            None => Place::Thanks,
            Some(index) if self.rest_left(index) > 0 => Place::Rest { before: index },
            Some(index) => Place::Trial(index),
        }
    }

    fn show_trial(&mut self, index: usize) -> Result<()> {
        self.study.change(|writer| writer.start_trial(self.trials[index].id))?;
        self.trials[index].started_at.get_or_insert_with(Utc::now);
        self.place = Place::Trial(index);
        Ok(())
    }

    /// Seconds of rest still due before the trial at `index`. Time away from the booth counts.
    fn rest_left(&self, index: usize) -> u32 {
        let starts_a_session = index > 0 && self.sessions[index] != self.sessions[index - 1];
        if !starts_a_session || self.trials[index].started_at.is_some() {
            return 0;
        }
        let Some(since) = self.trials[index - 1].answered_at else { return 0 };
        let rested = (Utc::now() - since).num_seconds().clamp(0, i64::from(u32::MAX));
        self.design.rest_seconds.saturating_sub(rested as u32)
    }

    fn open_trial(&self) -> Option<&PlannedTrial> {
        match self.place {
            Place::Practice(index) => self.practice.get(index),
            Place::Trial(index) => self.trials.get(index),
            _ => None,
        }
    }

    /// The listener's excerpts in the study's order, which tells nothing of the order of trials.
    fn excerpts(&self) -> Vec<ExcerptId> {
        let mut excerpts: Vec<_> = self.trials.iter().map(|trial| trial.draw.excerpt).collect();
        excerpts.sort_unstable();
        excerpts.dedup();
        excerpts
    }

    fn reference(&self, excerpt: ExcerptId) -> Option<&Stimulus> {
        self.grid.excerpt(excerpt)?.reference.as_ref()
    }

    fn references(&self) -> impl Iterator<Item = &Stimulus> {
        self.excerpts().into_iter().filter_map(|excerpt| self.reference(excerpt))
    }

    fn stimuli_of(&self, draw: &Draw) -> Vec<Stimulus> {
        let stimulus = |source| match source {
            Source::Reference | Source::HiddenReference => self.reference(draw.excerpt),
            Source::Item(item) => self.grid.item(item)?.stimulus.as_ref(),
        };
        draw.slots.iter().filter_map(|slot| stimulus(slot.source)).cloned().collect()
    }

    /// The versions go in the order of their hashes, so that a number does not hint at a system.
    fn labelled_stimuli(&self, excerpt: ExcerptId) -> Vec<Stimulus> {
        let trials = self.trials.iter().filter(|trial| trial.draw.excerpt == excerpt);
        let items =
            trials.flat_map(|trial| trial.draw.items()).filter_map(|item| self.grid.item(item));
        let processed =
            items.filter(|item| self.grid.system_of(item).kind != SystemKind::HiddenReference);
        let mut versions: Vec<&Stimulus> =
            processed.filter_map(|item| item.stimulus.as_ref()).collect();
        versions.sort_by_key(|stimulus| &stimulus.hash);
        versions.dedup();
        versions.truncate(MOST_LABELLED_VERSIONS);
        self.reference(excerpt).into_iter().chain(versions).cloned().collect()
    }

    /// Finds a missing file now, not an hour into the test. Contents are checked as they load.
    fn check_files(&self) -> Result<()> {
        let open = self.trials.iter().filter(|trial| !trial.answered);
        let mut paths = open
            .flat_map(|trial| self.stimuli_of(&trial.draw))
            .map(|stimulus| self.store().path(&stimulus));
        paths
            .find(|path| !path.is_file())
            .map_or(Ok(()), |path| Err(crate::Error::StimulusMissing(path)))
    }

    fn closing_words(&self) -> Result<Option<String>> {
        let mut grades = Vec::new();
        self.study.read(|connection| {
            for trial in &self.trials {
                let (_, raw) = db::answers::of_trial(connection, trial.id)?;
                grades.extend(raw.iter().filter_map(|raw| raw.grade));
            }
            Ok(self.procedure.closing_words(&grades))
        })
    }
}
