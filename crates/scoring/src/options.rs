use std::num::NonZeroUsize;
use std::thread;

use audio::MaxDelay;
use metrics::{Ending, Settings};

/// What happens to a pair before the metrics see it. Both signals are always brought to 48 kHz.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Preparation {
    /// Remove the delay, cut to the common span and round to the 16-bit grid.
    #[default]
    Align,
    /// The same without the delay search, for the prepared stimuli of a study.
    Aligned,
    /// Nothing else, for comparing with other implementations.
    AsIs,
}

/// Passages that last `seconds` and begin `step` seconds apart. Both are rounded to frames of 21 ms.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Windowing {
    pub seconds: f64,
    pub step: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Options {
    pub preparation: Preparation,
    /// How far [`Preparation::Align`] searches.
    pub max_delay: MaxDelay,
    /// Whether to compute PEAQ Advanced as well.
    pub advanced: bool,
    /// The playback level of a full-scale sine, in dB SPL.
    pub level_db: f64,
    /// Whether to bring each test signal to its reference's RMS level.
    pub match_level: bool,
    /// Whether to keep the noise-to-mask ratio over time and band, at 20 kB for each second.
    pub noise_map: bool,
    /// The passages to score as well as the whole.
    pub windows: Option<Windowing>,
    /// By default, one for each core. A pair can keep two busy.
    pub threads: Option<NonZeroUsize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            preparation: Preparation::default(),
            max_delay: MaxDelay::default(),
            advanced: false,
            level_db: Settings::default().level_db,
            match_level: false,
            noise_map: false,
            windows: None,
            threads: None,
        }
    }
}

impl Options {
    /// For the prepared stimuli of a study.
    pub fn prepared(advanced: bool) -> Self {
        Self { preparation: Preparation::Aligned, advanced, ..Self::default() }
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    pub(crate) fn settings(&self) -> Settings {
        let ending = if self.preparation == Preparation::AsIs { Ending::Pad } else { Ending::Cut };
        Settings::default()
            .with_level_db(self.level_db)
            .with_advanced(self.advanced)
            .with_ending(ending)
    }
}
