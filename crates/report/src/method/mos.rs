//! Mean opinion scores, which have no reference.

use super::Terms;

pub(super) static TERMS: Terms = Terms {
    grade: "grade",
    mean: "MOS",
    decimals: 2,
    axis: [1.0, 5.0],
    procedure: "Each item is graded from 1 (bad) to 5 (excellent), without a reference.",
    treatment: "Grades are not normalised.",
    comparison: "Grades are compared with ODG as MOS − 5, and errors are on that scale.",
    audibility: "",
    written_grade: |grade| tables::words::number(grade, 1),
    listener_plot: |_| None,
    listener_details: |_| Vec::new(),
};
