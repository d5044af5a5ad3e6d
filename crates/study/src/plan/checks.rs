//! Draws a listener's checks, on the excerpts that they would otherwise hear least.

use std::collections::HashMap;

use rand::Rng;
use rand::seq::SliceRandom;

use super::Planner;
use super::unit::Unit;
use crate::error::refuse;
use crate::method::{Draw, Task};
use crate::{CheckKind, ExcerptId, Expected, Item, Known, Result, SystemKind};

impl Planner<'_> {
    /// How many checks of a kind are lacking among `draws`.
    pub(super) fn checks_due<'d>(
        &self,
        kind: CheckKind,
        draws: impl Iterator<Item = &'d Draw>,
    ) -> usize {
        let wanted = match kind {
            CheckKind::Known => self.design.checks.known_trials,
            CheckKind::Attention => self.design.checks.attention_trials,
        };
        let planned = draws.filter(|draw| draw.check.is_some_and(|check| check.kind == kind));
        (wanted as usize).saturating_sub(planned.count())
    }

    /// The checks that a listener lacks whose other trials are `draws`.
    pub(super) fn checks(&self, draws: &[&Draw], random: &mut dyn Rng) -> Result<Vec<Draw>> {
        let mut heard: HashMap<ExcerptId, u32> = HashMap::new();
        for draw in draws {
            *heard.entry(draw.excerpt).or_default() += 1;
        }
        let mut draw_from = |pool: &mut [Unit], random: &mut dyn Rng| {
            pool.shuffle(random);
            let id = |unit: &Unit| self.grid.excerpts[unit.excerpt].id;
            let least = pool.iter().min_by_key(|unit| heard.get(&id(unit)).copied().unwrap_or(0));
            let Some(unit) = least else { return Ok(None) };
            *heard.entry(id(unit)).or_default() += 1;
            let draw = self.draw(&self.due(&[*unit], 1, &HashMap::new()), random)?.concat().pop();
            Ok::<_, crate::Error>(draw.map(|draw| (unit.task.item, draw)))
        };

        let due = |kind| self.checks_due(kind, draws.iter().copied());
        let mut checks = Vec::new();
        // The systems take turns, so that one grade for everything cannot pass them all.
        let mut known: Vec<&Known> = self.design.checks.known.iter().collect();
        known.shuffle(random);
        for known in known.into_iter().cycle().take(due(CheckKind::Known)) {
            let Some((item, draw)) = draw_from(&mut self.units_of(known), random)? else {
                refuse!(
                    "{} is to have a known answer, but no trial can be made of it. Add its audio, or take it out of the checks",
                    known.system
                );
            };
            let (low, high) = match draw.items().next() == Some(item) {
                true => (known.low, known.high),
                false => (1.0 - known.high, 1.0 - known.low),
            };
            checks
                .push(Draw { check: Some(Expected { kind: CheckKind::Known, low, high }), ..draw });
        }
        let mut ordinary = self.cycle.concat();
        for _ in 0..due(CheckKind::Attention) {
            let check = self.procedure.demand(self.design, random);
            checks
                .extend(draw_from(&mut ordinary, random)?.map(|(_, draw)| Draw { check, ..draw }));
        }
        Ok(checks)
    }

    fn units_of(&self, known: &Known) -> Vec<Unit> {
        let items = self.playable().filter(|item| self.grid.system_of(item).name == known.system);
        let unit = |item: &Item| {
            let against = match self.procedure.compares_pairs() {
                true => Some(self.rival(item, known)?.id),
                false => None,
            };
            let task = Task { item: item.id, against };
            Some(Unit { excerpt: item.excerpt, condition: 0, task })
        };
        items.filter_map(unit).collect()
    }

    /// The item against which the known answer is plainest: one with the opposite answer, or the
    /// reference for an item that is to lose, or else any that is tested.
    fn rival(&self, item: &Item, known: &Known) -> Option<&Item> {
        let rank = |other: &Item| {
            let system = self.grid.system_of(other);
            match self.design.checks.known.iter().find(|other| other.system == system.name) {
                Some(other) => (other.low != known.low).then_some(0),
                None if system.kind == SystemKind::HiddenReference => {
                    (known.low == 0.0).then_some(1)
                }
                None => Some(2),
            }
        };
        let others = self.playable().filter(|other| other.excerpt == item.excerpt);
        let ranked = others.filter_map(|other| Some((rank(other)?, other)));
        ranked.min_by_key(|&(rank, _)| rank).map(|(_, other)| other)
    }
}
