//! Faults like those of codecs, for a demo on a machine without ffmpeg.

use std::f32::consts::PI;

use audio::Audio;
use audio::fft::Complex;

const WINDOW: usize = 2048;
const BINS_IN_A_BAND: usize = 16;

#[derive(Debug, Clone, Copy)]
pub enum Impairment {
    /// Nothing is left above this many kHz.
    LowPass,
    /// The spectrum is quantised this many dB below each band's level, which smears attacks.
    PreEcho,
    /// What lies this many dB below the strongest partial is dropped.
    Holes,
    /// The samples keep this many bits.
    Hiss,
}

impl Impairment {
    pub fn name(self) -> &'static str {
        match self {
            Self::LowPass => "low-pass",
            Self::PreEcho => "pre-echo",
            Self::Holes => "holes",
            Self::Hiss => "hiss",
        }
    }

    /// Its amounts, from plainly audible to transparent, and their unit.
    pub fn amounts(self) -> ([u8; 3], &'static str) {
        match self {
            Self::LowPass => ([6, 10, 17], "kHz"),
            Self::PreEcho => ([8, 16, 32], "dB"),
            Self::Holes => ([32, 48, 80], "dB"),
            Self::Hiss => ([8, 10, 14], "bit"),
        }
    }

    pub fn apply(self, audio: &Audio, amount: u8) -> Audio {
        let amount = f32::from(amount);
        let below = 10f32.powf(-amount / 20.0);
        match self {
            Self::LowPass => {
                let cutoff = (amount * 1000.0 / audio.rate as f32 * WINDOW as f32) as usize;
                change_spectra(audio, |bins| bins[cutoff..].fill(Complex::ZERO))
            }
            Self::PreEcho => change_spectra(audio, |bins| {
                for band in bins.chunks_mut(BINS_IN_A_BAND) {
                    let power = band.iter().map(Complex::norm_sqr).sum::<f32>() / band.len() as f32;
                    // Rounding both parts to a step adds a sixth of its square as noise.
                    let step = ((6.0 * power).sqrt() * below).max(f32::MIN_POSITIVE);
                    for bin in band {
                        *bin = Complex::new(round(bin.re, step), round(bin.im, step));
                    }
                }
            }),
            Self::Holes => change_spectra(audio, |bins| {
                let floor = bins.iter().map(Complex::norm_sqr).fold(0.0, f32::max) * below * below;
                bins.iter_mut()
                    .filter(|bin| bin.norm_sqr() < floor)
                    .for_each(|bin| *bin = Complex::ZERO);
            }),
            Self::Hiss => {
                let step = (1.0 - amount).exp2();
                let samples = audio.samples.iter().map(|&sample| round(sample, step)).collect();
                Audio::new(audio.rate, audio.channels, samples)
            }
        }
    }
}

fn round(value: f32, step: f32) -> f32 {
    (value / step).round() * step
}

/// Sine windows that overlap by half, before and after, so that no change gives the audio back.
fn change_spectra(audio: &Audio, change: impl Fn(&mut [Complex<f32>])) -> Audio {
    const HOP: usize = WINDOW / 2;
    const OWN_BUFFERS: &str = "the buffers are the transform's own";
    let (forward, inverse) = audio::fft::plans(WINDOW);
    let window: Vec<_> =
        (0..WINDOW).map(|n| (PI * (n as f32 + 0.5) / WINDOW as f32).sin()).collect();
    let (mut block, mut bins) = (forward.make_input_vec(), forward.make_output_vec());
    let input = audio.cut(-(HOP as i64), audio.frames().next_multiple_of(HOP) + WINDOW);
    let mut output = Audio::new(audio.rate, audio.channels, vec![0.0; input.samples.len()]);
    for start in (0..=input.frames() - WINDOW).step_by(HOP) {
        for channel in 0..audio.channels {
            let index = |n: usize| (start + n) * audio.channels + channel;
            for (n, sample) in block.iter_mut().enumerate() {
                *sample = input.samples[index(n)] * window[n];
            }
            forward.process(&mut block, &mut bins).expect(OWN_BUFFERS);
            change(&mut bins);
            inverse.process(&mut bins, &mut block).expect(OWN_BUFFERS);
            for (n, sample) in block.iter().enumerate() {
                output.samples[index(n)] += sample * window[n] / WINDOW as f32;
            }
        }
    }
    output.cut(HOP as i64, audio.frames())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unchanged_spectra_give_the_audio_back() {
        let audio = Audio::new(48_000, 2, (0..9000).map(|n| (n as f32).powf(1.3).sin()).collect());
        let back = change_spectra(&audio, |_| {});
        assert_eq!(back.frames(), audio.frames());
        assert!(back.samples.iter().zip(&audio.samples).all(|(a, b)| (a - b).abs() < 1e-5));
    }
}
