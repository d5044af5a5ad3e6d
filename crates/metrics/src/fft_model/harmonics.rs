//! The harmonic structure of the error: a regular ripple in the ratio of two spectra (clause 4.8).

use fearless_simd::f32x8;

use super::spectrum::{Scratch, Spectrum, Transform};
use crate::fft::{Bins, Complex, Fft};
use crate::vector::*;

/// The number of lags, and of bins that are correlated at each.
pub const LAGS: usize = 256;
const V: usize = LAGS / LANES;

/// Where a run has less than this share of all the energy, the FFT's rounding would show in it.
const FAINT: f32 = 1e-6;

pub struct Tables {
    correlation: Fft<f32, 8, { LAGS / 8 }>,
    ripple: Transform<f32, 8, { LAGS / 16 }>,
}

impl Tables {
    pub fn new() -> Self {
        Self { correlation: Fft::new(), ripple: Transform::new() }
    }
}

/// The strength of the strongest ripple. It is 0 where the spectra are equal or only one is silent.
#[simd]
pub fn ripple<S: Simd>(
    simd: S,
    tables: &Tables,
    scratch: &mut Scratch,
    [reference, test]: [&[f32]; 2],
) -> f64 {
    let Some(ratio) = log_ratio(simd, reference, test) else { return 0.0 };
    let Some((norms, has_faint_run)) = norms(simd, &ratio) else { return 0.0 };
    let mut correlation = if has_faint_run {
        correlate_directly(simd, &ratio)
    } else {
        correlate(simd, tables, scratch, &ratio)
    };
    let mut sum = splat(simd, 0.0);
    for v in 0..V {
        correlation.set(v, correlation.get(simd, v) / norms.get(simd, v));
        sum += correlation.get(simd, v);
    }
    let mean = sum.reduce_sum() / LAGS as f32;
    for v in 0..V {
        correlation.set(v, correlation.get(simd, v) - mean);
    }

    let mut spectrum = Spectrum::<{ V / 2 + 1 }>::default();
    let (work, gain) = (&mut scratch.single, 8.0 / 3.0 / (LAGS * LAGS) as f64);
    tables.ripple.run::<S, f32x8<S>, _>(simd, work, &correlation, gain, &mut spectrum);
    let power = &spectrum.power;

    // Taking only rising points skips the slope that falls away from bin 0.
    let mut peak = splat(simd, 0.0);
    for v in 0..V / 2 {
        let (before, here) =
            (power.get(simd, v), power.get(simd, v).slide::<1>(power.get(simd, v + 1)));
        peak = here.simd_gt(before).select(peak.max(here), peak);
    }
    peak.reduce_max().into()
}

/// The base of the logarithm and the ear's gain both cancel, but for the gain of 0 in bin 0.
#[inline(always)]
fn log_ratio<S: Simd>(simd: S, reference: &[f32], test: &[f32]) -> Option<Vectors<{ 2 * V }>> {
    let mut logarithms = Vectors::default();
    let (mut least, mut greatest) = (splat(simd, 1.0), splat(simd, 1.0));
    for v in 0..2 * V {
        let (reference, test) = (load(simd, reference, v * LANES), load(simd, test, v * LANES));
        let mut ratio = test.simd_eq(reference).select(splat(simd, 1.0), test / reference);
        if v == 0 {
            ratio[0] = 1.0;
        }
        (least, greatest) = (least.min(ratio), greatest.max(ratio));
        logarithms.set(v, log2(ratio));
    }
    (least.reduce_min().is_normal() && greatest.reduce_max().is_normal()).then_some(logarithms)
}

/// Products of the first `LAGS` values with each shifted run.
#[simd]
fn correlate_directly<S: Simd>(simd: S, values: &Vectors<{ 2 * V }>) -> Vectors<V> {
    let mut products = Vectors::default();
    for (lag, product) in products.iter_mut().enumerate() {
        let mut sum = splat(simd, 0.0);
        for v in 0..V {
            sum = values.get(simd, v).mul_add(load(simd, values, lag + v * LANES), sum);
        }
        *product = sum.reduce_sum();
    }
    products
}

/// The same through the FFT. The way back is Hartley's transform, the real part of a spectrum less
/// the imaginary, which is its own inverse.
#[inline(always)]
fn correlate<S: Simd>(
    simd: S,
    tables: &Tables,
    scratch: &mut Scratch,
    values: &Vectors<{ 2 * V }>,
) -> Vectors<V> {
    let (mut first, mut all) = (Parts::default(), Parts::default());
    let mut input = Vectors::<{ 2 * V + 1 }>::default();
    input[..LAGS].copy_from_slice(&values[..LAGS]);
    first.take(simd, tables, scratch, &input);
    all.take(simd, tables, scratch, values);
    for v in 0..V {
        let Complex { re, im } = first.get(simd, v).conjugate().times(all.get(simd, v));
        input.set(v, re - im);
        (re + im).reverse().store_slice(&mut input[2 * LAGS + 1 - (v + 1) * LANES..][..LANES]);
    }
    input[LAGS] = first.re[LAGS] * all.re[LAGS];
    all.take(simd, tables, scratch, &input);
    let mut products = Vectors::default();
    for v in 0..V {
        let Complex { re, im } = all.get(simd, v);
        products.set(v, (re - im) * (0.5 / LAGS as f32));
    }
    products
}

