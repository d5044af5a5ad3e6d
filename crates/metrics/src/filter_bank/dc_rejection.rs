//! The high-pass at 20 Hz ahead of the filter bank (clause 2.2.4).
//!
//! A recursion runs one sample at a time, so it is split to fill the lanes. The state is first
//! carried from block to block in leaps, and then all blocks are filtered side by side.

use std::ops::{Add, Mul, Sub};

use super::{BLOCK, Rows, TICK_VECTORS};
use crate::chunk::CHUNK;
use crate::vector::*;

/// The Recommendation's feedback coefficients for the two sections.
const FEEDBACK: [[f64; 2]; 2] = [[1.99517, -0.995174], [1.99799, -0.997998]];

const ORDER: usize = 4;

/// One sample through both sections.
///
/// Each is a loop of two integrators. That has the printed transfer function, but small gains in
/// place of coefficients near 1 and 2, which single precision could not hold.
#[inline(always)]
fn step<T>(state: &mut [T; ORDER], gains: &[[T; 2]; 2], mut sample: T) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>,
{
    for (state, gains) in state.chunks_exact_mut(2).zip(gains) {
        sample = sample - gains[0] * state[0] - gains[1] * state[1];
        state[0] = state[0] + sample;
        state[1] = state[1] + state[0];
    }
    sample
}

pub struct Tables {
    gains: [[f32; 2]; 2],
    /// The state at the end of a block, for a unit of each state at its start.
    from_state: [[f32; ORDER]; ORDER],
    /// The same for a unit in each of its samples.
    from_sample: [[f32; ORDER]; BLOCK],
}

impl Tables {
    pub fn new() -> Self {
        let gains = FEEDBACK.map(|[first, second]| [1.0 + second, 1.0 - first - second]);
        let after_block = |mut state: [f64; ORDER], impulse_at: Option<usize>| {
            for t in 0..BLOCK {
                step(&mut state, &gains, f64::from(impulse_at == Some(t)));
            }
            state.map(|value| value as f32)
        };
        let unit = |index| std::array::from_fn(|other| f64::from(other == index));
        Self {
            gains: gains.map(|gains| gains.map(|gain| gain as f32)),
            from_state: std::array::from_fn(|index| after_block(unit(index), None)),
            from_sample: std::array::from_fn(|t| after_block([0.0; ORDER], Some(t))),
        }
    }
}

/// The state of one channel of one signal.
#[derive(Clone, Default)]
pub struct DcRejection([f32; ORDER]);

impl DcRejection {
    /// Filters a chunk's length of `samples`, scaled by `gain`.
    #[simd]
    pub fn filter<S: Simd>(
        &mut self,
        simd: S,
        tables: &Tables,
        samples: &[f32],
        gain: f32,
        filtered: &mut [f32],
    ) {
        let mut rows = [Vectors::default(); BLOCK];
        deal(simd, samples, gain, &mut rows);
        self.filter_rows(simd, tables, &mut rows);
        gather(simd, &rows, filtered);
    }

    #[inline(always)]
    fn filter_rows<S: Simd>(&mut self, simd: S, tables: &Tables, rows: &mut Rows<BLOCK>) {
        let zero = splat(simd, 0.0);
        let mut states = [Vectors::<TICK_VECTORS>::default(); ORDER];
        for v in 0..TICK_VECTORS {
            let mut sums = [zero; ORDER];
            for (row, weights) in rows.iter().zip(&tables.from_sample) {
                for (sum, &weight) in sums.iter_mut().zip(weights) {
                    *sum = row.get(simd, v).mul_add(weight, *sum);
                }
            }
            for (states, &sum) in states.iter_mut().zip(&sums) {
                states.set(v, sum);
            }
        }

        // Replaces what each block adds to the state by the state at its start.
        let mut state = self.0;
        #[allow(clippy::needless_range_loop, reason = "`block` is the inner index of `states`")]
        for block in 0..TICK_VECTORS * LANES {
            let mut next = [0.0; ORDER];
            for (index, next) in next.iter_mut().enumerate() {
                let term = |from: usize| tables.from_state[from][index] * state[from];
                *next = std::mem::replace(&mut states[index][block], state[index])
                    + ((term(0) + term(1)) + (term(2) + term(3)));
            }
            state = next;
        }
        // In silence the state would decay into subnormal numbers. This is −120 dB SPL.
        self.0 = state.map(|value| if value.abs() < 1e-6 { 0.0 } else { value });

        let zero = S::f32s::splat(simd, 0.0);
        let mut gains = [[zero; 2]; 2];
        for (gain, &value) in gains.as_flattened_mut().iter_mut().zip(tables.gains.as_flattened()) {
            *gain = S::f32s::splat(simd, value);
        }
        // Several vectors at once, since each waits on its own previous sample.
        const AT_ONCE: usize = 3;
        for first in (0..TICK_VECTORS * LANES / S::f32s::LEN).step_by(AT_ONCE) {
            let mut running = [[zero; ORDER]; AT_ONCE];
            for (v, running) in (first..).zip(&mut running) {
                for (running, states) in running.iter_mut().zip(&states) {
                    *running = states.get_native(simd, v);
                }
            }
            for row in &mut *rows {
                for (v, running) in (first..).zip(&mut running) {
                    row.set_native(simd, v, step(running, &gains, row.get_native(simd, v)));
                }
            }
        }
    }
}

/// Deals samples out so that row t holds sample t of every block.
#[inline(always)]
fn deal<S: Simd>(simd: S, samples: &[f32], gain: f32, rows: &mut Rows<BLOCK>) {
    let width = S::f32s::LEN;
    for (n, blocks) in samples[..CHUNK].chunks_exact(width * BLOCK).enumerate() {
        for (part, rows) in rows.chunks_exact_mut(width).enumerate() {
            let mut square = [S::f32s::splat(simd, 0.0); LANES];
            for (block, vector) in square[..width].iter_mut().enumerate() {
                let samples = &blocks[block * BLOCK + part * width..][..width];
                *vector = S::f32s::from_slice(simd, samples) * gain;
            }
            transpose(simd, &mut square);
            for (row, &vector) in rows.iter_mut().zip(&square) {
                row.set_native(simd, n, vector);
            }
        }
    }
}

/// Undoes [`deal`].
#[inline(always)]
fn gather<S: Simd>(simd: S, rows: &Rows<BLOCK>, samples: &mut [f32]) {
    let width = S::f32s::LEN;
    for (n, blocks) in samples[..CHUNK].chunks_exact_mut(width * BLOCK).enumerate() {
        for (part, rows) in rows.chunks_exact(width).enumerate() {
            let mut square = [S::f32s::splat(simd, 0.0); LANES];
            for (vector, row) in square.iter_mut().zip(rows) {
                *vector = row.get_native(simd, n);
            }
            transpose(simd, &mut square);
            for (block, vector) in square[..width].iter().enumerate() {
                vector.store_slice(&mut blocks[block * BLOCK + part * width..][..width]);
            }
        }
    }
}
