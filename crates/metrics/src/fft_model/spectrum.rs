//! Windowed power spectra (BS.1387 Annex 2, clause 2.1.3).
//!
//! They are taken in single precision, whose rounding lies some 140 dB under the frame's level. The
//! ear's own noise covers that, and so does the noise of 16-bit audio. But the measures that compare
//! two spectra bin by bin can see it, so each spectrum says how large it is. Where it could matter,
//! those measures take the spectra again in double precision.

use std::array::from_fn;
use std::sync::LazyLock;

use fearless_simd::{f32x8, f32x16, f64x4, f64x8};

use super::{FRAME, HOP};
use crate::fft::{Bins, Complex, Fft, Lanes, Real, root_of_unity};
use crate::vector::*;

/// The bins from 0 to half the frame's length, inclusive, in `V` vectors.
#[derive(Clone, Default)]
pub struct Spectrum<const V: usize = { HOP / LANES + 1 }> {
    pub power: Vectors<V>,
    pub magnitude: Vectors<V>,
    /// How far a magnitude may be off.
    pub rounding: f32,
}

/// The rounding of the spectra could change a result.
#[derive(Debug)]
pub struct Unsure;

/// Working memory for a transform of any length.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Scratch {
    pub single: [f32; FRAME],
    double: [f64; FRAME],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self { single: [0.0; _], double: [0.0; _] })
    }
}

// A transform keeps its numbers in registers, so it has the processor's own width of vector.
static SINGLE: LazyLock<Transform<f32, 8, 128>> = LazyLock::new(Transform::new);
static SINGLE_WIDE: LazyLock<Transform<f32, 16, 64>> = LazyLock::new(Transform::new);
static DOUBLE: LazyLock<Transform<f64, 4, 256>> = LazyLock::new(Transform::new);
static DOUBLE_WIDE: LazyLock<Transform<f64, 8, 128>> = LazyLock::new(Transform::new);

impl Spectrum {
    /// Takes `gain` times the power spectrum of a frame.
    #[simd]
    pub fn take<S: Simd>(&mut self, simd: S, scratch: &mut Scratch, frame: &[f32], gain: f64) {
        if const { S::f32s::LEN == 16 } {
            SINGLE_WIDE.run::<S, f32x16<S>, _>(simd, &mut scratch.single, frame, gain, self);
        } else {
            SINGLE.run::<S, f32x8<S>, _>(simd, &mut scratch.single, frame, gain, self);
        }
    }

    /// The same in double precision.
    #[simd]
    pub fn take_exactly<S: Simd>(
        &mut self,
        simd: S,
        scratch: &mut Scratch,
        frame: &[f32],
        gain: f64,
    ) {
        if const { S::f32s::LEN == 16 } {
            DOUBLE_WIDE.run::<S, f64x8<S>, _>(simd, &mut scratch.double, frame, gain, self);
        } else {
            DOUBLE.run::<S, f64x4<S>, _>(simd, &mut scratch.double, frame, gain, self);
        }
    }
}

/// From 2 × `PAIRS` × `W` samples to their spectrum under a symmetric Hann window.
#[repr(C, align(64))]
pub struct Transform<T, const W: usize, const PAIRS: usize> {
    window: [[[T; W]; 2]; PAIRS],
    fft: Fft<T, W, PAIRS>,
}

impl<T: Real, const W: usize, const PAIRS: usize> Transform<T, W, PAIRS> {
    const LENGTH: usize = Fft::<T, W, PAIRS>::LENGTH;

    pub fn new() -> Self {
        let hann = |t| T::near(0.5 - 0.5 * root_of_unity(t, Self::LENGTH - 1)[0]);
        let row = |row: usize| from_fn(|lane| hann(row * W + lane));
        Self { window: from_fn(|pair| [row(2 * pair), row(2 * pair + 1)]), fft: Fft::new() }
    }

