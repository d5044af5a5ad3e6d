//! What a method's screening finds.

use crate::{Check, Design, Grade, Grid};

/// The grades to judge by, which may be those of one group.
pub(crate) struct Evidence<'a> {
    pub design: &'a Design,
    pub grid: &'a Grid,
    pub listeners: usize,
    pub grades: Vec<&'a Grade>,
    pub checks: Vec<&'a Check>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Verdict {
    /// Whether the listener's grades enter the analysis.
    pub kept: bool,
    /// What the method's rule found, whether or not it was applied. `None` where it cannot judge.
    pub passed: Option<bool>,
    pub t: Option<f64>,
    pub p: Option<f64>,
    /// How often they found the hidden reference or passed a check, in the trials that the rule
    /// looks at.
    pub hit_rate: Option<f64>,
    /// Why they failed, were excluded or cannot be judged, as a phrase after the listener's code.
    pub reason: Option<String>,
}

/// What a method's rule finds, before the experimenter's choices are applied.
pub(crate) struct Judgement {
    pub rule: String,
    pub verdicts: Vec<Verdict>,
}

impl Judgement {
    pub fn none(evidence: &Evidence, why: &str) -> Self {
        Self { rule: why.to_owned(), verdicts: vec![Verdict::default(); evidence.listeners] }
    }
}

impl Verdict {
    pub(crate) fn judged(failure: Option<&str>) -> Self {
        Self {
            passed: Some(failure.is_none()),
            reason: failure.map(str::to_owned),
            ..Self::default()
        }
    }

    pub(crate) fn unjudged(why: &str) -> Self {
        Self { reason: Some(why.to_owned()), ..Self::default() }
    }
}
