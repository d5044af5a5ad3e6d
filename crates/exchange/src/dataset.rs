//! The exported data set: two tables for other programs, and a manifest with the rest of what a
//! study needs to give the same report.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use study::{Design, Induction, Method, Preparation};

pub const MANIFEST_FILE: &str = "dataset.json";
pub const GRADES_FILE: &str = "grades.csv";
pub const CHECKS_FILE: &str = "checks.csv";
pub const CHECK_COLUMNS: [&str; 3] = ["check", "expected_low", "expected_high"];
pub const REPLIES_FILE: &str = "replies.csv";
pub const ITEMS_FILE: &str = "items.csv";
/// A data set that the first release can read whole is written as version 1.
pub const VERSION: u32 = 2;

/// Every later release must read this, so a new field needs a default.
#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    /// The version of this layout. It comes first, and marks the file.
    pub earwitness_data_set: u32,
    pub method: Method,
    pub simulated: bool,
    pub design: Design,
    pub excerpts: Vec<Excerpt>,
    pub systems: Vec<System>,
    pub items: Vec<Item>,
    pub listeners: Vec<Listener>,
    /// Whether there is a table of checks, without which screening would keep everyone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_checks: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Excerpt {
    pub name: String,
    pub source: Option<String>,
    pub start_frame: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain_db: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub damage: Option<String>,
    /// Absent for the first, 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub revision: Option<u32>,
    pub reference: Option<AudioFile>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct System {
    pub name: String,
    pub codec: String,
    pub bitrate_kbps: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AudioFile {
    /// In the manifest, relative to it and with forward slashes.
    pub path: PathBuf,
    pub sha256: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Item {
    pub excerpt: String,
    pub system: String,
    pub test: Option<AudioFile>,
    pub preparation: Option<Preparation>,
    pub imported_mean: Option<Mean>,
    pub imported_scores: BTreeMap<String, f64>,
}

/// Apart from the study's own type, so that the file cannot change along with that.
#[derive(Debug, Serialize, Deserialize)]
pub struct Mean {
    pub mean: f64,
    pub ci95: Option<f64>,
    pub n: Option<u32>,
    pub simulated: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Listener {
    pub code: String,
    /// Random. A model knows by it whose grades it was trained on.
    pub uid: String,
    pub planned_trials: u32,
    pub group: String,
    pub experience: String,
    pub simulated: bool,
    pub induction: Induction,
    #[serde(default)]
    pub intake: study::Intake,
    pub exclusion_reason: Option<String>,
}
