//! Mean opinion scores, which have no reference.

use super::Analysis;
use crate::grading::{Grading, Rules};

#[derive(Debug)]
pub(super) struct Mos;

static RULES: Rules = Rules { direction: 1.0, not_parametric: None, robust: false, limits: None };

impl Grading for Mos {
    fn rules(&self) -> &'static Rules {
        &RULES
    }
}

impl Analysis for Mos {}
