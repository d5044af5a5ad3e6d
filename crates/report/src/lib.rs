//! Sets figures out for a reader, and computes none.
//!
//! `sections` turns a study's report into a [`Document`] of text, tables and `plots`, in the words
//! of its `method`. [`trained`] does the same for the outcome of training.

mod detail;
mod document;
mod method;
mod noise;
mod plots;
mod save;
mod sections;
pub mod trained;

pub use detail::{ItemDetail, ScoreDetail, headline_scores, item_detail};
pub use document::{Document, HtmlSection};
pub use noise::{Noise, NoisePicture};
pub use save::save;
pub use sections::{document, text};
