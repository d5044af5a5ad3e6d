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

/// The edges of Basic's bands, in Hz.
pub fn band_edges() -> Vec<f64> {
    pitch_ranges(0.25).map(|band| frequency(band.start)).chain([18_000.0]).collect()
}

pub fn bands<const V: usize>(width: f64) -> Bands<V> {
    let centres = pitch_ranges(width).map(|band| frequency((band.start + band.end) / 2.0));
    Bands::new(centres.collect(), HOP)
}

pub struct Grouping {
    first_bins: [usize; FINE * LANES],
    /// From each band's first bin on: the bin's share in the band times the ear's gain.
    weights: [Vectors<2>; FINE * LANES],
}

impl Grouping {
    pub fn new(width: f64) -> Self {
        let mut first_bins = [0; _];
        let mut weights = [Vectors::default(); _];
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
        for v in 0..NARROW {
            grouped.set(v, self.sixteen_bands::<S, 1>(simd, power, v * LANES));
        }
        for v in NARROW..FINE {
            grouped.set(v, self.sixteen_bands::<S, 2>(simd, power, v * LANES));
        }
    }

    /// Four rounds of adding neighbours leave the total of each band's terms in a lane of its own.
    #[inline(always)]
    fn sixteen_bands<S: Simd, const WIDTH: usize>(
        &self,
        simd: S,
        power: &[f32],
        first: usize,
    ) -> Vector<S> {
        let mut quarters = [splat(simd, 0.0); 4];
        for (index, quarter) in quarters.iter_mut().enumerate() {
            let mut terms = [splat(simd, 0.0); 4];
            for (band, terms) in (first + 4 * index..).zip(&mut terms) {
                let bins = &power[self.first_bins[band]..][..WIDTH * LANES];
                *terms = load(simd, bins, 0) * self.weights[band].get(simd, 0);
                for v in 1..WIDTH {
                    *terms = load(simd, bins, v * LANES)
                        .mul_add(self.weights[band].get(simd, v), *terms);
                }
            }
            *quarter = add_fours(terms);
        }
        add_fours(quarters)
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

#[inline(always)]
fn add_fours<S: Simd>([a, b, c, d]: [Vector<S>; 4]) -> Vector<S> {
    add_neighbours(add_neighbours(a, b), add_neighbours(c, d))
}
