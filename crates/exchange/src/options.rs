use std::collections::BTreeMap;

use serde::Deserialize;
use study::Method;

/// The user's answers to what files leave open.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportOptions"))]
#[serde(default)]
pub struct Options {
    /// The method of grades whose heading does not tell it, or of the pages to take from a
    /// webMUSHRA configuration.
    pub method: Option<Method>,
    /// What the columns beside `excerpt` and `system` stand for.
    pub columns: Option<Columns>,
    /// The code for files that name no listener.
    pub listener: Option<String>,
    /// New names for systems, by the name in the files. For ABC/HR, a sample's file name will do.
    pub systems: BTreeMap<String, String>,
    /// Leaves out the audio that the files name.
    pub without_audio: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportColumns"))]
#[serde(rename_all = "snake_case")]
pub enum Columns {
    Listeners,
    Metrics,
}
