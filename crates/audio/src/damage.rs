use std::fmt;
use std::ops::Range;

/// More places than this are only counted.
const PARTS_SHOWN: usize = 4;
/// Losses that are closer than this are told as one.
const NEAR_SECONDS: f64 = 0.05;

/// A fault in a file that still leaves audio to decode. Its text reads on from the file's name.
#[derive(Debug, Clone, PartialEq)]
pub enum Damage {
    CutOff {
        seconds: f64,
        claimed_seconds: f64,
    },
    /// Cut off, by how much nobody knows.
    NoEnding,
    /// These parts, in seconds, are silent. What follows them is in its place.
    Lost {
        parts: Vec<Range<f64>>,
        is_cut_off: bool,
    },
    ReportedByFfmpeg {
        complaint: String,
    },
}

impl Damage {
    /// The parts that were silenced, if any, and otherwise the `other` damage.
    pub(crate) fn lost(mut parts: Vec<Range<f64>>, other: Option<Self>) -> Option<Self> {
        parts.sort_by(|a, b| a.start.total_cmp(&b.start));
        parts.dedup_by(|next, part| {
            let is_near = next.start < part.end + NEAR_SECONDS;
            if is_near {
                part.end = part.end.max(next.end);
            }
            is_near
        });
        let is_cut_off = matches!(other, Some(Self::CutOff { .. } | Self::NoEnding));
        if parts.is_empty() { other } else { Some(Self::Lost { parts, is_cut_off }) }
    }

    pub(crate) fn cut_off(frames: u64, claimed: u64, rate: u32) -> Option<Self> {
        let seconds = |frames| frames as f64 / f64::from(rate);
        (frames < claimed)
            .then(|| Self::CutOff { seconds: seconds(frames), claimed_seconds: seconds(claimed) })
    }

    /// Its text without the cure.
    pub fn state(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Self::CutOff { seconds, claimed_seconds } => write!(
                f,
                "is cut off or has lost a part: it holds {seconds:.2} s of the \
                 {claimed_seconds:.2} s that its header claims"
            ),
            Self::NoEnding => write!(f, "is cut off: its stream has no ending"),
            Self::Lost { parts, is_cut_off } => {
                let times = |part: &Range<f64>| format!("{:.2} to {:.2} s", part.start, part.end);
                let mut places: Vec<_> = parts.iter().take(PARTS_SHOWN).map(times).collect();
                if parts.len() > PARTS_SHOWN {
                    places.push(format!("{} more places", parts.len() - PARTS_SHOWN));
                }
                let state = if *is_cut_off { "cut off and damaged" } else { "damaged" };
                write!(f, "is {state}, and silent where it cannot be read ({})", places.join(", "))
            }
            Self::ReportedByFfmpeg { complaint } => {
                write!(f, "may be cut off or damaged, as ffmpeg reports ({complaint})")
            }
        })
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}; copy or download it again", self.state())
    }
}
