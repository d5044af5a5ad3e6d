use std::collections::BTreeMap;

use serde::Deserialize;
use study::{Ends, Method};

/// The user's answers to what files leave open.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportOptions"))]
#[serde(default)]
pub struct Options {
    /// The method of grades whose heading does not tell it, or of the pages to take from a file
    /// that has several kinds.
    pub method: Option<Method>,
    /// What the columns beside `excerpt` and `system` stand for.
    pub columns: Option<Columns>,
    /// The code for files that name no listener.
    pub listener: Option<String>,
    /// New names for systems, by the name in the files. For ABC/HR, a sample's file name will do.
    pub systems: BTreeMap<String, String>,
    /// Leaves out the audio that the files name.
    pub without_audio: bool,
    /// The sheet to read of each workbook.
    pub sheet: Option<String>,
    /// The heading of a column, by its role. `#3` is the third column, and an empty text is none.
    pub map: BTreeMap<String, String>,
    /// Takes only the rows that have, under each of these headings, one of its values.
    pub only: BTreeMap<String, Vec<String>>,
    /// Leaves out the rows that have one of these values under its heading.
    pub except: BTreeMap<String, Vec<String>>,
    /// The scale that the listeners saw.
    pub scale: Option<Ends>,
    /// What the headings of the columns of grades name, such as `{excerpt}_{system}`.
    pub heading_pattern: Option<String>,
    /// What the one column that names the items holds, such as `{system}/{excerpt}`.
    pub pattern: Option<String>,
    /// The system that is the hidden reference.
    pub reference: Option<String>,
    /// The systems that are MUSHRA's anchors.
    pub anchors: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportColumns"))]
#[serde(rename_all = "snake_case")]
pub enum Columns {
    Listeners,
    Metrics,
}
