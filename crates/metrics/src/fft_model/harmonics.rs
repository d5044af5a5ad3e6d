//! The harmonic structure of the error: a regular ripple in the ratio of two spectra (clause 4.8).

use super::spectrum::{Scratch, Transform};
use crate::vector::*;

/// The number of lags, and of bins that are correlated at each.
pub const LAGS: usize = 256;
const V: usize = LAGS / LANES;

/// The strength of the strongest ripple. It is 0 where the spectra are equal or only one is silent.
#[simd]
pub fn ripple<S: Simd>(
    simd: S,
    transform: &Transform<V>,
    scratch: &mut Scratch,
    [reference, test]: [&[f32]; 2],
) -> f64 {
    let Some(ratio) = log_ratio(simd, reference, test) else { return 0.0 };
    let Some(correlation) = normalise(simd, &ratio, correlate(simd, &ratio)) else { return 0.0 };

    let mut power = Vectors::<{ V / 2 + 1 }>::default();
    let gain = 8.0 / 3.0 / (LAGS * LAGS) as f64;
    transform.power(simd, scratch, &correlation, gain, &mut power);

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

/// Products of the first `LAGS` values with each shifted run. At this size that beats three FFTs.
#[simd]
fn correlate<S: Simd>(simd: S, values: &Vectors<{ 2 * V }>) -> Vectors<V> {
    // As many lags at a time as fit the registers, so in the processor's own width of vector.
    const AT_ONCE: usize = 8;
    let width = S::f32s::LEN;
    let mut products = Vectors::default();
    for (group, products) in products.chunks_exact_mut(AT_ONCE * width).enumerate() {
        let shifted = &values[group * AT_ONCE * width..][..LAGS + AT_ONCE * width];
        let mut sums = [S::f32s::splat(simd, 0.0); AT_ONCE];
        for phase in 0..width {
            // Moving on by one vector of bins, all runs but one are already loaded.
            let shifted = &shifted[phase..][..LAGS + (AT_ONCE - 1) * width];
            let mut runs = [S::f32s::splat(simd, 0.0); AT_ONCE];
            for (index, run) in runs[1..].iter_mut().enumerate() {
                *run = S::f32s::from_slice(simd, &shifted[index * width..][..width]);
            }
            for step in 0..LAGS / width {
                let newest = &shifted[(step + AT_ONCE - 1) * width..][..width];
                let [_, a, b, c, d, e, f, g] = runs;
                runs = [a, b, c, d, e, f, g, S::f32s::from_slice(simd, newest)];
                for (sum, run) in sums.iter_mut().zip(&runs) {
                    *sum = run.mul_add(values[step * width + phase], *sum);
                }
            }
        }
        for (sum, products) in sums.iter().zip(products.chunks_exact_mut(width)) {
            sum.store_slice(products);
        }
    }
    products
}

/// Divides each product by the norms of its two runs, and removes the mean.
#[inline(always)]
fn normalise<S: Simd>(
    simd: S,
    values: &Vectors<{ 2 * V }>,
    mut products: Vectors<V>,
) -> Option<Vectors<V>> {
    // A run is a tail of the first half and a head of the second. A sliding sum would subtract,
    // and lose a quiet run that follows a loud one.
    let mut tails = Vectors::<V>::default();
    let mut first_run = 0.0;
    for v in (0..V).rev() {
        let sums = suffix_sums(values.get(simd, v) * values.get(simd, v), [1.0; 4]);
        tails.set(v, sums + first_run);
        first_run += sums[0];
    }
    let (mut head, mut sum) = (0.0, splat(simd, 0.0));
    let mut least = splat(simd, f32::MAX);
    for v in 0..V {
        let backwards = values.get(simd, V + v).reverse();
        let sums = suffix_sums(backwards * backwards, [1.0; 4]);
        let norms = (tails.get(simd, v) + (sums.slide::<1>(0.0).reverse() + head)) * first_run;
        head += sums[0];
        least = least.min(norms);
        products.set(v, products.get(simd, v) / norms.sqrt());
        sum += products.get(simd, v);
    }
    let mean = sum.reduce_sum() / LAGS as f32;
    for v in 0..V {
        products.set(v, products.get(simd, v) - mean);
    }
    (least.reduce_min() > 0.0).then_some(products)
}
