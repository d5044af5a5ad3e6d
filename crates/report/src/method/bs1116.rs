//! ITU-R BS.1116: difference grades against a hidden reference.

use study::Snapshot;

use super::{Analysis, MethodHint, Terms};
use crate::Report;
use crate::analysis::departures::{Limits, SessionLimits};
use crate::analysis::{Audibility, Panel, SIGNIFICANCE};
use crate::document::Plot;
use crate::plot::{Axis, ListenerMark, ListenerPlot};
use crate::words::{count, p_clause};

pub(super) struct Bs1116;

const IMPERCEPTIBLE: f64 = 5.0;
/// The plot of the screening shows no smaller p.
const SMALLEST_EXPONENT: i32 = -6;

static TERMS: Terms = Terms {
    grade: "SDG",
    mean: "mean SDG",
    decimals: 2,
    axis: [-4.0, 0.0],
    direction: 1.0,
    procedure: "Double-blind, triple stimulus with hidden reference (ITU-R BS.1116). A is the \
                reference; one of B and C is the item, and the other the reference again. Both are \
                graded from 1.0 (very annoying) to 5.0 (imperceptible).",
    treatment: "The SDG is the item's grade less the hidden reference's. It keeps its sign when \
                the listener mistook the two. Grades are not normalised.",
    comparison: "Errors are in grades of the SDG scale.",
    audibility: "a one-sided t-test of the listeners' mean SDGs against zero",
    not_parametric: None,
    limits: Some(Limits {
        recommendation: "BS.1116",
        usual_listeners: 20,
        excerpt_seconds: 10.0..=25.0,
        excerpt_length: "10 to 25\u{a0}s",
        session: Some(SessionLimits { minutes: 30, trials: 15 }),
    }),
};

impl Analysis for Bs1116 {
    fn terms(&self) -> &'static Terms {
        &TERMS
    }

    fn audibility(&self, _: &Snapshot, panel: &Panel, items: &[usize]) -> Option<Audibility> {
        Some(Audibility::of_differences(&panel.means(items)))
    }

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

    fn listener_plot(&self, report: &Report) -> Option<Plot> {
        let smallest = f64::from(SMALLEST_EXPONENT);
        let ticks = [(smallest, "≤ 0.000001"), (-4.0, "0.0001"), (-2.0, "0.01"), (0.0, "1")];
        let plot = ListenerPlot {
            title: "Screening",
            caption: "Each listener's p in the screening test. Those to the left of the line \
                      found the hidden reference more often than guessing would.",
            axis: Axis::with_ticks("One-sided p", [smallest, 0.0], ticks),
            threshold: (SIGNIFICANCE.log10(), "0.05"),
        };
        plot.draw(report, |_, verdict| {
            let p = verdict.p?;
            Some(ListenerMark { value: p.log10().max(smallest), interval: None, text: p_clause(p) })
        })
    }

    fn hint(&self, odgs: &[f64]) -> Option<MethodHint> {
        super::hint_if_obvious(odgs, "BS.1116 is meant for small ones, and takes a trial for each.")
    }
}
