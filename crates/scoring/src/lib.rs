//! From audio files to scores.
//!
//! A pair goes one way, led by `group`: open → `align` (the delay and the common span) → `measure`
//! (each file through a `feed` at 48 kHz) → score (`outcome`).
//! For long compressed files, `stream` aligns and measures at once. `batch` spreads groups over threads.
//!
//! A pair's scores do not depend on the other pairs, or on the number of threads.

mod align;
mod batch;
mod feed;
mod group;
mod measure;
pub mod metric;
mod moments;
mod options;
mod outcome;
mod row;
mod source;
mod stored;
mod stream;
mod timeline;
mod warnings;

pub use batch::{Pair, Shard, score_inputs, score_pairs};
pub use group::{score, score_tests};
pub use metric::keys;
pub use metrics::VERSION as METRIC_VERSION;
pub use moments::Moment;
pub use options::{Options, Preparation, Windowing};
pub use outcome::{Error, Outcome, Scored};
pub use row::{Names, Row};
pub use source::{Input, Samples};
pub use stored::score_missing;
pub use timeline::{NoiseMap, Window};
