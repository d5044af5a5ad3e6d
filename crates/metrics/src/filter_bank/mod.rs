//! The filter-bank ear model (BS.1387 Annex 2, clause 2.2) and PEAQ Advanced's three MOVs from it.
//!
//! The filters have an output every 32 samples, called a *tick*, and six ticks make a frame.

#[cfg(feature = "bench")]
mod benches;
mod dc_rejection;
mod design;
mod ear;
mod filters;
mod spreading;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use self::ear::{Ear, Scratch};
use crate::Undefined::{NeverAudibleTogether, TooShort};
use crate::chunk::{CHUNK, Chunk, HISTORY, MAX_CHANNELS};
use crate::patterns::adaptation::{self, Adaptation};
use crate::patterns::loudness::{Loudness, PartialLoudness, Sound};
use crate::patterns::modulation::{self, Difference, Modulation};
use crate::selection::{Mean, Selection, is_active, over_channels};
use crate::vector::*;
use crate::{Score, Settings, Undefined};

const BANDS: usize = 40;
const BAND_VECTORS: usize = BANDS.div_ceil(LANES);

/// The samples from one tick to the next.
const BLOCK: usize = 32;
pub const FRAME: usize = 192;

/// The ticks and the frames in a chunk.
const TICKS: usize = CHUNK / BLOCK;
const FRAMES: usize = CHUNK / FRAME;
const TICK_VECTORS: usize = TICKS / LANES;

/// `N` rows, each with a value for every tick of a chunk.
type Rows<const N: usize> = [Vectors<TICK_VECTORS>; N];

const ADDED: PartialLoudness =
    PartialLoudness { alpha: 2.5, modulation_factor: 0.3, base_index: 1.0 };
const MISSING: PartialLoudness =
    PartialLoudness { alpha: 1.5, modulation_factor: 0.15, base_index: 1.0 };
const LINEAR: PartialLoudness = MISSING;

/// Added noise under this many sone counts as none.
const LEAST_ADDED: f64 = 0.1;

struct Tables {
    ear: ear::Tables,
    adaptation: adaptation::Tables<BAND_VECTORS>,
    modulation: modulation::Tables<BAND_VECTORS>,
    loudness: Loudness<BAND_VECTORS>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let ear = ear::Tables::new();
    Tables {
        adaptation: adaptation::Tables::new(&ear.bands, [0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]),
        modulation: modulation::Tables::new(&ear.bands, 1.0),
        loudness: Loudness::new(&ear.bands, 1.26539),
        ear,
    }
});

/// One channel of one signal. The arrays hold each frame of the latest chunk.
#[derive(Clone, Default)]
struct Analysis {
    ear: Ear,
    modulations: [Modulation<BAND_VECTORS>; FRAMES],
}

impl Analysis {
    #[simd]
    fn update<S: Simd>(&mut self, simd: S, scratch: &mut Scratch, samples: &[f32], gain: f32) {
        let tables = &*TABLES;
        self.ear.update(simd, &tables.ear, scratch, samples, gain);
        let mut latest = self.modulations[FRAMES - 1].clone();
        for (modulation, excitation) in self.modulations.iter_mut().zip(&self.ear.excitations) {
            latest.update(simd, &tables.modulation, &excitation.envelope);
            modulation.clone_from(&latest);
        }
    }
}

/// All that depends on the reference alone.
#[derive(Clone)]
pub struct Reference {
    gain: f32,
    scratch: Box<Scratch>,
    channels: Vec<Analysis>,
    active: [bool; FRAMES],
}

impl Reference {
    pub fn new(settings: &Settings, channels: usize) -> Self {
        Self {
            gain: settings.full_scale() as f32,
            scratch: Scratch::new(),
            channels: vec![Analysis::default(); channels],
            active: [false; FRAMES],
        }
    }

