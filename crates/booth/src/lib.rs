//! One listener's way through a test. It knows no window, no sound device and no HTTP.
//!
//! A door passes each [`Request`] of the screen to [`Booth::ask`] and sends back the [`Reply`].
//! What lies behind the buttons goes another way, to the player alone, as a [`Programme`].

mod headphones;
mod messages;
mod programme;
mod shared;
mod way;

pub use headphones::Tone;
pub use messages::{
    Briefing, CheckSignal, Heard, Language, Readiness, Reply, Request, Step, TrialStep, View,
};
pub use programme::{Programme, Sound};
pub use shared::SharedStudy;
pub use study::method::{Phrase, Response};
pub use way::{Booth, GAINS_DB};
