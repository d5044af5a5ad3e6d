//! Trials whose right answer is known, for listeners whom nobody watches.

use serde::{Deserialize, Serialize};

use crate::error::refuse;
use crate::{Ends, Result};

/// The checks that are mixed into each listener's trials, unannounced.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct Checks {
    pub known: Vec<Known>,
    /// How many trials of the `known` systems each listener gets.
    pub known_trials: u32,
    /// How many trials tell the listener what to answer.
    pub attention_trials: u32,
    /// Screening leaves out a listener who misses more of their checks than this.
    pub tolerated_percent: u32,
}

/// A system whose items any attentive listener grades from `low` to `high`. In a preference test
/// both are 1 if it should win, and 0 if it should lose.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "KnownAnswer"))]
pub struct Known {
    pub system: String,
    pub low: f64,
    pub high: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CheckKind {
    Known,
    Attention,
}

/// The grades that pass a check, for the first item of its trial.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Expected {
    pub kind: CheckKind,
    pub low: f64,
    pub high: f64,
}

/// A check that was answered. Its grades are not among [`crate::Snapshot::grades`].
#[derive(Debug, Clone, PartialEq)]
pub struct Check {
    /// An index into [`crate::Snapshot::trials`].
    pub trial: usize,
    /// An index into [`crate::Snapshot::listeners`].
    pub listener: usize,
    pub expected: Expected,
    /// Each item, as an index into [`crate::Grid::items`], with its grade.
    pub grades: Vec<(usize, f64)>,
}

impl Check {
    pub fn passed(&self) -> bool {
        let Expected { low, high, .. } = self.expected;
        self.grades.first().is_some_and(|(_, grade)| (low..=high).contains(grade))
    }
}

impl Default for Checks {
    fn default() -> Self {
        Self { known: Vec::new(), known_trials: 0, attention_trials: 0, tolerated_percent: 20 }
    }
}

impl Checks {
    /// How many each listener gets.
    pub fn trials(&self) -> u32 {
        self.known_trials.saturating_add(self.attention_trials)
    }

    pub(crate) fn knows(&self, system: &str) -> bool {
        self.known.iter().any(|known| known.system == system)
    }

    pub(crate) fn tolerates(&self, missed: usize, of: usize) -> bool {
        100 * missed <= self.tolerated_percent as usize * of
    }

    pub(crate) fn validate(&self, ends: Ends) -> Result<()> {
        if self.known_trials > 0 && self.known.is_empty() {
            refuse!("Trials with a known answer need a system whose answer is known. Name one");
        }
        for (index, Known { system, low, high }) in self.known.iter().enumerate() {
            if system.trim().is_empty() {
                refuse!("Name the system whose answer is known");
            }
            if self.known[..index].iter().any(|earlier| earlier.system == *system) {
                refuse!("{system} has two known answers. Remove one of them");
            }
            if !(ends.low <= *low && low <= high && *high <= ends.high) {
                refuse!(
                    "The known answer of {system} must lie on the scale from {ends}, not from {low} to {high}"
                );
            }
            if (*low, *high) == (ends.low, ends.high) {
                refuse!("Any grade would pass for {system}. Narrow its known answer");
            }
        }
        Ok(())
    }
}
