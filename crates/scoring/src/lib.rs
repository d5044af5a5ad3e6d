//! From audio files to scores.
//!
//! Decode → find and remove the delay → cut to the common span (`plan`) → resample to 48 kHz →
//! round to the 16-bit grid (`feed`) → metrics (`group`). `batch` spreads pairs over threads.
//!
//! A pair's scores do not depend on the other pairs, or on the number of threads.

mod batch;
mod feed;
mod group;
mod options;
mod outcome;
mod plan;
mod stored;
mod warnings;

pub use batch::{Pair, Shard, score_pairs};

pub use group::score_tests;
pub use metrics::VERSION as METRIC_VERSION;
pub use options::{Options, Preparation};
pub use outcome::{Error, Outcome, Scored, keys};
pub use stored::score_missing;
