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
        let mut previous_ends = splat(simd, self.last_sample);
        for v in 0..TICK_VECTORS {
            let ends = rows[BLOCK - 1].get(simd, v);
            let starts = previous_ends.slide::<15>(ends);
            previous_ends = ends;

            for parity in 0..2 {
                let mut folded = [starts; BLOCK / 2 + 1];
                for (t, folded) in folded.iter_mut().enumerate() {
                    let sample = if t == 0 { starts } else { rows[t - 1].get(simd, v) };
                    let mirrored = rows[BLOCK - 1 - t].get(simd, v);
                    *folded = if parity == 0 { sample + mirrored } else { sample - mirrored };
                }
                for degree in (parity..MOMENTS).step_by(2) {
                    let mut moment = splat(simd, 0.0);
                    for (folded, &weight) in folded.iter().zip(&tables.polynomials[degree]) {
                        moment = folded.mul_add(weight, moment);
                    }
                    self.moments.set(degree * ROW_VECTORS + PAST_VECTORS + v, moment);
                }
            }
        }
        self.last_sample = rows[BLOCK - 1][TICKS - 1];
    }

    /// This is most of the work of PEAQ Advanced. It keeps as many sums going as fit the registers,
    /// so it works in the processor's own width of vector.
    #[simd]
    fn apply_group<S: Simd>(
        &self,
        simd: S,
        terms: &[Vec<Term>; 2],
        outputs: &mut [Rows<2>; GROUP],
    ) {
        let width = S::f32s::LEN;
        let has_32_registers = width == 16 || cfg!(target_arch = "aarch64");
        let at_once = if has_32_registers { 2 } else { 1 };
        for tick in (0..TICKS).step_by(at_once * width) {
            let mut sums = [[[S::f32s::splat(simd, 0.0); 2]; GROUP]; 2];
            let moments = &self.moments[tick..];
            add_terms::<S, false>(simd, moments, &terms[0], &mut sums[..at_once]);
            add_terms::<S, true>(simd, moments, &terms[1], &mut sums[..at_once]);
            for (index, sums) in sums[..at_once].iter().enumerate() {
                for (sum, output) in sums.as_flattened().iter().zip(outputs.as_flattened_mut()) {
                    sum.store_slice(&mut output[tick + index * width..][..width]);
                }
            }
        }
    }
}

#[inline(always)]
fn add_terms<S: Simd, const ODD: bool>(
    simd: S,
    moments: &[f32],
    terms: &[Term],
    sums: &mut [[[S::f32s; 2]; GROUP]],
) {
    let width = S::f32s::LEN;
    for term in terms {
        let earlier = &moments[term.earlier.into()..][..sums.len() * width];
        let later = &moments[term.later.into()..][..sums.len() * width];
        for (index, sums) in sums.iter_mut().enumerate() {
            let earlier = S::f32s::from_slice(simd, &earlier[index * width..][..width]);
            let later = S::f32s::from_slice(simd, &later[index * width..][..width]);
            let (sum, difference) = (earlier + later, earlier - later);
            let (for_re, for_im) = if ODD { (difference, sum) } else { (sum, difference) };
            for ([re, im], &[re_weight, im_weight]) in sums.iter_mut().zip(&term.weights) {
                *re = for_re.mul_add(re_weight, *re);
                *im = for_im.mul_add(im_weight, *im);
            }
        }
    }
}

/// Deals samples out so that row t holds sample t of every block.
#[simd]
fn deal<S: Simd>(simd: S, samples: &[f32], gain: f32, rows: &mut Rows<BLOCK>) {
    for (v, blocks) in samples.chunks_exact(LANES * BLOCK).enumerate() {
        for (half, rows) in rows.chunks_exact_mut(LANES).enumerate() {
            let mut square = [splat(simd, 0.0); LANES];
            for (block, vector) in square.iter_mut().enumerate() {
                *vector = load(simd, blocks, block * BLOCK + half * LANES) * gain;
            }
            for (row, &vector) in rows.iter_mut().zip(&transpose(square)) {
                row.set(v, vector);
            }
        }
    }
}
