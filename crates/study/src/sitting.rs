//! What the booth reads and writes for one listener.

use std::collections::BTreeSet;

use rand::rand_core::UnwrapErr;
use rand::rngs::SysRng;
use sha2::{Digest, Sha256};

use crate::db::answers::RawGrade;
use crate::error::refuse;
use crate::method::{Draw, Procedure};
use crate::plan::{Planner, listening_sessions};
use crate::{
    Answer, Design, ExcerptId, Grid, Induction, Link, Listener, ListenerId, Listening, Method,
    OpenLink, Pass, PlannedTrial, Result, Stimulus, Study, TrialId, Writer, db,
};

/// A listener's plan, and the study as it stood when they sat down.
pub struct Sitting {
    pub listener: Listener,
    pub method: Method,
    pub procedure: &'static dyn Procedure,
    pub design: Design,
    /// With the items of this listener's excerpts only, since a server holds hundreds of these.
    pub grid: Grid,
    pub needs_pin: bool,
    pub practice: Vec<PlannedTrial>,
    pub trials: Vec<PlannedTrial>,
    /// The number of the listening session of each of `trials`.
    pub sessions: Vec<u32>,
}

impl Sitting {
    pub fn reference(&self, excerpt: ExcerptId) -> Option<&Stimulus> {
        self.grid.excerpt(excerpt)?.reference.as_ref()
    }

    pub fn stimuli_of(&self, draw: &Draw) -> Vec<Stimulus> {
        draw.stimuli(&self.grid).cloned().collect()
    }

    /// A number that stands for `parts`, and tells the listener nothing of them: it is mixed with
    /// their uid, which they do not know.
    pub fn fingerprint<'a>(&self, parts: impl IntoIterator<Item = &'a str>) -> u32 {
        let mut hasher = Sha256::new_with_prefix(&self.listener.uid);
        for part in parts.into_iter().collect::<BTreeSet<_>>() {
            hasher.update(Sha256::digest(part));
        }
        hasher.finalize()[..4].iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
    }
}

impl Study {
    /// Completes the listener's plan. A new code adds a listener.
    pub fn seat(&mut self, code: &str, skip_induction: bool) -> Result<Sitting> {
        self.change(|writer| {
            let (connection, method) = (writer.connection, writer.method());
            let mut listener = db::listeners::get(connection, writer.listener(code, false)?)?;
            if !listener.induction.is_over() && (skip_induction || listener.answered > 0) {
                listener.induction = Induction::Skipped;
            }
            // Always written, so that a study that cannot be saved is found before anyone listens.
            writer.set_induction(listener.id, listener.induction)?;
            // A MOS study of format 1 did not rate its references.
            writer.update_hidden_references()?;
            let (design, mut grid) = (db::design::design(connection)?, writer.grid()?);
            let planner = Planner::new(method, &design, &grid)?;
            planner.complete(writer, &listener, &mut UnwrapErr(SysRng))?;
            let (procedure, plan) =
                (planner.procedure, db::trials::of_listener(connection, listener.id)?);
            let heard: BTreeSet<_> = plan.iter().map(|trial| trial.draw.excerpt).collect();
            grid.items.retain(|item| heard.contains(&grid.excerpts[item.excerpt].id));
            grid.items.shrink_to_fit();
            let (mut practice, trials): (Vec<_>, Vec<_>) =
                plan.into_iter().partition(|trial| trial.practice);
            practice.truncate(design.practice_trials as usize);
            let answered = trials.iter().take_while(|trial| trial.answered);
            let held = answered.map(|trial| trial.listening_session.unwrap_or(1)).collect();
            Ok(Sitting {
                sessions: listening_sessions(held, trials.len(), &design),
                needs_pin: db::design::has_pin(connection)?,
                procedure,
                listener,
                method,
                design,
                grid,
                practice,
                trials,
            })
        })
    }

    /// The device and the gain in dB that this listener last chose.
    pub fn sound(&self, listener: ListenerId) -> Result<(Option<String>, f64)> {
        self.read(|connection| db::listeners::sound(connection, listener))
    }

    pub fn accepts_pin(&self, pin: &str) -> Result<bool> {
        self.read(|connection| db::design::accepts_pin(connection, pin))
    }

    /// The listeners' links that still work, in the order of their codes.
    pub fn links(&self) -> Result<Vec<Link>> {
        self.read(db::links::all)
    }

    pub fn open_links(&self) -> Result<Vec<OpenLink>> {
        self.read(db::links::all_open)
    }

    /// `None` for a secret that is unknown or withdrawn.
    pub fn pass(&self, secret: &str) -> Result<Option<Pass>> {
        self.read(|connection| db::links::pass(connection, secret))
    }

    /// The grade behind each button of an answered trial.
    pub fn grades_of(&self, trial: TrialId) -> Result<Vec<Option<f64>>> {
        let (_, raw) = self.read(|connection| db::answers::of_trial(connection, trial))?;
        Ok(raw.iter().map(|raw| raw.grade).collect())
    }
}

impl Writer<'_> {
    /// Stores an answer, if the trial is still open and still has the stimuli that were `played`.
    pub fn answer_trial(
        &self,
        trial: TrialId,
        played: &[Stimulus],
        answer: &Answer,
        grades: impl Iterator<Item = (Option<f64>, Listening)>,
    ) -> Result<()> {
        let awaited = db::trials::awaited_audio(self.connection, trial)?;
        if !awaited.iter().eq(played.iter().map(|stimulus| &stimulus.hash)) {
            refuse!(
                "Another program has answered or changed this trial. Leave the booth and enter it again"
            );
        }
        let raw = |(grade, heard)| RawGrade { grade, imported_sdg: None, listening: Some(heard) };
        self.insert_answer(trial, answer, &grades.map(raw).collect::<Vec<_>>())
    }
}
