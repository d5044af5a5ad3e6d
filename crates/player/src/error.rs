/// MUSHRA's twelve graded stimuli and its open reference.
pub(crate) const MAX_STIMULI: usize = 13;
pub(crate) const GAIN_RANGE_DB: std::ops::RangeInclusive<f64> = -60.0..=12.0;

/// No message names a stimulus, so any of them may be shown to a listener.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("there is no sound output. Connect headphones or loudspeakers and try again")]
    NoDevice,
    #[error("the chosen sound output is not connected. Connect it, or choose another")]
    ChosenDeviceMissing,
    #[error(
        "the sound output \"{device}\" cannot be opened ({cause}). \
         Check that it is connected and that no other program holds it, or choose another"
    )]
    CannotOpen { device: String, cause: String },
    #[error(
        "the audio has {needed} channels, but \"{device}\" plays only {available}. \
         Choose a sound output with {needed} channels or more"
    )]
    TooFewChannels { device: String, needed: usize, available: usize },
    #[error("the sound output was lost. Connect it again, or choose another")]
    DeviceLost,
    #[error(
        "the sound would now go to \"{now}\" instead of \"{before}\". \
         Connect that again, or choose the output to go on with"
    )]
    OutputChanged { before: String, now: String },
    #[error("nothing is loaded to play")]
    NothingLoaded,
    #[error("there is no stimulus {index}: {count} are loaded")]
    NoSuchStimulus { index: usize, count: usize },
    #[error("a trial has 1 to {MAX_STIMULI} stimuli, not {0}")]
    StimulusCount(usize),
    #[error(
        "the stimuli of a trial must have one sample rate and one number of channels, \
         and one length unless each plays from the start"
    )]
    UnequalStimuli,
    #[error("the stimuli are empty")]
    EmptyStimuli,
    #[error(
        "the gain must be from {low} to {high} dB, not {0}",
        low = GAIN_RANGE_DB.start(),
        high = GAIN_RANGE_DB.end()
    )]
    Gain(f64),
}
