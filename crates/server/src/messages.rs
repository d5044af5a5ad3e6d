//! What the listener's page and the server say to each other, around the booth's own messages.

use booth::{Language, Request, View};
use serde::{Deserialize, Serialize};
use study::Completion;

/// What the opening page needs. Asking for it changes nothing, so a link's preview takes no place.
#[derive(Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Greeting {
    pub language: Language,
    pub worker_parameter: Option<String>,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Visitor {
    /// The worker's id if the link asks for one, and otherwise a random one that the browser keeps.
    pub id: String,
}

#[derive(Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Entered {
    /// Of the listener's own link.
    pub secret: String,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Asked {
    pub request: Request,
    pub played: Option<Played>,
}

/// What the browser has played of the step named `at`.
#[derive(Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Played {
    pub at: String,
    /// For each button, the seconds that it sounded and how often it took over.
    pub stimuli: Vec<(f64, u32)>,
    /// For each button, whether all of it has sounded.
    #[serde(default)]
    pub ended: Vec<bool>,
    pub device_rate: u32,
    pub gain_db: f64,
    /// `None` where the browser does not count them.
    pub dropouts: Option<u32>,
}

impl Played {
    pub(crate) fn is_possible(&self) -> bool {
        let is_a_time = |&(seconds, _): &(f64, u32)| (0.0..1e7).contains(&seconds);
        self.stimuli.iter().all(is_a_time)
            && (1..=10_000_000).contains(&self.device_rate)
            && booth::GAINS_DB.contains(&self.gain_db)
    }
}

#[derive(Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Told {
    pub view: View,
    /// The names of the step's own sounds, and of those to load ahead.
    pub sounds: Option<String>,
    pub ahead: Option<String>,
    /// Empty until the last trial is answered.
    pub completion: Completion,
}
