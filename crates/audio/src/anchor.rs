//! The low-pass anchors of MUSHRA (ITU-R BS.1534-3).

use std::f64::consts::PI;

use crate::Audio;
use crate::vector::dot;

/// A Blackman window of N taps falls by 74 dB within 5.5 / N of the sample rate.
const BLACKMAN_TRANSITION: f64 = 5.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// Flat within 0.1 dB to 3.5 kHz, 25 dB down at 4 kHz and 50 dB down from 4.5 kHz.
    Low,
    /// The same mask an octave higher, from 7 kHz.
    Mid,
}

impl Anchor {
    /// Where the pass band ends, in Hz.
    pub fn cutoff(self) -> f64 {
        match self {
            Self::Low => 3500.0,
            Self::Mid => 7000.0,
        }
    }

    /// `reference` through this anchor's linear-phase filter, without delay and at the same length.
    /// A recording whose rate leaves nothing above the pass band comes back unchanged.
    pub fn of(self, reference: &Audio) -> Audio {
        let mut anchor = reference.clone();
        let Some(taps) = self.taps(f64::from(reference.rate)) else { return anchor };
        let margin = vec![0.0; taps.len() / 2];
        for channel in 0..reference.channels {
            let padded = [&margin[..], &reference.channel(channel).collect::<Vec<_>>(), &margin];
            let frames = anchor.samples.chunks_exact_mut(reference.channels);
            for (frame, window) in frames.zip(padded.concat().windows(taps.len())) {
                frame[channel] = dot(window, &taps);
            }
        }
        anchor
    }

    /// A windowed sinc that has reached its stop band where the mask asks for the first 25 dB.
    fn taps(self, rate: f64) -> Option<Vec<f32>> {
        let pass = self.cutoff() / rate;
        let stop = (pass * 8.0 / 7.0).min(0.5);
        if pass > 0.49 {
            return None;
        }
        let half = (BLACKMAN_TRANSITION / (stop - pass) / 2.0).ceil();
        let band = pass + stop;
        let tap = |n: f64| {
            let sinc = if n == 0.0 { band } else { (PI * band * n).sin() / (PI * n) };
            sinc * (0.42 + 0.5 * (PI * n / half).cos() + 0.08 * (2.0 * PI * n / half).cos())
        };
        Some((-half as i32..=half as i32).map(|n| tap(f64::from(n)) as f32).collect())
    }
}
