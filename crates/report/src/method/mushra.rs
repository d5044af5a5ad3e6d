//! ITU-R BS.1534 (MUSHRA): grades from 0 to 100, with a hidden reference and anchors.

use analysis::Report;
use plot::{Axis, Plot};
use tables::words::percent;

use super::Terms;
use super::listener_plot::{ListenerMark, ListenerPlot};

pub(super) static TERMS: Terms = Terms {
    grade: "grade",
    mean: "mean grade",
    decimals: 1,
    axis: [0.0, 100.0],
    procedure: "Multiple stimuli with hidden reference and anchors (MUSHRA, ITU-R BS.1534). The \
                items of an excerpt are graded side by side against its reference, from 0 (bad) to \
                100 (excellent).",
    treatment: "Medians and quartiles are over every listener's grade of every item. Outliers, \
                which lie over 1.5 interquartile ranges outside the quartiles, are kept. The \
                hidden reference takes no part in the ANOVA, the pairwise tests, the means by \
                codec and excerpt, or the validation; nor do the anchors, unless asked for.",
    comparison: "Grades are compared with ODG as (MUSHRA − 100) / 25, and errors are on that scale.",
    audibility: "a one-sided paired t-test against the hidden reference",
    written_grade: |grade| grade.to_string(),
    listener_plot,
    ..Terms::PLAIN
};

fn listener_plot(report: &Report) -> Option<Plot> {
    let plot = ListenerPlot {
        title: "Screening",
        caption: "How often each listener graded the hidden reference in the top tenth of the scale. \
                  Those to the left of the line fail; so do those who grade the 7 kHz anchor too well.",
        axis: Axis::covering("Hit rate (%)", [0.0, 100.0]),
        threshold: (85.0, "85 %"),
    };
    plot.draw(report, |_, verdict| {
        let rate = verdict.hit_rate?;
        Some(ListenerMark { value: 100.0 * rate, interval: None, text: percent(rate) })
    })
}
