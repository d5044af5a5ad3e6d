//! The probability that a listener detects a difference, and its size in steps (clause 4.7).

use std::f32::consts::LOG10_2;

use super::FINE;
use crate::bands::Bands;
use crate::selection::Mean;
use crate::vector::*;

const DB_PER_DOUBLING: f32 = 10.0 * LOG10_2;

/// One frame. In each band it keeps whichever channel is easier to tell apart.
#[derive(Default)]
pub struct Detection {
    /// −log₂ of the probability of missing the difference. Unlike probabilities, these add up.
    evidence: Vectors<FINE>,
    steps: Vectors<FINE>,
}

impl Detection {
    #[simd]
    pub fn add_channel<S: Simd>(&mut self, simd: S, [reference, test]: [&Vectors<FINE>; 2]) {
        let [mut drops_db, mut levels_db, mut steps_db] = [Vectors::<FINE>::default(); 3];
        for v in 0..FINE {
            let test = test.get(simd, v);
            let drop_db = log2(reference.get(simd, v) / test) * DB_PER_DOUBLING;
            drops_db.set(v, drop_db);
            levels_db.set(v, log2(test).mul_add(DB_PER_DOUBLING, drop_db.max(0.0) * 0.3));
        }
        for v in 0..FINE {
            steps_db.set(v, just_noticeable_step(levels_db.get(simd, v).max(1e-3)));
        }
        for v in 0..FINE {
            let (drop_db, audible) = (drops_db.get(simd, v), levels_db.get(simd, v).simd_gt(0.0));
            let steps_per_db = audible.select(1.0 / steps_db.get(simd, v), splat(simd, 0.0));

            // The floor only keeps the sixth power from becoming subnormal.
            let steps = (drop_db.abs() * steps_per_db).max(1e-5);
            let squared = steps * steps;
            let fourth = squared * squared;
            let evidence = drop_db.simd_gt(0.0).select(fourth, fourth * squared);
            self.evidence.set(v, self.evidence.get(simd, v).max(evidence));
            self.steps.set(v, self.steps.get(simd, v).max(drop_db.abs().floor() * steps_per_db));
        }
    }

    /// The probability of detection in any band, and the steps above threshold in all of them.
    #[inline(always)]
    pub fn over_bands<S: Simd>(&self, simd: S, bands: &Bands<FINE>) -> (f64, f64) {
        let (mut evidence, mut steps) = (splat(simd, 0.0), splat(simd, 0.0));
        for v in 0..FINE {
            let present = bands.present.get(simd, v);
            evidence = self.evidence.get(simd, v).mul_add(present, evidence);
            steps = self.steps.get(simd, v).mul_add(present, steps);
        }
        (1.0 - (-total(evidence).min(64.0)).exp2(), total(steps))
    }
}

#[inline(always)]
fn just_noticeable_step<S: Simd>(level_db: Vector<S>) -> Vector<S> {
    const FIT: [f32; 5] = [9.01033e-11, 5.05622e-6, -0.00102438, 0.0550197, -0.198719];
    pow(level_db * (1.0 / 6.39468), -1.71332).mul_add(5.95072, polynomial(level_db, FIT))
}

/// The two MOVs that follow detection over time.
#[derive(Clone, Copy, Default)]
pub struct DetectionTotals {
    smoothed: f64,
    greatest: f64,
    steps_when_likely: Mean,
}

impl DetectionTotals {
    pub fn add(&mut self, (probability, steps): (f64, f64)) {
        self.smoothed = 0.9 * self.smoothed + 0.1 * probability;
        self.greatest = self.greatest.max(self.smoothed);
        if probability > 0.5 {
            self.steps_when_likely.add(steps);
        }
    }

    /// The maximum filtered probability of detection.
    pub fn mfpd(&self) -> f64 {
        self.greatest
    }

    /// The average distorted block. The Recommendation fixes its value where there is no logarithm.
    pub fn adb(&self) -> f64 {
        match self.steps_when_likely.value() {
            None => 0.0,
            Some(0.0) => -0.5,
            Some(steps) => steps.log10(),
        }
    }
}
