use std::fmt;

/// A fault in a file that still leaves audio to decode. Its text reads on from the file's name.
#[derive(Debug, Clone, PartialEq)]
pub enum Damage {
    CutOff {
        seconds: f64,
        claimed_seconds: f64,
    },
    /// Cut off, by how much nobody knows.
    NoEnding,
    BadPackets {
        count: usize,
    },
    ReportedByFfmpeg {
        complaint: String,
    },
}

impl Damage {
    pub(crate) fn cut_off(frames: u64, claimed: u64, rate: u32) -> Option<Self> {
        let seconds = |frames| frames as f64 / f64::from(rate);
        (frames < claimed)
            .then(|| Self::CutOff { seconds: seconds(frames), claimed_seconds: seconds(claimed) })
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::CutOff { seconds, claimed_seconds } => write!(
                f,
                "is cut off or has lost a part: it holds {seconds:.2} s of the \
                 {claimed_seconds:.2} s that its header claims"
            ),
            Self::NoEnding => write!(f, "is cut off: its stream has no ending"),
            Self::BadPackets { count } => {
                write!(f, "is damaged: {count} of its packets could not be decoded and are silent")
            }
            Self::ReportedByFfmpeg { complaint } => {
                write!(f, "may be cut off or damaged, as ffmpeg reports ({complaint})")
            }
        }?;
        write!(f, "; copy or download it again")
    }
}
