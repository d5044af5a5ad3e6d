//! Windowed power spectra (BS.1387 Annex 2, clause 2.1.3).
//!
//! This stage alone is in double precision. The bandwidths are measured against the noise floor
//! above 21.6 kHz, and in single precision the FFT's own rounding would reach that floor.

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::f64x8;
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::vector::*;

const HALF_LANES: usize = LANES / 2;

/// The power spectrum of a real frame under a symmetric Hann window.
///
/// The even and odd samples go through one complex FFT of half the length. Parting them again is
/// done here and not by `realfft`, so that it is vectorised and fused with taking the power.
pub struct Transform {
    fft: Arc<dyn Fft<f64>>,
    window: Vec<f64>,
    cosines: Vec<f64>,
    sines: Vec<f64>,
}

/// Working memory for transforms of up to 2048 samples.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Scratch {
    input: [Complex64; 1024],
    /// Has room to repeat bin 0 at the end, as its own mirror image.
    output: [Complex64; 1024 + 4],
    spare: [Complex64; 1024],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        let zero = Complex64::ZERO;
        Box::new(Self { input: [zero; _], output: [zero; _], spare: [zero; _] })
    }
}

impl Transform {
    pub fn new(length: usize) -> Self {
        let hann = |t| 0.5 - 0.5 * (TAU * t as f64 / (length - 1) as f64).cos();
        let twiddle = |bin| (TAU * bin as f64 / length as f64).sin_cos();
        let (sines, cosines) = (0..length / 4).map(twiddle).unzip();
        let fft = FftPlanner::new().plan_fft_forward(length / 2);
        Self { fft, window: (0..length).map(hann).collect(), cosines, sines }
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
        let half = self.window.len() / 2;
        let Scratch { input, output, spare } = scratch;
        let windowed: &mut [f64] = bytemuck::cast_slice_mut(&mut input[..half]);
        for ((windowed, &sample), weight) in windowed.iter_mut().zip(frame).zip(&self.window) {
            *windowed = f64::from(sample) * weight;
        }
        self.fft.process_outofplace_with_scratch(&mut input[..half], &mut output[..half], spare);
        output[half] = output[0];

        let bins: &[f64] = bytemuck::cast_slice(&output[..=half]);
        for bin in (0..half / 2).step_by(LANES) {
            let (low, high_mirrored) = self.part(simd, bins, bin);
            let (high, low_mirrored) = self.part(simd, bins, bin + HALF_LANES);
            let scale = (gain / 4.0) as f32;
            (low.narrow(high) * scale).store_slice(&mut power[bin..][..LANES]);
            let mirrored = high_mirrored.narrow(low_mirrored).reverse() * scale;
            mirrored.store_slice(&mut power[half + 1 - LANES - bin..][..LANES]);
        }
        power[half / 2] = (gain * output[half / 2].norm_sqr()) as f32;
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
