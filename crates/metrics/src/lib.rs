//! Objective measures of audio quality: PEAQ Basic and Advanced (based on ITU-R BS.1387), the
//! Fuzzy Quality Index (FQI) and the 2f-model, all from one pass over the audio.
//!
//! Samples go in and numbers come out. The signals must be at 48 kHz, mono or stereo, with full
//! scale ±1, and already aligned in time and matched in level.
//!
//! ```
//! use earwitness_metrics::{Settings, Undefined, score};
//!
//! // Two seconds of a sawtooth, and the same with only 6 bits.
//! let reference: Vec<f32> = (0..96_000).map(|t| (t % 100) as f32 / 200.0 - 0.25).collect();
//! let test: Vec<f32> = reference.iter().map(|x| (x * 32.0).round() / 32.0).collect();
//!
//! let scores = score(Settings::default(), &[&reference], &[&test])?;
//! println!("FQI {:.3}, 2f {:.0}", scores.fqi?, scores.two_f?);
//! match scores.basic.odg {
//!     Ok(odg) => println!("ODG {odg:.2}"),
//!     Err(cause) => println!("No ODG. {cause}"),
//! }
//!
//! // A score that has no meaning is never NaN or 0: it says why.
//! let silence = vec![0.0; 96_000];
//! let scores = score(Settings::default(), &[&silence], &[&test])?;
//! assert_eq!(scores.basic.odg, Err(Undefined::SilentReference));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`score`] takes whole signals. [`Scorer`] takes them block by block in bounded memory, and
//! analyses a reference once for any number of tests.

#![deny(missing_docs)]

mod bands;
mod chunk;
mod fft;
mod fft_model;
mod filter_bank;
// For Earwitness's own training and plots. It is no part of the interface, and may change.
#[doc(hidden)]
pub mod fqi;
mod network;
mod pair;
mod patterns;
mod scorer;
mod scores;
mod selection;
mod settings;
#[cfg(any(test, feature = "bench"))]
#[cfg_attr(not(test), expect(dead_code, reason = "the stages need only one pair"))]
#[path = "../tests/metrics/signals.rs"]
mod signals;
// For Earwitness's own pictures and searches, and likewise no part of the interface.
#[doc(hidden)]
pub mod timeline;
mod vector;

pub use network::{ADVANCED_MOV_NAMES, BASIC_MOV_NAMES};
pub use scorer::{Error, Scorer, score};
pub use scores::{Mov, OutOfRange, Peaq, Score, Scores, Undefined};
pub use settings::{Ending, Settings};

/// The only sample rate for which the metrics are defined, in Hz.
pub const SAMPLE_RATE: u32 = 48_000;

/// Names the definition of the metrics, to be stored beside scores.
///
/// It changes whenever a score would change by more than rounding, and not otherwise.
pub const VERSION: &str = "2";
