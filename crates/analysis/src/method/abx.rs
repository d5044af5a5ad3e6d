//! ABX: right and wrong answers, judged by the exact binomial distribution.

use study::Snapshot;
use tables::words::count;

use super::{Analysis, MethodHint};
use crate::figure::{Explained, Figure};
use crate::grading::{Audibility, Grading, Rules};
use crate::panel::Panel;
use crate::summary::{Detections, Summary};
use crate::{ItemFigures, Report};

#[derive(Debug)]
pub(super) struct Abx;

static RULES: Rules = Rules {
    direction: -1.0,
    not_parametric: Some("ABX answers are judged by the binomial test instead"),
    ..Rules::PLAIN
};

/// One listener's answers to one item, or to all of them.
pub struct Run<'a> {
    pub listener: &'a str,
    pub item: Option<&'a ItemFigures>,
    pub detections: Detections,
}

/// Each listener's pooled answers, followed by those for each item. Empty for other methods.
pub fn runs(report: &Report) -> Vec<Run<'_>> {
    let mut by_listener = vec![Vec::new(); report.snapshot.listeners.len()];
    for (index, item) in report.items.iter().enumerate() {
        for one in report.panel.of_item(index).iter().filter(|_| item.grades.detections.is_some()) {
            by_listener[one.listener].push((Some(item), one.sum as usize, one.repeats));
        }
    }
    let mut runs = Vec::new();
    for (listener, items) in report.snapshot.listeners.iter().zip(by_listener) {
        let pooled =
            (None, items.iter().map(|run| run.1).sum(), items.iter().map(|run| run.2).sum());
        runs.extend(std::iter::once(pooled).chain(items).filter_map(|(item, correct, trials)| {
            Some(Run {
                listener: &listener.code,
                item,
                detections: Detections::new(correct, trials)?,
            })
        }));
    }
    runs
}

fn pooled(panel: &Panel, items: &[usize]) -> Option<Detections> {
    let correct = panel.of_items(items).map(|judgement| judgement.sum as usize).sum();
    Detections::new(correct, panel.of_items(items).map(|judgement| judgement.repeats).sum())
}

impl Grading for Abx {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    fn summarise(&self, panel: &Panel, items: &[usize]) -> Summary {
        let summary = Summary::of_listeners(panel, items);
        let Some(detections) = pooled(panel, items) else { return summary };
        Summary {
            mean: Ok(detections.rate()),
            ci95: Err("the exact interval of a rate is not symmetric".into()),
            interval: Ok(detections.interval),
            detections: Some(detections),
            ..summary
        }
    }

    fn audibility(&self, _: &Snapshot, panel: &Panel, items: &[usize]) -> Option<Audibility> {
        let p = pooled(panel, items).map(|detections| detections.p);
        Some(Audibility::of_p(p.ok_or_else(|| "no answers".into())))
    }

    /// The reference itself would be told by guessing, half of the time.
    fn lower_bound(&self, _: &Snapshot, panel: &Panel, items: &[usize]) -> Figure {
        let Detections { correct, trials, .. } = pooled(panel, items).ok_or("no answers")?;
        Ok(0.5 - stats::highest_rate(correct, trials).explained()?)
    }
}

impl Analysis for Abx {
    fn departures(&self, report: &Report) -> Vec<String> {
        let planned = report.snapshot.design.repeats as usize;
        let runs = report.panel.of_items(&report.groups.all.items);
        let short = runs.filter(|run| run.repeats < planned).count();
        Vec::from_iter((short > 0).then(|| {
            format!(
                "In {} a listener has not finished an item's {planned} trials. A p holds only if \
                 stopping did not depend on the answers.",
                count(short, "case")
            )
        }))
    }

    fn hint(&self, odgs: &[f64]) -> Option<MethodHint> {
        super::hint_if_obvious(odgs, "ABX would only confirm that, and not say how bad they are.")
    }
}
