//! From the FFT model's values in each frame to its MOVs (clause 5.2).

use super::detection::DetectionTotals;
use crate::Score;
use crate::Undefined::{NeverAudibleTogether, NoBandwidth, SilentReference, TooQuiet, TooShort};
use crate::chunk::MAX_CHANNELS;
use crate::selection::{Mean, over_channels};

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub channels: [ChannelTotals; MAX_CHANNELS],
    pub detection: DetectionTotals,
}

#[derive(Clone, Copy, Default)]
pub struct ChannelTotals {
    pub bandwidths: [Mean; 2],
    pub noise_to_mask: Mean,
    pub disturbed: Mean,
    pub segmental_noise_to_mask: Mean,
    pub windowed_difference: Windowed,
    pub differences: [Mean; 2],
    pub squared_noise_loudness: Mean,
    pub ripple: Mean,
    pub similarity: Mean,
    pub similarity_variance: Mean,
}

/// The windowed average over runs of four frames (clause 5.2.3).
#[derive(Clone, Copy, Default)]
pub struct Windowed {
    roots: [Option<f64>; 3],
    fourth_powers: Mean,
}

impl Windowed {
    pub fn add(&mut self, value: f64) {
        let root = value.sqrt();
        if let [Some(a), Some(b), Some(c)] = self.roots {
            self.fourth_powers.add(((a + b + c + root) / 4.0).powi(4));
        }
        self.roots = [self.roots[1], self.roots[2], Some(root)];
    }
}

/// Everything that the FFT model measures.
pub struct Movs {
    pub bandwidth_ref: Score,
    pub bandwidth_test: Score,
    pub total_nmr: Score,
    pub win_mod_diff_1: Score,
    pub adb: Score,
    pub ehs: Score,
    pub avg_mod_diff_1: Score,
    pub avg_mod_diff_2: Score,
    pub rms_noise_loud: Score,
    pub mfpd: Score,
    pub rel_dist_frames: Score,
    pub segmental_nmr: Score,
    pub i1: Score,
    pub i2: Score,
}

impl Movs {
    pub fn new(totals: Result<&Totals, crate::Undefined>, channels: usize) -> Self {
        let mean =
            |mov: fn(&ChannelTotals) -> Score| over_channels(&totals?.channels[..channels], mov);
        Self {
            bandwidth_ref: mean(|c| c.bandwidths[0].or(NoBandwidth)),
            bandwidth_test: mean(|c| c.bandwidths[1].or(NoBandwidth)),
            total_nmr: mean(|c| Ok(10.0 * c.noise_to_mask.or(SilentReference)?.log10())),
            win_mod_diff_1: mean(|c| Ok(c.windowed_difference.fourth_powers.or(TooShort)?.sqrt())),
            adb: totals.map(|totals| totals.detection.adb()),
            ehs: mean(|c| Ok(1000.0 * c.ripple.or(TooQuiet)?)),
            avg_mod_diff_1: mean(|c| c.differences[0].or(TooShort)),
            avg_mod_diff_2: mean(|c| c.differences[1].or(TooShort)),
            rms_noise_loud: mean(|c| {
                c.differences[0].or(TooShort)?;
                Ok(c.squared_noise_loudness.or(NeverAudibleTogether)?.sqrt())
            }),
            mfpd: totals.map(|totals| totals.detection.mfpd()),
            rel_dist_frames: mean(|c| c.disturbed.or(SilentReference)),
            segmental_nmr: mean(|c| c.segmental_noise_to_mask.or(SilentReference)),
            i1: mean(|c| c.similarity.or(SilentReference)),
            i2: mean(|c| c.similarity_variance.or(SilentReference)).map(|v| (10.0 * v).min(1.0)),
        }
    }

    /// In the order of the Basic network's inputs.
    pub fn basic(&self) -> [Score; 11] {
        [
            self.bandwidth_ref,
            self.bandwidth_test,
            self.total_nmr,
            self.win_mod_diff_1,
            self.adb,
            self.ehs,
            self.avg_mod_diff_1,
            self.avg_mod_diff_2,
            self.rms_noise_loud,
            self.mfpd,
            self.rel_dist_frames,
        ]
    }
}
