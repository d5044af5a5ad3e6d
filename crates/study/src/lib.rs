//! The study folder, its database, and the rules of a listening test.
//!
//! Read a [`Study`] through [`Study::grid`] or [`Study::snapshot`], and change it inside
//! [`Study::write`]. [`Study::seat`] gives a listener their plan.

mod backup;
mod checks;
mod connection;
mod db;
mod design;
mod design_by_method;
pub mod disk;
mod doubt;
mod error;
mod folder;
mod grid;
mod ids;
mod link;
mod lock;
mod merge;
pub mod method;
mod migrate;
mod panel;
mod plan;
mod rating;
mod reception;
mod scale;
mod scores;
mod screening;
mod sitting;
mod snapshot;
mod staging;
mod store;
mod synced;

pub use checks::{Check, CheckKind, Checks, Expected, Known};
pub use db::Writer;
pub use db::scores::{ItemScores, Scoring};
pub use db::trials::PlannedTrial;
pub use design::Design;
pub use doubt::Doubt;
pub use error::{Error, Result};
pub use folder::Study;
pub use grid::{Encoding, Excerpt, Grid, ImportedMean, Item, Preparation, System, SystemKind};
pub use ids::{ExcerptId, ItemId, ListenerId, SystemId, TrialId};
pub use link::{Admission, Completion, Holder, Link, OpenLink, Pass, Terms};
pub use lock::{FolderLock, looks_empty};
pub use merge::{Merged, OnClash};
pub use method::{Method, Verdict};
pub use metrics::VERSION as METRIC_VERSION;
pub use panel::{
    Answer, Grade, ImportedGrade, Induction, Listener, Listening, Playback, Preference, Profile,
    Trial,
};
pub use plan::Workload;
pub use rating::{Mark, Rating};
pub use reception::{Consent, Intake, Question, Reception};
pub use scale::{Ends, Scale};
pub use screening::Screening;
pub use sitting::Sitting;
pub use snapshot::Snapshot;
pub use store::{Stimulus, Store};
pub use synced::sync_warning;

const DATABASE_FILE: &str = "study.sqlite";
