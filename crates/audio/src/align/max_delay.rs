use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// How far the search for a delay reaches each way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MaxDelay {
    seconds: f64,
}

impl MaxDelay {
    /// The time and the memory that a search takes grow with its reach.
    const SECONDS: RangeInclusive<f64> = 0.01..=60.0;

    /// The error says what may be given.
    pub fn from_seconds(seconds: f64) -> Result<Self, String> {
        let (least, most) = Self::SECONDS.into_inner();
        (Self::SECONDS.contains(&seconds).then_some(Self { seconds }))
            .ok_or_else(|| format!("give a number of seconds from {least} to {most}"))
    }

    pub fn frames(self, rate: u32) -> usize {
        (self.seconds * f64::from(rate)).ceil() as usize
    }
}

impl Default for MaxDelay {
    fn default() -> Self {
        Self { seconds: 2.0 }
    }
}

impl FromStr for MaxDelay {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::from_seconds(text.parse().unwrap_or(f64::NAN))
    }
}

/// The number of seconds.
impl fmt::Display for MaxDelay {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.seconds.fmt(f)
    }
}
