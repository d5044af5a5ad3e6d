//! From bins to bands, through the outer and middle ear (clauses 2.1.4 and 2.1.5).

use std::ops::Range;

use fearless_simd::{f32x4, f32x8};

use super::{COARSE, FINE, FRAME, HOP};
use crate::SAMPLE_RATE;
use crate::bands::{Bands, ear_gain_db, frequency, from_db, pitch};
use crate::vector::*;

const BIN_WIDTH: f64 = SAMPLE_RATE as f64 / FRAME as f64;

/// The vectors of a spectrum that grouping reads: a little beyond 18 kHz.
pub const GROUPED: usize = 49;

/// A band's bins are read eight at a time: this many times, for the bands of each vector.
const READS: [usize; FINE] = [1, 1, 1, 1, 2, 3, 4];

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
    /// From each band's first bin on: the bin's share in the band times the ear's gain.
    weights: Vectors<{ WEIGHTS / LANES }>,
    first_bins: [u16; FINE * LANES],
}

const WEIGHTS: usize = place(FINE * LANES - 1) + 8 * READS[FINE - 1];

/// Where a band's weights begin.
const fn place(band: usize) -> usize {
    let (mut reads, mut v) = (band % LANES * READS[band / LANES], 0);
    while v < band / LANES {
        (reads, v) = (reads + LANES * READS[v], v + 1);
    }
    8 * reads
}

impl Grouping {
    pub fn new() -> Self {
        let (mut first_bins, mut weights) = ([0; _], Vectors::default());
        for (band, pitches) in pitch_ranges(0.25).enumerate() {
            // In these units bin k spans k…k + 1.
            let [low, high] = [pitches.start, pitches.end].map(|z| frequency(z) / BIN_WIDTH + 0.5);
            first_bins[band] = low as u16;
            let weights = &mut weights[place(band)..][..8 * READS[band / LANES]];
            for (offset, bin) in (low as u16..=high as u16).map(f64::from).enumerate() {
                let share = high.min(bin + 1.0) - low.max(bin);
                weights[offset] = (share * from_db(ear_gain_db(bin * BIN_WIDTH))) as f32;
            }
        }
        Self { weights, first_bins }
    }

    /// The weighted power in each band, not yet held above [`FLOOR`].
    #[simd]
    pub fn group<S: Simd>(&self, simd: S, power: &[f32], grouped: &mut Vectors<FINE>) {
        let power = &power[..GROUPED * LANES];
        for v in 0..4 {
            grouped.set(v, self.sixteen_bands::<S, 1>(simd, power, v * LANES, v * LANES * 8));
        }
        grouped.set(4, self.sixteen_bands::<S, { READS[4] }>(simd, power, 64, const { place(64) }));
        grouped.set(5, self.sixteen_bands::<S, { READS[5] }>(simd, power, 80, const { place(80) }));
        grouped.set(6, self.sixteen_bands::<S, { READS[6] }>(simd, power, 96, const { place(96) }));
    }

    /// Two rounds of adding neighbours leave the total of each band's terms in a lane of its own.
    /// They are done on short vectors, whose shuffles are cheap on every processor.
    #[inline(always)]
    fn sixteen_bands<S: Simd, const READS: usize>(
        &self,
        simd: S,
        power: &[f32],
        first: usize,
        place: usize,
    ) -> Vector<S> {
        let weights = self.weights[place..].as_chunks::<8>().0.as_chunks::<READS>().0;
        let mut quarters = [f32x4::splat(simd, 0.0); 4];
        for (index, quarter) in quarters.iter_mut().enumerate() {
            let mut terms = [*quarter; 4];
            for (band, terms) in (4 * index..).zip(&mut terms) {
                let bins = power[self.first_bins[first + band].into()..][..8 * READS].as_chunks().0;
                let load = |values| f32x8::load_array_ref(simd, values);
                let mut sum = load(&bins[0]) * load(&weights[band][0]);
                for read in 1..READS {
                    sum = load(&bins[read]).mul_add(load(&weights[band][read]), sum);
                }
                let (low, high) = sum.split();
                *terms = low + high;
            }
            let [a, b, c, d] = terms;
            *quarter = add_neighbours(add_neighbours(a, b), add_neighbours(c, d));
        }
        let [a, b, c, d] = quarters;
        a.combine(b).combine(c.combine(d))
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
fn add_neighbours<S: Simd, V: SimdBase<S>>(first: V, second: V) -> V {
    let (even, odd) = first.deinterleave(second);
    even + odd
}
