//! Spreads the filters' complex outputs over frequency (clause 2.2.7). Each lane is one tick.

use std::f64::consts::LOG2_10;

use super::filters::Outputs;
use super::{BAND_VECTORS, BANDS, BLOCK, TICK_VECTORS, design};
use crate::SAMPLE_RATE;
use crate::vector::*;

pub struct Tables {
    /// log₂ of the upward ratio from one band to the next, at 0 dB.
    upward: [f32; BANDS],
    /// What each doubling of a band's power adds to `upward`.
    upward_per_doubling: f32,
    /// The most that `upward` can become.
    flattest: f32,
    /// The weights of the upward ratios of this tick and the three before it.
    smoothing: [f32; 4],
    pub downward: f32,
}

impl Tables {
    pub fn new() -> Self {
        let log_ratio = |db_per_bark: f64| -db_per_bark * design::spacing() / 20.0 * LOG2_10;
        // The listing in the Recommendation gives this weight to the new value, not the old one.
        // So the recursion forgets at once, and four terms equal it in single precision.
        let new = (-(BLOCK as f64) / (0.1 * f64::from(SAMPLE_RATE))).exp();
        Self {
            upward: std::array::from_fn(|band| {
                log_ratio(24.0 + 230.0 / design::centre(band)) as f32
            }),
            upward_per_doubling: (0.1 * design::spacing()) as f32,
            flattest: log_ratio(4.0) as f32,
            smoothing: [0, 1, 2, 3].map(|age| (new * (1.0 - new).powi(age)) as f32),
            downward: log_ratio(31.0).exp2() as f32,
        }
    }
}

/// The state of one channel of one signal: each band's latest upward ratios, before smoothing.
#[derive(Clone, Default)]
pub struct Spreading(Vectors<BANDS>);

/// This many upper skirts are followed at once.
const AT_ONCE: usize = 4;

type Complex<S> = [Native<S>; 2];

impl Spreading {
    /// Writes the power in each band after spreading, for each tick of the chunk.
    #[simd]
    pub fn spread<S: Simd>(
        &mut self,
        simd: S,
        tables: &Tables,
        outputs: &Outputs,
        powers: &mut [Vectors<BAND_VECTORS>],
    ) {
        let (zero, width) = (S::f32s::splat(simd, 0.0), S::f32s::LEN);
        let (mut ratios, mut spread) = ([splat(simd, 0.0); BANDS], [[zero; 2]; BANDS]);
        for (v, powers) in (0..TICK_VECTORS).zip(powers.chunks_exact_mut(LANES)) {
            self.upward_ratios(simd, tables, outputs, v, &mut ratios);
            for (part, powers) in powers.chunks_exact_mut(width).enumerate() {
                upper_skirts(simd, outputs, v * LANES / width + part, &ratios, part, &mut spread);
                let (mut re, mut im) = (zero, zero);
                for n in (0..BANDS.div_ceil(width)).rev() {
                    let mut square = [zero; LANES];
                    for lane in (0..width).rev() {
                        let Some(sum) = spread.get_mut(n * width + lane) else { continue };
                        // Left at zero, for the skirts of the next ticks to be added to.
                        let sum = std::mem::replace(sum, [zero; 2]);
                        re = re.mul_add(tables.downward, sum[0]);
                        im = im.mul_add(tables.downward, sum[1]);
                        square[lane] = power([re, im]);
                    }
                    transpose(simd, &mut square);
                    for (powers, &vector) in powers.iter_mut().zip(&square) {
                        powers.set_native(simd, n, vector);
                    }
                }
            }
        }
    }

    /// The ratio from one band to the next on each band's upper skirt, for vector `v` of ticks.
    #[inline(always)]
    fn upward_ratios<S: Simd>(
        &mut self,
        simd: S,
        tables: &Tables,
        outputs: &Outputs,
        v: usize,
        ratios: &mut [Vector<S>; BANDS],
    ) {
        for (([re, im], &upward), ratio) in outputs.iter().zip(&tables.upward).zip(&mut *ratios) {
            let level = log2(power([re.get(simd, v), im.get(simd, v)]));
            *ratio = level.mul_add(tables.upward_per_doubling, upward).min(tables.flattest);
        }
        for ratio in &mut *ratios {
            *ratio = exp2(*ratio);
        }
        for (band, ratio) in ratios.iter_mut().enumerate() {
            let (before, now) = (self.0.get(simd, band), *ratio);
            self.0.set(band, now);
            let smoothed = before.slide::<13>(now) * tables.smoothing[3];
            let smoothed = before.slide::<14>(now).mul_add(tables.smoothing[2], smoothed);
            let smoothed = before.slide::<15>(now).mul_add(tables.smoothing[1], smoothed);
            *ratio = now.mul_add(tables.smoothing[0], smoothed);
        }
    }
}

/// Adds to each band of `spread` the upper skirts that reach it. The ticks are native vector `n` of the
/// outputs, and `part` of each vector of ratios.
#[inline(always)]
fn upper_skirts<S: Simd>(
    simd: S,
    outputs: &Outputs,
    n: usize,
    all_ratios: &[Vector<S>; BANDS],
    part: usize,
    spread: &mut [Complex<S>; BANDS],
) {
    let (zero, width) = (S::f32s::splat(simd, 0.0), S::f32s::LEN);
    for first in (0..BANDS).step_by(AT_ONCE) {
        let (mut skirts, mut ratios) = ([[zero; 2]; AT_ONCE], [zero; AT_ONCE]);
        for index in 0..AT_ONCE {
            let ([re, im], ratio) = (&outputs[first + index], &all_ratios[first + index]);
            skirts[index] = [re.get_native(simd, n), im.get_native(simd, n)];
            ratios[index] = S::f32s::from_slice(simd, &ratio.as_slice()[part * width..][..width]);
            climb::<S>(&mut skirts[..=index], &ratios, &mut spread[first + index]);
        }
        for sum in &mut spread[first + AT_ONCE..] {
            climb::<S>(&mut skirts, &ratios, sum);
        }
    }
}

/// Adds the skirts to one band, and takes them on to the next.
#[inline(always)]
fn climb<S: Simd>(skirts: &mut [Complex<S>], ratios: &[Native<S>; AT_ONCE], sum: &mut Complex<S>) {
    for (skirt, &ratio) in skirts.iter_mut().zip(ratios) {
        for part in 0..2 {
            sum[part] += skirt[part];
            skirt[part] = skirt[part].mul_add(ratio, TINY);
        }
    }
}

#[inline(always)]
fn power<S: Simd, V: SimdFloat<S, Element = f32>>([re, im]: [V; 2]) -> V {
    re.mul_add(re, im.mul_add(im, TINY))
}
