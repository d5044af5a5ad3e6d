//! Decodes, resamples, aligns, measures and encodes audio. It is the one crate that runs ffmpeg,
//! or an encoder of the user's.
//!
//! [`Audio`] holds a recording in memory. [`AudioFile`] reads one of any length in bounded memory.
//! Both are read through [`Signal`], so each stage is written once.

mod align;
mod anchor;
mod buffer;
mod damage;
mod decode;
mod encode;
mod error;
mod ffmpeg;
pub mod fft;
mod file;
mod limits;
mod measure;
mod noise;
mod pcm;
mod resample;
mod signal;
mod speakers;
mod tape;
mod vector;
mod wav;

pub use align::{Alignment, Finding, MaxDelay, Search, align, align_within};
pub use anchor::Anchor;
pub use buffer::Audio;
pub use damage::Damage;
pub use decode::has_audio_extension;
pub use encode::{Codec, Coded, Encoded, Encoder, Ffmpeg, Original, OwnEncoder, Program};
pub use error::{Error, Result};
pub use file::{AudioFile, Summary, inspect};
pub use measure::{Levels, decibels};
pub use noise::pink_noise;
pub use resample::Resampled;
pub use signal::{Signal, Span};
pub use speakers::{Placed, Speakers};
pub use vector::vectorised;

/// The most channels that a file may have.
pub const MAX_CHANNELS: usize = 8;
/// The sample rates that a file may have, in Hz.
pub const RATES: std::ops::RangeInclusive<u32> = 8_000..=384_000;
