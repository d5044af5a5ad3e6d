//! The synthetic pairs for which GstPEAQ's results are known.

use std::f64::consts::TAU;
use std::sync::LazyLock;

/// A list of channels.
pub type Signal = Vec<Vec<f32>>;

pub struct Pair {
    pub reference: Signal,
    pub test: Signal,
}

/// A harmonic tone with tremolo, in 16-bit units and rounded to multiples of `step`.
fn tone(fundamental: f64, harmonics: u32, gain: f64, step: f64) -> Vec<f32> {
    let sample = |t: u32| {
        let phase = TAU * f64::from(t) / 48_000.0;
        let (sin, cos) = (fundamental * phase).sin_cos();
        // Chebyshev's recurrence gives each harmonic from the two before it.
        let (mut below, mut here, mut sum) = (0.0, sin, 0.0);
        for harmonic in 1..=harmonics {
            sum += 6000.0 / f64::from(harmonic) * here;
            (below, here) = (here, 2.0 * cos * here - below);
        }
        let value = gain * (0.6 + 0.4 * (3.0 * phase).sin()) * sum;
        (step * (value / step + 0.5).floor() / 32768.0) as f32
    };
    (0..100_000).map(sample).collect()
}

/// Mono. The test has lost its top harmonics and three bits.
pub static A: LazyLock<Pair> = LazyLock::new(|| Pair {
    reference: vec![tone(311.0, 60, 1.0, 1.0)],
    test: vec![tone(311.0, 50, 1.0, 8.0)],
});

/// Stereo, with silence at both ends. The left channel is A, and the right one is worse.
pub static B: LazyLock<Pair> = LazyLock::new(|| {
    let padded = |samples: &[f32]| [&[0.0; 30_000][..], samples, &[0.0; 20_000]].concat();
    Pair {
        reference: vec![padded(&A.reference[0]), padded(&tone(207.0, 80, 1.0, 1.0))],
        test: vec![padded(&A.test[0]), padded(&tone(207.0, 60, 0.8, 64.0))],
    }
});
