//! What is kept of a pair's frames as they pass. Times are seconds in the reference.

use std::f32::consts::LOG2_10;

use metrics::timeline::{self, BANDS, Frame, STEP_SECONDS};

use crate::Options;

/// The noise-to-mask ratio over time and band. Over 0 dB the noise may be heard.
#[derive(Debug, Clone, PartialEq)]
pub struct NoiseMap {
    /// The middle of the first frame.
    pub start: f64,
    /// The time from one frame to the next.
    pub step: f64,
    /// The lower edge of each band and the upper edge of the last, in Hz.
    pub band_edges: Vec<f64>,
    /// For each frame and band, the ratio of the worse channel.
    pub db: Vec<[f32; BANDS]>,
}

impl NoiseMap {
    /// Each frame's time, and its mean ratio over the bands in dB.
    pub fn over_time(&self) -> impl Iterator<Item = (f64, f32)> {
        self.db.iter().enumerate().map(|(frame, bands)| {
            let sum: f32 = bands.iter().map(|db| (db * (LOG2_10 / 10.0)).exp2()).sum();
            (self.start + frame as f64 * self.step, 10.0 * (sum / BANDS as f32).log10())
        })
    }
}

/// The scores of one passage. Each is absent where it is undefined.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    pub start: f64,
    pub end: f64,
    /// The share of its frames in which the reference is more than nearly silent.
    pub sounding: f64,
    pub odg: Option<f64>,
    pub fqi: Option<f64>,
    pub two_f: Option<f64>,
}

#[derive(Clone)]
pub struct Timeline {
    reference_rate: u32,
    start: f64,
    noise_map: Option<NoiseMap>,
    /// The frames in a window, and from one window to the next.
    windowing: Option<(usize, usize)>,
    frames: usize,
    /// The frames so far of the window that is due next.
    open: Vec<Frame>,
    windows: Vec<Window>,
}

impl Timeline {
    pub fn new(reference_rate: u32, start: f64, options: &Options) -> Self {
        let frames_in = |seconds: f64| ((seconds / STEP_SECONDS).round() as usize).max(1);
        let noise_map = options.noise_map.then(|| NoiseMap {
            start: start + STEP_SECONDS,
            step: STEP_SECONDS,
            band_edges: timeline::band_edges(),
            db: Vec::new(),
        });
        let windowing = options.windows.map(|it| (frames_in(it.seconds), frames_in(it.step)));
        let (open, windows) = Default::default();
        Self { reference_rate, start, noise_map, windowing, frames: 0, open, windows }
    }

    pub fn add(&mut self, frame: &Frame) {
        if let Some(map) = &mut self.noise_map {
            map.db.push(frame.noise_to_mask_db());
        }
        self.frames += 1;
        let Some((length, step)) = self.windowing else { return };
        if self.frames > self.windows.len().saturating_mul(step) {
            self.open.push(frame.clone());
        }
        if self.open.len() == length {
            self.score_open_window();
            self.open.drain(..step.min(length));
        }
    }

    pub fn finish(mut self) -> (Option<NoiseMap>, Vec<Window>) {
        if self.windows.is_empty() && !self.open.is_empty() {
            self.score_open_window();
        }
        (self.noise_map, self.windows)
    }

    fn score_open_window(&mut self) {
        let scores = timeline::score(&self.open).for_reference_at(self.reference_rate);
        let time = |frame: usize| self.start + frame as f64 * STEP_SECONDS;
        let sounding = self.open.iter().filter(|frame| frame.sounds()).count();
        self.windows.push(Window {
            start: time(self.frames - self.open.len()),
            end: time(self.frames),
            sounding: sounding as f64 / self.open.len() as f64,
            odg: scores.basic.odg.ok(),
            fqi: scores.fqi.ok(),
            two_f: scores.two_f.ok(),
        });
    }
}
