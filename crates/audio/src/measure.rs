//! Peak, RMS, clipping and loudness.

use ebur128::{Channel, EbuR128, Mode};

use crate::Audio;
use crate::vector::{LANES, dot, vectorised};

/// The largest positive 16-bit sample.
const FULL_SCALE: f32 = 32767.0 / 32768.0;
/// One or two samples at full scale are a normalised peak. More in a row are a flattened one.
const CLIPPED_RUN: usize = 3;

/// An amplitude ratio in decibels.
pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// Peak and RMS, both linear, of all the samples added so far.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Levels {
    peak: f32,
    energy: f64,
    samples: u64,
}

impl Levels {
    pub fn add(&mut self, samples: &[f32]) {
        // Short pieces keep the 32-bit sums accurate.
        for piece in samples.chunks(64 * LANES) {
            self.energy += f64::from(dot(piece, piece));
        }
        // As integers, magnitudes keep their order, and the search for the largest vectorises.
        let bits = samples.iter().map(|sample| sample.abs().to_bits());
        self.peak = f32::from_bits(vectorised(
            #[inline(always)]
            || bits.fold(self.peak.to_bits(), u32::max),
        ));
        self.samples += samples.len() as u64;
    }

    pub fn peak(&self) -> f64 {
        f64::from(self.peak)
    }

    pub fn rms(&self) -> f64 {
        (self.energy / self.samples.max(1) as f64).sqrt()
    }
}

impl Audio {
    /// Peak and RMS over all channels.
    pub fn levels(&self) -> Levels {
        let mut levels = Levels::default();
        levels.add(&self.samples);
        levels
    }

    /// Samples that a device would clip, being over full scale, or that sit in a run at full scale.
    pub fn clipped_samples(&self) -> usize {
        let mut clipped = 0;
        for channel in 0..self.channels {
            let (mut run, mut over) = (0, 0);
            for sample in self.channel(channel).chain([0.0]) {
                if sample.abs() >= FULL_SCALE {
                    run += 1;
                    over += usize::from(sample.abs() > 1.0);
                } else {
                    clipped += if run >= CLIPPED_RUN { run } else { over };
                    (run, over) = (0, 0);
                }
            }
        }
        clipped
    }

    /// Integrated loudness in LUFS (ITU-R BS.1770). Silence, or less than 0.4 s, has none.
    pub fn loudness(&self) -> Option<f64> {
        let mut meter = EbuR128::new(self.channels as u32, self.rate, Mode::I).ok()?;
        // The meter knows layouts up to 5.1. BS.1770-4, table 4, weights only the sides by 1.41.
        let (front, side) = (Channel::Left, Channel::LeftSurround);
        let with_lfe = [front, front, front, Channel::Unused];
        match self.channels {
            7 => meter.set_channel_map(&[&with_lfe[..], &[front, side, side]].concat()),
            8 => meter.set_channel_map(&[with_lfe, [front, front, side, side]].concat()),
            _ => Ok(()),
        }
        .ok()?;
        meter.add_frames_f32(&self.samples).ok()?;
        meter.loudness_global().ok().filter(|loudness| loudness.is_finite())
    }
}
