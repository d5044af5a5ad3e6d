//! Windowed power spectra (BS.1387 Annex 2, clause 2.1.3).
//!
//! This stage alone is in double precision. The bandwidths are measured against the noise floor
//! above 21.6 kHz, and in single precision the FFT's own rounding would reach that floor.

use fearless_simd::f64x8;

use super::fft::{Complex, Fft, MOST_ROWS, Row, WIDTH, root_of_unity};
use crate::vector::*;

/// The power spectrum of a real frame of `ROWS` × 16 samples under a symmetric Hann window.
///
/// The even and odd samples go through one complex FFT of half the length, and are parted again.
pub struct Transform<const ROWS: usize> {
    /// The weights of the even samples, and of the odd ones.
    window: [Row; ROWS],
    /// For the lower half of the bins, what makes up for the odd samples' delay.
    turns: Vec<Row>,
    fft: Fft<ROWS>,
}

/// Working memory for a transform of any length.
#[derive(Clone)]
pub struct Scratch {
    input: [Row; MOST_ROWS],
    output: [Row; MOST_ROWS],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self { input: [Row::default(); _], output: [Row::default(); _] })
    }
}

impl<const ROWS: usize> Transform<ROWS> {
    pub fn new() -> Self {
        let length = ROWS * LANES;
        let hann = |t| 0.5 - 0.5 * root_of_unity(t, length - 1)[0];
        let weights =
            |row| Row::tabulate(|lane| [0, 1].map(|odd| hann(row * LANES + 2 * lane + odd)));
        let turns = |row| Row::tabulate(|lane| root_of_unity(row * WIDTH + lane, length));
        Self {
            window: std::array::from_fn(weights),
            turns: (0..ROWS / 2).map(turns).collect(),
            fft: Fft::new(),
        }
    }

    /// Writes `gain` times the power of the bins from 0 to half the frame's length, inclusive.
    #[simd]
    pub fn power<S: Simd>(
        &self,
        simd: S,
        scratch: &mut Scratch,
        frame: &[f32],
        gain: f64,
        power: &mut [f32],
    ) {
        let Scratch { input, output: bins } = scratch;
        let (frame, half) = (&frame[..ROWS * LANES], ROWS * WIDTH);
        for (row, weights) in self.window.iter().enumerate() {
            let (early, late): (f64x8<S>, _) = load(simd, frame, row * LANES).widen();
            let ((even, odd), weights) = (early.deinterleave(late), weights.get(simd));
            input[row].set(Complex { re: even * weights.re, im: odd * weights.im });
        }
        self.fft.transform(simd, input, bins);

        // Bins come in mirrored pairs, so this works from the middle outwards. The upper bins are
        // one lane off the vectors of the lower ones, so each vector waits for the next.
        let scale = (gain / 4.0) as f32;
        let mut waiting = splat(simd, (gain * bins[ROWS / 2].get(simd).power()[0]) as f32);
        for v in (0..ROWS / 4).rev() {
            let (low, low_mirrored) = self.part(simd, bins, 2 * v);
            let (high, high_mirrored) = self.part(simd, bins, 2 * v + 1);
            (low.narrow(high) * scale).store_slice(&mut power[v * LANES..][..LANES]);
            let mirrored = low_mirrored.narrow(high_mirrored).reverse() * scale;
            let upper = &mut power[half - (v + 1) * LANES..][..LANES];
            waiting.slide::<15>(mirrored).store_slice(upper);
            waiting = mirrored;
        }
        power[half] = waiting[LANES - 1];
    }

    /// Four times the power of one row of bins, and of their mirror images.
    #[inline(always)]
    fn part<S: Simd>(&self, simd: S, bins: &[Row; MOST_ROWS], row: usize) -> (f64x8<S>, f64x8<S>) {
        let (below, above) = (bins[ROWS - 1 - row].get(simd), bins[(ROWS - row) % ROWS].get(simd));
        let mirror = Complex {
            re: below.re.slide::<1>(above.re).reverse(),
            im: -below.im.slide::<1>(above.im).reverse(),
        };
        let bins = bins[row].get(simd);
        let even = bins + mirror;
        let odd = (bins - mirror).quarter_turn() * self.turns[row].get(simd);
        ((even + odd).power(), (even - odd).power())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::{Level, dispatch};

    use super::*;

    /// A loud tone over noise 120 dB below it, against the sums that define the spectrum.
    fn check<const ROWS: usize>() {
        let length = ROWS * LANES;
        let sample = |t: usize| (0.9 * (t as f32 * 0.13).sin()) + 1e-6 * ((t * t) as f32).cos();
        let frame: Vec<f32> = (0..length).map(sample).collect();
        let mut power = vec![0.0; length / 2 + 1];
        let (transform, mut scratch) = (Transform::<ROWS>::new(), Scratch::new());
        dispatch!(Level::new(), simd => transform.power(simd, &mut scratch, &frame, 3.0, &mut power));

        for (bin, &power) in power.iter().enumerate() {
            let (mut re, mut im) = (0.0, 0.0);
            for (t, &sample) in frame.iter().enumerate() {
                let weight = 0.5 - 0.5 * (TAU * t as f64 / (length - 1) as f64).cos();
                let (sin, cos) = (TAU * (bin * t % length) as f64 / length as f64).sin_cos();
                re += f64::from(sample) * weight * cos;
                im += f64::from(sample) * weight * sin;
            }
            let expected = 3.0 * (re * re + im * im);
            testkit::assert_close(power.into(), expected, 1e-6 * expected);
        }
    }

    #[test]
    fn every_bin_of_both_lengths_is_as_defined() {
        check::<16>();
        check::<128>();
    }
}
