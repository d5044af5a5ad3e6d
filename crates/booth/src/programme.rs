//! What lies behind a step's buttons. For the player only: none of it can be serialised.

use std::collections::BTreeMap;
use std::sync::Arc;

use audio::Audio;
use study::{Result, Stimulus, Store};

use crate::Tone;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    Stored(Stimulus),
    /// Raised to the rate and channels of its excerpt's other stimuli, which lose nothing by that.
    Raised {
        stimulus: Stimulus,
        rate: u32,
        channels: usize,
    },
    Noise {
        rate: u32,
        channels: usize,
        channel: usize,
    },
    Tone {
        rate: u32,
        tone: Tone,
    },
}

impl Sound {
    pub fn rate(&self) -> u32 {
        match *self {
            Self::Stored(ref stimulus) => stimulus.sample_rate,
            Self::Raised { rate, .. } | Self::Noise { rate, .. } | Self::Tone { rate, .. } => rate,
        }
    }

    pub fn load(&self, store: &Store) -> Result<Audio> {
        match *self {
            Self::Stored(ref stimulus) => store.load(stimulus),
            Self::Raised { ref stimulus, rate, channels } => {
                let audio = store.load(stimulus)?.resampled(rate);
                Ok(audio.with_channels(channels).unwrap_or(audio))
            }
            Self::Noise { rate, channels, channel } => {
                Ok(audio::pink_noise(rate, channels, channel))
            }
            Self::Tone { rate, tone } => Ok(tone.audio(rate)),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Programme {
    /// The step's [`crate::View::at`].
    pub at: String,
    /// Any open reference first. They have one rate and number of channels, and in a method that
    /// needs a reference one length.
    pub buttons: Vec<Sound>,
    /// Whether the listener is told what the first button is.
    pub first_is_open: bool,
    /// All that any draw could have put behind the other buttons. A door that sends sounds away
    /// makes each as large as the largest of these.
    pub candidates: Vec<Sound>,
}

impl Programme {
    /// The audio of each button. Each different file is read once, in the order of their names, so
    /// that the work is the same for every draw.
    pub fn load(&self, store: &Store) -> Result<Vec<Arc<Audio>>> {
        // Two buttons can be one file or two, and only reading both hides which.
        if self.buttons.len() == 2 {
            return self.buttons.iter().map(|sound| sound.load(store).map(Arc::new)).collect();
        }
        let mut loaded: BTreeMap<_, _> = self.buttons.iter().map(|sound| (sound, None)).collect();
        for (sound, audio) in &mut loaded {
            *audio = Some(Arc::new(sound.load(store)?));
        }
        Ok(self.buttons.iter().filter_map(|sound| loaded[sound].clone()).collect())
    }
}
