//! Preference: which of two items was the better. An item's mean is its share of wins.

use stats::SIGNIFICANCE;
use study::Snapshot;
use tables::words::{p_clause, percent};

use super::{Analysis, unchecked};
use crate::figure::Figure;
use crate::grading::{Grading, Rules};
use crate::panel::Panel;
use crate::{ItemFigures, Metric, Preferences, Report};

#[derive(Debug)]
pub(super) struct Preference;

static RULES: Rules = Rules {
    not_parametric: Some("preferences are judged by their own tests instead"),
    reference_is_a_system: true,
    ..Rules::PLAIN
};

impl Grading for Preference {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    fn differences(&self, _: &Snapshot, _: &Panel, _: &[usize]) -> Option<Vec<f64>> {
        None
    }

    fn lower_bound(&self, _: &Snapshot, _: &Panel, _: &[usize]) -> Figure {
        Err("a preference says which is better, and not by how much".into())
    }
}

impl Analysis for Preference {
    fn preferences(
        &self,
        snapshot: &Snapshot,
        kept: &dyn Fn(usize) -> bool,
        items: &[ItemFigures],
        metrics: &[Metric],
    ) -> Option<Preferences> {
        Some(Preferences::new(snapshot, kept, items, metrics))
    }

    fn cautions(&self, report: &Report) -> Vec<String> {
        let bias = report.preferences.as_ref().and_then(|all| {
            let p = all.sides.p_listeners().ok().filter(|&p| p < SIGNIFICANCE)?;
            Some(format!(
                "Listeners chose A in {} of their decided trials ({}). The sides were drawn, so \
                 this favours no system, but it hides small differences.",
                percent(all.sides.listener_share().ok()?),
                p_clause(p)
            ))
        });
        Vec::from_iter(bias)
    }

    fn departures(&self, report: &Report) -> Vec<String> {
        Vec::from_iter(unchecked(report))
    }
}
