//! What training can be asked, and why it may refuse.

use progress::Cancelled;

pub(crate) const LEAST_ITEMS: usize = 30;
pub(crate) const LEAST_EXCERPTS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Options {
    /// Decides the folds, the first weights and the clustering's starts.
    pub seed: u64,
    /// Whether FQI's input sets are refitted to the examples, or stay the paper's.
    pub refit_fqi: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 1, refit_fqi: false }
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
