//! The 40 filters (clause 2.2.5), rewritten in a form that is cheap to apply.
//!
//! Applied tap by tap, they cost 43 656 multiplications a tick. But the long filters are the low
//! ones, and over one block of 32 samples those are nearly polynomials of low degree. So the signal
//! is turned into *moments*, its projections on orthonormal polynomials over each block, which all
//! filters share. Each filter is a weighted sum of moments, and most weights are negligible.
//!
//! Neighbouring blocks share an end sample, at half weight. That lays them out evenly on both sides
//! of a filter's middle, about which its real part is even and its imaginary part odd. So one pair
//! of weights serves a block and its mirror image. About 9 000 multiplications are left.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use super::{BANDS, BLOCK};
use crate::SAMPLE_RATE;
use crate::bands::{ear_gain_db, frequency, from_db, pitch};

#[rustfmt::skip]
const LENGTHS: [usize; BANDS] = [
    1456, 1438, 1406, 1362, 1308, 1244, 1176, 1104, 1030, 956, 884, 814, 748, 686, 626, 570, 520, 472, 430, 390,
    354, 320, 290, 262, 238, 214, 194, 176, 158, 144, 130, 118, 106, 96, 86, 78, 70, 64, 58, 52,
];

/// The samples of a block with both of its ends, and so the number of its moments.
pub const MOMENTS: usize = BLOCK + 1;

/// The blocks on each side of the middle of the longest filter.
pub const REACH: usize = (LENGTHS[0] / 2).div_ceil(BLOCK);

/// Filters are applied in groups of this many, which share their loads.
pub const GROUP: usize = 5;

/// Weights under this share of a filter's gain (−122 dB) are dropped.
const NEGLIGIBLE: f64 = 8e-7;

/// The distance between neighbouring filters, in Bark.
pub fn spacing() -> f64 {
    (pitch(18_000.0) - pitch(50.0)) / (BANDS - 1) as f64
}

pub fn centre(band: usize) -> f64 {
    frequency(pitch(50.0) + band as f64 * spacing())
}

/// The filter's taps from its middle outwards, as real and imaginary parts, for a gain of 1.
fn half_response(band: usize) -> Vec<[f64; 2]> {
    let length = LENGTHS[band] as f64;
    let radians = TAU * centre(band) / f64::from(SAMPLE_RATE);
    let tap = |distance: usize| {
        let envelope = 4.0 / length * (PI * distance as f64 / length).cos().powi(2);
        let (sin, cos) = (radians * distance as f64).sin_cos();
        [envelope * cos, envelope * sin]
    };
    (0..LENGTHS[band] / 2).map(tap).collect()
}

/// The gain of the outer and middle ear at the filter's centre, as a ratio of amplitudes.
fn gain(band: usize) -> f64 {
    from_db(ear_gain_db(centre(band))).sqrt()
}

pub type Polynomial = [f64; MOMENTS];

/// The share that a block has in each of its samples.
pub fn share(sample: usize) -> f64 {
    if sample == 0 || sample == BLOCK { 0.5 } else { 1.0 }
}

fn inner(a: &Polynomial, b: &Polynomial) -> f64 {
    (0..MOMENTS).map(|t| share(t) * a[t] * b[t]).sum()
}

/// The orthonormal polynomials over a block, by degree.
pub fn polynomials() -> Vec<Polynomial> {
    let mut basis: Vec<Polynomial> = Vec::new();
    let mut next = [1.0; MOMENTS];
    for _ in 0..MOMENTS {
        for lower in &basis {
            let overlap = inner(&next, lower);
            next = from_fn(|t| next[t] - overlap * lower[t]);
        }
        let norm = inner(&next, &next).sqrt();
        basis.push(next.map(|value| value / norm));
        next = from_fn(|t| next[t] * (t as f64 - (BLOCK / 2) as f64) / norm);
    }
    basis
}

/// What one moment of one block and of its mirror image adds to a group of filters.
pub struct Term {
    pub degree: usize,
    /// Counted outwards from the middle of the filters.
    pub block: usize,
    /// For each filter, the weight in the real and in the imaginary part.
    pub weights: [[f32; 2]; GROUP],
}

/// The terms of the group of filters that begins with band `first`.
pub fn terms(first: usize, polynomials: &[Polynomial]) -> Vec<Term> {
    let responses: [_; GROUP] = from_fn(|index| half_response(first + index));
    let gains: [_; GROUP] = from_fn(|index| gain(first + index));
    let mut terms = Vec::new();
    for block in 0..responses[0].len().div_ceil(BLOCK) {
        let taps = responses.each_ref().map(|response| {
            [0, 1].map(|part| {
                from_fn(|t| response.get(block * BLOCK + t).map_or(0.0, |tap| tap[part]))
            })
        });
        for (degree, polynomial) in polynomials.iter().enumerate() {
            let weights =
                taps.each_ref().map(|parts| parts.each_ref().map(|taps| inner(taps, polynomial)));
            if weights.as_flattened().iter().any(|weight| weight.abs() > NEGLIGIBLE) {
                let weights =
                    from_fn(|index| weights[index].map(|weight| (weight * gains[index]) as f32));
                terms.push(Term { degree, block, weights });
            }
        }
    }
    terms
}
