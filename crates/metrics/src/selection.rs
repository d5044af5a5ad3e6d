//! Which frames count (BS.1387 Annex 2, clause 5.2.4), and averages over them.

use crate::vector::*;
use crate::{Score, Undefined};

/// One step of 16-bit audio, the unit in which the Recommendation gives its thresholds.
const STEP: f32 = 1.0 / 32768.0;

/// Whether a frame of the reference passes the data boundary's threshold.
#[simd]
pub fn is_active<S: Simd>(simd: S, frame: &[f32]) -> bool {
    const RUN: usize = 5;
    let last = frame.len() - (RUN - 1) - LANES;
    // As in GstPEAQ, no run begins on the first sample.
    for start in (1..last).step_by(LANES).chain([last]) {
        let mut sums = splat(simd, 0.0);
        for offset in 0..RUN {
            sums += load(simd, frame, start + offset).abs();
        }
        if sums.simd_ge(200.0 * STEP).any_true() {
            return true;
        }
    }
    false
}

/// Whether the newer half of a frame passes the energy threshold.
#[simd]
pub fn has_energy<S: Simd>(simd: S, frame: &[f32]) -> bool {
    let mut energy = splat(simd, 0.0);
    for stretch in frame[frame.len() / 2..].chunks_exact(8 * LANES) {
        for start in (0..stretch.len()).step_by(LANES) {
            let samples = load(simd, stretch, start);
            energy = samples.mul_add(samples, energy);
        }
        if energy.reduce_sum() >= 8000.0 * STEP * STEP {
            return true;
        }
    }
    false
}

/// The averages that a frame enters.
#[derive(Clone, Copy)]
pub struct Selected {
    /// The data has begun.
    pub in_data: bool,
    /// Besides, the first half second is over.
    pub settled: bool,
    /// Besides, both signals have been audible for 50 ms.
    pub audible: bool,
}

/// Selects the frames of one ear model for one pair, and keeps the totals `T` over them.
///
/// The data ends with the last active frame, which a stream does not know in advance. So the totals
/// run on through silence, and a copy is kept of how they stood after the latest active frame.
#[derive(Clone)]
pub struct Selection<T> {
    frame: u64,
    /// Half a second and 50 ms, in frames.
    settling: u64,
    onset_delay: u64,
    audible_from: Option<u64>,
    pub running: T,
    at_end_of_data: Option<T>,
}

impl<T: Copy + Default> Selection<T> {
    pub fn new(frames_per_second: f64) -> Self {
        let frames_in = |seconds: f64| (seconds * frames_per_second).ceil() as u64;
        Self {
            frame: 0,
            settling: frames_in(0.5),
            onset_delay: frames_in(0.050),
            audible_from: None,
            running: T::default(),
            at_end_of_data: None,
        }
    }

    /// The number of frames so far.
    pub fn frames(&self) -> u64 {
        self.frame
    }

    pub fn awaits_onset(&self) -> bool {
        self.audible_from.is_none()
    }

    /// Notes that this is the first frame in which both signals are audible.
    pub fn mark_onset(&mut self) {
        self.audible_from = Some(self.frame + self.onset_delay);
    }

    #[inline(always)]
    pub fn select(&self, active: bool) -> Selected {
        let in_data = active || self.at_end_of_data.is_some();
        let settled = in_data && self.frame >= self.settling;
        let audible = settled && self.audible_from.is_some_and(|first| self.frame >= first);
        Selected { in_data, settled, audible }
    }

    pub fn end_frame(&mut self, active: bool) {
        if active {
            self.at_end_of_data = Some(self.running);
        }
        self.frame += 1;
    }

    pub fn totals(&self) -> Result<&T, Undefined> {
        self.at_end_of_data.as_ref().ok_or(Undefined::SilentReference)
    }
}

/// A running weighted mean.
#[derive(Clone, Copy, Default)]
pub struct Mean {
    sum: f64,
    pub weight: f64,
}

impl Mean {
    pub fn add(&mut self, value: f64) {
        self.add_weighted(value, 1.0);
    }

    pub fn add_if_any(&mut self, value: Option<f64>) {
        if let Some(value) = value {
            self.add(value);
        }
    }

    pub fn add_weighted(&mut self, value: f64, weight: f64) {
        self.sum += weight * value;
        self.weight += weight;
    }

    pub fn value(&self) -> Option<f64> {
        (self.weight != 0.0).then(|| self.sum / self.weight)
    }

    /// The mean, or `cause` if nothing was added.
    pub fn or(&self, cause: Undefined) -> Score {
        self.value().ok_or(cause)
    }
}

/// The mean of a MOV over the channels. It is undefined if it is in any of them.
pub fn over_channels<T>(channels: &[T], mov: impl Fn(&T) -> Score) -> Score {
    Ok(channels.iter().map(mov).sum::<Score>()? / channels.len() as f64)
}
