//! How a method's grades are summed up and tested.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use stats::SIGNIFICANCE;
use study::Snapshot;

use crate::figure::{Explained, Figure, two_listeners};
use crate::panel::Panel;
use crate::summary::Summary;

pub trait Grading: Debug + Sync {
    fn rules(&self) -> &'static Rules;

    fn summarise(&self, panel: &Panel, items: &[usize]) -> Summary {
        Summary::of_listeners(panel, items)
    }

    /// Whether the system with these items can be told from the reference, if there is one.
    fn audibility(&self, _: &Snapshot, _: &Panel, _items: &[usize]) -> Option<Audibility> {
        None
    }
}

pub struct Rules {
    /// 1 where a higher grade means better quality, and else −1.
    pub direction: f64,
    /// Why there are no t-tests and no ANOVA, where there are none.
    pub not_parametric: Option<&'static str>,
    pub limits: Option<Limits>,
}

/// What a Recommendation asks of a test.
pub struct Limits {
    pub recommendation: &'static str,
    pub usual_listeners: usize,
    pub excerpt_seconds: RangeInclusive<f64>,
    /// `excerpt_seconds` as the Recommendation puts it.
    pub excerpt_length: &'static str,
    pub session: Option<SessionLimits>,
}

pub struct SessionLimits {
    pub minutes: i64,
    pub trials: usize,
}

/// Whether listeners could tell a system from the reference.
#[derive(Debug, Clone)]
pub struct Audibility {
    /// One-sided.
    pub p: Figure,
    /// `None` where there are too few grades to say.
    pub audible: Option<bool>,
}

impl Audibility {
    pub fn of_p(p: Figure) -> Self {
        Self { audible: p.as_ref().ok().map(|&p| p < SIGNIFICANCE), p }
    }

    /// From each listener's mean of the system's grade less the reference's.
    pub fn of_differences(differences: &[f64]) -> Self {
        if let Err(reason) = two_listeners(differences.len()) {
            return Self::of_p(Err(reason));
        }
        match stats::t_test(differences) {
            Err(stats::Undefined::NoVariance) if differences[0] > -1e-9 => Self::of_p(Ok(1.0)),
            // All agree, so the sign test stands in. With few listeners it can only fail to decide.
            Err(stats::Undefined::NoVariance) => {
                let signs =
                    Self::of_p(stats::binomial_p(differences.len(), differences.len()).explained());
                Self { audible: signs.audible.filter(|&audible| audible), ..signs }
            }
            test => Self::of_p(test.map(|test| test.p_below()).explained()),
        }
    }
}
