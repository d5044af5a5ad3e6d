//! Turns a study into figures, plots and documents.
//!
//! A [`Report`] holds every figure, computed once by `analysis` with the help of the study's
//! `method`. `sections` sets the figures out as a `document` of text, tables and each `plot`, and
//! `output` writes them as HTML, plain text, JSON or CSV. [`modelling`] trains a model on studies,
//! and reports on that in the same way.

mod analysis;
mod detail;
mod document;
mod error;
mod method;
mod metric;
pub mod modelling;
mod output;
mod plot;
mod report;
mod sections;
mod words;

pub use analysis::{ItemFigures, Summary};
pub use detail::{GradeDetail, ItemDetail, ScoreDetail};
pub use document::{Document, HtmlSection};
pub use error::Error;
pub use method::{MethodHint, method_hint};
pub use metric::Metric;
pub use output::{DataTable, save};
pub use report::{Options, Report};

/// A number, or why there is none. The reason completes "undefined: …".
pub type Figure = Result<f64, String>;
