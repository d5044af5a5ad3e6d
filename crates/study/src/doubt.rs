use std::fmt;

/// A reason to distrust an item's scores and grades. Its text names the cause and the cure.
#[derive(Debug, Clone, PartialEq)]
pub enum Doubt {
    /// Its file or its reference's is damaged or cut off. The sentence says which, and where.
    Damaged(String),
    /// No one delay was found that clearly fits.
    Misaligned,
    /// An earlier release stored it, in a way that may have changed the sound.
    Outdated { fault: &'static str, cure: &'static str },
    /// It has the very samples of this other system.
    SameAs(String),
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Damaged(sentence) => f.write_str(sentence),
            Self::Misaligned => f.write_str(
                "it may be out of step with its reference, which lowers its scores; align the \
                 files yourself and add them again",
            ),
            Self::Outdated { fault, cure } => write!(
                f,
                "its audio and scores may be wrong, as it was stored by an earlier release, which \
                 {fault}; to check and mend it, {cure}"
            ),
            Self::SameAs(system) => write!(
                f,
                "it has the same samples as \"{system}\", so the two are one system here; check \
                 the files or the encoder's settings"
            ),
        }
    }
}
