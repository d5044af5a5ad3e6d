use std::num::NonZeroUsize;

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

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Options {
    pub preparation: Preparation,
    /// Whether to compute PEAQ Advanced as well.
    pub advanced: bool,
    /// The playback level of a full-scale sine, in dB SPL.
    pub level_db: f64,
    /// Whether to bring each test signal to its reference's RMS level.
    pub match_level: bool,
    /// For [`score_pairs`](crate::score_pairs). By default, one for each core.
    pub threads: Option<NonZeroUsize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            preparation: Preparation::default(),
            advanced: false,
            level_db: Settings::default().level_db,
            match_level: false,
            threads: None,
        }
    }
}

impl Options {
    /// For the prepared stimuli of a study.
    pub fn prepared(advanced: bool) -> Self {
        Self { preparation: Preparation::Aligned, advanced, ..Self::default() }
    }

    pub(crate) fn settings(&self) -> Settings {
        let ending = if self.preparation == Preparation::AsIs { Ending::Pad } else { Ending::Cut };
        Settings::default()
            .with_level_db(self.level_db)
            .with_advanced(self.advanced)
            .with_ending(ending)
    }
}
