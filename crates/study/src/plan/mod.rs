//! Each listener's own order and draws, stored before their first trial.

mod checks;
mod order;
mod share;
#[cfg(test)]
mod tests;
mod unit;
mod votes;

use std::collections::{BTreeMap, HashMap, HashSet};

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use serde::Serialize;

use crate::db::trials::PlannedTrial;
use crate::error::refuse;
use crate::method::{Draw, Due, Procedure, Task};
use crate::{CheckKind, Design, Grid, Item, ItemId, Listener, Method, Result, Study, Writer, db};
use unit::Unit;

/// Time spent on a trial besides listening.
const GRADING_SECONDS: f64 = 10.0;
/// The same, where one click answers it.
const RATING_SECONDS: f64 = 3.0;

/// What the design asks of one listener.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Workload {
    pub trials: usize,
    pub listening_sessions: usize,
    /// An estimate, from the excerpts' lengths. It includes the practice and the rests.
    pub minutes: f64,
    /// How many listeners it takes to have every item graded once, or as often as the design's
    /// votes ask.
    pub listeners_to_cover: usize,
    /// In a design with votes: how many must yet begin, if all who have begun and still count finish.
    pub listeners_lacking: Option<usize>,
}

pub(crate) struct Planner<'a> {
    pub procedure: &'static dyn Procedure,
    design: &'a Design,
    grid: &'a Grid,
    cycle: Vec<Vec<Unit>>,
}

impl<'a> Planner<'a> {
    pub fn new(method: Method, design: &'a Design, grid: &'a Grid) -> Result<Self> {
        if let (Some(ends), None) = (design.scale, design.rating(method)) {
            refuse!("The study's grades run from {ends}, a scale that the booth does not have");
        }
        let procedure = method.rules().procedure();
        Ok(Self { procedure, design, grid, cycle: share::cycle(procedure, design, grid)? })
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
        let planned = self.times_planned(&plan);
        let count_votes = || db::votes::count(writer.connection, &self.design.checks);
        let units = self.of_seat(listener.seat, &planned, count_votes)?;
        if units.is_empty() {
            let systems =
                if self.procedure.compares_pairs() { "two systems" } else { "one system" };
            refuse!(
                "There is nothing to listen to yet. Add excerpts, and at least {systems}, first"
            );
        }
        let lacks = |kind| self.checks_due(kind, plan.iter().map(|trial| &trial.draw)) > 0;
        if !self.due(&units, self.design.repeats, &planned).is_empty()
            || lacks(CheckKind::Known)
            || lacks(CheckKind::Attention)
        {
            let (shown, unshown): (Vec<_>, Vec<_>) =
                plan.into_iter().partition(|trial| trial.answered || trial.started_at.is_some());
            for trial in unshown {
                writer.drop_trial(trial.id)?;
            }
            let runs = self.after(&shown, &units, random)?;
            let previous = shown.last().map(|trial| trial.draw.excerpt);
            for draw in
                order::arrange(runs, |run| run[0].excerpt, previous, random).iter().flatten()
            {
                writer.append_trial(listener.id, false, draw, None)?;
            }
        }
        if !listener.induction.is_over() {
            let missing = (self.design.practice_trials as usize).saturating_sub(practice.len());
            for draw in self.practice(&units, random)?.iter().skip(practice.len()).take(missing) {
                writer.append_trial(listener.id, true, draw, None)?;
            }
        }
        Ok(())
    }

    /// The runs of trials, checks among them, that are to follow those `shown`.
    fn after(
        &self,
        shown: &[PlannedTrial],
        units: &[Unit],
        random: &mut dyn Rng,
    ) -> Result<Vec<Vec<Draw>>> {
        let due = self.due(units, self.design.repeats, &self.times_planned(shown));
        let mut runs = self.draw(&due, random)?;
        let others = shown.iter().map(|trial| &trial.draw).chain(runs.iter().flatten());
        let checks = self.checks(&Vec::from_iter(others), random)?;
        runs.extend(checks.into_iter().map(|check| vec![check]));
        Ok(runs)
    }

    fn playable(&self) -> impl Iterator<Item = &'a Item> + use<'a> {
        self.grid.items.iter().filter(|item| item.stimulus.is_some())
    }

