//! ABX: right and wrong answers, judged by the exact binomial distribution.

use std::collections::HashMap;

use study::Snapshot;

use super::{Analysis, MethodHint, Terms};
use crate::analysis::{Audibility, Detections, Panel, Summary};
use crate::document::{Block, Plot, Table};
use crate::plot::{Axis, ListenerMark, ListenerPlot};
use crate::words::{self, count};
use crate::{ItemFigures, Report};

pub(super) struct Abx;

static TERMS: Terms = Terms {
    grade: "answer",
    mean: "detection rate",
    decimals: 2,
    axis: [0.0, 1.0],
    direction: -1.0,
    procedure: "ABX. A is the reference, B the item, and X one of the two, drawn afresh for each \
                trial. The listener must say which. The number of trials is fixed beforehand, and \
                there is no feedback until the end.",
    treatment: "The detection rate is the share of right answers, and guessing gives 0.5. Its \
                interval is Clopper and Pearson's. Pooling treats all trials as independent, so \
                it speaks of this panel and not of listeners at large.",
    comparison: "A detection rate has no form on the ODG scale, so errors exist only after a \
                 mapping, and are in detection rate. A good metric correlates negatively with it.",
    audibility: "the exact one-sided binomial test of all its trials",
    not_parametric: Some("ABX answers are judged by the binomial test instead"),
    limits: None,
};

/// One listener's answers to one item, or to all of them.
pub(crate) struct Run<'a> {
    pub listener: &'a str,
    pub item: Option<&'a ItemFigures>,
    pub detections: Detections,
}

/// Each listener's pooled answers, followed by those for each item. Empty for other methods.
pub(crate) fn runs(report: &Report) -> Vec<Run<'_>> {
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

impl Analysis for Abx {
    fn terms(&self) -> &'static Terms {
        &TERMS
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

    fn written_grade(&self, grade: f64) -> String {
        if grade > 0.0 { "right" } else { "wrong" }.into()
    }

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

    fn listener_plot(&self, report: &Report) -> Option<Plot> {
        let pooled = runs(report).into_iter().filter(|run| run.item.is_none());
        let pooled: HashMap<_, _> = pooled.map(|run| (run.listener, run.detections)).collect();
        let plot = ListenerPlot {
            title: "Detection by listener",
            caption: "Each listener's share of right answers over all items, with its exact 95 % \
                      interval.",
            axis: Axis::covering("Detection rate", TERMS.axis),
            threshold: (0.5, "guessing"),
        };
        plot.draw(report, |listener, _| {
            let detections = pooled.get(&*listener.code)?;
            Some(ListenerMark {
                value: detections.rate(),
                interval: Some(detections.interval),
                text: format!("{} of {} right", detections.correct, detections.trials),
            })
        })
    }

    fn listener_details(&self, report: &Report) -> Vec<Block> {
        let table = Table::of("Each listener's answers, pooled and by item", runs(report))
            .items(|run| run.item.map(|item| item.id))
            .strong(|run| run.item.is_none())
            .text("Listener", |run| run.item.is_none().then(|| run.listener.to_owned()))
            .text("Item", |run| run.item.map_or("All items".into(), ItemFigures::name))
            .figures("Right", |run| run.detections.correct)
            .figures("Trials", |run| run.detections.trials)
            .figures("Rate", |run| words::number(run.detections.rate(), 2))
            .figures("95 % interval", |run| words::interval(run.detections.interval, 2))
            .figures("p", |run| words::p_value(run.detections.p))
            .note("p is the chance of doing as well by guessing, uncorrected for the number of tests.");
        Vec::from_iter(table.block())
    }

    fn hint(&self, odgs: &[f64]) -> Option<MethodHint> {
        super::hint_if_obvious(odgs, "ABX would only confirm that, and not say how bad they are.")
    }
}
