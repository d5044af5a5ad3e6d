//! A pair frame by frame: where the damage is, and the scores of any passage.
//!
//! [`Scorer::push_watching`](crate::Scorer::push_watching) hands out the frames.

use crate::fft_model::{self, Measured, Movs, Totals};
use crate::{SAMPLE_RATE, Scores, Undefined};

/// The bands of the ear model, a quarter of a Bark each.
pub const BANDS: usize = 109;

/// The time from one frame to the next. Each lasts twice as long.
pub const STEP_SECONDS: f64 = fft_model::HOP as f64 / SAMPLE_RATE as f64;

/// The lower edge of each band and the upper edge of the last, in Hz.
pub fn band_edges() -> Vec<f64> {
    fft_model::band_edges()
}

/// What was measured in one frame of a pair.
#[derive(Clone)]
pub struct Frame(pub(crate) Measured);

impl Frame {
    /// Whether the reference is more than nearly silent.
    pub fn sounds(&self) -> bool {
        self.0.active
    }

    /// The noise-to-mask ratio of the worse channel in each band, in dB. Over 0 it may be heard.
    pub fn noise_to_mask_db(&self) -> [f32; BANDS] {
        std::array::from_fn(|band| 10.0 * self.0.noise_to_mask[band].log10())
    }
}

/// The scores of consecutive frames, without PEAQ Advanced. The ear has heard what went before,
/// so they differ a little from those of the same passage cut out.
pub fn score(frames: &[Frame]) -> Scores {
    let data = frames.iter().position(Frame::sounds).zip(frames.iter().rposition(Frame::sounds));
    let totals = data.map(|(first, last)| {
        let mut totals = Totals::default();
        frames[first..=last].iter().for_each(|frame| totals.add(&frame.0));
        totals
    });
    Movs::new(totals.as_ref().ok_or(Undefined::SilentReference)).scores()
}
