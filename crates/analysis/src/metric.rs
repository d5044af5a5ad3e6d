//! The metrics that a report judges, and what each one's scale means.

use std::collections::BTreeSet;

use scoring::metric::{METRICS, MODIFIED_ODG, Scale, asked_for};
use study::Snapshot;
use tables::words;

/// The CSV of items sets these columns beside the scores.
const ITEM_COLUMNS: &str = "excerpt system codec n mean ci95 median q1 q3 correct trials p \
                            ci95_low ci95_high warnings doubts undefined simulated model_simulated";

#[derive(Debug, Clone, PartialEq)]
pub struct Metric {
    /// Its key in [`crate::ItemFigures::scores`].
    pub key: String,
    pub label: String,
    /// The name that its table gave, if it was imported.
    pub imported_as: Option<String>,
    /// `None` where it was imported on a scale of its own.
    pub scale: Option<Scale>,
}

impl Metric {
    /// `None` for a metric whose errors exist only after a mapping.
    pub fn as_odg(&self, score: f64) -> Option<f64> {
        match self.scale? {
            Scale::Odg => Some(score),
            Scale::Index => None,
            Scale::Mushra => Some((score - 100.0) / 25.0),
        }
    }

    /// Its worst score and its best.
    pub fn ends(&self) -> Option<[f64; 2]> {
        Some(match self.scale? {
            Scale::Odg => [-4.0, 0.0],
            // The centroids of the FQI's outer sets, which it cannot pass.
            Scale::Index => [0.113, 0.887],
            Scale::Mushra => [0.0, 100.0],
        })
    }

    pub fn written(&self, score: f64) -> String {
        match self.scale {
            Some(Scale::Mushra) => words::number(score, 1),
            Some(Scale::Odg) => words::number(score, 2),
            Some(Scale::Index) => words::number(score, 3),
            None => words::significant(score),
        }
    }
}

pub fn built_in(model_is_simulated: bool) -> impl Iterator<Item = Metric> {
    asked_for(true, true).filter(|one| one.scale.is_some()).map(move |one| {
        let mark = if one.key == MODIFIED_ODG && model_is_simulated { " (simulated)" } else { "" };
        let label = format!("{}{mark}", one.label);
        Metric { key: one.key.into(), label, imported_as: None, scale: one.scale }
    })
}

/// An imported metric keeps its name as its key, unless the report has a use for that name.
pub fn imported(snapshot: &Snapshot) -> Vec<Metric> {
    let names: BTreeSet<&String> =
        snapshot.scores.iter().flat_map(|scores| scores.imported.keys()).collect();
    let mut reserved: BTreeSet<&str> = scoring::keys(true).collect();
    reserved.extend(METRICS.iter().flat_map(|metric| [metric.key, metric.label]));
    reserved.extend(ITEM_COLUMNS.split(' '));

    let mut metrics: Vec<Metric> = Vec::new();
    for &name in &names {
        let (mut key, mut label) = (name.clone(), name.clone());
        if reserved.iter().any(|taken| taken.eq_ignore_ascii_case(name)) {
            label = format!("{name} (imported)");
            while names.contains(&key) || metrics.iter().any(|metric| metric.key == key) {
                key = format!("imported_{key}");
            }
        }
        // Another program's ODG is still an ODG.
        let namesake = METRICS.iter().find(|metric| metric.key.eq_ignore_ascii_case(name));
        let scale = namesake.and_then(|one| one.scale).filter(|&scale| scale != Scale::Index);
        metrics.push(Metric { key, label, imported_as: Some(name.clone()), scale });
    }
    metrics
}
