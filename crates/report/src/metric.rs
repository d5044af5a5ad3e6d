//! The metrics that a report judges, and what each one's scale means.

use std::collections::BTreeSet;

use study::{Scale, Snapshot};

use crate::words;

pub(crate) const ODG: &str = "odg";
pub(crate) const FQI: &str = "fqi";
pub(crate) const MODIFIED_ODG: &str = "modified_odg";
pub(crate) const ADVANCED_ODG: &str = "advanced_odg";

/// The scores that every item has a key for, with their names in print. Any other computed score
/// is a MOV.
pub(crate) const SCORES: [(&str, &str); 9] = [
    (ODG, "ODG"),
    ("di", "DI"),
    (FQI, "FQI"),
    ("i1", "I1"),
    ("i2", "I2"),
    ("two_f", "2f"),
    (MODIFIED_ODG, "Modified ODG"),
    (ADVANCED_ODG, "Advanced ODG"),
    ("advanced_di", "Advanced DI"),
];

/// The scores that predict a grade, with the scale that they predict it on.
const JUDGED: [(&str, Option<Scale>); 5] = [
    (ODG, Some(Scale::Sdg)),
    (FQI, None),
    ("two_f", Some(Scale::Mushra)),
    (ADVANCED_ODG, Some(Scale::Sdg)),
    (MODIFIED_ODG, Some(Scale::Sdg)),
];

/// The CSV of items sets these columns beside the scores.
const ITEM_COLUMNS: &str = "excerpt system codec n mean ci95 median q1 q3 correct trials p \
                            ci95_low ci95_high warnings undefined simulated model_simulated";

#[derive(Debug, Clone, PartialEq)]
pub struct Metric {
    /// Its key in [`crate::ItemFigures::scores`].
    pub key: String,
    pub label: String,
    /// The name that its table gave, if it was imported.
    pub imported_as: Option<String>,
    /// `None` for a metric with a scale of its own, whose errors exist only after a mapping.
    pub(crate) scale: Option<Scale>,
}

impl Metric {
    pub(crate) fn as_odg(&self, score: f64) -> Option<f64> {
        self.scale?.as_odg(score)
    }

    pub(crate) fn written(&self, score: f64) -> String {
        match self.scale {
            Some(Scale::Mushra) => words::number(score, 1),
            Some(_) => words::number(score, 2),
            None if self.imported_as.is_none() => words::number(score, 3),
            None => words::significant(score),
        }
    }
}

pub(crate) fn label(key: &str) -> Option<&'static str> {
    SCORES.iter().find(|(known, _)| *known == key).map(|&(_, label)| label)
}

pub(crate) fn built_in(model_is_simulated: bool) -> impl Iterator<Item = Metric> {
    JUDGED.into_iter().map(move |(key, scale)| {
        let mark = if key == MODIFIED_ODG && model_is_simulated { " (simulated)" } else { "" };
        let label = format!("{}{mark}", label(key).unwrap_or(key));
        Metric { key: key.into(), label, imported_as: None, scale }
    })
}

/// An imported metric keeps its name as its key, unless the report has a use for that name.
pub(crate) fn imported(snapshot: &Snapshot) -> Vec<Metric> {
    let names: BTreeSet<&String> =
        snapshot.scores.iter().flat_map(|scores| scores.imported.keys()).collect();
    let mut reserved: BTreeSet<&str> = scoring::keys(true).collect();
    reserved.extend(SCORES.iter().flat_map(|&(key, label)| [key, label]));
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
        let namesake = JUDGED.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        let scale = namesake.and_then(|&(_, scale)| scale);
        metrics.push(Metric { key, label, imported_as: Some(name.clone()), scale });
    }
    metrics
}
