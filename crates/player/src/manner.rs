use std::time::Duration;

/// How a set of stimuli is played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Manner {
    /// A switch fades down for this long, and up again for as long.
    pub fade: Duration,
    /// Each button plays from the start, or from the loop's, so the stimuli may differ in length.
    pub restarts: bool,
    /// Each stimulus is to be heard to its end, and until then plays from the start. There is no
    /// seeking and no loop, and a length is told only once its stimulus is played.
    pub to_the_end: bool,
}

/// On one play position, with this fade.
impl From<Duration> for Manner {
    fn from(fade: Duration) -> Self {
        Self { fade, restarts: false, to_the_end: false }
    }
}
