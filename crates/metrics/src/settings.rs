//! What the caller can choose.

use std::ops::RangeInclusive;

/// How to score.
///
/// ```
/// let settings = earwitness_metrics::Settings::default().with_advanced(true).with_level_db(85.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The playback level: the sound pressure of a full-scale sine, in dB SPL. 92 by default.
    pub level_db: f64,
    /// Whether to compute PEAQ Advanced as well as the rest. Off by default.
    pub advanced: bool,
    /// What to do when a test and its reference differ in length.
    pub ending: Ending,
}

/// How a pair of unequal length ends. The scores cover the shorter signal either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The longer signal is cut to the length of the shorter.
    #[default]
    Cut,
    /// The shorter signal is padded with zeros, and the longer one fills the last frame with its
    /// own samples. This is what GstPEAQ does.
    Pad,
}

impl Default for Settings {
    fn default() -> Self {
        Self { level_db: 92.0, advanced: false, ending: Ending::default() }
    }
}

impl Settings {
    /// The playback levels that are accepted, in dB SPL.
    pub const LEVELS_DB: RangeInclusive<f64> = 0.0..=130.0;

    /// Sets [`level_db`](Self::level_db).
    #[must_use]
    pub fn with_level_db(self, level_db: f64) -> Self {
        Self { level_db, ..self }
    }

    /// Sets [`advanced`](Self::advanced).
    #[must_use]
    pub fn with_advanced(self, advanced: bool) -> Self {
        Self { advanced, ..self }
    }

    /// Sets [`ending`](Self::ending).
    #[must_use]
    pub fn with_ending(self, ending: Ending) -> Self {
        Self { ending, ..self }
    }

    /// The amplitude of a full-scale sine on a scale where 1 is 0 dB SPL.
    pub(crate) fn full_scale(&self) -> f64 {
        10_f64.powf(self.level_db / 20.0)
    }
}
