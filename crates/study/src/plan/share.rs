//! Balanced shares, for a study too large for one person.
//!
//! The material is laid out in one cycle, and each seat takes the next stretch of it. So every item
//! is graded equally often, to within one, and booths need not know of each other.

use std::collections::HashMap;

use super::unit::{Unit, diagonals};
use super::{Planner, votes};
use crate::method::{Procedure, Task};
use crate::{Design, Grid, Result};

impl Planner<'_> {
    /// How many entries of the cycle each listener gets.
    pub(super) fn share(&self) -> usize {
        let Design { share, votes, trials_per_session, repeats, ref checks, .. } = *self.design;
        let session = (trials_per_session.saturating_sub(checks.trials()) / repeats).max(1);
        let share = share.or(votes.map(|_| session));
        share.map_or(self.cycle.len(), |share| self.cycle.len().min(share as usize))
    }

    /// What one seat judges. What is already `planned` stays, should the material have grown.
    /// `count_votes` is called only if the design deals by them, and something is left to deal.
    pub(super) fn of_seat(
        &self,
        seat: u32,
        planned: &HashMap<Task, u32>,
        count_votes: impl FnOnce() -> Result<HashMap<Task, u32>>,
    ) -> Result<Vec<Unit>> {
        let (mut cycle, share) = (self.cycle.clone(), self.share());
        if share < cycle.len() {
            cycle.rotate_left(seat as usize * share % self.cycle.len());
            let is_planned =
                |units: &Vec<Unit>| units.iter().any(|it| planned.contains_key(&it.task));
            let hand: Vec<Unit> =
                cycle.iter().filter(|it| is_planned(it)).flatten().copied().collect();
            if self.design.votes.is_some() && hand.len() < share {
                return Ok(votes::deal(&cycle.concat(), &count_votes()?, hand, share));
            }
            cycle.sort_by_key(|units| !is_planned(units));
            cycle.truncate(share);
        }
        Ok(cycle.concat())
    }

    /// How many more listeners it takes to bring everything from these `votes` to the design's.
    pub(super) fn seats_to_cover(&self, votes: &HashMap<Task, u32>) -> usize {
        let wanted = self.design.votes.unwrap_or(1);
        let has = |units: &Vec<Unit>| votes.get(&units[0].task).copied().unwrap_or(0);
        let lacking = self.cycle.iter().map(|units| wanted.saturating_sub(has(units)) as usize);
        let total = lacking.clone().sum::<usize>().div_ceil(self.share().max(1));
        // No listener gives one item two votes.
        lacking.fold(total, usize::max)
    }
}

/// What is dealt out as one: a single task, or all those of an excerpt.
pub(super) fn cycle(
    procedure: &dyn Procedure,
    design: &Design,
    grid: &Grid,
) -> Result<Vec<Vec<Unit>>> {
    let conditions = procedure.conditions(design, grid)?;
    let playable = grid.items.iter().filter(|item| item.stimulus.is_some());
    let cells: HashMap<_, _> =
        playable.map(|item| ((item.excerpt, item.system), item.id)).collect();
    let unit = |(excerpt, condition): (usize, usize)| {
        let item = *cells.get(&(excerpt, conditions[condition].system))?;
        let task = match conditions[condition].against {
            Some(other) => Task::pair(item, *cells.get(&(excerpt, other))?),
            None => Task { item, against: None },
        };
        Some(Unit { excerpt, condition, task })
    };
    let mut units: Vec<Unit> =
        diagonals(grid.excerpts.len(), conditions.len()).filter_map(unit).collect();
    if procedure.shares_whole_excerpts() {
        units.sort_by_key(|unit| unit.excerpt);
        return Ok(units.chunk_by(|a, b| a.excerpt == b.excerpt).map(<[_]>::to_vec).collect());
    }
    Ok(units.into_iter().map(|unit| vec![unit]).collect())
}
