//! Mean opinion scores, which have no reference.

use study::Snapshot;

use super::{Analysis, Terms};
use crate::analysis::{Audibility, Panel};

pub(super) struct Mos;

static TERMS: Terms = Terms {
    grade: "grade",
    mean: "MOS",
    decimals: 2,
    axis: [1.0, 5.0],
    direction: 1.0,
    procedure: "Each item is graded from 1 (bad) to 5 (excellent), without a reference.",
    treatment: "Grades are not normalised.",
    comparison: "Grades are compared with ODG as MOS − 5, and errors are on that scale.",
    audibility: "",
    not_parametric: None,
    limits: None,
};

impl Analysis for Mos {
    fn terms(&self) -> &'static Terms {
        &TERMS
    }

    fn audibility(&self, _: &Snapshot, _: &Panel, _: &[usize]) -> Option<Audibility> {
        None
    }
}
