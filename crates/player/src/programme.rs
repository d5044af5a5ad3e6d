//! The loaded stimuli as the engine plays them, and the meter on which it reports.

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::time::Duration;

use audio::Audio;

use crate::usage::StimulusUsage;

/// Stimuli with the same channels, at the device's rate.
pub(crate) struct Programme {
    pub stimuli: Vec<Arc<Audio>>,
    /// The frames of each, which the callback need not then divide out.
    pub lengths: Vec<usize>,
    /// For each channel of the device, the channel of the stimuli that feeds it.
    pub routes: Vec<Option<usize>>,
    /// The gains of a fade up, from exactly 0 to exactly 1. A fade down reads it backwards.
    pub ramp: Vec<f32>,
    pub meter: Meter,
}

/// Written by the engine alone.
#[derive(Default)]
pub(crate) struct Meter {
    pub position: AtomicUsize,
    pub playing: AtomicBool,
    /// The stimulus last asked for. It means nothing while `playing` is false.
    pub stimulus: AtomicUsize,
    pub dropouts: AtomicU32,
    pub counters: Vec<Counter>,
}

#[derive(Default)]
pub(crate) struct Counter {
    pub frames: AtomicU64,
    pub switches: AtomicU32,
    /// The first frame that has not sounded yet.
    pub reached: AtomicUsize,
}

impl Programme {
    /// `stimuli` must not be empty.
    pub fn new(stimuli: Vec<Arc<Audio>>, routes: Vec<Option<usize>>, fade: Duration) -> Self {
        let fade_frames = (fade.as_secs_f64() * f64::from(stimuli[0].rate)).round() as usize;
        let counters = stimuli.iter().map(|_| Counter::default()).collect();
        Self {
            lengths: stimuli.iter().map(|audio| audio.frames()).collect(),
            stimuli,
            routes,
            ramp: raised_cosine(fade_frames.max(2)),
            meter: Meter { counters, ..Meter::default() },
        }
    }

    pub fn frame_at(&self, seconds: f64) -> usize {
        (seconds * self.rate()).round() as usize
    }

    pub fn position(&self) -> f64 {
        self.meter.position.load(Relaxed) as f64 / self.rate()
    }

    pub fn add_usage_to(&self, totals: &mut [StimulusUsage]) {
        let counted = self.meter.counters.iter().zip(&self.lengths);
        for (total, (counter, &length)) in totals.iter_mut().zip(counted) {
            total.to_the_end |= counter.reached.load(Relaxed) == length;
            total.seconds += counter.frames.load(Relaxed) as f64 / self.rate();
            total.switches += counter.switches.load(Relaxed);
        }
    }

    fn rate(&self) -> f64 {
        f64::from(self.stimuli[0].rate)
    }
}

fn raised_cosine(frames: usize) -> Vec<f32> {
    let last = (frames - 1) as f64;
    (0..frames).map(|n| (0.5 - 0.5 * (PI * n as f64 / last).cos()) as f32).collect()
}
