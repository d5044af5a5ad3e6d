//! From bins to bands, through the outer and middle ear (clauses 2.1.4 and 2.1.5).

use std::ops::Range;

use super::{COARSE, FINE, FRAME, HOP};
use crate::SAMPLE_RATE;
use crate::bands::{Bands, ear_gain_db, frequency, from_db, pitch};
use crate::vector::*;

const BIN_WIDTH: f64 = SAMPLE_RATE as f64 / FRAME as f64;

/// The vectors of a spectrum that grouping reads: a little beyond 18 kHz.
pub const GROUPED: usize = 49;

/// In this many vectors of bands, no band is wider than one vector of bins. The rest need two.
const NARROW: usize = 5;

/// The least power of a band.
pub const FLOOR: f32 = 1e-12;

/// The bands of `width` Bark from 80 Hz to 18 kHz, as ranges of pitch.
pub fn pitch_ranges(width: f64) -> impl Iterator<Item = Range<f64>> {
    let (bottom, top) = (pitch(80.0), pitch(18_000.0));
    let starts = (0..).map(move |band| bottom + f64::from(band) * width);
    starts.take_while(move |&start| start < top).map(move |start| start..top.min(start + width))
}

pub fn bands<const V: usize>(width: f64) -> Bands<V> {
    let centres = pitch_ranges(width).map(|band| frequency((band.start + band.end) / 2.0));
    Bands::new(centres.collect(), HOP)
}

pub struct Grouping {
    first_bins: [usize; FINE * LANES],
    /// From each band's first bin on: the bin's share in the band times the ear's gain.
    weights: Vec<Vectors<2>>,
}

impl Grouping {
    pub fn new(width: f64) -> Self {
        let mut first_bins = [0; _];
        let mut weights = vec![Vectors::default(); FINE * LANES];
        for (band, pitches) in pitch_ranges(width).enumerate() {
            // In these units bin k spans k…k + 1.
            let [low, high] = [pitches.start, pitches.end].map(|z| frequency(z) / BIN_WIDTH + 0.5);
            first_bins[band] = low as usize;
            weights[band] = Vectors::tabulate(|offset| {
                let bin = low.floor() + offset as f64;
                let share = high.min(bin + 1.0) - low.max(bin);
                if share > 0.0 { share * from_db(ear_gain_db(bin * BIN_WIDTH)) } else { 0.0 }
            });
        }
        Self { first_bins, weights }
    }

    /// The weighted power in each band, not yet held above [`FLOOR`].
    #[simd]
    pub fn group<S: Simd>(&self, simd: S, power: &[f32], grouped: &mut Vectors<FINE>) {
        let power = &power[..GROUPED * LANES];
        for v in 0..FINE {
            let first_bins = &self.first_bins[v * LANES..][..LANES];
            let weights = &self.weights[v * LANES..][..LANES];
            let mut terms = [splat(simd, 0.0); LANES];
            for ((terms, &bin), weights) in terms.iter_mut().zip(first_bins).zip(weights) {
                *terms = load(simd, power, bin) * weights.get(simd, 0);
                if v >= NARROW {
                    *terms = load(simd, power, bin + LANES).mul_add(weights.get(simd, 1), *terms);
                }
            }
            // Four rounds of adding neighbours leave the total of each vector in a lane of its own.
            for count in [8, 4, 2, 1] {
                for index in 0..count {
                    terms[index] = add_neighbours(terms[2 * index], terms[2 * index + 1]);
                }
            }
            grouped.set(v, terms[0]);
        }
    }
}

/// Each of Advanced's 55 bands is two of Basic's 109.
#[inline(always)]
pub fn merge_pairs<S: Simd>(simd: S, fine: &Vectors<FINE>) -> Vectors<COARSE> {
    let mut coarse = Vectors::default();
    for v in 0..COARSE {
        coarse.set(v, add_neighbours(fine.get(simd, 2 * v), fine.get_or_zero(simd, 2 * v + 1)));
    }
    coarse
}

#[inline(always)]
fn add_neighbours<S: Simd>(first: Vector<S>, second: Vector<S>) -> Vector<S> {
    let (even, odd) = first.deinterleave(second);
    even + odd
}
