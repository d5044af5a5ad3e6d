//! Each listener's own order and draws, stored before their first trial.

mod order;
mod share;

use std::collections::{BTreeMap, HashMap};

use rand::Rng;
use rand::seq::SliceRandom;
use serde::Serialize;

use crate::db::trials::PlannedTrial;
use crate::error::refuse;
use crate::method::{Draw, Due, Procedure};
use crate::{Design, Grid, Item, ItemId, Listener, Method, Result, Study, SystemKind, Writer, db};

/// Time spent on a trial besides listening.
const GRADING_SECONDS: f64 = 10.0;

/// What the design asks of one listener.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Workload {
    pub trials: usize,
    pub listening_sessions: usize,
    /// An estimate, from the excerpts' lengths. It includes the practice and the rests.
    pub minutes: f64,
    /// How many listeners it takes to have every item graded once.
    pub listeners_to_cover: usize,
}

pub(crate) struct Planner<'a> {
    pub procedure: &'static dyn Procedure,
    pub design: &'a Design,
    pub grid: &'a Grid,
}

impl<'a> Planner<'a> {
    pub fn new(method: Method, design: &'a Design, grid: &'a Grid) -> Result<Self> {
        let Some(procedure) = method.rules().procedure() else {
            refuse!("{} grades can be imported, but not collected in the booth", method.name());
        };
        if let Some(ends) = design.scale {
            refuse!("The study's grades run from {ends}, a scale that the booth does not have");
        }
        Ok(Self { procedure, design, grid })
    }

    /// Gives a listener the trials that they lack. A trial that was shown keeps its place and its
    /// draw, and a plan that is complete is left alone.
    pub fn complete(
        &self,
        writer: &Writer,
        listener: &Listener,
        random: &mut dyn Rng,
    ) -> Result<()> {
        let (practice, plan): (Vec<_>, Vec<_>) =
            db::trials::of_listener(writer.connection, listener.id)?
                .into_iter()
                .partition(|trial| trial.practice);
        let items = share::of_seat(self, listener.seat, &times_planned(&plan));
        if items.is_empty() {
            refuse!(
                "There is nothing to listen to yet. Add excerpts, and at least one system, first"
            );
        }
        if !self.due(&items, self.design.repeats, &times_planned(&plan)).is_empty() {
            let (shown, unshown): (Vec<_>, Vec<_>) =
                plan.into_iter().partition(|trial| trial.answered || trial.started_at.is_some());
            for trial in unshown {
                writer.drop_trial(trial.id)?;
            }
            let due = self.due(&items, self.design.repeats, &times_planned(&shown));
            let runs = self.draw(&due, random)?;
            let previous = shown.last().map(|trial| trial.draw.excerpt);
            for draw in
                order::arrange(runs, |run| run[0].excerpt, previous, random).iter().flatten()
            {
                writer.append_trial(listener.id, false, draw, None)?;
            }
        }
        if !listener.induction.is_over() {
            let missing = (self.design.practice_trials as usize).saturating_sub(practice.len());
            for draw in self.practice(&items, random)?.iter().skip(practice.len()).take(missing) {
                writer.append_trial(listener.id, true, draw, None)?;
            }
        }
        Ok(())
    }

    fn due(&self, items: &[&Item], times: u32, planned: &HashMap<ItemId, u32>) -> Vec<Due> {
        let mut by_excerpt: BTreeMap<usize, Vec<(ItemId, u32)>> = BTreeMap::new();
        for item in items {
            let left = times.saturating_sub(planned.get(&item.id).copied().unwrap_or(0));
            if left > 0 {
                by_excerpt.entry(item.excerpt).or_default().push((item.id, left));
            }
        }
        let due = |(index, items): (usize, _)| {
            let playable = self
                .grid
                .items
                .iter()
                .filter(|item| item.excerpt == index && item.stimulus.is_some());
            let kinds = playable.map(|item| (self.grid.system_of(item).kind, item.id));
            let controls = kinds.filter(|&(kind, _)| kind != SystemKind::Tested).collect();
            let excerpt = &self.grid.excerpts[index];
            Due { excerpt: excerpt.id, name: excerpt.name.clone(), items, controls }
        };
        by_excerpt.into_iter().map(due).collect()
    }

    fn draw(&self, due: &[Due], random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        let runs: Result<Vec<_>> = due.iter().map(|due| self.procedure.draw(due, random)).collect();
        Ok(runs?.into_iter().flatten().collect())
    }

    /// Candidates for practice. The lowest bitrates come first, since a listener learns most from
    /// a fault that they can hear.
    fn practice(&self, items: &[&Item], random: &mut dyn Rng) -> Result<Vec<Draw>> {
        let mut draws = self.draw(&self.due(items, 1, &HashMap::new()), random)?.concat();
        draws.shuffle(random);
        draws.sort_by_cached_key(|draw| {
            let items = draw.items().filter_map(|item| self.grid.item(item));
            let bitrates = items.filter_map(|item| self.grid.system_of(item).bitrate_kbps);
            bitrates.fold(f64::INFINITY, f64::min) as u64
        });
        Ok(draws)
    }

    fn workload(&self) -> Result<Workload> {
        let items = share::of_seat(self, 0, &HashMap::new());
        let due = self.due(&items, self.design.repeats, &HashMap::new());
        let draws = self.draw(&due, &mut rand::rng())?.concat();
        let seconds = |draw: &Draw| {
            let reference =
                self.grid.excerpt(draw.excerpt).and_then(|excerpt| excerpt.reference.as_ref());
            let one_pass =
                reference.map_or(0.0, |stimulus| stimulus.seconds()) * draw.slots.len() as f64;
            one_pass * self.procedure.typical_passes() + GRADING_SECONDS
        };
        let practice = draws.iter().take(self.design.practice_trials as usize);
        let listening_sessions = draws.len().div_ceil(self.design.trials_per_session as usize);
        let rests =
            listening_sessions.saturating_sub(1) as f64 * f64::from(self.design.rest_seconds);
        Ok(Workload {
            trials: draws.len(),
            listening_sessions,
            minutes: (draws.iter().chain(practice).map(seconds).sum::<f64>() + rests) / 60.0,
            listeners_to_cover: share::seats_to_cover(self),
        })
    }
}

/// The listening session, from 1, of each of `trials`, going on from those that are `answered`.
/// Sessions are of even length, so that 16 trials are 8 and 8, not 15 and 1.
pub(crate) fn listening_sessions(answered: Vec<u32>, trials: usize, design: &Design) -> Vec<u32> {
    let mut sessions = answered;
    let mut number = sessions.last().copied().unwrap_or(1);
    let mut start = sessions.partition_point(|&earlier| earlier < number);
    while sessions.len() < trials {
        let left = trials - start;
        let length = left.div_ceil(left.div_ceil(design.trials_per_session as usize));
        start = sessions.len().max(start + length);
        sessions.resize(start, number);
        number += 1;
    }
    sessions
}

fn times_planned(trials: &[PlannedTrial]) -> HashMap<ItemId, u32> {
    let mut times = HashMap::new();
    for trial in trials {
        let mut items: Vec<ItemId> = trial.draw.items().collect();
        // ABX has its item twice in a trial when X is B.
        items.dedup();
        for item in items {
            *times.entry(item).or_default() += 1;
        }
    }
    times
}

impl Study {
    /// What the design asks of each listener.
    pub fn workload(&self) -> Result<Workload> {
        Planner::new(self.method()?, &self.design()?, &self.grid()?)?.workload()
    }
}
