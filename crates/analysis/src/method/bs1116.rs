//! ITU-R BS.1116: difference grades against a hidden reference.

use study::Snapshot;
use tables::words::count;

use super::{Analysis, MethodHint};
use crate::Report;
use crate::grading::{Grading, Limits, Rules, SessionLimits};
use crate::panel::Panel;

#[derive(Debug)]
pub(super) struct Bs1116;

const IMPERCEPTIBLE: f64 = 5.0;

static RULES: Rules = Rules {
    limits: Some(Limits {
        recommendation: "BS.1116",
        usual_listeners: 20,
        excerpt_seconds: 10.0..=25.0,
        excerpt_length: "10 to 25\u{a0}s",
        session: Some(SessionLimits { minutes: 30, trials: 15 }),
    }),
    ..Rules::PLAIN
};

impl Grading for Bs1116 {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    fn differences(&self, _: &Snapshot, panel: &Panel, items: &[usize]) -> Option<Vec<f64>> {
        Some(panel.means(items))
    }
}

impl Analysis for Bs1116 {
    fn departures(&self, report: &Report) -> Vec<String> {
        let grades = report.snapshot.grades.iter();
        let kept = grades.filter(|grade| report.screening.verdicts[grade.listener].kept);
        let (mut both, mut neither) = (0, 0);
        for (test, reference) in kept.filter_map(|one| one.test_grade.zip(one.reference_grade)) {
            both += usize::from(test.min(reference) == IMPERCEPTIBLE);
            neither += usize::from(test.max(reference) < IMPERCEPTIBLE);
        }
        let mut departures = Vec::new();
        if report.snapshot.design.allow_two_fives || both > 0 {
            departures.push(format!(
                "Listeners could give 5.0 to both stimuli instead of guessing, and did so in {}.",
                count(both, "trial")
            ));
        }
        if neither > 0 {
            departures
                .push(format!("Neither stimulus was given 5.0 in {}.", count(neither, "trial")));
        }
        departures
    }

    fn hint(&self, odgs: &[f64]) -> Option<MethodHint> {
        super::hint_if_obvious(odgs, "BS.1116 is meant for small ones, and takes a trial for each.")
    }
}
