use std::ops::RangeInclusive;

use serde::Serialize;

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
}

impl Scale {
    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Sdg => -4.0..=4.0,
            Self::Mos => 1.0..=5.0,
            Self::Mushra => 0.0..=100.0,
            Self::Correct => 0.0..=1.0,
        }
    }

    /// A grade as it is compared with ODG. A detection rate has no such form.
    pub fn as_odg(self, grade: f64) -> Option<f64> {
        match self {
            Self::Sdg => Some(grade),
            Self::Mos => Some(grade - 5.0),
            Self::Mushra => Some((grade - 100.0) / 25.0),
            Self::Correct => None,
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
