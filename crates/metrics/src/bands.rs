//! The pitch scale, and what both ear models know about their bands.

use std::ops::RangeInclusive;

use crate::SAMPLE_RATE;
use crate::vector::*;

/// Hz to Bark.
pub fn pitch(frequency: f64) -> f64 {
    7.0 * (frequency / 650.0).asinh()
}

/// Bark to Hz.
pub fn frequency(pitch: f64) -> f64 {
    650.0 * (pitch / 7.0).sinh()
}

/// The gain of the outer and middle ear.
pub fn ear_gain_db(frequency: f64) -> f64 {
    let khz = frequency / 1000.0;
    -2.184 * khz.powf(-0.8) + 6.5 * (-0.6 * (khz - 3.3).powi(2)).exp() - 0.001 * khz.powf(3.6)
}

/// Decibels to a ratio of powers.
pub fn from_db(decibels: f64) -> f64 {
    (decibels * (std::f64::consts::LN_10 / 10.0)).exp()
}

/// The bands of an ear model, held in `V` vectors.
///
/// The lanes past the last band repeat its constants, so that they compute harmless values.
pub struct Bands<const V: usize> {
    centres: Vec<f64>,
    /// Samples from one frame to the next.
    hop: usize,
    /// 1 in each band and 0 in the spare lanes, to leave those out of sums.
    pub present: Vectors<V>,
    pub internal_noise: Vectors<V>,
}

impl<const V: usize> Bands<V> {
    pub fn new(centres: Vec<f64>, hop: usize) -> Self {
        let present = Vectors::tabulate(|band| f64::from(band < centres.len()));
        let mut bands = Self { centres, hop, present, internal_noise: Vectors::default() };
        bands.internal_noise = bands.table(|centre| from_db(1.456 * (centre / 1000.0).powf(-0.8)));
        bands
    }

    pub fn count(&self) -> usize {
        self.centres.len()
    }

    pub fn frames_per_second(&self) -> f64 {
        f64::from(SAMPLE_RATE) / self.hop as f64
    }

    /// A function of each band's centre frequency.
    pub fn table(&self, value: impl Fn(f64) -> f64) -> Vectors<V> {
        Vectors::tabulate(|band| value(self.centres[band.min(self.count() - 1)]))
    }

    /// The poles of smoothers whose time constant falls from `at_100_hz` towards `least` seconds.
    pub fn poles(&self, at_100_hz: f64, least: f64) -> Vectors<V> {
        self.table(|centre| {
            let seconds = least + 100.0 / centre * (at_100_hz - least);
            (-1.0 / (self.frames_per_second() * seconds)).exp()
        })
    }
}

/// A weighted mean over neighbouring bands. At the edges it uses the bands that there are.
pub struct Blur<const V: usize> {
    weights: [f32; 8],
    present: Vectors<V>,
    scale: Vectors<V>,
}

impl<const V: usize> Blur<V> {
    const OFFSETS: RangeInclusive<isize> = -3..=4;

    /// The weights are those of the bands from three below to four above.
    pub fn new(bands: &Bands<V>, weights: [f32; 8]) -> Self {
        let last = bands.count() - 1;
        let scale = Vectors::tabulate(|band| {
            let exists =
                |offset| band.min(last).checked_add_signed(offset).is_some_and(|b| b <= last);
            let used = Self::OFFSETS.zip(weights).filter(|&(offset, _)| exists(offset));
            1.0 / used.map(|(_, weight)| f64::from(weight)).sum::<f64>()
        });
        Self { weights, present: bands.present, scale }
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, pattern: &mut Vectors<V>) {
        pattern.set(V - 1, pattern.get(simd, V - 1) * self.present.get(simd, V - 1));
        let mut below = splat(simd, 0.0);
        for v in 0..V {
            let (here, above) = (pattern.get(simd, v), pattern.get_or_zero(simd, v + 1));
            let neighbours = [
                below.slide::<13>(here),
                below.slide::<14>(here),
                below.slide::<15>(here),
                here,
                here.slide::<1>(above),
                here.slide::<2>(above),
                here.slide::<3>(above),
                here.slide::<4>(above),
            ];
            // Starting above zero keeps the spare lanes fit to divide by.
            let mut sum = 1.0 - self.present.get(simd, v);
            for (neighbour, &weight) in neighbours.iter().zip(&self.weights) {
                sum = neighbour.mul_add(weight, sum);
            }
            pattern.set(v, sum * self.scale.get(simd, v));
            below = here;
        }
    }
}

/// Fails unless a pattern has these values in its first, middle and last band, to a relative 10⁻⁴.
#[cfg(test)]
#[track_caller]
pub fn check_bands<const V: usize>(bands: &Bands<V>, pattern: &[f32], expected: [f64; 3]) {
    for (band, expected) in [0, bands.count() / 2, bands.count() - 1].into_iter().zip(expected) {
        testkit::assert_close(pattern[band].into(), expected, 1e-4 * expected.abs());
    }
}

/// What an ear model makes of one frame. Both patterns are powers, and positive.
#[derive(Clone, Default)]
pub struct Excitation<const V: usize> {
    /// The excitation after smearing over time.
    pub smeared: Vectors<V>,
    /// The excitation before smearing over time, to the power of 0.3.
    pub envelope: Vectors<V>,
}
