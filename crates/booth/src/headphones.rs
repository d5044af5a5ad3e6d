//! A check that loudspeakers fail: which of three low tones is the quietest?
//!
//! One is 6 dB down. Another has its channels in antiphase, which is as loud as the plain one in
//! headphones, and largely cancels in a room.

use std::f64::consts::{PI, TAU};

use audio::Audio;

pub(crate) const ROUNDS: usize = 6;
/// Guessing gets this far in 13 of 729 attempts.
pub(crate) const RIGHT_TO_PASS: usize = 5;
pub(crate) const LABELS: [&str; 3] = ["1", "2", "3"];

const HERTZ: f64 = 200.0;
const SECONDS: f64 = 1.5;
const RAMP_SECONDS: f64 = 0.1;
const PEAK: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    Plain,
    Quiet,
    Antiphase,
}

impl Tone {
    /// One of the six orders, picked by `number`.
    pub(crate) fn order(number: u32) -> [Self; 3] {
        let mut tones = [Self::Plain, Self::Quiet, Self::Antiphase];
        tones.swap(0, number as usize % 3);
        tones.swap(1, 1 + number as usize / 3 % 2);
        tones
    }

    pub(crate) fn audio(self, rate: u32) -> Audio {
        let gains = match self {
            Self::Plain => [1.0, 1.0],
            Self::Quiet => [0.5, 0.5],
            Self::Antiphase => [1.0, -1.0],
        };
        let frame = |frame: u32| {
            let time = f64::from(frame) / f64::from(rate);
            let ramp = (time.min(SECONDS - time) / RAMP_SECONDS).min(1.0);
            let sample = PEAK * (0.5 - 0.5 * (PI * ramp).cos()) * (TAU * HERTZ * time).sin();
            gains.map(|gain| (gain * sample) as f32)
        };
        Audio::new(rate, 2, (0..(SECONDS * f64::from(rate)) as u32).flat_map(frame).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_quietest_tone_is_another_once_the_channels_mix() {
        // Each ear gets its own channel, and `crosstalk` of the other.
        let quietest = |crosstalk: f32| {
            let power = |tone: &Tone| -> f32 {
                let at_ear = |frame: &[f32]| (frame[0] + crosstalk * frame[1]).powi(2);
                tone.audio(8000).samples.chunks(2).map(at_ear).sum()
            };
            Tone::order(0).into_iter().min_by(|a, b| power(a).total_cmp(&power(b)))
        };
        assert_eq!(quietest(0.0), Some(Tone::Quiet));
        assert_eq!(quietest(0.5), Some(Tone::Antiphase));
        assert_eq!(quietest(1.0), Some(Tone::Antiphase));
    }

    #[test]
    fn every_order_occurs() {
        assert_eq!((0..6).map(Tone::order).collect::<BTreeSet<_>>().len(), 6);
    }
}
