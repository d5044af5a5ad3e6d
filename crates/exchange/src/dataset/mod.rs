//! The exported data set: two tables for other programs, and a manifest with the rest of what a
//! study needs to give the same report.

mod read;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use study::{Design, Induction, Method, Preparation};

pub use read::{manifest_of, read, recognises};

const MANIFEST_FILE: &str = "dataset.json";
const GRADES_FILE: &str = "grades.csv";
const ITEMS_FILE: &str = "items.csv";
const VERSION: u32 = 1;

/// Every later release must read this, so a new field needs a default.
#[derive(Debug, Serialize, Deserialize)]
struct Manifest {
    /// The version of this layout. It comes first, and marks the file.
    earwitness_data_set: u32,
    method: Method,
    simulated: bool,
    design: Design,
    excerpts: Vec<Excerpt>,
    systems: Vec<System>,
    items: Vec<Item>,
    listeners: Vec<Listener>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Excerpt {
    pub name: String,
    pub source: Option<String>,
    pub start_frame: u32,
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
struct Item {
    excerpt: String,
    system: String,
    test: Option<AudioFile>,
    preparation: Option<Preparation>,
    imported_mean: Option<Mean>,
    imported_scores: BTreeMap<String, f64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Mean {
    mean: f64,
    ci95: Option<f64>,
    n: Option<u32>,
    simulated: bool,
}

#[derive(Debug, Serialize, Deserialize)]
struct Listener {
    code: String,
    group: String,
    experience: String,
    simulated: bool,
    induction: Induction,
    exclusion_reason: Option<String>,
}
