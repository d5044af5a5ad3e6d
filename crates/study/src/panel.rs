//! The listeners, and what they answered.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::{Intake, ListenerId};

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Listener {
    pub id: ListenerId,
    /// The same in every copy of the study, and in no other study.
    pub uid: String,
    pub code: String,
    pub profile: Profile,
    pub simulated: bool,
    pub induction: Induction,
    pub intake: Intake,
    /// Set when the experimenter has excluded the listener from the analysis.
    pub exclusion_reason: Option<String>,
    /// Trials answered, and trials in the plan. Practice is in neither.
    pub answered: u32,
    pub planned: u32,
    #[serde(skip)]
    pub(crate) seat: u32,
}

/// What the experimenter notes about a listener. Empty text means not given.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Profile {
    pub group: String,
    pub experience: String,
    pub notes: String,
}

/// How far a listener has come on the way to the first trial. Imported listeners stay `NotStarted`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Induction {
    NotStarted,
    Instructed,
    SoundChecked,
    /// Has heard the labelled stimuli; the practice trials come next.
    Familiarised,
    /// Went to the trials without familiarisation.
    Skipped,
    Complete,
}

impl Induction {
    pub fn is_over(self) -> bool {
        self >= Self::Skipped
    }
}

/// A finished trial. Its grades are in [`crate::Snapshot::grades`] or [`crate::Snapshot::checks`].
#[derive(Debug, Clone, PartialEq)]
pub struct Trial {
    /// An index into [`crate::Snapshot::listeners`].
    pub listener: usize,
    /// Its place in the listener's order, from 1.
    pub position: u32,
    pub answer: Answer,
}

/// The circumstances of a finished trial. An imported trial may know none of them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Answer {
    pub started_at: Option<DateTime<Utc>>,
    pub answered_at: Option<DateTime<Utc>>,
    /// From 1. The time between two listening sessions is the rest that was taken.
    pub listening_session: Option<u32>,
    pub comment: String,
    /// The name of the file that it was imported from.
    pub source: Option<String>,
    /// The number that the file gave to this repeat.
    pub source_repeat: Option<u32>,
    pub playback: Option<Playback>,
}

/// How a trial reached the listener's ear. It holds for every stimulus of the trial. `None` is what
/// the system or the browser does not tell.
#[derive(Debug, Clone, PartialEq)]
pub struct Playback {
    /// Empty if it is not known.
    pub device: String,
    /// Such as `Firefox 128 on Linux`. `None` in the app's booth.
    pub browser: Option<String>,
    pub device_rate: u32,
    /// The size of the samples that the device took.
    pub device_bits: Option<u32>,
    pub resampled: Option<bool>,
    pub gain_db: f64,
    pub dropouts: Option<u32>,
}

/// How one stimulus of a trial was listened to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Listening {
    pub seconds: f64,
    /// How often the listener switched to it.
    pub switches: u32,
}

/// One listener's judgement of one item in one trial.
#[derive(Debug, Clone, PartialEq)]
pub struct Grade {
    /// An index into [`crate::Snapshot::trials`].
    pub trial: usize,
    /// An index into [`crate::Snapshot::listeners`].
    pub listener: usize,
    /// An index into [`crate::Grid::items`].
    pub item: usize,
    /// On the study's [`crate::Scale`].
    pub value: f64,
    /// The two raw grades behind an SDG, where they are known.
    pub test_grade: Option<f64>,
    pub reference_grade: Option<f64>,
    /// The button that the item was behind.
    pub label: Option<String>,
    pub listening: Option<Listening>,
}

/// The answer to a trial of a preference test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Preference {
    /// An index into [`crate::Snapshot::trials`].
    pub trial: usize,
    /// An index into [`crate::Snapshot::listeners`].
    pub listener: usize,
    /// A and B, as indices into [`crate::Grid::items`].
    pub items: [usize; 2],
    /// An index into `items`. `None` if the listener preferred neither.
    pub winner: Option<usize>,
}

/// A grade that comes from outside the booth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ImportedGrade {
    /// On the study's [`crate::Scale`].
    Value(f64),
    /// Both raw grades of a BS.1116 trial.
    Pair { test: f64, reference: f64 },
}

impl ImportedGrade {
    /// On the study's [`crate::Scale`].
    pub fn value(self) -> f64 {
        match self {
            Self::Value(value) => value,
            Self::Pair { test, reference } => difference_grade(test, reference),
        }
    }
}

/// The SDG, without the binary noise of the subtraction: 3.8 − 5 is to equal a table's −1.2.
pub(crate) fn difference_grade(test: f64, reference: f64) -> f64 {
    ((test - reference) * 1e9).round() / 1e9 + 0.0
}
