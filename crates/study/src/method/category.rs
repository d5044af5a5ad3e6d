//! What MOS and DMOS share: one grade in a trial, on the design's own scale.

use rand::{Rng, RngExt};

use super::{Phrase, Response};
use crate::{CheckKind, Expected, Rating};

/// How much of a slider, to either side, counts as the grade that was asked for.
const SLIDER_LEEWAY: f64 = 0.05;

pub(super) fn grade(rating: &Rating, response: &Response) -> Result<f64, Phrase> {
    match response {
        Response::Grades { grades } if grades.len() == 1 && rating.has(grades[0]) => {
            Ok(rating.nearest(grades[0]))
        }
        _ => Err(Phrase::new("Give a grade from {low} to {high}")
            .with("low", rating.low)
            .with("high", rating.high)),
    }
}

/// Any mark is as likely as another, so no habit of answering passes more often than chance.
pub(super) fn demand(rating: &Rating, random: &mut dyn Rng) -> Expected {
    let grade = rating.nearest(rating.marks[random.random_range(0..rating.marks.len())].value);
    let leeway = if rating.continuous { SLIDER_LEEWAY * (rating.high - rating.low) } else { 0.0 };
    let rounded = |end: f64| (end * 1e6).round() / 1e6;
    let (low, high) = (rounded(grade - leeway), rounded(grade + leeway));
    Expected { kind: CheckKind::Attention, low, high }
}

pub(super) fn demanded(rating: &Rating, expected: Expected) -> String {
    rating.nearest(f64::midpoint(expected.low, expected.high)).to_string()
}
