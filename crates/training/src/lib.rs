//! Trains and applies Modified PEAQ, a 12-12-1 network on PEAQ's eleven MOVs and FQI, and a linear
//! model for data that are too few for it.
//!
//! [`train`] turns a [`DataSet`] into a [`Model`] and says how it fares on excerpts that it has not
//! heard. The only I/O is [`Model::load`].

mod clusters;
mod cross_validation;
mod data;
mod evaluation;
mod fit;
mod folds;
mod inputs;
mod linear;
mod logistic;
mod model;
mod network;
mod options;
mod refit;

pub use cross_validation::{Epoch, Outcome, train};
pub use data::{DataSet, Example, HeldOut, MissingScore, Scores};
pub use evaluation::{Candidate, Comparison, Evaluation, Figures, Ranking, Row};
pub use model::{Fault, Model, ModelError, Prediction, Provenance};
pub use options::{Kind, Options, TrainError};
pub use refit::Refit;
