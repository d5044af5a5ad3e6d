//! The loudness of a signal (clause 3.3), and of one pattern in the presence of another (4.3).

use std::f32::consts::LOG2_E;

use crate::bands::{Bands, from_db};
use crate::vector::*;

const EXPONENT: f32 = 0.23;

/// The sum over the bands, as if they spanned 24 Bark.
#[inline(always)]
fn in_sone<S: Simd, const V: usize>(bands: &Bands<V>, sum: Vector<S>) -> f64 {
    24.0 / bands.count() as f64 * total(sum)
}

/// The total loudness of an excitation pattern.
pub struct Loudness<const V: usize> {
    threshold: Vectors<V>,
    index: Vectors<V>,
    scale: Vectors<V>,
}

impl<const V: usize> Loudness<V> {
    /// `calibration` makes a 1 kHz sine at 40 dB SPL come out as 1 sone.
    pub fn new(bands: &Bands<V>, calibration: f64) -> Self {
        let threshold = |centre: f64| from_db(3.64 * (centre / 1000.0).powf(-0.8));
        let index = |centre: f64| {
            from_db(
                -2.0 - 2.05 * (centre / 4000.0).atan() - 0.75 * (centre / 1600.0).powi(2).atan(),
            )
        };
        let scale = |centre| {
            calibration * (threshold(centre) / (1e4 * index(centre))).powf(EXPONENT.into())
        };
        Self {
            threshold: bands.table(threshold),
            index: bands.table(index),
            scale: bands.table(scale),
        }
    }

    #[simd]
    pub fn of<S: Simd>(&self, simd: S, bands: &Bands<V>, excitation: &Vectors<V>) -> f64 {
        let mut sum = splat(simd, 0.0);
        for v in 0..V {
            let excess = excitation.get(simd, v) / self.threshold.get(simd, v) - 1.0;
            let growth = pow(self.index.get(simd, v).mul_add(excess, 1.0), EXPONENT) - 1.0;
            let loudness = self.scale.get(simd, v) * growth.max(0.0);
            sum = loudness.mul_add(bands.present.get(simd, v), sum);
        }
        in_sone(bands, sum)
    }

    /// Whether both excitations pass the loudness threshold (clause 5.2.4.2).
    #[inline(always)]
    pub fn both_audible<S: Simd>(&self, simd: S, bands: &Bands<V>, pair: [&Vectors<V>; 2]) -> bool {
        self.of(simd, bands, pair[0]) > 0.1 && self.of(simd, bands, pair[1]) > 0.1
    }
}

/// An excitation pattern with the modulation that goes with it.
#[derive(Clone, Copy)]
pub struct Sound<'a, const V: usize> {
    pub excitation: &'a Vectors<V>,
    pub modulation: &'a Vectors<V>,
}

/// One of the Recommendation's sets of parameters for partial loudness.
pub struct PartialLoudness {
    /// How fast masking fades as the probe outgrows the masker.
    pub alpha: f32,
    /// How much modulation raises the threshold.
    pub modulation_factor: f32,
    /// The threshold index without modulation.
    pub base_index: f32,
}

impl PartialLoudness {
    /// How loud the excess of `probe` over `masker` is.
    #[simd]
    pub fn of<S: Simd, const V: usize>(
        &self,
        simd: S,
        bands: &Bands<V>,
        probe: Sound<'_, V>,
        masker: Sound<'_, V>,
    ) -> f64 {
        let (factor, base) = (self.modulation_factor, self.base_index);
        let [mut excesses, mut scales] = [Vectors::<V>::default(); 2];
        for v in 0..V {
            let noise = bands.internal_noise.get(simd, v);
            let probe_index = probe.modulation.get(simd, v).mul_add(factor, base);
            let masker_index = masker.modulation.get(simd, v).mul_add(factor, base);
            let (probe, masker) = (probe.excitation.get(simd, v), masker.excitation.get(simd, v));

            let masking = exp2(((masker - probe) / masker * (self.alpha * LOG2_E)).max(-60.0));
            let (probe, masker) = (probe_index * probe, masker_index * masker);
            let excess = (probe - masker).max(0.0) / masker.mul_add(masking, noise);
            excesses.set(v, excess + 1.0);
            scales.set(v, noise / probe_index);
        }
        for v in 0..V {
            excesses.set(v, log2(excesses.get(simd, v)) * EXPONENT);
            scales.set(v, log2(scales.get(simd, v)) * EXPONENT);
        }
        let mut sum = splat(simd, 0.0);
        for v in 0..V {
            let loudness = exp2(scales.get(simd, v)) * exp2_minus_1(excesses.get(simd, v));
            sum = loudness.mul_add(bands.present.get(simd, v), sum);
        }
        in_sone(bands, sum)
    }
}
