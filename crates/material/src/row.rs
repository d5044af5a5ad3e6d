//! What to add to a study, one file at a time.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// One file, and its place in the grid.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "MaterialRow"))]
pub struct Row {
    pub file: PathBuf,
    pub excerpt: String,
    pub role: Role,
    /// The system, its codec and its bitrate count only for a test file.
    pub system: String,
    pub codec: Option<String>,
    pub bitrate_kbps: Option<f64>,
    /// Counts only for a reference. Without one, a new excerpt is the whole file and a stored
    /// excerpt keeps its span.
    pub span: Option<Span>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "MaterialRole"))]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Reference,
    Test,
}

/// A part of a recording, in seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Span {
    pub start: f64,
    pub end: f64,
}

/// An item as a table names it. Either file may be left out if the study has it or is to go without.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Pair {
    pub excerpt: String,
    pub system: String,
    pub codec: Option<String>,
    pub bitrate_kbps: Option<f64>,
    pub reference: Option<PathBuf>,
    pub test: Option<PathBuf>,
}

impl Row {
    pub fn reference(excerpt: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        Self {
            file: file.into(),
            excerpt: excerpt.into(),
            role: Role::Reference,
            system: String::new(),
            codec: None,
            bitrate_kbps: None,
            span: None,
        }
    }

    pub fn test(
        excerpt: impl Into<String>,
        system: impl Into<String>,
        file: impl Into<PathBuf>,
    ) -> Self {
        Self { role: Role::Test, system: system.into(), ..Self::reference(excerpt, file) }
    }
}

impl Pair {
    /// A row for each file that it names.
    pub fn rows(&self) -> impl Iterator<Item = Row> + use<> {
        let reference = self.reference.as_ref().map(|file| Row::reference(&self.excerpt, file));
        let test = self.test.as_ref().map(|file| Row {
            codec: self.codec.clone(),
            bitrate_kbps: self.bitrate_kbps,
            ..Row::test(&self.excerpt, &self.system, file)
        });
        reference.into_iter().chain(test)
    }
}
