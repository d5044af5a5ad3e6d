//! What comes out.

/// A finite number, or the reason why there is none.
pub type Score = Result<f64, Undefined>;

/// Why a score or a MOV has no value. It displays as a sentence for users.
///
/// The causes are ordered from the most fundamental, and a score that has several gives the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Undefined {
    /// A sample is NaN or infinite.
    #[error("The audio holds samples that are not finite numbers.")]
    NotFinite,
    /// A sample would play at more than 150 dB SPL.
    #[error(
        "The audio is far above full scale: it would play at more than 150 dB SPL. \
         Scale its samples to ±1, or lower the playback level."
    )]
    TooLoud,
    /// No frame of the reference passes the data boundary's threshold.
    #[error("The reference is silent or nearly so.")]
    SilentReference,
    /// Too few frames are left once the first half second is skipped.
    #[error(
        "The reference is too short: it must still sound 0.6 s after the start. FQI still applies."
    )]
    TooShort,
    /// No frame passes the loudness threshold.
    #[error(
        "The reference and the test signal are never audible together; one may be silent. FQI and \
         2f still apply."
    )]
    NeverAudibleTogether,
    /// No frame passes the energy threshold.
    #[error("Both signals are too quiet: they stay under about −81 dBFS. FQI still applies.")]
    TooQuiet,
    /// In some channel, fewer than five frames of the reference are wide enough for the bandwidth
    /// MOVs.
    #[error(
        "The bandwidth cannot be measured: above 8.1 kHz the reference hardly ever stands 10 dB \
         over the test signal's noise floor. Narrow-band material, added white noise or a silent \
         channel can cause this. PEAQ Advanced, FQI and 2f still apply."
    )]
    NoBandwidth,
}

/// Every score of one test signal against its reference.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// PEAQ Basic.
    pub basic: Peaq,
    /// PEAQ Advanced, if it was asked for.
    pub advanced: Option<Peaq>,
    /// The Fuzzy Quality Index with the paper's sets, from 0.113 (poor) to 0.887 (identical).
    pub fqi: Score,
    /// FQI's first input: the mean similarity of the bands, from 0 to 1 (identical).
    pub i1: Score,
    /// FQI's second input: how much the similarity varies between bands, from 0 (not at all) to 1.
    pub i2: Score,
    /// The 2f-model's estimate of the mean MUSHRA grade, from 0 to 100.
    pub two_f: Score,
}

/// The result of one version of PEAQ.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peaq {
    /// The objective difference grade, from −3.98 (very annoying) to 0.22 (imperceptible).
    pub odg: Score,
    /// The distortion index: the ODG before it is squeezed into its range. Higher is better.
    pub di: Score,
    /// The model output variables, in the order of [`BASIC_MOV_NAMES`](crate::BASIC_MOV_NAMES) or
    /// [`ADVANCED_MOV_NAMES`](crate::ADVANCED_MOV_NAMES).
    pub movs: Vec<Mov>,
}

impl Peaq {
    /// The names of the MOVs that are outside the network's range in the given way.
    ///
    /// Distrust the ODG if there are any for [`OutOfRange::HeavyDamage`].
    pub fn out_of_range(&self, how: OutOfRange) -> impl Iterator<Item = &'static str> {
        self.movs.iter().filter(move |mov| mov.out_of_range == Some(how)).map(|mov| mov.name)
    }
}

/// A model output variable: one input of PEAQ's network.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mov {
    /// Its name, such as `TotalNMRB`.
    pub name: &'static str,
    /// Its value.
    pub value: Score,
    /// Set if the value is outside the range on which the network was trained.
    pub out_of_range: Option<OutOfRange>,
}

/// The ways in which a MOV can leave the range on which the network was trained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutOfRange {
    /// Less damage than the network has seen, as with near-identical signals. This is harmless.
    Transparent,
    /// The reference is narrower than any that the network has seen (9.2 kHz).
    NarrowReference,
    /// More damage than the network has seen. The grade may turn back up as the damage grows.
    HeavyDamage,
}
