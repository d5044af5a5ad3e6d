use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::refuse;

/// What a study's grades are measured in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Scale {
    /// The item's grade less the hidden reference's. Positive when the listener mistook them.
    Sdg,
    Mos,
    Mushra,
    /// 1 for a right answer and 0 for a wrong one, so that a mean is a detection rate.
    Correct,
    /// 1 for the item that was preferred, 0 for the other, and 0.5 each for "neither".
    Preference,
    /// What the listeners of a MUSHRA, MOS or DMOS test saw in place of the method's own scale.
    Custom(Ends),
}

/// The worst and the best grade of a scale.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Ends {
    pub low: f64,
    pub high: f64,
}

/// A study takes only ends that are numbers.
impl Eq for Ends {}

impl Ends {
    /// As far from 0 as the schema lets a grade lie.
    pub const FARTHEST: f64 = 1000.0;

    pub fn check(self) -> Result<()> {
        let far = Self::FARTHEST;
        if !(-far <= self.low && self.low < self.high && self.high <= far) {
            refuse!("A scale must run upwards, between -{far} and {far}, and not from {self}");
        }
        Ok(())
    }
}

impl fmt::Display for Ends {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} to {}", self.low, self.high)
    }
}

impl Scale {
    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Sdg => -4.0..=4.0,
            Self::Mos => 1.0..=5.0,
            Self::Mushra => 0.0..=100.0,
            Self::Correct | Self::Preference => 0.0..=1.0,
            Self::Custom(Ends { low, high }) => low..=high,
        }
    }

    pub fn ends(self) -> Ends {
        let (low, high) = self.range().into_inner();
        Ends { low, high }
    }

    /// This scale, or the one with `ends` if it is a scale of ratings and has other ends.
    pub fn with_ends(self, ends: Option<Ends>) -> Self {
        match (self, ends) {
            (Self::Mos | Self::Mushra, Some(ends)) if ends != self.ends() => Self::Custom(ends),
            _ => self,
        }
    }

    /// As a [`crate::Design`] has them.
    pub fn custom_ends(self) -> Option<Ends> {
        if let Self::Custom(ends) = self { Some(ends) } else { None }
    }

    /// A grade as it is compared with ODG. A rate of detections or wins has no such form.
    pub fn as_odg(self, grade: f64) -> Option<f64> {
        match self {
            Self::Sdg => Some(grade),
            Self::Mos => Some(grade - 5.0),
            Self::Mushra => Some((grade - 100.0) / 25.0),
            Self::Correct | Self::Preference => None,
            Self::Custom(Ends { low, high }) => Some(4.0 * (grade - high) / (high - low)),
        }
    }

    pub(crate) fn checked(self, grade: f64) -> Result<f64> {
        let range = self.range();
        if !range.contains(&grade) {
            refuse!("A grade must be from {} to {}, not {grade}", range.start(), range.end());
        }
        Ok(grade)
    }
}
