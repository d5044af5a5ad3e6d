//! MOS and DMOS: each item is rated by itself, and a reference as one more system.

use std::collections::{BTreeMap, BTreeSet};

use study::{Snapshot, SystemKind};
use tables::words::{agreeing, count};

use super::{Analysis, unchecked};
use crate::Report;
use crate::grading::{Grading, Rules};
use crate::panel::Panel;

#[derive(Debug)]
pub(super) struct Rating;

static RULES: Rules = Rules { reference_is_a_system: true, model_leads: true, ..Rules::PLAIN };

impl Grading for Rating {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    /// A listener seldom hears one excerpt twice, so their two means may be of different ones.
    fn differences(&self, snapshot: &Snapshot, panel: &Panel, items: &[usize]) -> Option<Vec<f64>> {
        let grid = &snapshot.grid;
        let is_reference =
            |&item: &usize| grid.system_of(&grid.items[item]).kind == SystemKind::HiddenReference;
        let mut references = Vec::from_iter((0..grid.items.len()).filter(is_reference));
        references.first()?;
        let excerpts = BTreeSet::from_iter(items.iter().map(|&item| grid.items[item].excerpt));
        references.retain(|&item| excerpts.contains(&grid.items[item].excerpt));
        let shared = BTreeSet::from_iter(references.iter().map(|&item| grid.items[item].excerpt));
        let own = items.iter().copied().filter(|&item| shared.contains(&grid.items[item].excerpt));
        let of_reference = BTreeMap::from_iter(panel.listener_means(&references));
        let less = |(listener, mean): (usize, f64)| Some(mean - of_reference.get(&listener)?);
        Some(panel.listener_means(&Vec::from_iter(own)).into_iter().filter_map(less).collect())
    }
}

impl Analysis for Rating {
    fn departures(&self, report: &Report) -> Vec<String> {
        let short =
            report.snapshot.design.votes.filter(|_| report.votes.is_some()).and_then(|votes| {
                let is_short = |&item: &usize| {
                    let given = report.panel.of_item(item).iter().map(|one| one.repeats);
                    report.items[item].is_compared && given.sum::<usize>() < votes as usize
                };
                let short = (0..report.items.len()).filter(is_short).count();
                (short > 0).then(|| {
                    format!(
                        "{} {} fewer than the {} planned, from the listeners who are kept.",
                        count(short, "item"),
                        agreeing(short, "has", "have"),
                        count(votes as usize, "vote")
                    )
                })
            });
        short.into_iter().chain(unchecked(report)).collect()
    }
}
