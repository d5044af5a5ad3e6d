//! ABX: right and wrong answers, judged by the exact binomial distribution.

use std::collections::HashMap;

use analysis::{ItemFigures, Report, abx_runs as runs};
use plot::{Axis, Plot};
use tables::words;

use super::Terms;
use super::listener_plot::{ListenerMark, ListenerPlot};
use crate::document::{Block, Table};

pub(super) static TERMS: Terms = Terms {
    grade: "answer",
    mean: "detection rate",
    decimals: 2,
    axis: [0.0, 1.0],
    procedure: "ABX. A is the reference, B the item, and X one of the two, drawn afresh for each \
                trial. The listener must say which. The number of trials is fixed beforehand, and \
                there is no feedback until the end.",
    treatment: "The detection rate is the share of right answers, and guessing gives 0.5. Its \
                interval is Clopper and Pearson's. Pooling treats all trials as independent, so \
                it speaks of this panel and not of listeners at large.",
    comparison: "A detection rate has no form on the ODG scale, so errors exist only after a \
                 mapping, and are in detection rate. A good metric correlates negatively with it.",
    audibility: "the exact one-sided binomial test of all its trials",
    written_grade: |grade| if grade > 0.0 { "right" } else { "wrong" }.into(),
    listener_plot,
    listener_details,
    ..Terms::PLAIN
};

fn listener_plot(report: &Report) -> Option<Plot> {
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

fn listener_details(report: &Report) -> Vec<Block> {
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
