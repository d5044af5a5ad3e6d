//! Which listeners enter the analysis. It is a view: no grade is changed or removed.

use crate::{Grade, Listener, Snapshot};

#[derive(Debug, Clone, PartialEq)]
pub struct Screening {
    /// The method's rule, in words for the report.
    pub rule: String,
    /// One for each of [`Snapshot::listeners`].
    pub verdicts: Vec<Verdict>,
    /// Set when the rule could not be applied to this panel, and says why.
    pub warning: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Verdict {
    /// Whether the listener's grades enter the analysis.
    pub kept: bool,
    /// What the method's rule found, whether or not it was applied. `None` where it cannot judge.
    pub passed: Option<bool>,
    pub t: Option<f64>,
    pub p: Option<f64>,
    /// How often they found the hidden reference, in the trials that the rule looks at.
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
    pub fn none(snapshot: &Snapshot, why: &str) -> Self {
        Self { rule: why.to_owned(), verdicts: vec![Verdict::default(); snapshot.listeners.len()] }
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

impl Snapshot {
    /// Screens the listeners who are `selected`; nobody else is kept. The experimenter's exclusions
    /// always hold, and the method's rule holds when `automatic`.
    pub fn screening(&self, automatic: bool, selected: impl Fn(&Listener) -> bool) -> Screening {
        let selected: Vec<bool> = self.listeners.iter().map(selected).collect();
        let grades: Vec<&Grade> =
            self.grades.iter().filter(|grade| selected[grade.listener]).collect();
        let Judgement { rule, mut verdicts } = self.method.rules().screen(self, &grades);

        for ((verdict, listener), selected) in
            verdicts.iter_mut().zip(&self.listeners).zip(selected)
        {
            verdict.kept = selected && listener.answered > 0 && listener.exclusion_reason.is_none();
            if let Some(reason) = &listener.exclusion_reason {
                verdict.reason = Some(format!("excluded by the experimenter: {reason}"));
            } else if listener.answered == 0 {
                verdict.reason = Some("has no grades yet".into());
            }
        }
        let warning = if automatic { apply_rule(&mut verdicts) } else { None };
        Screening { rule, verdicts, warning }
    }
}

/// Drops the listeners who failed, unless that would leave nobody whom the rule has passed.
fn apply_rule(verdicts: &mut [Verdict]) -> Option<String> {
    let count = |passed| verdicts.iter().filter(|one| one.kept && one.passed == passed).count();
    let (passed, failed, unjudged) = (count(Some(true)), count(Some(false)), count(None));
    if passed == 0 && failed > 0 {
        let cause = if failed + unjudged == 1 {
            "a lone listener: this one does not meet the rule, but is kept"
        } else {
            "this panel: no listener meets the rule, so all are kept"
        };
        return Some(format!(
            "Screening cannot judge {cause}. The systems may be transparent, or the trials too few."
        ));
    }
    for verdict in verdicts {
        verdict.kept &= verdict.passed != Some(false);
    }
    None
}
