//! Gathers blocks of any size into chunks of one size, so that block sizes cannot affect a score.

use std::ops::Range;

use crate::Undefined;
use crate::vector::*;

pub const MAX_CHANNELS: usize = 2;

/// The new samples in a chunk: three hops of the FFT model, or 16 frames of the filter bank.
pub const CHUNK: usize = 3072;

/// How many samples of the previous chunk come with each: one hop of the FFT model.
pub const HISTORY: usize = CHUNK / 3;

/// Samples under −300 dBFS count as zero, since their powers would not fit a normal `f32`.
const FAINTEST: f32 = 1e-15;

/// The current chunk of one signal. Past the end of the signal it holds zeros.
#[derive(Clone)]
pub struct Chunk {
    /// For each channel, the history and then the new samples.
    channels: Vec<Vectors<{ (HISTORY + CHUNK) / LANES }>>,
    /// How many of the new samples are real.
    filled: usize,
}

impl Chunk {
    pub fn new(channels: usize) -> Self {
        Self { channels: vec![Vectors::default(); channels], filled: 0 }
    }

    /// A first chunk that begins with `range` of a signal.
    #[cfg(any(test, feature = "bench"))]
    pub fn holding(signal: &[Vec<f32>], range: Range<usize>) -> Self {
        let mut chunk = Self::new(signal.len());
        chunk.append(signal, range);
        chunk
    }

    pub fn filled(&self) -> usize {
        self.filled
    }

    /// The samples of each channel, the history first.
    pub fn channels(&self) -> impl Iterator<Item = &[f32]> {
        self.channels.iter().map(|samples| &samples[..])
    }

    /// Appends as much of `range` as the block has.
    pub fn append(&mut self, block: &[impl AsRef<[f32]>], range: Range<usize>) {
        let start = HISTORY + self.filled;
        for (channel, samples) in self.channels.iter_mut().zip(block) {
            let samples = samples.as_ref();
            let samples = &samples[range.start.min(samples.len())..range.end.min(samples.len())];
            channel[start..][..samples.len()].copy_from_slice(samples);
            self.filled = start - HISTORY + samples.len();
        }
    }

    pub fn truncate(&mut self, length: usize) {
        self.filled = self.filled.min(length);
    }

    /// Makes the chunk ready for the ear models, unless it has a sample beyond ±`limit`.
    #[simd]
    pub fn seal<S: Simd>(&mut self, simd: S, limit: f32) -> Result<(), Undefined> {
        // As integers, the bits of NaN and infinity come above those of every finite magnitude.
        let mut peak = splat(simd, 0.0).to_bits();
        for channel in &mut self.channels {
            channel[HISTORY + self.filled..].fill(0.0);
            // Less one, zero wraps round to the greatest, and so is not the least.
            let mut least = splat(simd, 0.0).to_bits() - 1;
            for v in HISTORY / LANES..(HISTORY + CHUNK) / LANES {
                let bits = channel.get(simd, v).abs().to_bits();
                (peak, least) = (peak.max(bits), least.min(bits - 1));
            }
            // Seldom needed, and it compiles to masked stores, which are very slow on AMD.
            if least.reduce_min() < FAINTEST.to_bits() {
                channel.iter_mut().filter(|it| it.abs() < FAINTEST).for_each(|it| *it = 0.0);
            }
        }
        match f32::from_bits(peak.reduce_max()) {
            peak if !peak.is_finite() => Err(Undefined::NotFinite),
            peak if peak > limit => Err(Undefined::TooLoud),
            _ => Ok(()),
        }
    }

    pub fn advance(&mut self) {
        for channel in &mut self.channels {
            channel.copy_within(CHUNK.., 0);
        }
        self.filled = 0;
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn sealing_takes_only_the_faintest_samples_for_zero() {
        for level in simd::levels() {
            let mut chunk = Chunk::holding(&[vec![0.5, 0.0, -1e-16, 2e-15, 1e-40]], 0..5);
            assert_eq!(dispatch!(level, simd => chunk.seal(simd, 1.0)), Ok(()));
            assert_eq!(chunk.channels[0][HISTORY..][..5], [0.5, 0.0, 0.0, 2e-15, 0.0]);
        }
    }
}
