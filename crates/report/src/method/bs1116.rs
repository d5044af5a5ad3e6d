//! ITU-R BS.1116: difference grades against a hidden reference.

use analysis::Report;
use plot::{Axis, Plot};
use stats::SIGNIFICANCE;
use tables::words::{number, p_clause};

use super::Terms;
use super::listener_plot::{ListenerMark, ListenerPlot};

/// The plot of the screening shows no smaller p.
const SMALLEST_EXPONENT: i32 = -6;

pub(super) static TERMS: Terms = Terms {
    grade: "SDG",
    mean: "mean SDG",
    decimals: 2,
    axis: [-4.0, 0.0],
    procedure: "Double-blind, triple stimulus with hidden reference (ITU-R BS.1116). A is the \
                reference; one of B and C is the item, and the other the reference again. Both are \
                graded from 1.0 (very annoying) to 5.0 (imperceptible).",
    treatment: "The SDG is the item's grade less the hidden reference's. It keeps its sign when \
                the listener mistook the two. Grades are not normalised.",
    comparison: "Errors are in grades of the SDG scale.",
    audibility: "a one-sided t-test of the listeners' mean SDGs against zero",
    written_grade: |grade| number(grade, 1),
    listener_plot,
    ..Terms::PLAIN
};

fn listener_plot(report: &Report) -> Option<Plot> {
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
