//! The vector arithmetic that every stage is written in.
//!
//! A [`Vector`] has 16 lanes on every processor: one AVX-512 register, two of AVX2 or four of NEON.
//! So there is one memory layout, and one source that `#[simd]` compiles for each instruction set.
//! Helpers are `#[inline(always)]` so that they take on the instruction set of their caller.
//!
//! Stages that keep many vectors in registers work in the processor's own width, [`Native`], instead.
//!
//! A logarithm or an exponential is a long chain of dependent steps. Stages that need several in a
//! row take each in a loop of its own, so that the processor can overlap the vectors.

use std::ops::{Deref, DerefMut};

#[cfg(target_arch = "x86_64")]
use fearless_simd::{Avx2, f32x8, u8x32};
pub use fearless_simd::{Simd, prelude::*};
use fearless_simd::{f32x16, i32x16};
pub use fearless_simd_macros::simd;

pub const LANES: usize = 16;

pub type Vector<S> = f32x16<S>;
pub type Native<S> = <S as Simd>::f32s;

/// Added to what would otherwise decay into subnormal numbers, which are slow on many processors.
pub const TINY: f32 = 1e-18;

/// `V` vectors in memory. It also reads as a slice of single values.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Vectors<const V: usize>([[f32; LANES]; V]);

impl<const V: usize> Default for Vectors<V> {
    fn default() -> Self {
        Self([[0.0; LANES]; V])
    }
}

impl<const V: usize> Deref for Vectors<V> {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        self.0.as_flattened()
    }
}

impl<const V: usize> DerefMut for Vectors<V> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        self.0.as_flattened_mut()
    }
}

impl<const V: usize> Vectors<V> {
    /// A table with `value(index)` at each index.
    pub fn tabulate(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut table = Self::default();
        for (index, entry) in table.iter_mut().enumerate() {
            *entry = value(index) as f32;
        }
        table
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, v: usize) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0[v])
    }

    /// Like `get`, but zero beyond either end.
    #[inline(always)]
    pub fn get_or_zero<S: Simd>(&self, simd: S, v: usize) -> Vector<S> {
        if v < V { self.get(simd, v) } else { splat(simd, 0.0) }
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, v: usize, vector: Vector<S>) {
        vector.store_array(&mut self.0[v]);
    }

    /// Like `get`, where `n` counts vectors of the processor's own width.
    #[inline(always)]
    pub fn get_native<S: Simd>(&self, simd: S, n: usize) -> Native<S> {
        S::f32s::from_slice(simd, &self[n * S::f32s::LEN..][..S::f32s::LEN])
    }

    #[inline(always)]
    pub fn set_native<S: Simd>(&mut self, _: S, n: usize, vector: Native<S>) {
        vector.store_slice(&mut self[n * S::f32s::LEN..][..S::f32s::LEN]);
    }

    /// One step of a one-pole low-pass filter whose state is vector `v`. Returns the new state.
    #[inline(always)]
    pub fn smooth<S: Simd>(&mut self, v: usize, pole: Vector<S>, input: Vector<S>) -> Vector<S> {
        let output = pole.mul_add(self.get(input.simd, v) - input, input);
        self.set(v, output);
        output
    }
}

/// Without an aligned value on the stack, LLVM spills vectors across the borders of cache lines.
#[inline(always)]
pub fn align_stack() {
    std::hint::black_box(&mut std::mem::MaybeUninit::<Vectors<1>>::uninit());
}

/// A loop of up to 16 steps that the compiler would not unroll, so that its arrays stay in registers.
#[inline(always)]
pub fn unrolled<const STEPS: usize>(mut step: impl FnMut(usize)) {
    macro_rules! steps {
        ($($index:literal)*) => { $(if $index < STEPS { step($index) })* };
    }
    const { assert!(STEPS <= 16) };
    steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    Vector::splat(simd, value)
}

/// The 16 values from `start` on.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], start: usize) -> Vector<S> {
    Vector::from_slice(simd, &values[start..start + LANES])
}

/// The sum of the lanes.
#[inline(always)]
pub fn total<S: Simd>(vector: Vector<S>) -> f64 {
    vector.reduce_sum().into()
}

/// In lane i, the sum over j ≥ i of `x[j] · ratio^(j − i)`, given `ratio` to the 1, 2, 4 and 8.
#[inline(always)]
pub fn suffix_sums<S: Simd>(x: Vector<S>, ratio: [f32; 4]) -> Vector<S> {
    let x = x.slide::<1>(0.0).mul_add(ratio[0], x);
    let x = x.slide::<2>(0.0).mul_add(ratio[1], x);
    let x = x.slide::<4>(0.0).mul_add(ratio[2], x);
    x.slide::<8>(0.0).mul_add(ratio[3], x)
}

