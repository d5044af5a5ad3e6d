//! Runs the ear models over one chunk of a reference and its tests, and turns MOVs into scores.

use crate::chunk::{CHUNK, Chunk};
use crate::fft_model::{self, HOP};
use crate::filter_bank;
use crate::network::ADVANCED;
use crate::timeline::Frame;
use crate::vector::Simd;
use crate::{Scores, Settings, Undefined};

/// 150 dB SPL as an amplitude. Up to here, squares of band powers fit an `f32`.
const LOUDEST: f64 = 3.162e7;

/// Is shown each frame of each pair, with the index of its test.
pub type Watch<'a> = &'a mut dyn FnMut(usize, &Frame);

#[derive(Clone)]
pub struct Reference {
    pub chunk: Chunk,
    /// Whether no chunk has been analysed yet.
    fresh: bool,
    /// The largest sample that can be scored.
    limit: f32,
    fault: Result<(), Undefined>,
    fft_model: fft_model::Reference,
    filter_bank: Option<filter_bank::Reference>,
}

pub struct Test {
    /// Its place among the tests.
    index: usize,
    pub chunk: Chunk,
    /// The length of the pair, once its last chunk has come.
    pub end: Option<End>,
    fault: Result<(), Undefined>,
    fft_model: fft_model::Comparison,
    filter_bank: Option<filter_bank::Comparison>,
}

#[derive(Clone, Copy)]
pub struct End {
    /// The samples in the shorter signal.
    pub length: u64,
    /// Whether the other signal goes on.
    pub uneven: bool,
}

impl End {
    fn fft_frames(self) -> u64 {
        (self.length / HOP as u64).max(1)
    }

    fn filter_bank_frames(self) -> u64 {
        (self.length + u64::from(self.uneven)).div_ceil(filter_bank::FRAME as u64)
    }
}

impl Reference {
    pub fn new(settings: &Settings, channels: usize) -> Self {
        Self {
            chunk: Chunk::new(channels),
            fresh: true,
            limit: (LOUDEST / settings.full_scale()) as f32,
            fault: Ok(()),
            fft_model: fft_model::Reference::new(settings, channels),
            filter_bank: settings.advanced.then(|| filter_bank::Reference::new(settings, channels)),
        }
    }

    /// Analyses the current chunk, compares each test's with it, and moves on to the next.
    pub fn process<S: Simd>(&mut self, simd: S, tests: &mut [Test], watch: Watch<'_>) {
        self.fault = self.fault.and(self.chunk.seal(simd, self.limit));
        for test in &mut *tests {
            test.fault = test.fault.and(self.fault).and(test.chunk.seal(simd, self.limit));
        }

        // A chunk comes with the hop before it, but nothing is put in front of a signal.
        let first = if self.fresh { HOP } else { 0 };
        for start in (first..CHUNK).step_by(HOP) {
            self.fft_model.analyse(simd, &self.chunk, start);
            for test in tests.iter_mut().filter(|test| test.wants_fft_frame()) {
                let chunks = [&self.chunk, &test.chunk];
                let frame = test.fft_model.compare(simd, &mut self.fft_model, chunks, start);
                watch(test.index, &Frame(frame));
            }
        }

        if let Some(reference) = &mut self.filter_bank {
            reference.analyse(simd, &self.chunk);
            for test in tests.iter_mut().filter(|test| test.fault.is_ok()) {
                let frames = test.end.map_or(u64::MAX, End::filter_bank_frames);
                if let Some(comparison) = &mut test.filter_bank {
                    comparison.compare(simd, reference, &test.chunk, frames);
                }
            }
        }

        self.fresh = false;
        self.chunk.advance();
        for test in tests {
            test.chunk.advance();
        }
    }
}

impl Test {
    pub fn new(index: usize, settings: &Settings, channels: usize) -> Self {
        Self {
            index,
            chunk: Chunk::new(channels),
            end: None,
            fault: Ok(()),
            fft_model: fft_model::Comparison::new(channels),
            filter_bank: settings.advanced.then(|| filter_bank::Comparison::new(channels)),
        }
    }

    fn wants_fft_frame(&self) -> bool {
        let frames = self.end.map_or(u64::MAX, End::fft_frames);
        self.fault.is_ok() && self.fft_model.frames() < frames
    }

    pub fn scores(&self) -> Scores {
        let movs = self.fft_model.movs(self.fault);
        let advanced = self.filter_bank.as_ref().map(|comparison| {
            let [mod_diff, noise_loud, lin_dist] = comparison.movs(self.fault);
            ADVANCED.grade([mod_diff, noise_loud, movs.segmental_nmr, movs.ehs, lin_dist])
        });
        Scores { advanced, ..movs.scores() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frame_counts() {
        let frames = |length, uneven| {
            let end = End { length, uneven };
            (end.fft_frames(), end.filter_bank_frames())
        };
        assert_eq!(frames(100_000, false), (97, 521));
        assert_eq!(frames(150_000, false), (146, 782));
        assert_eq!(frames(192, false), (1, 1));
        assert_eq!(frames(192, true), (1, 2));
        assert_eq!(frames(193, true), (1, 2));
    }
}
