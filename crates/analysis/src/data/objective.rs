//! The JSON's `objective`, `delta_rate` and `worse`.

use super::records::Records;
use crate::{Predicted, Report};

/// The key of the items' mean grades, which no imported metric can take.
const GRADES: &str = "mean";

/// The rows of every metric, each with that metric's key.
fn rows<'a, T: 'a>(report: &'a Report, of: fn(&Predicted) -> &Vec<T>) -> Vec<(&'a str, &'a T)> {
    let metrics = report.objective.metrics.iter();
    metrics.flat_map(|all| of(all).iter().map(|row| (all.metric.key.as_str(), row))).collect()
}

pub(super) fn systems(report: &Report) -> Records {
    let mut rows = rows(report, |all| &all.systems);
    rows.sort_by_key(|(_, row)| row.system);
    let systems = &report.groups.systems;
    Records::of(rows)
        .with("system", |(_, row)| systems[row.system].name.clone())
        .with("codec", |(_, row)| systems[row.system].codec.clone())
        .with("bitrate", |(_, row)| systems[row.system].bitrate)
        .with("metric", |(metric, _)| *metric)
        .with("n", |(_, row)| row.n)
        .with("mean", |(_, row)| row.mean)
        .with("worst", |(_, row)| row.worst.clone().map(|(_, score)| score))
        .with("worst_excerpt", |(_, row)| {
            row.worst.clone().map(|(item, _)| report.items[item].excerpt.clone())
        })
        .done()
}

pub(super) fn delta_rates(report: &Report) -> Records {
    let graded = report.objective.graded_rates.iter().map(|rate| (GRADES, rate));
    Records::of(rows(report, |all| &all.rates).into_iter().chain(graded))
        .with("codec", |(_, rate)| rate.codec.clone())
        .with("baseline", |_| report.options.baseline.clone())
        .with("metric", |(metric, _)| *metric)
        .with("percent", |(_, rate)| rate.percent.clone())
        .done()
}

pub(super) fn setbacks(report: &Report) -> Records {
    let items = &report.items;
    Records::of(rows(report, |all| &all.setbacks))
        .with("excerpt", |(_, row)| items[row.items[0]].excerpt.clone())
        .with("system", |(_, row)| items[row.items[0]].system.clone())
        .with("baseline_system", |(_, row)| items[row.items[1]].system.clone())
        .with("metric", |(metric, _)| *metric)
        .with("score", |(_, row)| row.scores[0])
        .with("baseline_score", |(_, row)| row.scores[1])
        .done()
}
