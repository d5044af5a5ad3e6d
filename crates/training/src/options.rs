//! What training can be asked, and why it may refuse.

use progress::Cancelled;
use serde::{Deserialize, Serialize};

pub(crate) const LEAST_ITEMS: usize = 30;
pub(crate) const LEAST_EXCERPTS: usize = 5;

/// Which model is saved. Both are cross-validated either way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    #[default]
    Network,
    Linear,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Options {
    pub kind: Kind,
    /// Averages a network for each weight decay instead of choosing one, and clamps their inputs.
    pub steady: bool,
    /// Decides the folds, the first weights and the clustering's starts.
    pub seed: u64,
    /// Whether FQI's input sets are refitted to the examples, or stay the paper's.
    pub refit_fqi: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { kind: Kind::Network, steady: false, seed: 1, refit_fqi: false }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TrainError {
    #[error(
        "too little data: training needs at least {LEAST_ITEMS} graded and scored items from at \
         least {LEAST_EXCERPTS} different excerpts, and has {items} from {excerpts}. \
         Grade more items, or train on several studies together"
    )]
    TooLittleData { items: usize, excerpts: usize },
    #[error("every item has the same mean grade, so there is nothing to learn")]
    GradesDoNotVary,
    #[error("the grade or the ODG of {excerpt} through {system} is far off the ODG scale")]
    OffScale { excerpt: String, system: String },
    #[error(
        "FQI's sets cannot be refitted: a fold has fewer than 6 items that differ in I1 or I2. \
         Train with the paper's sets instead"
    )]
    TooFewPoints,
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
