//! How well each metric agrees with the panel on whole systems, where the items' errors average out.

use std::collections::BTreeMap;

use stats::{Interval, Mapping};

use crate::figure::{Explained, Figure};
use crate::validation::Point;
use crate::{ItemFigures, Judged, Metric};

#[derive(Debug)]
pub struct OverSystems {
    pub metric: Metric,
    pub points: Vec<SystemPoint>,
    pub pearson: Figure,
    pub pearson_interval: Result<Interval, String>,
    pub spearman: Figure,
    /// Errors are on the scale that the items' are on. The line is fitted to the systems.
    pub mse: Figure,
    pub mse_mapped: Figure,
}

/// The means over those of a system's items that have both a score and a mean grade.
#[derive(Debug)]
pub struct SystemPoint {
    pub name: String,
    pub codec: String,
    pub score: f64,
    /// On the study's own scale.
    pub grade: f64,
}

impl OverSystems {
    pub fn new(judged: &Judged, items: &[ItemFigures]) -> Self {
        let mut by_system: BTreeMap<&str, Vec<&Point>> = BTreeMap::new();
        for point in &judged.points {
            by_system.entry(&items[point.item].system).or_default().push(point);
        }
        let means = |of: &dyn Fn(&Point) -> Option<f64>| -> Option<Vec<f64>> {
            let mean = |own: &Vec<&Point>| {
                Some(own.iter().map(|point| of(point)).sum::<Option<f64>>()? / own.len() as f64)
            };
            by_system.values().map(mean).collect()
        };
        let scores = means(&|point| Some(point.score)).unwrap_or_default();
        let grades = means(&|point| Some(point.grade)).unwrap_or_default();
        let own_grades = means(&|point| items[point.item].grades.mean()).unwrap_or_default();
        let point = |(own, (&score, grade)): (&Vec<&Point>, (&f64, f64))| {
            let item = &items[own[0].item];
            SystemPoint { name: item.system.clone(), codec: item.codec.clone(), score, grade }
        };

        let enough = match by_system.len() {
            found @ ..3 => Err(stats::Undefined::TooFew { what: "systems", needed: 3, found }),
            _ => Ok(()),
        };
        let pearson = enough.and_then(|()| stats::pearson(&scores, &grades));
        let mapped = enough.and_then(|()| Mapping::linear(&scores, &grades)).and_then(|line| {
            stats::mse(&Vec::from_iter(scores.iter().map(|&score| line.apply(score))), &grades)
        });
        let raw = means(&|point| point.raw).ok_or("the score is not on the scale of the grades");
        let interval = |r| match scores.len() {
            found @ ..4 => Err(stats::Undefined::TooFew { what: "systems", needed: 4, found }),
            found => stats::pearson_interval(r, found),
        };
        Self {
            metric: judged.metric.clone(),
            points: by_system.values().zip(scores.iter().zip(own_grades)).map(point).collect(),
            pearson: pearson.explained(),
            pearson_interval: pearson.and_then(interval).explained(),
            spearman: enough.and_then(|()| stats::spearman(&scores, &grades)).explained(),
            mse: raw.map_err(String::from).and_then(|raw| stats::mse(&raw, &grades).explained()),
            mse_mapped: mapped.explained(),
        }
    }
}
