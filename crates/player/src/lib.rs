//! Plays the stimuli of a trial and switches between them without a click.
//!
//! [`Player`] is the whole interface. Behind it the `engine` is a plain source of samples that runs
//! in the audio callback, and `output` hands those samples to a device through rodio. `platform`
//! says what each system lets it know of them after that.

mod cards;
mod device;
mod engine;
mod error;
mod loudspeakers;
mod manner;
mod output;
mod platform;
mod player;
mod programme;
mod sound_server;
mod usage;
mod watchdog;

pub use device::{Device, devices};
pub use error::Error;
pub use manner::Manner;
pub use player::{Loop, Player, Status};
pub use usage::{StimulusUsage, Usage};
