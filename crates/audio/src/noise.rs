//! The measuring signal for the level and left/right check.

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::Audio;
use crate::fft::{self, Complex};

/// The alignment level of BS.1116 and BS.1534. Full scale is an RMS of 1.
const LEVEL_DBFS: f64 = -18.0;
const BAND_HZ: RangeInclusive<f32> = 20.0..=20_000.0;
const SECONDS: usize = 8;

/// Pink noise at −18 dBFS RMS in `channel` (counted from 0, in WAV order), and silence in the others.
/// Load it like any stimulus, and loop it.
pub fn pink_noise(rate: u32, channels: usize, channel: usize) -> Audio {
    let frames = SECONDS * rate as usize;
    let (_, transform) = fft::plans(frames);
    let mut random = Random::seed_from_u64(1116);
    let mut spectrum = transform.make_input_vec();
    // The bins at 0 Hz and at half the rate stay empty, since they can have no phase.
    for (bin, value) in spectrum.iter_mut().enumerate().take(frames / 2) {
        let hertz = bin as f32 / SECONDS as f32;
        if BAND_HZ.contains(&hertz) {
            *value = Complex::from_polar(hertz.sqrt().recip(), random.random_range(0.0..TAU));
        }
    }
    let mut noise = transform.make_output_vec();
    transform.process(&mut spectrum, &mut noise).expect("the buffers are the transform's own");

    let power = noise.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / frames as f64;
    let gain = (10f64.powf(LEVEL_DBFS / 20.0) / power.sqrt()) as f32;
    let frame = |x: f32| (0..channels).map(move |c| if c == channel { x * gain } else { 0.0 });
    Audio::new(rate, channels, noise.into_iter().flat_map(frame).collect())
}

#[cfg(test)]
mod tests {
    use testkit::assert_close;

    use super::*;

    #[test]
    fn the_noise_is_pink_at_the_alignment_level_in_one_channel() {
        let noise = pink_noise(8000, 3, 1);
        let channel = |index| noise.channel(index);
        assert!(channel(0).chain(channel(2)).all(|x| x == 0.0));
        assert!(channel(1).all(|x| x.abs() < 1.0));
        let power = channel(1).map(|x| f64::from(x).powi(2)).sum::<f64>() / noise.frames() as f64;
        assert_close(10.0 * power.log10(), -18.0, 0.001);

        let (transform, _) = fft::plans(noise.frames());
        let mut spectrum = transform.make_output_vec();
        transform.process(&mut channel(1).collect::<Vec<_>>(), &mut spectrum).unwrap();
        let octave_db = |from: usize| {
            let bins = &spectrum[from * SECONDS..2 * from * SECONDS];
            10.0 * f64::from(bins.iter().map(Complex::norm_sqr).sum::<f32>()).log10()
        };
        for from in [30, 125, 500, 1900] {
            assert_close(octave_db(from), octave_db(1000), 0.05);
        }
    }
}
