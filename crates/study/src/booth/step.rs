//! Everything that a listener's screen is told.
//!
//! These types have no field for a draw, a system, an excerpt's name or a file, and must never
//! gain one.

use serde::Serialize;

use crate::Method;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(tag = "step", rename_all = "snake_case")]
pub enum Step {
    Instructions,
    SoundCheck {
        channels: u32,
    },
    /// One excerpt, with its processed versions labelled by number.
    Familiarisation {
        number: usize,
        total: usize,
        labels: Vec<String>,
    },
    Trial(TrialStep),
    Rest {
        seconds_left: u32,
        answered: usize,
        total: usize,
    },
    Thanks {
        closing_words: Option<String>,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct TrialStep {
    pub practice: bool,
    pub number: usize,
    pub total: usize,
    /// The buttons, the open reference first.
    pub labels: Vec<String>,
    /// How a practice trial went, once it is answered.
    pub feedback: Option<String>,
}

/// What stays the same from step to step.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Briefing {
    pub listener: String,
    pub method: Method,
    pub instructions: String,
    pub attribute: String,
    pub needs_pin: bool,
}
