use std::fmt;

/// The cure for a delay that lies beyond the search.
const WIDEN: &str = "if one starts seconds later than the other, widen the search with --max-delay";

/// Something about a pair that the user should know. Its text names the cause and the cure.
#[derive(Debug, Clone, PartialEq)]
pub enum Finding {
    /// No delay makes the two alike, so none is removed.
    Unrelated,
    WeakMatch {
        correlation: f64,
    },
    /// Several delays fit equally, and the smallest was taken.
    Ambiguous,
    /// No one delay is right: near `seconds` it differs by `samples` from the one that was found.
    Drift {
        seconds: f64,
        samples: i64,
    },
    /// `channel` counts from 0, and is absent when every channel is inverted.
    InvertedPolarity {
        channel: Option<usize>,
    },
    SwappedChannels,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unrelated => write!(
                f,
                "no delay makes the two recordings alike, so they seem unrelated and none was \
                 removed; check that they are the same excerpt, and {WIDEN}"
            ),
            Self::WeakMatch { correlation } => write!(
                f,
                "the match with the reference is weak (correlation {correlation:.2}), so the delay \
                 may be wrong; check that both are the same excerpt at the same speed, and {WIDEN}"
            ),
            Self::Ambiguous => write!(
                f,
                "the delay is ambiguous, as for a steady tone or a loop, so the smallest that fits \
                 was taken; if that is wrong, align the files yourself"
            ),
            Self::Drift { seconds, samples } => write!(
                f,
                "the delay drifts or jumps (by {samples:+} samples near {seconds:.1} s), so part \
                 of the pair stays misaligned; look for inserted or lost audio, or clocks that differ"
            ),
            Self::InvertedPolarity { channel } => {
                write!(f, "the polarity of ")?;
                if let Some(channel) = channel {
                    write!(f, "channel {} of ", channel + 1)?;
                }
                write!(f, "the test signal is inverted; invert it back unless that is meant")
            }
            Self::SwappedChannels => write!(
                f,
                "the left and right channels seem swapped; swap them back unless that is meant"
            ),
        }
    }
}
