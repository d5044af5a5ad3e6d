//! From samples to excitation: the filters, spreading, and masking in time (clauses 2.2.8 to 2.2.11).

use std::f64::consts::PI;

use super::filters::{self, Filters, Outputs};
use super::spreading::{self, Spreading};
use super::{BAND_VECTORS, BANDS, BLOCK, FRAME, FRAMES, TICKS, design};
use crate::bands::{Bands, Excitation};
use crate::vector::*;

const TICKS_PER_FRAME: usize = FRAME / BLOCK;

/// A frame gathers this many ticks, up to its own last one.
const GATHERED: usize = 11;
const PAST_TICKS: usize = GATHERED - TICKS_PER_FRAME;

pub struct Tables {
    pub bands: Bands<BAND_VECTORS>,
    spreading: spreading::Tables,
    backward_masking: [f32; GATHERED],
    poles: Vectors<BAND_VECTORS>,
}

impl Tables {
    pub fn new() -> Self {
        let bands = Bands::new((0..BANDS).map(design::centre).collect(), FRAME);
        let weight = |tick| 0.9761 / 6.0 * (PI * (tick as f64 - 5.0) / 12.0).cos().powi(2);
        Self {
            spreading: spreading::Tables::new(),
            backward_masking: std::array::from_fn(|tick| weight(tick) as f32),
            poles: bands.poles(0.020, 0.004),
            bands,
        }
    }
}

/// Working memory, which all signals share.
#[derive(Clone)]
pub struct Scratch {
    pub filters: filters::Scratch,
    pub outputs: Outputs,
    powers: [Vectors<BAND_VECTORS>; PAST_TICKS + TICKS],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            filters: filters::Scratch::default(),
            outputs: [Default::default(); _],
            powers: [Vectors::default(); _],
        })
    }
}

/// The state of one channel of one signal.
#[derive(Clone, Default)]
pub struct Ear {
    filters: Filters,
    spreading: Spreading,
    past_powers: [Vectors<BAND_VECTORS>; PAST_TICKS],
    /// Each frame of the latest chunk.
    pub excitations: [Excitation<BAND_VECTORS>; FRAMES],
}

impl Ear {
    #[simd]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        tables: &Tables,
        scratch: &mut Scratch,
        samples: &[f32],
        gain: f32,
    ) {
        let Scratch { filters, outputs, powers } = scratch;
        self.filters.run(simd, filters, samples, gain, outputs);
        powers[..PAST_TICKS].copy_from_slice(&self.past_powers);
        self.spreading.spread(simd, &tables.spreading, outputs, &mut powers[PAST_TICKS..]);
        self.past_powers.copy_from_slice(&powers[TICKS..]);

        let mut smeared = self.excitations[FRAMES - 1].smeared;
        for (frame, excitation) in self.excitations.iter_mut().enumerate() {
            let powers = &powers[frame * TICKS_PER_FRAME..][..GATHERED];
            for v in 0..BAND_VECTORS {
                let mut unsmeared = tables.bands.internal_noise.get(simd, v);
                for (power, &weight) in powers.iter().zip(&tables.backward_masking) {
                    unsmeared = power.get(simd, v).mul_add(weight, unsmeared);
                }
                excitation.smeared.set(v, smeared.smooth(v, tables.poles.get(simd, v), unsmeared));
                excitation.envelope.set(v, pow(unsmeared, 0.3));
            }
        }
    }
}
