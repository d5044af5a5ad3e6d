//! A trained model, of either kind.

mod file;

use std::collections::BTreeSet;

use metrics::fqi::InputSets;
use serde::{Deserialize, Serialize};

use self::file::{Contents, FORMAT};
pub use self::file::{Fault, ModelError};
pub(crate) use self::file::{Weights, sha256};
use crate::data::defined;
use crate::inputs::{FURTHER, Scale, clamp, input_name, raw_inputs, standardise};
use crate::network::mean_odg;
use crate::{Evaluation, Kind, MissingScore, Scores, linear};

/// Comes only from training or from a file that passed every check, so its predictions are finite.
#[derive(Debug, Clone, PartialEq)]
pub struct Model(pub(crate) Box<Contents>);

/// What a model was trained on, and how.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    pub simulated: bool,
    /// The playback level that the items were scored at, in dB SPL.
    pub level_db: f64,
    pub seed: u64,
    pub refit_fqi: bool,
    /// The weight decay λ that cross-validation chose, for a single network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decay: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epochs: Option<usize>,
    /// Of the excerpts' references.
    pub audio_hashes: BTreeSet<String>,
    /// Of the excerpts' names, since a recording that is cut in another way has another audio hash.
    pub name_hashes: BTreeSet<String>,
    pub listener_ids: BTreeSet<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Prediction {
    pub odg: f64,
    /// The keys of the inputs that lie outside the range of the training items.
    pub outside_range: Vec<&'static str>,
}

impl Prediction {
    pub fn warning(&self) -> Option<String> {
        (!self.outside_range.is_empty()).then(|| {
            format!(
                "the modified ODG is an extrapolation, with {} outside the model's training range",
                self.outside_range.join(", ")
            )
        })
    }
}

impl Model {
    pub(crate) fn new(
        metric_version: &str,
        fuzzy_sets: InputSets,
        inputs: Vec<Scale>,
        weights: Weights,
        trained_on: Provenance,
        held_out: Evaluation,
    ) -> Self {
        let mut contents = Contents {
            format: FORMAT.to_owned(),
            version: weights.version(),
            metric_version: metric_version.to_owned(),
            trained_on,
            held_out,
            fuzzy_sets,
            inputs,
            weights,
            checksum: String::new(),
        };
        contents.checksum = contents.digest();
        Self(Box::new(contents))
    }

    /// Asks `score` for each Basic MOV by its name, and for `i1` and `i2`. A linear model also asks
    /// for `odg` and `two_f`.
    pub fn predict(&self, score: impl Fn(&str) -> Option<f64>) -> Result<Prediction, MissingScore> {
        let Contents { fuzzy_sets, inputs: scales, weights, .. } = &*self.0;
        let scores = Scores::look_up(&score)?;
        let prediction = |raw: &[f64], odg: f64| {
            let outside = (0..raw.len()).filter(|&input| !scales[input].covers(raw[input]));
            Prediction { odg, outside_range: outside.map(input_name).collect() }
        };
        let raw = raw_inputs(&scores, fuzzy_sets);
        Ok(match weights {
            Weights::Network(network) => prediction(&raw, network.odg(&standardise(&raw, scales))),
            Weights::Networks(networks) => {
                prediction(&raw, mean_odg(networks, &standardise(&clamp(&raw, scales), scales)))
            }
            Weights::Linear(model) => {
                let [odg, two_f] = FURTHER.map(|key| defined(&score, key));
                let raw = linear::inputs(&scores, [odg?, two_f?], fuzzy_sets);
                prediction(&raw, model.odg(&raw, scales))
            }
        })
    }

    pub fn kind(&self) -> Kind {
        if matches!(self.0.weights, Weights::Linear(_)) { Kind::Linear } else { Kind::Network }
    }

    /// A linear model's inputs by their keys, each with the change in grade for one standard
    /// deviation of it. Empty for a network.
    pub fn linear_weights(&self) -> Vec<(&'static str, f64)> {
        let Weights::Linear(model) = &self.0.weights else { return Vec::new() };
        (0..linear::INPUTS).map(input_name).zip(model.numbers()).collect()
    }

    /// What a user must be told before this model is applied to scores of this version and level.
    pub fn warnings(&self, metric_version: &str, level_db: f64) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.0.trained_on.simulated {
            warnings.push(
                "the model was trained on simulated grades, so its modified ODG says nothing about \
                 real listeners"
                    .to_owned(),
            );
        }
        if self.0.metric_version != metric_version {
            warnings.push(format!(
                "the model was trained on scores of metric version {:?}, and these are of \
                 {metric_version:?}; train it again for its figures to hold",
                self.0.metric_version
            ));
        }
        if self.0.trained_on.level_db != level_db {
            warnings.push(format!(
                "the model was trained on scores at {} dB SPL, and these are at {level_db}; its \
                 figures hold only at its own level",
                self.0.trained_on.level_db
            ));
        }
        warnings
    }

    pub fn has_seen_excerpt(&self, name: &str, reference_hash: &str) -> bool {
        let Provenance { audio_hashes, name_hashes, .. } = &self.0.trained_on;
        audio_hashes.contains(reference_hash) || name_hashes.contains(&sha256(name))
    }

    pub fn has_seen_listener(&self, id: &str) -> bool {
        self.0.trained_on.listener_ids.contains(id)
    }

    pub fn trained_on(&self) -> &Provenance {
        &self.0.trained_on
    }

    pub fn held_out(&self) -> &Evaluation {
        &self.0.held_out
    }

    pub fn metric_version(&self) -> &str {
        &self.0.metric_version
    }

    /// The sets by which this model computes its FQI.
    pub fn fuzzy_sets(&self) -> &InputSets {
        &self.0.fuzzy_sets
    }
}