/// Swaps the rows and the lanes of the square with which `rows` begins.
#[inline(always)]
pub fn transpose<S: Simd, V: SimdBase<S>, const N: usize>(
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))] simd: S,
    rows: &mut [V; N],
) {
    #[cfg(target_arch = "x86_64")]
    if const { V::LEN == 8 && size_of::<V>() == 32 }
        && let Some(avx2) = simd.level().as_avx2()
    {
        let mut square = [f32x8::splat(avx2, 0.0); 8];
        for (to, row) in square.iter_mut().zip(&*rows) {
            *to = u8x32::from_slice(avx2, row.to_bytes().as_slice()).bitcast();
        }
        for (row, from) in rows.iter_mut().zip(transpose_avx2(avx2, square)) {
            *row = V::from_bytes(V::ByteVector::from_slice(simd, from.to_bytes().as_slice()));
        }
        return;
    }
    for _ in 0..V::LEN.ilog2() {
        let before = *rows;
        for row in 0..V::LEN / 2 {
            (rows[2 * row], rows[2 * row + 1]) = before[row].interleave(before[row + V::LEN / 2]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    /// AVX2 shuffles cheaply only within the halves of a vector, so the halves change places once.
    #[inline(always)]
    fn transpose_avx2(avx2: Avx2, rows: [f32x8<Avx2>; 8]) -> [f32x8<Avx2>; 8] {
        use std::arch::x86_64::{
            __m256, _mm256_permute2f128_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps,
        };

        let zip = |a, b| [_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)];
        let in_halves = |first: usize| {
            let row = |index: usize| __m256::from(rows[first + index]);
            let (even, odd) = (zip(row(0), row(2)), zip(row(1), row(3)));
            let ([a, b], [c, d]) = (zip(even[0], odd[0]), zip(even[1], odd[1]));
            [a, b, c, d]
        };
        let (upper, lower, mut columns) = (in_halves(0), in_halves(4), rows);
        for index in 0..4 {
            let (upper, lower) = (upper[index], lower[index]);
            columns[index] = _mm256_permute2f128_ps::<0x20>(upper, lower).simd_into(avx2);
            columns[index + 4] = _mm256_permute2f128_ps::<0x31>(upper, lower).simd_into(avx2);
        }
        columns
    }
);

/// The coefficients run from the highest power down.
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: Vector<S>, coefficients: [f32; N]) -> Vector<S> {
    // Horner's rule in x², on pairs of terms, halves the wait for the result.
    let (highest, pairs) = coefficients.as_rchunks();
    let square = x * x;
    let (mut sum, pairs) = match highest {
        [] => (x.mul_add(pairs[0][0], pairs[0][1]), &pairs[1..]),
        _ => (splat(x.simd, highest[0]), pairs),
    };
    for &[odd, even] in pairs {
        sum = sum.mul_add(square, x.mul_add(odd, even));
    }
    sum
}

const MANTISSA_BITS: u32 = 23;

/// log₂ of a positive normal number, to a relative 3·10⁻⁷. It is exactly 0 at 1.
#[inline(always)]
pub fn log2<S: Simd>(x: Vector<S>) -> Vector<S> {
    // A minimax fit of log₂(1 + f) / f, for 1 + f in √½…√2.
    const FIT: [f32; 8] = [
        -0.145_809_8,
        0.234_041_56,
        -0.248_877_13,
        0.287_098_8,
        -0.360_239_63,
        0.480_923_24,
        -0.721_352_8,
        std::f32::consts::LOG2_E,
    ];
    let bits: i32x16<S> = x.bitcast();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
    let f = (bits - (exponent << MANTISSA_BITS)).bitcast::<Vector<S>>() - 1.0;
    polynomial(f, FIT).mul_add(f, exponent.to_float::<Vector<S>>())
}

/// Splits 2ˣ into `whole · (1 + rest)`, where `whole` is a power of two.
#[inline(always)]
fn exp2_parts<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    // A minimax fit of (2ᶠ − 1) / f, for f in −½…½.
    const FIT: [f32; 5] =
        [0.001_333_353_4, 0.009_666_245, 0.055_505_004, 0.240_223_51, std::f32::consts::LN_2];
    // Adding this rounds to a whole number, and leaves it in the low bits as a biased exponent.
    const ROUNDER: f32 = (3 << (MANTISSA_BITS - 1)) as f32 + 127.0;
    let rounded = x + ROUNDER;
    let f = x - (rounded - ROUNDER);
    ((rounded.bitcast::<i32x16<S>>() << MANTISSA_BITS).bitcast(), polynomial(f, FIT) * f)
}

/// 2ˣ for x in −126…127, to a relative 3·10⁻⁷.
#[inline(always)]
pub fn exp2<S: Simd>(x: Vector<S>) -> Vector<S> {
    let (whole, rest) = exp2_parts(x);
    whole.mul_add(rest, whole)
}

/// 2ˣ − 1, precise also near x = 0.
#[inline(always)]
pub fn exp2_minus_1<S: Simd>(x: Vector<S>) -> Vector<S> {
    let (whole, rest) = exp2_parts(x);
    whole.mul_add(rest, whole - 1.0)
}

#[inline(always)]
pub fn pow<S: Simd>(x: Vector<S>, exponent: f32) -> Vector<S> {
    exp2(log2(x) * exponent)
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use testkit::assert_close;

    use super::*;

    #[test]
    fn logarithm_and_exponential_keep_their_stated_precision() {
        for step in -6000_i16..=6000 {
            let x = f32::from(step) * 0.010_01;
            let power = x.exp2();
            let [log, exp, exp_minus_1] = dispatch!(simd::level(), simd => [
                log2(splat(simd, power))[0],
                exp2(splat(simd, x))[0],
                exp2_minus_1(splat(simd, x))[0],
            ]);
            let x = f64::from(x);
            for (actual, expected, tolerance) in [
                (log, f64::from(power).log2(), 3e-7),
                (exp, x.exp2(), 3e-7),
                (exp_minus_1, x.exp2() - 1.0, 1e-6),
            ] {
                assert_close(actual.into(), expected, tolerance * expected.abs());
            }
        }
    }
}
