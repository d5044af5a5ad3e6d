//! The similarity of two pitch patterns, from which FQI's two inputs come.

use super::FINE;
use crate::bands::{Bands, Blur};
use crate::patterns::adaptation::match_levels;
use crate::vector::*;

pub const TRIANGLE: [f32; 8] = [1.0, 2.0, 3.0, 4.0, 3.0, 2.0, 1.0, 0.0];

/// The state of one channel of a pair: the reference's smoothed pattern and the test's.
#[derive(Clone, Default)]
pub struct Similarity([Vectors<FINE>; 2]);

impl Similarity {
    /// The mean and the variance of this frame's similarity over the bands.
    #[simd]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands<FINE>,
        triangle: &Blur<FINE>,
        patterns: [&Vectors<FINE>; 2],
    ) -> (f64, f64) {
        let gains = match_levels(simd, bands, patterns);
        for (signal, smoothed) in self.0.iter_mut().enumerate() {
            let mut pattern = *patterns[signal];
            triangle.apply(simd, &mut pattern);
            for v in 0..FINE {
                smoothed.smooth(v, splat(simd, 0.15), pattern.get(simd, v) * gains[signal]);
            }
        }

        // The shortfall from 1 is mostly small, so its moments lose little to cancellation.
        let (mut sum, mut squares) = (splat(simd, 0.0), splat(simd, 0.0));
        for v in 0..FINE {
            let (reference, test) = (self.0[0].get(simd, v), self.0[1].get(simd, v));
            let shortfall =
                (reference - test).abs() / reference.max(test) * bands.present.get(simd, v);
            sum += shortfall;
            squares = shortfall.mul_add(shortfall, squares);
        }
        let count = bands.count() as f64;
        let mean = total(sum) / count;
        (1.0 - mean, (total(squares) / count - mean * mean).max(0.0))
    }
}
