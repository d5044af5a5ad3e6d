//! Turns recordings into a study's stimuli.
//!
//! [`guess_layout`] sorts files into [`Row`]s, and [`add`] aligns, checks and stores them. [`encode`]
//! makes systems from the excerpts, [`find`] picks passages worth testing from long recordings, and
//! [`demo`] makes a whole study.
//!
//! Every change has two steps. The slow one puts audio into the study's store and gives a
//! [`Prepared`], and the quick one writes that to the database in one transaction.

mod anchors;
mod audition;
mod check;
pub mod columns;
mod demo;
mod encode;
mod error;
mod find;
mod ladder;
mod layout;
mod prepare;
mod prepared;
mod revise;
mod row;
mod waveform;
mod workshop;

pub use anchors::set_method;
pub use audition::audition;
pub use demo::demo;
pub use encode::encode;
pub use error::{Error, Result, Unclear};
pub use find::{Findings, Passage, Search, excerpts, find};
pub use ladder::Ladder;
pub use layout::{Hints, Layout, guess_layout};
pub use prepare::{Options, add, prepare};
pub use prepared::{Outcome, Prepared};
pub use revise::{match_loudness, set_span};
pub use row::{Pair, Role, Row, Span};
pub use waveform::Waveform;

/// The longest that a stimulus may last.
pub const MAX_MINUTES: u32 = 10;
/// The bitrates that can be asked of an encoder, or read from a file's name.
pub const BITRATES_KBPS: std::ops::RangeInclusive<u32> = 6..=1536;
/// The loudnesses that excerpts can be brought to. BS.1770's gate lies 10 LU below the lowest.
const LOUDNESSES_LUFS: std::ops::RangeInclusive<f64> = -60.0..=0.0;

/// One spelling, so that a file called `MP3-128` and an encode at 128 kbit/s are the same system.
fn system_name(codec: &str, kbps: impl Into<f64>) -> String {
    format!("{codec} {}k", kbps.into())
}
