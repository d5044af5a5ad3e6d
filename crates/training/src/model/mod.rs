//! A trained Modified PEAQ.

mod file;

use std::collections::BTreeSet;

use metrics::fqi::InputSets;
use serde::{Deserialize, Serialize};

pub(crate) use self::file::sha256;
use self::file::{Contents, FORMAT, VERSION};
pub use self::file::{Fault, ModelError};
use crate::fit::Prepared;
use crate::inputs::{input_name, raw_inputs, standardise};
use crate::network::{INPUTS, Network};
use crate::{Evaluation, MissingScore, Scores};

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
    /// The weight decay λ that cross-validation chose.
    pub decay: f64,
    pub epochs: usize,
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
        prepared: Prepared,
        network: Network,
        trained_on: Provenance,
        held_out: Evaluation,
    ) -> Self {
        let mut contents = Contents {
            format: FORMAT.to_owned(),
            version: VERSION,
            metric_version: metric_version.to_owned(),
            trained_on,
            held_out,
            fuzzy_sets: prepared.sets,
            inputs: prepared.scales,
            network,
            checksum: String::new(),
        };
        contents.checksum = contents.digest();
        Self(Box::new(contents))
    }

    /// Asks `score` for each Basic MOV by its name, and for `i1` and `i2`.
    pub fn predict(&self, score: impl Fn(&str) -> Option<f64>) -> Result<Prediction, MissingScore> {
        let raw = raw_inputs(&Scores::look_up(score)?, &self.0.fuzzy_sets);
        let outside = (0..INPUTS).filter(|&input| !self.0.inputs[input].covers(raw[input]));
        Ok(Prediction {
            odg: self.0.network.odg(&standardise(&raw, &self.0.inputs)),
            outside_range: outside.map(input_name).collect(),
        })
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
