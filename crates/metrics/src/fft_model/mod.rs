//! The FFT ear model (BS.1387 Annex 2, clause 2.1) and all that is measured on it: PEAQ Basic,
//! FQI's inputs, and two of PEAQ Advanced's MOVs.

mod bandwidth;
#[cfg(feature = "bench")]
mod benches;
mod detection;
mod differences;
mod ear;
mod grouping;
mod harmonics;
mod similarity;
mod spectrum;
#[cfg(test)]
mod tests;
mod totals;

use std::sync::LazyLock;

use self::detection::Detection;
use self::differences::Differences;
use self::ear::Ear;
pub use self::grouping::band_edges;
use self::grouping::{Grouping, merge_pairs};
use self::harmonics::ripple;
use self::similarity::Similarity;
use self::spectrum::{Scratch, Spectrum};
use self::totals::ChannelMeasured;
pub use self::totals::{Measured, Movs, Totals};
use crate::bands::Blur;
use crate::chunk::Chunk;
use crate::patterns::adaptation::{self, Adaptation};
use crate::patterns::loudness::{Loudness, PartialLoudness, Sound};
use crate::patterns::modulation::{self, Difference, Modulation};
use crate::selection::{Selection, has_energy, is_active};
use crate::vector::*;
use crate::{Settings, Undefined};

pub const FRAME: usize = 2048;
pub const HOP: usize = FRAME / 2;

/// The vectors that hold Basic's 109 bands of a quarter Bark.
const FINE: usize = 7;
/// The vectors that hold Advanced's 55 bands of half a Bark.
const COARSE: usize = 4;

/// A frame is disturbed if in some band the noise is 1.5 dB over the mask.
const DISTURBED: f32 = 1.412_537_5;

const NOISE_LOUDNESS: PartialLoudness =
    PartialLoudness { alpha: 1.5, modulation_factor: 0.15, base_index: 0.5 };

struct Tables {
    harmonics: harmonics::Tables,
    grouping: Grouping,
    ear: ear::Tables<FINE>,
    coarse_ear: ear::Tables<COARSE>,
    adaptation: adaptation::Tables<FINE>,
    modulation: modulation::Tables<FINE>,
    loudness: Loudness<FINE>,
    triangle: Blur<FINE>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let ear = ear::Tables::new(0.25);
    Tables {
        harmonics: harmonics::Tables::new(),
        grouping: Grouping::new(),
        coarse_ear: ear::Tables::new(0.5),
        adaptation: adaptation::Tables::new(&ear.bands, [1.0; 8]),
        modulation: modulation::Tables::new(&ear.bands, 100.0),
        loudness: Loudness::new(&ear.bands, 1.07664),
        triangle: Blur::new(&ear.bands, similarity::TRIANGLE),
        ear,
    }
});

/// The factor that makes the highest bin of a full-scale 1019.5 Hz sine read the playback level.
fn calibration(settings: &Settings) -> f64 {
    // The loss from that frequency lying between two bins.
    const SCALLOPING: f64 = 0.849_717_626_412_05;
    (settings.full_scale() / (SCALLOPING * (FRAME - 1) as f64 / 4.0)).powi(2)
}

/// One channel of one signal, as of the latest frame.
#[derive(Clone, Default)]
struct Analysis {
    spectrum: Spectrum,
    grouped: Vectors<FINE>,
    ear: Ear<FINE>,
    modulation: Modulation<FINE>,
}

impl Analysis {
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, scratch: &mut Scratch, frame: &[f32], gain: f64) {
        self.spectrum.take(simd, scratch, frame, gain);
        self.follow_spectrum(simd);
    }

    #[inline(always)]
    fn follow_spectrum<S: Simd>(&mut self, simd: S) {
        let tables = &*TABLES;
        tables.grouping.group(simd, &self.spectrum.power, &mut self.grouped);
        self.ear.update(simd, &tables.ear, &self.grouped);
        self.modulation.update(simd, &tables.modulation, &self.ear.excitation.envelope);
    }
}

