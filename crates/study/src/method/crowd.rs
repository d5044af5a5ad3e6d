//! What the methods for untrained listeners share: their defaults, and screening by checks.

use super::{Evidence, Judgement, Verdict};
use crate::{Check, CheckKind, Checks, Design};

pub(super) fn default_design(instructions: &str) -> Design {
    Design {
        attribute: "Overall quality".to_owned(),
        restart_on_switch: true,
        trials_per_session: 60,
        rest_seconds: 2 * 60,
        ..Design::with_instructions(instructions)
    }
}

pub(super) fn screen(evidence: &Evidence) -> Judgement {
    let checks = &evidence.design.checks;
    if checks.trials() == 0 && evidence.checks.is_empty() {
        return Judgement::none(
            evidence,
            "Listeners are not screened: the test has no items with a known answer and no attention trials.",
        );
    }
    let mut taken = vec![Vec::new(); evidence.listeners];
    for &check in &evidence.checks {
        taken[check.listener].push(check);
    }
    Judgement {
        rule: format!(
            "A listener is left out who misses more than {} % of their checks: trials whose right \
             answer is known, and attention trials, which say what to answer. Checks are mixed in \
             unannounced, and enter no other figure.",
            checks.tolerated_percent
        ),
        verdicts: taken.iter().map(|taken| verdict(checks, taken)).collect(),
    }
}

fn verdict(checks: &Checks, taken: &[&Check]) -> Verdict {
    if taken.is_empty() {
        return Verdict::unjudged("cannot be judged: has answered no check");
    }
    let missed = taken.iter().filter(|check| !check.passed()).count();
    let tally = |(kind, what): (CheckKind, &str)| {
        let of_kind = || taken.iter().filter(|check| check.expected.kind == kind);
        let missed = of_kind().filter(|check| !check.passed()).count();
        (missed > 0).then(|| format!("{missed} of {} {what}", of_kind().count()))
    };
    let kinds = [(CheckKind::Known, "known answers"), (CheckKind::Attention, "attention trials")];
    let failure = (!checks.tolerates(missed, taken.len())).then(|| {
        format!("missed {}", Vec::from_iter(kinds.into_iter().filter_map(tally)).join(" and "))
    });
    Verdict {
        hit_rate: Some(1.0 - missed as f64 / taken.len() as f64),
        ..Verdict::judged(failure.as_deref())
    }
}
