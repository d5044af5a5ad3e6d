//! What is measured on two spectra bin by bin, in as much precision as that needs.

use super::FINE;
use super::bandwidth::{bandwidths, noise_floor};
use super::grouping::{GROUPED, Grouping};
use super::harmonics::LAGS;
use super::spectrum::{Spectrum, Unsure};
use crate::vector::*;

/// How far a signal's own noise, and the difference of two signals, must stand over the rounding.
const CLEARANCE: f32 = 16.0;

pub struct Differences {
    pub bandwidths: Option<[usize; 2]>,
    /// The power in each band of the difference between the magnitudes (clause 3.4).
    pub noise: Vectors<FINE>,
}

impl Differences {
    /// If this is sure of the two spectra, they will also do for their ripple.
    #[simd]
    pub fn between<S: Simd>(
        simd: S,
        grouping: &Grouping,
        spectra: [&Spectrum; 2],
    ) -> Result<Self, Unsure> {
        let [reference, test] = spectra;
        let rounding = CLEARANCE * reference.rounding.max(test.rounding);
        for spectrum in spectra {
            if noise_floor(simd, spectrum) < CLEARANCE * spectrum.rounding {
                return Err(Unsure);
            }
        }
        let bandwidths = bandwidths(simd, spectra)?;

        let (mut squares, mut under_ripple) = (Vectors::<GROUPED>::default(), splat(simd, 0.0));
        for v in 0..GROUPED {
            let difference = reference.magnitude.get(simd, v) - test.magnitude.get(simd, v);
            squares.set(v, difference * difference);
        }
        for v in 0..2 * LAGS / LANES {
            under_ripple += squares.get(simd, v);
        }
        // Equal samples round alike.
        let mean_square = under_ripple.reduce_sum() / (2 * LAGS) as f32;
        if mean_square > 0.0 && mean_square < rounding * rounding {
            return Err(Unsure);
        }
        let mut noise = Vectors::default();
        grouping.group(simd, &squares, &mut noise);
        Ok(Self { bandwidths, noise })
    }
}