#[derive(Clone, Default)]
struct ReferenceChannel {
    analysis: Analysis,
    /// The frame's spectrum in double precision, once a test has needed it.
    exact: Spectrum,
    has_exact: bool,
    /// The weight of the frame's modulation differences.
    weight: f64,
    /// Only for Advanced.
    coarse_ear: Option<Ear<COARSE>>,
}

impl ReferenceChannel {
    /// Measures the noise against the mask. `worst` keeps the greatest ratio in each band.
    #[inline(always)]
    fn measure_noise<S: Simd>(
        &self,
        simd: S,
        noise: &Vectors<FINE>,
        measured: &mut ChannelMeasured,
        worst: &mut Vectors<FINE>,
    ) {
        let tables = &*TABLES;
        let (mean, greatest) = tables.ear.noise_to_mask(simd, noise, &self.analysis.ear, worst);
        (measured.noise_to_mask, measured.disturbed) = (mean, greatest > DISTURBED);
        if let Some(ear) = &self.coarse_ear {
            let (noise, unused) = (merge_pairs(simd, noise), &mut Vectors::default());
            let (mean, _) = tables.coarse_ear.noise_to_mask(simd, &noise, ear, unused);
            measured.segmental_noise_to_mask = Some(10.0 * mean.log10());
        }
    }
}

/// All that depends on the reference alone.
#[derive(Clone)]
pub struct Reference {
    gain: f64,
    scratch: Box<Scratch>,
    channels: Vec<ReferenceChannel>,
    active: bool,
    has_energy: bool,
}

impl Reference {
    pub fn new(settings: &Settings, channels: usize) -> Self {
        let coarse_ear = settings.advanced.then(Ear::default);
        Self {
            gain: calibration(settings),
            scratch: Scratch::new(),
            channels: vec![ReferenceChannel { coarse_ear, ..Default::default() }; channels],
            active: false,
            has_energy: false,
        }
    }

    /// Takes in the frame that begins at `start` in the chunk.
    #[simd]
    pub fn analyse<S: Simd>(&mut self, simd: S, chunk: &Chunk, start: usize) {
        let tables = &*TABLES;
        (self.active, self.has_energy) = (false, false);
        for (channel, samples) in self.channels.iter_mut().zip(chunk.channels()) {
            let frame = &samples[start..][..FRAME];
            self.active = self.active || is_active(simd, frame);
            self.has_energy = self.has_energy || has_energy(simd, frame);

            let ReferenceChannel { analysis, has_exact, weight, coarse_ear, .. } = channel;
            *has_exact = false;
            analysis.update(simd, &mut self.scratch, frame, self.gain);
            *weight = analysis.modulation.weight(simd, &tables.ear.bands, &tables.modulation);
            if let Some(ear) = coarse_ear {
                ear.update(simd, &tables.coarse_ear, &merge_pairs(simd, &analysis.grouped));
            }
        }
    }
}

#[derive(Clone, Default)]
struct TestChannel {
    analysis: Analysis,
    adaptation: Adaptation<FINE>,
    similarity: Similarity,
}

impl TestChannel {
    #[inline(always)]
    fn modulation_differences<S: Simd>(&self, simd: S, reference: &Analysis) -> [f64; 2] {
        let (reference, test) = (&reference.modulation, &self.analysis.modulation);
        [
            Difference::FIRST.between(simd, &TABLES.ear.bands, reference, test),
            Difference::SECOND.between(simd, &TABLES.ear.bands, reference, test),
        ]
    }

    #[inline(always)]
    fn noise_loudness<S: Simd>(&self, simd: S, reference: &Analysis) -> f64 {
        let [masker, probe] = &self.adaptation.adapted;
        let masker = Sound { excitation: masker, modulation: &reference.modulation.depth };
        let probe = Sound { excitation: probe, modulation: &self.analysis.modulation.depth };
        NOISE_LOUDNESS.of(simd, &TABLES.ear.bands, probe, masker)
    }
}