    fn due(&self, units: &[Unit], times: u32, planned: &HashMap<Task, u32>) -> Vec<Due> {
        let mut by_excerpt: BTreeMap<usize, Vec<(Task, u32)>> = BTreeMap::new();
        for unit in units {
            let left = times.saturating_sub(planned.get(&unit.task).copied().unwrap_or(0));
            if left > 0 {
                by_excerpt.entry(unit.excerpt).or_default().push((unit.task, left));
            }
        }
        let due = |(index, tasks): (usize, _)| {
            let items = self.playable().filter(|item| item.excerpt == index);
            let kinds = items.map(|item| (self.grid.system_of(item).kind, item.id));
            let controls = kinds.filter(|&(kind, _)| !kind.is_tested()).collect();
            let excerpt = &self.grid.excerpts[index];
            Due { excerpt: excerpt.id, name: excerpt.name.clone(), tasks, controls }
        };
        by_excerpt.into_iter().map(due).collect()
    }

    fn draw(&self, due: &[Due], random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        let runs: Result<Vec<_>> = due.iter().map(|due| self.procedure.draw(due, random)).collect();
        Ok(runs?.into_iter().flatten().collect())
    }

    /// Candidates for practice. The lowest bitrates come first, since a listener learns most from
    /// a fault that they can hear.
    fn practice(&self, units: &[Unit], random: &mut dyn Rng) -> Result<Vec<Draw>> {
        let units = match self.procedure.suits_crowds() {
            true => &self.sample(units, random),
            false => units,
        };
        let mut draws = self.draw(&self.due(units, 1, &HashMap::new()), random)?.concat();
        draws.shuffle(random);
        draws.sort_by_cached_key(|draw| {
            let items = draw.items().filter_map(|item| self.grid.item(item));
            let bitrates = items.filter_map(|item| self.grid.system_of(item).bitrate_kbps);
            bitrates.fold(f64::INFINITY, f64::min) as u64
        });
        Ok(draws)
    }

    /// Practice that shows the range of the systems, if it can be on other excerpts than `own`.
    fn sample(&self, own: &[Unit], random: &mut dyn Rng) -> Vec<Unit> {
        let heard: HashSet<usize> = own.iter().map(|unit| unit.excerpt).collect();
        let mut units = self.cycle.concat();
        units.rotate_left(random.random_range(0..self.cycle.len()));
        units.sort_by_key(|unit| heard.contains(&unit.excerpt));
        units.truncate(self.design.practice_trials as usize);
        units
    }

    /// Checks are no votes.
    fn times_planned(&self, trials: &[PlannedTrial]) -> HashMap<Task, u32> {
        let mut times = HashMap::new();
        for trial in trials.iter().filter(|trial| trial.draw.check.is_none()) {
            let mut items: Vec<ItemId> = trial.draw.items().collect();
            // ABX has its item twice in a trial when X is B.
            items.dedup();
            let tasks = match items[..] {
                [a, b] if self.procedure.compares_pairs() => vec![Task::pair(a, b)],
                _ => items.iter().map(|&item| Task { item, against: None }).collect(),
            };
            for task in tasks {
                *times.entry(task).or_default() += 1;
            }
        }
        times
    }

    fn workload(&self, votes: Option<HashMap<Task, u32>>) -> Result<Workload> {
        let none = HashMap::new();
        let units = self.of_seat(0, &none, || Ok(HashMap::new()))?;
        let draws = match units.is_empty() {
            true => Vec::new(),
            false => self.after(&[], &units, &mut rand::rng())?.concat(),
        };
        let grading = if self.procedure.suits_crowds() { RATING_SECONDS } else { GRADING_SECONDS };
        let seconds = |draw: &Draw| {
            let one_pass: f64 = draw.stimuli(self.grid).map(|stimulus| stimulus.seconds()).sum();
            one_pass * self.procedure.typical_passes() + grading
        };
        let practice = draws.iter().take(self.design.practice_trials as usize);
        let listening_sessions = draws.len().div_ceil(self.design.trials_per_session as usize);
        let rests =
            listening_sessions.saturating_sub(1) as f64 * f64::from(self.design.rest_seconds);
        Ok(Workload {
            trials: draws.len(),
            listening_sessions,
            minutes: (draws.iter().chain(practice).map(seconds).sum::<f64>() + rests) / 60.0,
            listeners_to_cover: self.seats_to_cover(&none).max(1),
            listeners_lacking: votes.map(|votes| self.seats_to_cover(&votes)),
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

impl Study {
    /// What the design asks of each listener.
    pub fn workload(&self) -> Result<Workload> {
        let design = self.design()?;
        let count = |_| self.read(|connection| db::votes::count(connection, &design.checks));
        let votes = design.votes.map(count).transpose()?;
        Planner::new(self.method()?, &design, &self.grid()?)?.workload(votes)
    }
}
