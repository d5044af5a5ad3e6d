//! From the FFT model's values in each frame to its MOVs (clause 5.2).

use super::FINE;
use super::detection::DetectionTotals;
use crate::Undefined::{NeverAudibleTogether, NoBandwidth, SilentReference, TooQuiet, TooShort};
use crate::chunk::MAX_CHANNELS;
use crate::fqi::InputSets;
use crate::network::{BASIC, two_f};
use crate::selection::{Mean, over_channels};
use crate::vector::Vectors;
use crate::{Score, Scores};

/// A cut or a click is wide in the two frames that hold it, whatever the material. So the frames
/// at an abrupt start and an abrupt end are not enough for a bandwidth.
const FEWEST_WIDE_FRAMES: f64 = 5.0;

/// What was measured in one frame of a pair.
#[derive(Clone, Default)]
pub struct Measured {
    /// Whether the reference passes the data boundary's threshold.
    pub active: bool,
    pub channel_count: usize,
    pub channels: [ChannelMeasured; MAX_CHANNELS],
    /// Its probability, and the steps above threshold.
    pub detection: (f64, f64),
    /// In each band, the ratio of the worse channel.
    pub noise_to_mask: Vectors<FINE>,
}

/// A value is absent where the frame does not count for it.
#[derive(Clone, Copy, Default)]
pub struct ChannelMeasured {
    pub bandwidths: Option<[usize; 2]>,
    pub noise_to_mask: f64,
    pub disturbed: bool,
    pub segmental_noise_to_mask: Option<f64>,
    /// The two modulation differences, and their weight.
    pub differences: Option<([f64; 2], f64)>,
    pub noise_loudness: Option<f64>,
    pub ripple: Option<f64>,
    /// Its mean and its variance over the bands.
    pub similarity: (f64, f64),
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    channel_count: usize,
    pub channels: [ChannelTotals; MAX_CHANNELS],
    detection: DetectionTotals,
}

#[derive(Clone, Copy, Default)]
pub struct ChannelTotals {
    bandwidths: [Mean; 2],
    pub noise_to_mask: Mean,
    disturbed: Mean,
    segmental_noise_to_mask: Mean,
    windowed_difference: Windowed,
    differences: [Mean; 2],
    pub squared_noise_loudness: Mean,
    pub ripple: Mean,
    similarity: Mean,
    similarity_variance: Mean,
}

impl Totals {
    pub fn add(&mut self, frame: &Measured) {
        self.channel_count = frame.channel_count;
        self.detection.add(frame.detection);
        for (totals, frame) in self.channels.iter_mut().zip(&frame.channels[..frame.channel_count])
        {
            totals.add(frame);
        }
    }
}

impl ChannelTotals {
    fn add(&mut self, frame: &ChannelMeasured) {
        for (total, &width) in self.bandwidths.iter_mut().zip(frame.bandwidths.iter().flatten()) {
            total.add(width as f64);
        }
        self.noise_to_mask.add(frame.noise_to_mask);
        self.disturbed.add(frame.disturbed.into());
        self.segmental_noise_to_mask.add_if_any(frame.segmental_noise_to_mask);
        if let Some(([first, second], weight)) = frame.differences {
            self.windowed_difference.add(first);
            self.differences[0].add_weighted(first, weight);
            self.differences[1].add_weighted(second, weight);
        }
        self.squared_noise_loudness.add_if_any(frame.noise_loudness.map(|sone| sone * sone));
        self.ripple.add_if_any(frame.ripple);
        self.similarity.add(frame.similarity.0);
        self.similarity_variance.add(frame.similarity.1);
    }

    fn bandwidth(&self, signal: usize) -> Score {
        let mean = self.bandwidths[signal];
        mean.value().filter(|_| mean.weight >= FEWEST_WIDE_FRAMES).ok_or(NoBandwidth)
    }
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
    pub fn new(totals: Result<&Totals, crate::Undefined>) -> Self {
        let channels = totals.map(|totals| &totals.channels[..totals.channel_count]);
        let mean = |mov: fn(&ChannelTotals) -> Score| over_channels(channels?, mov);
        Self {
            bandwidth_ref: mean(|c| c.bandwidth(0)),
            bandwidth_test: mean(|c| c.bandwidth(1)),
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

    /// All but PEAQ Advanced.
    pub fn scores(&self) -> Scores {
        Scores {
            basic: BASIC.grade(self.basic()),
            advanced: None,
            fqi: self.i1.and_then(|i1| Ok(InputSets::PAPER.infer(i1, self.i2?).fqi)),
            i1: self.i1,
            i2: self.i2,
            two_f: two_f(self.avg_mod_diff_1, self.adb),
        }
    }

    /// In the order of the Basic network's inputs.
    fn basic(&self) -> [Score; 11] {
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
