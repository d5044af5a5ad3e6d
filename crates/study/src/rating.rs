//! The scale on which a listener rates one stimulus, as their screen shows it.

use serde::Serialize;

use crate::error::refuse;
use crate::{Design, Ends, Result};

/// More points than this would not fit a screen as buttons.
const MOST_CATEGORIES: f64 = 11.0;
const MOST_LABELS: usize = 11;
/// Far less than any step, and more than a step's rounding.
const NEAR: f64 = 1e-6;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Rating {
    pub low: f64,
    pub high: f64,
    /// A grade lies a whole number of steps above `low`.
    pub step: f64,
    /// A slider, and not a button for each mark.
    pub continuous: bool,
    /// The worst first: every category, or the labelled places of a slider.
    pub marks: Vec<Mark>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "RatingMark"))]
pub struct Mark {
    pub value: f64,
    /// Empty for a category that has only its number.
    pub label: String,
}

impl Rating {
    /// The method's `own` labels serve where the design has none, as far as they fall on a point.
    pub(crate) fn new(design: &Design, Ends { low, high }: Ends, own: &[&str]) -> Self {
        let (span, is_whole) = (high - low, low.fract() == 0.0 && high.fract() == 0.0);
        let step = match span {
            _ if is_whole && !design.continuous => 1.0,
            20.0.. if is_whole => 1.0,
            2.0.. => 0.1,
            _ => 0.01,
        };
        let continuous = step != 1.0 || span >= MOST_CATEGORIES;
        let labels: Vec<&str> = match design.labels.as_slice() {
            [] => own.to_vec(),
            labels => labels.iter().map(|label| label.trim()).collect(),
        };
        let gaps = labels.len().saturating_sub(1).max(1) as f64;
        let labelled = (0u32..).zip(labels).map(|(index, label)| Mark {
            value: low + span * f64::from(index) / gaps,
            label: label.to_owned(),
        });
        let marks = if continuous {
            labelled.collect()
        } else {
            let category = |value: f64| {
                let mark = labelled.clone().find(|mark| (mark.value - value).abs() < NEAR);
                Mark { value, label: mark.map(|mark| mark.label).unwrap_or_default() }
            };
            (0..=span as u32).map(|point| category(low + f64::from(point))).collect()
        };
        Self { low, high, step, continuous, marks }
    }

    /// Whether a listener's screen can give this grade.
    pub fn has(&self, grade: f64) -> bool {
        let steps = (grade - self.low) / self.step;
        (self.low..=self.high).contains(&grade) && (steps - steps.round()).abs() < NEAR
    }

    /// The nearest grade that a listener's screen can give.
    pub(crate) fn nearest(&self, value: f64) -> f64 {
        let grade = self.low + ((value - self.low) / self.step).round() * self.step;
        ((grade * 1e6).round() / 1e6).clamp(self.low, self.high) + 0.0
    }

    pub(crate) fn check_labels(&self, count: usize) -> Result<()> {
        if count == 1 || count > MOST_LABELS {
            refuse!("A scale takes from 2 to {MOST_LABELS} labels, not {count}");
        }
        let points = self.marks.len();
        if !self.continuous && count > 0 && !(points - 1).is_multiple_of(count - 1) {
            refuse!(
                "{count} labels cannot be spread evenly over {points} points. Give one for each point, or one for each end"
            );
        }
        Ok(())
    }
}
