//! Which listeners enter the analysis. It is a view: no grade is changed or removed.

use crate::method::{Evidence, Judgement, Verdict};
use crate::{Listener, Snapshot};

#[derive(Debug, Clone, PartialEq)]
pub struct Screening {
    /// The method's rule, in words for the report.
    pub rule: String,
    /// One for each of [`Snapshot::listeners`].
    pub verdicts: Vec<Verdict>,
    /// Set when the rule could not be applied to this panel, and says why.
    pub warning: Option<String>,
}

impl Snapshot {
    /// Screens the listeners who are `selected`; nobody else is kept. The experimenter's exclusions
    /// always hold, and the method's rule holds when `automatic`.
    pub fn screening(&self, automatic: bool, selected: impl Fn(&Listener) -> bool) -> Screening {
        let selected: Vec<bool> = self.listeners.iter().map(selected).collect();
        let grades = self.grades.iter().filter(|grade| selected[grade.listener]).collect();
        let checks = self.checks.iter().filter(|check| selected[check.listener]).collect();
        let (design, grid, listeners) = (&self.design, &self.grid, selected.len());
        let evidence = Evidence { design, grid, listeners, grades, checks };
        let Judgement { rule, mut verdicts } = self.method.rules().screen(&evidence);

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