    pub fn analyse<S: Simd>(&mut self, simd: S, chunk: &Chunk) {
        self.active = [false; FRAMES];
        for (channel, samples) in self.channels.iter_mut().zip(chunk.channels()) {
            channel.update(simd, &mut self.scratch, samples, self.gain);
            for (active, frame) in
                self.active.iter_mut().zip(samples[HISTORY..].chunks_exact(FRAME))
            {
                *active = *active || is_active(simd, frame);
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Totals {
    squared_difference: Mean,
    squared_added: Mean,
    squared_missing: Mean,
    linear: Mean,
}

/// One test signal against the reference.
pub struct Comparison {
    channels: Vec<(Analysis, Adaptation<BAND_VECTORS>)>,
    selection: Selection<[Totals; MAX_CHANNELS]>,
}

impl Comparison {
    pub fn new(channels: usize) -> Self {
        Self {
            channels: vec![Default::default(); channels],
            selection: Selection::new(TABLES.ear.bands.frames_per_second()),
        }
    }

    /// Takes in a chunk, up to a total of `frames` frames. The reference has just done so.
    pub fn compare<S: Simd>(
        &mut self,
        simd: S,
        reference: &mut Reference,
        chunk: &Chunk,
        frames: u64,
    ) {
        for ((test, _), samples) in self.channels.iter_mut().zip(chunk.channels()) {
            test.update(simd, &mut reference.scratch, samples, reference.gain);
        }
        for frame in 0..(frames - self.selection.frames()).min(FRAMES as u64) {
            self.compare_frame(simd, reference, frame as usize);
        }
    }

    #[simd]
    fn compare_frame<S: Simd>(&mut self, simd: S, reference: &Reference, frame: usize) {
        let tables = &*TABLES;
        let bands = &tables.ear.bands;
        let active = reference.active[frame];
        let selected = self.selection.select(active);

        for (index, (test, adaptation)) in self.channels.iter_mut().enumerate() {
            let pair = [&reference.channels[index], test];
            let excitations = pair.map(|signal| &signal.ear.excitations[frame].smeared);
            let [reference, test] = pair.map(|signal| &signal.modulations[frame]);
            adaptation.update(simd, bands, &tables.adaptation, excitations);
            if self.selection.awaits_onset()
                && tables.loudness.both_audible(simd, bands, excitations)
            {
                self.selection.mark_onset();
            }

            let totals = &mut self.selection.running[index];
            if selected.settled {
                let difference = Difference::FIRST.between(simd, bands, reference, test);
                let weight = reference.weight(simd, bands, &tables.modulation);
                totals.squared_difference.add_weighted(difference.powi(2), weight.powi(2));
            }
            if selected.audible {
                let unadapted = Sound { excitation: excitations[0], modulation: &reference.depth };
                let reference = Sound { excitation: &adaptation.adapted[0], ..unadapted };
                let test = Sound { excitation: &adaptation.adapted[1], modulation: &test.depth };
                let added = ADDED.of(simd, bands, test, reference);
                totals.squared_added.add(if added < LEAST_ADDED { 0.0 } else { added.powi(2) });
                totals.squared_missing.add(MISSING.of(simd, bands, reference, test).powi(2));
                totals.linear.add(LINEAR.of(simd, bands, unadapted, reference));
            }
        }
        self.selection.end_frame(active);
    }

    /// RmsModDiffA, RmsNoiseLoudAsymA and AvgLinDistA, or none of them if the input had a `fault`.
    pub fn movs(&self, fault: Result<(), Undefined>) -> [Score; 3] {
        let totals = fault.and(self.selection.totals());
        let mean = |mov: fn(&Totals) -> Score| over_channels(&totals?[..self.channels.len()], mov);
        let mod_diff = mean(|c| Ok((BANDS as f64 * c.squared_difference.or(TooShort)?).sqrt()));
        let added = mean(|c| Ok(c.squared_added.or(NeverAudibleTogether)?.sqrt()));
        let missing = mean(|c| Ok(c.squared_missing.or(NeverAudibleTogether)?.sqrt()));
        let noise_loud = added.and_then(|added| Ok(added + 0.5 * missing?));
        let lin_dist = mean(|c| c.linear.or(NeverAudibleTogether));
        // If the reference is too short, that is also why no frame is loud enough.
        [mod_diff, mod_diff.and(noise_loud), mod_diff.and(lin_dist)]
    }
}
