//! Windowed power spectra (BS.1387 Annex 2, clause 2.1.3).
//!
//! This stage alone is in double precision. The bandwidths are measured against the noise floor
//! above 21.6 kHz, and in single precision the FFT's own rounding would reach that floor.

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::{f32x8, f64x8};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::FRAME;
use crate::vector::*;

const HALF_LANES: usize = LANES / 2;

/// The power spectrum of a real frame under a symmetric Hann window.
///
/// The even and odd samples go through one complex FFT of half the length. Parting them again is
/// done here and not by `realfft`, so that it is vectorised and fused with taking the power.
#[repr(C, align(64))]
pub struct Transform {
    /// The first half. Mirroring it keeps the working set within the fastest cache.
    window: [f64; FRAME / 2],
    cosines: [f64; FRAME / 4],
    sines: [f64; FRAME / 4],
    fft: Arc<dyn Fft<f64>>,
}

/// Working memory for transforms of up to [`FRAME`] samples.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Scratch {
    input: [Complex64; FRAME / 2],
    /// Has room to repeat bin 0 at the end, as its own mirror image.
    output: [Complex64; FRAME / 2 + 4],
    spare: [Complex64; FRAME / 2],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        let zero = Complex64::ZERO;
        Box::new(Self { input: [zero; _], output: [zero; _], spare: [zero; _] })
    }
}

impl Transform {
    pub fn new(length: usize) -> Self {
        let mut transform = Self {
            window: [0.0; _],
            cosines: [0.0; _],
            sines: [0.0; _],
            fft: FftPlanner::new().plan_fft_forward(length / 2),
        };
        for t in 0..length / 2 {
            transform.window[t] = 0.5 - 0.5 * (TAU * t as f64 / (length - 1) as f64).cos();
        }
        for bin in 0..length / 4 {
            (transform.sines[bin], transform.cosines[bin]) =
                (TAU * bin as f64 / length as f64).sin_cos();
        }
        transform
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
        let half = self.fft.len();
        let Scratch { input, output, spare } = scratch;
        self.apply_window(simd, frame, bytemuck::cast_slice_mut(&mut input[..half]));
        self.fft.process_outofplace_with_scratch(&mut input[..half], &mut output[..half], spare);
        output[half] = output[0];

        // Bins come in mirrored pairs, so this works from the middle outwards. The upper bins are
        // one lane off the vectors of the lower ones, so each vector waits for the next.
        let bins: &[f64] = bytemuck::cast_slice(&output[..=half]);
        let scale = (gain / 4.0) as f32;
        let mut waiting = splat(simd, (gain * output[half / 2].norm_sqr()) as f32);
        for bin in (0..half / 2).step_by(LANES).rev() {
            let (low, low_mirrored) = self.part(simd, bins, bin);
            let (high, high_mirrored) = self.part(simd, bins, bin + HALF_LANES);
            (low.narrow(high) * scale).store_slice(&mut power[bin..][..LANES]);
            let mirrored = low_mirrored.narrow(high_mirrored).reverse() * scale;
            waiting.slide::<15>(mirrored).store_slice(&mut power[half - LANES - bin..][..LANES]);
            waiting = mirrored;
        }
        power[half] = waiting[LANES - 1];
    }

    #[inline(always)]
    fn apply_window<S: Simd>(&self, simd: S, frame: &[f32], windowed: &mut [f64]) {
        let half = windowed.len() / 2;
        let (rising, falling) = windowed.split_at_mut(half);
        let outputs =
            rising.chunks_exact_mut(HALF_LANES).zip(falling.rchunks_exact_mut(HALF_LANES));
        let inputs = frame.chunks_exact(HALF_LANES).zip(frame.rchunks_exact(HALF_LANES));
        let weights = self.window.chunks_exact(HALF_LANES);
        for (((rising, falling), (early, late)), weights) in outputs.zip(inputs).zip(weights) {
            let weights = f64x8::from_slice(simd, weights);
            let (early, late) =
                f32x8::from_slice(simd, early).combine(f32x8::from_slice(simd, late)).widen();
            (early * weights).store_slice(rising);
            (late * weights.reverse()).store_slice(falling);
        }
    }

    /// Four times the power of eight bins from `bin` up, and of their mirror images.
    #[inline(always)]
    fn part<S: Simd>(&self, simd: S, bins: &[f64], bin: usize) -> (f64x8<S>, f64x8<S>) {
        let (re, im) = load_complex(simd, &bins[2 * bin..]);
        let (mirror_re, mirror_im) = load_complex(simd, &bins[bins.len() - 2 * bin - LANES..]);
        let (mirror_re, mirror_im) = (mirror_re.reverse(), mirror_im.reverse());
        let cos = f64x8::from_slice(simd, &self.cosines[bin..][..HALF_LANES]);
        let sin = f64x8::from_slice(simd, &self.sines[bin..][..HALF_LANES]);

        let (even_re, even_im) = (re + mirror_re, im - mirror_im);
        let (odd_re, odd_im) = (im + mirror_im, mirror_re - re);
        let turned_re = odd_re.mul_add(cos, odd_im * sin);
        let turned_im = odd_im.mul_sub(cos, odd_re * sin);
        (
            norm(even_re + turned_re, even_im + turned_im),
            norm(even_re - turned_re, even_im - turned_im),
        )
    }
}

#[inline(always)]
fn load_complex<S: Simd>(simd: S, parts: &[f64]) -> (f64x8<S>, f64x8<S>) {
    let (first, second) = parts[..LANES].split_at(HALF_LANES);
    f64x8::from_slice(simd, first).deinterleave(f64x8::from_slice(simd, second))
}

#[inline(always)]
fn norm<S: Simd>(re: f64x8<S>, im: f64x8<S>) -> f64x8<S> {
    re.mul_add(re, im * im)
}
