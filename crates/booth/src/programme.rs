//! What lies behind a step's buttons. For the player only: none of it can be serialised.

use std::collections::BTreeMap;
use std::sync::Arc;

use audio::Audio;
use study::{Result, Stimulus, Store};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    Stored(Stimulus),
    Noise { rate: u32, channels: usize, channel: usize },
}

impl Sound {
    pub fn load(&self, store: &Store) -> Result<Audio> {
        match *self {
            Self::Stored(ref stimulus) => store.load(stimulus),
            Self::Noise { rate, channels, channel } => {
                Ok(audio::pink_noise(rate, channels, channel))
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Programme {
    /// The step's [`crate::View::at`].
    pub at: String,
    /// The reference first.
    pub buttons: Vec<Sound>,
}

impl Programme {
    /// The audio of each button. Each different file is read once, in the order of their names, so
    /// that the work is the same for every draw.
    pub fn load(&self, store: &Store) -> Result<Vec<Arc<Audio>>> {
        let mut loaded: BTreeMap<_, _> = self.buttons.iter().map(|sound| (sound, None)).collect();
        for (sound, audio) in &mut loaded {
            *audio = Some(Arc::new(sound.load(store)?));
        }
        Ok(self.buttons.iter().filter_map(|sound| loaded[sound].clone()).collect())
    }
}