    #[inline(always)]
    pub fn run<S: Simd, V: Lanes<S, T, W>, const N: usize>(
        &self,
        simd: S,
        work: &mut [T],
        frame: &[f32],
        gain: f64,
        spectrum: &mut Spectrum<N>,
    ) {
        let (rows, window) = (frame[..Self::LENGTH].as_chunks::<W>().0, self.window.as_flattened());
        let zero = T::near(0.0);
        let mut powers = Powers { spectrum, gain: T::near(gain), total: V::splat(simd, zero) };
        self.fft.transform(
            simd,
            #[inline(always)]
            |row| {
                let mut samples = [zero; W];
                for (sample, &single) in samples.iter_mut().zip(&rows[row]) {
                    *sample = single.into();
                }
                V::load_array(simd, samples) * V::load_array_ref(simd, &window[row])
            },
            work,
            &mut powers,
        );
        spectrum.rounding = T::ROUNDING * powers.total.reduce_sum().single().sqrt();
    }
}

struct Powers<'a, V, T, const N: usize> {
    spectrum: &'a mut Spectrum<N>,
    gain: T,
    total: V,
}

impl<S, V, T, const W: usize, const N: usize> Bins<V, T> for Powers<'_, V, T, N>
where
    S: Simd,
    V: ExtractToken<S = S> + SimdFloat<S, Element = T, Array = [T; W]>,
    T: Real,
{
    #[inline(always)]
    fn set_from(&mut self, first: usize, bins: Complex<V>) {
        let exact = bins.power() * self.gain;
        self.total += exact;
        // Here the divider has nothing else to do, so the roots come free.
        let (mut power, mut magnitude) = ([0.0; W], [0.0; W]);
        for lane in 0..W {
            power[lane] = exact[lane].single();
            magnitude[lane] = power[lane].sqrt();
        }
        self.spectrum.power[first..][..W].copy_from_slice(&power);
        self.spectrum.magnitude[first..][..W].copy_from_slice(&magnitude);
    }

    #[inline(always)]
    fn set_one(&mut self, bin: usize, [re, im]: [T; 2]) {
        let power = ((re * re + im * im) * self.gain).single();
        self.total[0] += <T as From<f32>>::from(power);
        (self.spectrum.power[bin], self.spectrum.magnitude[bin]) = (power, power.sqrt());
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::dispatch;
    use testkit::assert_close;

    use super::*;

    /// A loud tone over noise 120 dB below it, and its spectrum by the sums that define it.
    fn frame_and_powers(length: usize) -> (Vec<f32>, Vec<f64>) {
        let sample = |t: usize| (0.9 * (t as f32 * 0.13).sin()) + 1e-6 * ((t * t) as f32).cos();
        let frame: Vec<f32> = (0..length).map(sample).collect();
        let power = |bin: usize| {
            let (mut re, mut im) = (0.0, 0.0);
            for (t, &sample) in frame.iter().enumerate() {
                let weight = 0.5 - 0.5 * (TAU * t as f64 / (length - 1) as f64).cos();
                let (sin, cos) = (TAU * (bin * t % length) as f64 / length as f64).sin_cos();
                re += f64::from(sample) * weight * cos;
                im += f64::from(sample) * weight * sin;
            }
            3.0 * (re * re + im * im)
        };
        let powers = (0..=length / 2).map(power).collect();
        (frame, powers)
    }

    #[test]
    fn in_double_precision_every_bin_is_as_defined() {
        let (frame, expected) = frame_and_powers(FRAME);
        for level in simd::levels() {
            let (mut spectrum, mut scratch) = (Spectrum::default(), Scratch::new());
            dispatch!(level, simd => spectrum.take_exactly(simd, &mut scratch, &frame, 3.0));
            for (&power, &expected) in spectrum.power.iter().zip(&expected) {
                assert_close(power.into(), expected, 1e-6 * expected);
            }
        }
    }

    #[test]
    fn in_single_precision_the_bins_seldom_exceed_the_stated_rounding_and_never_by_much() {
        let (frame, expected) = frame_and_powers(FRAME);
        for level in simd::levels() {
            let (mut spectrum, mut scratch) = (Spectrum::default(), Scratch::new());
            dispatch!(level, simd => spectrum.take(simd, &mut scratch, &frame, 3.0));
            let errors = spectrum.magnitude.iter().zip(&expected).map(|(&magnitude, expected)| {
                (f64::from(magnitude) - expected.sqrt()).abs() / f64::from(spectrum.rounding)
            });
            assert!(errors.clone().filter(|&error| error > 1.0).count() < HOP / 50);
            assert!(errors.fold(0.0, f64::max) < 8.0);
        }
    }
}
