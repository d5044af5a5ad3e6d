//! Each item's mean grade beside its scores.

use std::collections::BTreeMap;

use scoring::metric::MODIFIED_ODG;
use study::{Doubt, Item, ItemId, ItemScores, Snapshot, SystemKind};

use crate::grading::Grading;
use crate::panel::Panel;
use crate::{Figure, Metric, Options, Summary};

#[derive(Debug, Clone, PartialEq)]
pub struct ItemFigures {
    pub id: ItemId,
    pub excerpt: String,
    pub(crate) excerpt_index: usize,
    pub system: String,
    pub codec: String,
    /// In kbit/s: what the encoder reached, or else the system's nominal one.
    pub bitrate: Option<f64>,
    /// Whether the metrics are judged on it. A reference is not against itself, and an anchor on request.
    pub under_test: bool,
    /// Whether its system is tested against the others: those under test, and a rated reference.
    pub is_compared: bool,
    /// Over the kept listeners, or else the imported mean.
    pub grades: Summary,
    /// By key: computed scores and MOVs, the modified ODG, and imported scores.
    pub scores: BTreeMap<String, Figure>,
    pub warnings: Vec<String>,
    /// Why its scores may not be of the audio that was meant.
    pub doubts: Vec<String>,
    /// Whether it has both a stimulus and a reference.
    pub has_audio: bool,
    pub why_unscored: &'static str,
    pub mean_is_imported: bool,
    pub outside_training_range: bool,
}

impl ItemFigures {
    pub fn score(&self, key: &str) -> Option<f64> {
        self.scores.get(key)?.as_ref().ok().copied()
    }

    /// Gives a reason also where the item has no such key.
    pub fn figure(&self, metric: &Metric) -> Figure {
        let missing = match metric.imported_as {
            Some(_) => "no score was imported for the item",
            None => self.why_unscored,
        };
        self.scores.get(&metric.key).cloned().unwrap_or_else(|| Err(missing.into()))
    }

    pub fn name(&self) -> String {
        format!("{} · {}", self.excerpt, self.system)
    }
}

pub fn figures(
    snapshot: &Snapshot,
    method: &dyn Grading,
    panel: &Panel,
    imported: &[Metric],
    options: &Options,
) -> Vec<ItemFigures> {
    let grid = &snapshot.grid;
    let figures = |(index, (item, stored)): (usize, (&Item, &ItemScores))| {
        let system = grid.system_of(item);
        // An imported mean belongs to no group.
        let stands_in = panel.of_item(index).is_empty() && options.group.is_none();
        let imported_mean = item.imported_mean.as_ref().filter(|_| stands_in);
        // Two systems with the same samples are still scored as they were heard.
        let doubts = item.doubts.iter().filter(|doubt| !matches!(doubt, Doubt::SameAs(_)));
        let is_rated_reference =
            system.kind == SystemKind::HiddenReference && method.rules().reference_is_a_system;
        let under_test = match system.kind {
            SystemKind::Tested => true,
            SystemKind::HiddenReference => is_rated_reference && grid.pair(item).is_none(),
            SystemKind::LowAnchor | SystemKind::MidAnchor => options.with_anchors,
            SystemKind::Known => false,
        };
        let mut figures = ItemFigures {
            id: item.id,
            excerpt: grid.excerpt_of(item).name.clone(),
            excerpt_index: item.excerpt,
            bitrate: item.bitrate_reached().or(system.bitrate_kbps),
            doubts: doubts.map(Doubt::to_string).collect(),
            system: system.name.clone(),
            codec: system.codec.clone(),
            under_test,
            is_compared: under_test || is_rated_reference,
            grades: match imported_mean {
                Some(mean) => Summary::imported(mean),
                None => method.summarise(panel, &[index]),
            },
            scores: scores(stored, imported, options),
            warnings: warnings(item, stored),
            has_audio: grid.pair(item).is_some(),
            why_unscored: match item.stimulus {
                Some(_) => grid.why_unscored(item).unwrap_or("the item has not been scored"),
                None => "the item has no audio",
            },
            mean_is_imported: imported_mean.is_some(),
            outside_training_range: false,
        };
        if let Some(model) = options.model.as_ref().filter(|_| !stored.computed.is_empty()) {
            add_modified_odg(&mut figures, model);
        }
        figures
    };
    grid.items.iter().zip(&snapshot.scores).enumerate().map(figures).collect()
}

fn scores(stored: &ItemScores, imported: &[Metric], options: &Options) -> BTreeMap<String, Figure> {
    // The metrics' reasons are sentences, and the report's go on after them.
    let clause = |reason: String| reason.trim_end_matches('.').to_owned();
    let asked_for = |key: &str| scoring::keys(options.advanced).any(|known| known == key);
    let mut scores: BTreeMap<_, _> = (stored.computed.iter())
        .filter(|(key, _)| asked_for(key))
        .map(|(key, score)| (key.clone(), score.clone().map_err(clause)))
        .collect();
    scores.extend(imported.iter().filter_map(|metric| {
        let score = stored.imported.get(metric.imported_as.as_ref()?)?;
        Some((metric.key.clone(), Ok(*score)))
    }));
    scores
}

fn warnings(item: &Item, stored: &ItemScores) -> Vec<String> {
    let mut warnings: Vec<String> = Vec::new();
    for warning in item.warnings.iter().chain(&stored.warnings) {
        if !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }
    warnings
}

fn add_modified_odg(item: &mut ItemFigures, model: &training::Model) {
    let prediction = model.predict(|key| item.score(key));
    if let Some(warning) = prediction.as_ref().ok().and_then(training::Prediction::warning) {
        item.outside_training_range = true;
        item.warnings.push(warning);
    }
    let odg = prediction.map(|prediction| prediction.odg).map_err(|missing| missing.to_string());
    item.scores.insert(MODIFIED_ODG.into(), odg);
}
