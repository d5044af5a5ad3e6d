//! From a study to one [`Report`], which holds every figure, and its JSON and CSV (`data`).
//!
//! `analyse` fills the report in, a file for each kind of figure. What differs between the methods
//! is in `method`. Nothing here draws, and the only words are reasons.

mod analyse;
mod anova;
mod cautions;
mod comparisons;
mod data;
mod departures;
mod effort;
mod figure;
mod grading;
mod groups;
mod items;
mod method;
mod metric;
mod mixed;
mod model_check;
mod objective;
mod options;
mod over_systems;
mod panel;
mod preferences;
mod report;
mod standing;
mod summary;
mod validation;
mod votes;

pub use analyse::Error;
pub use anova::Tested;
pub use comparisons::Comparison;
pub use data::DataTable;
pub use effort::Effort;
pub use figure::{Figure, part};
pub use groups::Group;
pub use items::ItemFigures;
pub use method::{MethodHint, abx_runs, method_hint};
pub use metric::Metric;
pub use mixed::{Difference, Mixed, SystemEstimate};
pub use model_check::Unseen;
pub use objective::{DeltaRate, Predicted, Prediction, Setback};
pub use options::Options;
pub use over_systems::OverSystems;
pub use preferences::{Pair, Preferences, Strength, Tally};
pub use report::{Report, SIMULATED};
pub use standing::{Rival, Standing};
pub use summary::Summary;
pub use validation::{Agreement, Contest, Fit, Judged, Miss};
pub use votes::{Category, Spread, Votes};
