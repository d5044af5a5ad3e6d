//! Applies the filters, in the form that [`design`] gives them. Each lane is one tick.

use super::dc_rejection::{self, DcRejection};
use super::design::{self, GROUP, MOMENTS, REACH};
use super::{BANDS, BLOCK, Rows, TICK_VECTORS, TICKS};
use crate::chunk::{CHUNK, HISTORY};
use crate::vector::*;

/// The vectors of earlier blocks that the longest filter reaches into.
const PAST_VECTORS: usize = (2 * REACH).div_ceil(LANES);
const ROW_VECTORS: usize = PAST_VECTORS + TICK_VECTORS;
const ROW: usize = ROW_VECTORS * LANES;

/// The middle of every filter is this many samples before its tick.
const DELAY: usize = 729;

/// The blocks begin this many samples before the ticks, so that one ends at the filters' middle.
const LEAD: usize = DELAY % BLOCK - 1;

/// The vectors of ticks that are filtered side by side.
const AT_ONCE: usize = 2;

/// A [`design::Term`] with the places of its two moments for the first tick of a chunk.
struct Term {
    earlier: u16,
    later: u16,
    weights: [[f32; 2]; GROUP],
}

pub struct Tables {
    dc_rejection: dc_rejection::Tables,
    /// Each polynomial from the start of a block to its middle. The rest is a mirror image.
    polynomials: [[f32; BLOCK / 2 + 1]; MOMENTS],
    /// For each group, the terms of even and of odd degree.
    groups: Vec<[Vec<Term>; 2]>,
}

impl Tables {
    pub fn new() -> Self {
        let polynomials = design::polynomials();
        let group = |first| {
            let mut by_parity = [Vec::new(), Vec::new()];
            for design::Term { degree, block, weights } in design::terms(first, &polynomials) {
                let middle = degree * ROW + PAST_VECTORS * LANES - DELAY / BLOCK;
                let (earlier, later) = ((middle - 1 - block) as u16, (middle + block) as u16);
                // The filters run backwards through the earlier block, which negates its odd moments.
                // That swaps the sum and the difference of the two, and changes their signs.
                let sign = if degree % 2 == 0 { 1.0 } else { -1.0 };
                let weights = weights.map(|parts| parts.map(|weight| sign * weight));
                by_parity[degree % 2].push(Term { earlier, later, weights });
            }
            by_parity
        };
        // The middle sample is its own mirror image, so folding counts it twice.
        let share = |t| if t == BLOCK / 2 { 0.5 } else { design::share(t) };
        let half =
            |degree: usize| std::array::from_fn(|t| (share(t) * polynomials[degree][t]) as f32);
        Self {
            dc_rejection: dc_rejection::Tables::new(),
            polynomials: std::array::from_fn(half),
            groups: (0..BANDS).step_by(GROUP).map(group).collect(),
        }
    }
}

/// The complex output of every filter at every tick of a chunk.
pub type Outputs = [Rows<2>; BANDS];

/// The state of one channel of one signal.
#[derive(Clone, Default)]
pub struct Filters {
    dc_rejection: DcRejection,
    /// The last sample of the previous chunk's blocks.
    last_sample: f32,
    /// For each degree, a row with that moment of every block.
    moments: Vectors<{ MOMENTS * ROW_VECTORS }>,
}