/// One test signal against the reference.
pub struct Comparison {
    channels: Vec<TestChannel>,
    selection: Selection<Totals>,
}

impl Comparison {
    pub fn new(channels: usize) -> Self {
        Self {
            channels: vec![TestChannel::default(); channels],
            selection: Selection::new(TABLES.ear.bands.frames_per_second()),
        }
    }

    pub fn frames(&self) -> u64 {
        self.selection.frames()
    }

    /// Takes in the frame that begins at `start` in the chunks. The reference has just done so.
    #[simd]
    pub fn compare<S: Simd>(
        &mut self,
        simd: S,
        reference: &mut Reference,
        [reference_chunk, chunk]: [&Chunk; 2],
        start: usize,
    ) -> Measured {
        let tables = &*TABLES;
        let bands = &tables.ear.bands;
        let selected = self.selection.select(reference.active);
        let energetic = reference.has_energy
            || chunk.channels().any(|samples| has_energy(simd, &samples[start..][..FRAME]));
        let Reference { gain, scratch, channels: references, active, .. } = reference;

        let channel_count = self.channels.len();
        let mut frame = Measured { active: *active, channel_count, ..Measured::default() };
        let mut detection = Detection::default();
        for (index, samples) in reference_chunk.channels().zip(chunk.channels()).enumerate() {
            let (reference, test) = (&mut references[index], &mut self.channels[index]);
            let samples = [&samples.0[start..][..FRAME], &samples.1[start..][..FRAME]];
            test.analysis.update(simd, scratch, samples[1], *gain);

            let measured = &mut frame.channels[index];
            let mut spectra = [&reference.analysis.spectrum, &test.analysis.spectrum];
            let mut differences = Differences::between(simd, &tables.grouping, spectra);
            if differences.is_err() {
                if !std::mem::replace(&mut reference.has_exact, true) {
                    reference.exact.take_exactly(simd, scratch, samples[0], *gain);
                }
                test.analysis.spectrum.take_exactly(simd, scratch, samples[1], *gain);
                spectra = [&reference.exact, &test.analysis.spectrum];
                differences = Differences::between(simd, &tables.grouping, spectra);
            }
            let differences = differences.as_ref().expect("exact spectra leave no doubt");
            measured.bandwidths = differences.bandwidths;
            if energetic {
                let powers = spectra.map(|spectrum| &spectrum.power[..]);
                measured.ripple = Some(ripple(simd, &tables.harmonics, scratch, powers));
            }
            reference.measure_noise(simd, &differences.noise, measured, &mut frame.noise_to_mask);

            let pair = [&reference.analysis, &test.analysis];
            let excitations = pair.map(|signal| &signal.ear.excitation.smeared);
            let patterns = pair.map(|signal| &signal.ear.pitch_pattern);
            test.adaptation.update(simd, bands, &tables.adaptation, excitations);
            if self.selection.awaits_onset()
                && tables.loudness.both_audible(simd, bands, excitations)
            {
                self.selection.mark_onset();
            }

            measured.similarity = test.similarity.update(simd, bands, &tables.triangle, patterns);
            detection.add_channel(simd, excitations);
            if selected.settled {
                let differences = test.modulation_differences(simd, pair[0]);
                measured.differences = Some((differences, reference.weight));
            }
            if selected.audible {
                measured.noise_loudness = Some(test.noise_loudness(simd, pair[0]));
            }
        }
        frame.detection = detection.over_bands(simd, bands);
        if selected.in_data {
            self.selection.running.add(&frame);
        }
        self.selection.end_frame(*active);
        frame
    }

    /// The MOVs so far, or none of them if the input had a `fault`.
    pub fn movs(&self, fault: Result<(), Undefined>) -> Movs {
        Movs::new(fault.and(self.selection.totals()))
    }
}