/// The spectrum of twice `LAGS` values.
#[derive(Default)]
struct Parts {
    re: Vectors<{ V + 1 }>,
    im: Vectors<{ V + 1 }>,
}

impl Parts {
    #[simd]
    fn take<S: Simd>(&mut self, simd: S, tables: &Tables, scratch: &mut Scratch, values: &[f32]) {
        let rows = values[..2 * LAGS].as_chunks().0;
        tables.correlation.transform(
            simd,
            #[inline(always)]
            |row| f32x8::load_array_ref(simd, &rows[row]),
            &mut scratch.single,
            self,
        );
    }

    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, v: usize) -> Complex<Vector<S>> {
        Complex { re: self.re.get(simd, v), im: self.im.get(simd, v) }
    }
}

impl<S: Simd> Bins<f32x8<S>, f32> for Parts {
    #[inline(always)]
    fn set_from(&mut self, first: usize, bins: Complex<f32x8<S>>) {
        bins.re.store_slice(&mut self.re[first..][..8]);
        bins.im.store_slice(&mut self.im[first..][..8]);
    }

    #[inline(always)]
    fn set_one(&mut self, bin: usize, [re, im]: [f32; 2]) {
        (self.re[bin], self.im[bin]) = (re, im);
    }
}

/// For each lag the product of the norms of its two runs, unless one is 0, and whether any run is
/// [`FAINT`].
#[inline(always)]
fn norms<S: Simd>(simd: S, values: &Vectors<{ 2 * V }>) -> Option<(Vectors<V>, bool)> {
    // A run is a tail of the first half and a head of the second. A sliding sum would subtract,
    // and lose a quiet run that follows a loud one. The sums run down the columns of a square.
    const SIDE: usize = 8;
    let zero = f32x8::splat(simd, 0.0);
    let mut squares = [[zero; SIDE]; 2 * LAGS / SIDE / SIDE];
    for (square, values) in squares.iter_mut().zip(values.as_chunks::<{ SIDE * SIDE }>().0) {
        for (row, values) in square.iter_mut().zip(values.as_chunks().0) {
            *row = f32x8::load_array_ref(simd, values) * f32x8::load_array_ref(simd, values);
        }
        transpose(simd, square);
    }
    let (tails, heads) = squares.split_at_mut(LAGS / SIDE / SIDE);
    let mut first_run = zero;
    for square in tails.iter_mut().rev() {
        for row in (0..SIDE - 1).rev() {
            square[row] += square[row + 1];
        }
        let later = later_sums(square[0]) + first_run;
        first_run = f32x8::splat(simd, later[0] + square[0][0]);
        square.iter_mut().for_each(|row| *row += later);
    }
    let (mut norms, mut head, mut least) = (Vectors::<V>::default(), zero, first_run);
    for ((runs, square), norms) in tails.iter_mut().zip(heads).zip(norms.chunks_exact_mut(64)) {
        let mut within = zero;
        for row in 0..SIDE {
            runs[row] += within;
            within += square[row];
        }
        let earlier = later_sums(within.reverse()).reverse() + head;
        head = f32x8::splat(simd, earlier[SIDE - 1] + within[SIDE - 1]);
        for run in runs.iter_mut() {
            least = least.min(*run + earlier);
            *run = ((*run + earlier) * first_run).sqrt();
        }
        transpose(simd, runs);
        for (run, norms) in runs.iter().zip(norms.chunks_exact_mut(SIDE)) {
            run.store_slice(norms);
        }
    }
    let least = least.reduce_min();
    (least * first_run[0] > 0.0).then_some((norms, least < FAINT * (first_run[0] + head[0])))
}

/// In each lane, the sum of the lanes after it.
#[inline(always)]
fn later_sums<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let x = x.slide::<1>(0.0);
    let x = x + x.slide::<1>(0.0);
    let x = x + x.slide::<2>(0.0);
    x + x.slide::<4>(0.0)
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use testkit::assert_close;

    use super::*;

    #[test]
    fn both_ways_to_correlate_and_the_norms_are_as_defined() {
        let values = Vectors::tabulate(|k| ((k * k) as f64).sin() * (1.0 + k as f64 / 50.0));
        let product = |a: usize, b: usize| -> f64 {
            (0..LAGS).map(|k| f64::from(values[a + k]) * f64::from(values[b + k])).sum()
        };
        for level in simd::levels() {
            let (direct, fast, norms) = dispatch!(level, simd => (
                correlate_directly(simd, &values),
                correlate(simd, &Tables::new(), &mut Scratch::new(), &values),
                norms(simd, &values),
            ));
            let (norms, has_faint_run) = norms.unwrap();
            assert!(!has_faint_run);
            for lag in 0..LAGS {
                let norm = (product(0, 0) * product(lag, lag)).sqrt();
                assert_close(norms[lag].into(), norm, 1e-6 * norm);
                assert_close(direct[lag].into(), product(0, lag), 1e-6 * norm);
                assert_close(fast[lag].into(), product(0, lag), 1e-6 * norm);
            }
        }
    }
}
