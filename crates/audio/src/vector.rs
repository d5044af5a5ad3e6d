//! Plain loops, compiled for the widest vectors that the processor has.
//!
//! Sums are kept in 16 parts and never fused with a product, so every processor gets the same bits.

use fearless_simd::{dispatch, f32x16, prelude::*};
pub use simd::vectorised;

pub(crate) const LANES: usize = 16;

/// The inner product of two slices of one length.
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    dispatch!(simd::level(), simd => {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
        let mut sums = f32x16::splat(simd, 0.0);
        for (a, b) in a.iter().zip(b) {
            sums += f32x16::load_array_ref(simd, a) * f32x16::load_array_ref(simd, b);
        }
        sums.reduce_sum() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
    })
}

pub(crate) fn sum(samples: &[f32]) -> f32 {
    dispatch!(simd::level(), simd => {
        let (groups, rest) = samples.as_chunks::<LANES>();
        let mut sums = f32x16::splat(simd, 0.0);
        for group in groups {
            sums += f32x16::load_array_ref(simd, group);
        }
        sums.reduce_sum() + rest.iter().sum::<f32>()
    })
}