impl Filters {
    /// Filters a channel of a chunk, scaled by `gain`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        tables: &Tables,
        samples: &[f32],
        gain: f32,
        outputs: &mut Outputs,
    ) {
        let mut rows = [Vectors::default(); BLOCK];
        deal(simd, &samples[HISTORY - LEAD..][..CHUNK], gain, &mut rows);
        self.dc_rejection.filter(simd, &tables.dc_rejection, &mut rows);
        self.take_moments(simd, tables, &rows);
        for (terms, outputs) in tables.groups.iter().zip(outputs.as_chunks_mut().0) {
            self.apply_group(simd, terms, outputs);
        }
    }

    #[simd]
    fn take_moments<S: Simd>(&mut self, simd: S, tables: &Tables, rows: &Rows<BLOCK>) {
        for row in self.moments.chunks_exact_mut(ROW) {
            row.copy_within(TICKS.., 0);
        }
        let mut starts = Vectors::<TICK_VECTORS>::default();
        starts[0] = self.last_sample;
        starts[1..].copy_from_slice(&rows[BLOCK - 1][..TICKS - 1]);
        for first in (0..TICKS / S::f32s::LEN).step_by(AT_ONCE) {
            // The even degrees and then the odd ones, in batches whose sums fit the registers.
            self.project::<S, 0, 6>(simd, tables, &starts, rows, first);
            self.project::<S, 12, 6>(simd, tables, &starts, rows, first);
            self.project::<S, 24, 5>(simd, tables, &starts, rows, first);
            self.project::<S, 1, 6>(simd, tables, &starts, rows, first);
            self.project::<S, 13, 5>(simd, tables, &starts, rows, first);
            self.project::<S, 23, 5>(simd, tables, &starts, rows, first);
        }
        self.last_sample = rows[BLOCK - 1][TICKS - 1];
    }

    /// Takes the moments of `COUNT` degrees, every other one from `LOWEST` on.
    #[inline(always)]
    fn project<S: Simd, const LOWEST: usize, const COUNT: usize>(
        &mut self,
        simd: S,
        tables: &Tables,
        starts: &Vectors<TICK_VECTORS>,
        rows: &Rows<BLOCK>,
        first: usize,
    ) {
        let mut sums = [[S::f32s::splat(simd, 0.0); AT_ONCE]; COUNT];
        for t in 0..=BLOCK / 2 {
            let row = if t == 0 { starts } else { &rows[t - 1] };
            let mut folded = [S::f32s::splat(simd, 0.0); AT_ONCE];
            for (n, folded) in (first..).zip(&mut folded) {
                let (sample, mirrored) =
                    (row.get_native(simd, n), rows[BLOCK - 1 - t].get_native(simd, n));
                *folded =
                    if LOWEST.is_multiple_of(2) { sample + mirrored } else { sample - mirrored };
            }
            for (index, sums) in sums.iter_mut().enumerate() {
                for (sum, folded) in sums.iter_mut().zip(&folded) {
                    *sum = folded.mul_add(tables.polynomials[LOWEST + 2 * index][t], *sum);
                }
            }
        }
        for (index, sums) in sums.iter().enumerate() {
            let start = ((LOWEST + 2 * index) * ROW + PAST_VECTORS * LANES) / S::f32s::LEN;
            for (n, &sum) in (start + first..).zip(sums) {
                self.moments.set_native(simd, n, sum);
            }
        }
    }

    /// This is most of the work of PEAQ Advanced. It keeps as many sums going as fit the registers.
    #[simd]
    fn apply_group<S: Simd>(
        &self,
        simd: S,
        terms: &[Vec<Term>; 2],
        outputs: &mut [Rows<2>; GROUP],
    ) {
        if const { S::f32s::LEN == 16 || cfg!(target_arch = "aarch64") } {
            self.apply::<S, 0, 2>(simd, terms, outputs);
        } else {
            // With 16 registers, one part at a time needs the fewest loads for each product.
            self.apply::<S, 0, 1>(simd, terms, outputs);
            self.apply::<S, 1, 1>(simd, terms, outputs);
        }
    }

    /// Computes `PARTS` of the real and the imaginary part from `FIRST` on.
    #[inline(always)]
    fn apply<S: Simd, const FIRST: usize, const PARTS: usize>(
        &self,
        simd: S,
        terms: &[Vec<Term>; 2],
        outputs: &mut [Rows<2>; GROUP],
    ) {
        for first in (0..TICKS / S::f32s::LEN).step_by(AT_ONCE) {
            let mut sums = [[[S::f32s::splat(simd, 0.0); AT_ONCE]; GROUP]; PARTS];
            let moments = &self.moments[first * S::f32s::LEN..];
            add_terms::<S, 0, FIRST, PARTS>(simd, moments, &terms[0], &mut sums);
            add_terms::<S, 1, FIRST, PARTS>(simd, moments, &terms[1], &mut sums);
            for (part, sums) in sums.iter().enumerate() {
                for (output, sums) in outputs.iter_mut().zip(sums) {
                    for (index, &sum) in sums.iter().enumerate() {
                        output[FIRST + part].set_native(simd, first + index, sum);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_terms<S: Simd, const PARITY: usize, const FIRST: usize, const PARTS: usize>(
    simd: S,
    moments: &[f32],
    terms: &[Term],
    sums: &mut [[[Native<S>; AT_ONCE]; GROUP]; PARTS],
) {
    let width = S::f32s::LEN;
    for term in terms {
        let (earlier, later) = (usize::from(term.earlier), usize::from(term.later));
        let (earlier, later) = (
            &moments[earlier..earlier + AT_ONCE * width],
            &moments[later..later + AT_ONCE * width],
        );
        for (part, sums) in (FIRST..).zip(&mut *sums) {
            let mut folded = [S::f32s::splat(simd, 0.0); AT_ONCE];
            for (index, folded) in folded.iter_mut().enumerate() {
                let earlier = S::f32s::from_slice(simd, &earlier[index * width..][..width]);
                let later = S::f32s::from_slice(simd, &later[index * width..][..width]);
                *folded = if part == PARITY { earlier + later } else { earlier - later };
            }
            for (sums, weights) in sums.iter_mut().zip(&term.weights) {
                for (sum, folded) in sums.iter_mut().zip(&folded) {
                    *sum = folded.mul_add(weights[part], *sum);
                }
            }
        }
    }
}

/// Deals samples out so that row t holds sample t of every block.
#[simd]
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
