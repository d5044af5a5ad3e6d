//! Audio in memory.

use std::fmt;

use crate::{Resampled, Result, Signal, Span};

/// A recording in memory.
#[derive(Clone, PartialEq)]
pub struct Audio {
    /// Frames a second.
    pub rate: u32,
    /// In WAV order, which for 5.1 is left, right, centre, LFE, left surround, right surround.
    pub channels: usize,
    /// Interleaved. Full scale is ±1, and nothing is clipped.
    pub samples: Vec<f32>,
}

impl Audio {
    /// # Panics
    /// Unless there is a rate, at least one channel and a whole number of frames.
    pub fn new(rate: u32, channels: usize, samples: Vec<f32>) -> Self {
        assert!(rate > 0 && channels > 0 && samples.len().is_multiple_of(channels));
        Self { rate, channels, samples }
    }

    pub fn frames(&self) -> usize {
        self.samples.len() / self.channels
    }

    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / f64::from(self.rate)
    }

    /// The samples of one channel.
    pub fn channel(&self, index: usize) -> impl Iterator<Item = f32> + '_ {
        self.samples.chunks_exact(self.channels).map(move |frame| frame[index])
    }

    /// `frames` frames from `start` on. What lies outside the recording is silence.
    pub fn cut(&self, start: i64, frames: usize) -> Self {
        Self::collect(Span::new(self, start, frames))
    }

    /// The same sound at another rate, without delay. At its own rate it is unchanged.
    pub fn resampled(&self, rate: u32) -> Self {
        Self::collect(Resampled::new(self, rate))
    }

    /// Mono copied to both sides, or stereo averaged to mono. No other change has one right answer.
    pub fn with_channels(&self, channels: usize) -> Option<Self> {
        let samples = match (self.channels, channels) {
            (from, to) if from == to => self.samples.clone(),
            (1, 2) => self.samples.iter().flat_map(|&sample| [sample; 2]).collect(),
            (2, 1) => self.samples.chunks_exact(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect(),
            _ => return None,
        };
        Some(Self::new(self.rate, channels, samples))
    }

    /// Multiplies every sample by `gain`.
    pub fn amplify(&mut self, gain: f32) {
        self.samples.iter_mut().for_each(|sample| *sample *= gain);
    }

    fn collect(mut signal: impl Signal) -> Self {
        let mut samples = vec![0.0; signal.frames() * signal.channels()];
        signal.read(0, &mut samples).expect("audio in memory can always be read");
        Self::new(signal.rate(), signal.channels(), samples)
    }
}

impl Signal for &Audio {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn frames(&self) -> usize {
        Audio::frames(self)
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> Result<()> {
        out.copy_from_slice(&self.samples[start * self.channels..][..out.len()]);
        Ok(())
    }
}

/// Leaves out the samples, of which there are millions.
impl fmt::Debug for Audio {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Audio({} Hz, {} channels, {} frames)", self.rate, self.channels, self.frames())
    }
}
