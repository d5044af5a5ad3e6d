//! The few tools from which the demo's excerpts are built: ringing modes, noise and a room.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use audio::Audio;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::check::apply_gain;

const RATE: u32 = 48_000;
const SECONDS: f64 = 10.0;
/// No partial lies above this.
pub const TOP_HZ: f64 = 20_000.0;
/// The broadcast level of EBU R 128, as far as the peaks of the percussion allow.
const LOUDNESS_LUFS: f64 = -23.0;
const PEAK: f64 = 0.7;
const FADE_OUT_SECONDS: f64 = 0.5;
/// The natural logarithm of 60 dB.
const SIXTY_DB: f64 = 6.9;

pub fn frames(seconds: f64) -> usize {
    (seconds * f64::from(RATE)) as usize
}

pub fn seconds(frame: usize) -> f64 {
    frame as f64 / f64::from(RATE)
}

/// The frequency of a MIDI note.
pub fn hertz(note: u8) -> f64 {
    440.0 * ((f64::from(note) - 69.0) / 12.0).exp2()
}

/// Rises as a raised cosine from 0 to 1 while `x` does.
pub fn ease(x: f64) -> f64 {
    0.5 - 0.5 * (PI * x.clamp(0.0, 1.0)).cos()
}

/// One note or stroke, in mono.
pub struct Sound(pub Vec<f32>);

impl Sound {
    pub fn silent(seconds: f64) -> Self {
        Self(vec![0.0; frames(seconds)])
    }

    /// Adds a sine that falls by 60 dB in `decay` seconds.
    pub fn ring(&mut self, hertz: f64, decay: f64, gain: f64) {
        if hertz < TOP_HZ {
            let mut mode = Resonator::new(hertz, decay);
            let mut strike = gain;
            for sample in self.0.iter_mut().take(frames(1.6 * decay)) {
                *sample += mode.next(std::mem::take(&mut strike)) as f32;
            }
        }
    }

    /// Adds white noise that falls by 60 dB in `decay` seconds.
    pub fn burst(&mut self, decay: f64, gain: f64, random: &mut Random) {
        let (mut gain, fall) = (gain, fall_per_frame(decay));
        for sample in self.0.iter_mut().take(frames(1.6 * decay)) {
            *sample += (gain * random.random_range(-1.0..1.0)) as f32;
            gain *= fall;
        }
    }

    /// Adds `share` of the sound as a resonance passes it.
    pub fn resonate(&mut self, hertz: f64, decay: f64, share: f64) {
        let mut mode = Resonator::new(hertz, decay);
        for sample in &mut self.0 {
            *sample += mode.next(share * f64::from(*sample)) as f32;
        }
    }

    /// Takes 6 dB an octave off what lies above `hertz`.
    pub fn dull(&mut self, hertz: f64) {
        let share = 1.0 - (-TAU * hertz / f64::from(RATE)).exp() as f32;
        let mut dulled = 0.0;
        for sample in &mut self.0 {
            dulled += share * (*sample - dulled);
            *sample = dulled;
        }
    }

    /// Silences the sound over its last `seconds`, as a damper would.
    pub fn damp(&mut self, seconds: f64) {
        let length = frames(seconds);
        for (n, sample) in self.0.iter_mut().rev().take(length).enumerate() {
            *sample *= ease(n as f64 / length as f64) as f32;
        }
    }
}

fn fall_per_frame(decay: f64) -> f64 {
    (-SIXTY_DB / (decay * f64::from(RATE))).exp()
}

/// A two-pole filter whose impulse response is a decaying sine of amplitude 1.
struct Resonator {
    input_gain: f64,
    feedback: [f64; 2],
    past: [f64; 2],
}

impl Resonator {
    fn new(hertz: f64, decay: f64) -> Self {
        let (radius, angle) = (fall_per_frame(decay), TAU * hertz / f64::from(RATE));
        let feedback = [2.0 * radius * angle.cos(), -radius * radius];
        Self { input_gain: angle.sin(), feedback, past: [0.0; 2] }
    }

    fn next(&mut self, input: f64) -> f64 {
        let [last, before] = self.past;
        let output = self.input_gain * input + self.feedback[0] * last + self.feedback[1] * before;
        self.past = [output, last];
        output
    }
}

/// A stereo recording in the making.
pub struct Studio {
    pub random: Random,
    channels: [Vec<f32>; 2],
}

impl Studio {
    pub fn new(seed: u64) -> Self {
        let silence = Sound::silent(SECONDS).0;
        Self { random: Random::seed_from_u64(seed), channels: [silence.clone(), silence] }
    }

    /// A factor within `spread` of 1, since no player repeats a note exactly.
    pub fn vary(&mut self, spread: f64) -> f64 {
        1.0 + self.random.random_range(-spread..spread)
    }

    /// `pan` runs from −1 (left) to 1 (right).
    pub fn place(&mut self, sound: &Sound, at: f64, pan: f64, gain: f64) {
        let (right, left) = ((pan + 1.0) * FRAC_PI_4).sin_cos();
        for (channel, share) in self.channels.iter_mut().zip([left, right]) {
            let gain = (gain * share) as f32;
            for (mixed, sample) in channel.iter_mut().skip(frames(at)).zip(&sound.0) {
                *mixed += gain * sample;
            }
        }
    }

    /// Adds a room that rings for `decay` seconds at `wet` times the direct level, and gives
    /// 16-bit audio at a comfortable level.
    pub fn finish(mut self, decay: f64, wet: f64) -> Audio {
        let [left, right] = std::mem::take(&mut self.channels).map(|dry| {
            let mut sound = Sound(convolve(dry, self.room(decay, wet)));
            sound.damp(FADE_OUT_SECONDS);
            sound.0
        });
        let samples = left.into_iter().zip(right).flat_map(<[f32; 2]>::from).collect();
        let mut audio = Audio::new(RATE, 2, samples);
        audio.amplify((PEAK / audio.levels().peak()) as f32);
        let excess = audio.loudness().map_or(0.0, |loudness| loudness - LOUDNESS_LUFS);
        apply_gain(&mut audio, -excess.max(0.0));
        for sample in &mut audio.samples {
            let dither = self.random.random::<f32>() - self.random.random::<f32>();
            *sample = (*sample * 32_768.0 + dither).round() / 32_768.0;
        }
        audio
    }

    /// The direct sound, and after a gap a tail of noise that grows duller as it dies away.
    fn room(&mut self, decay: f64, wet: f64) -> Vec<f32> {
        let mut tail = Sound::silent(decay);
        tail.burst(decay, 1.0, &mut self.random);
        let mut dulled = 0.0;
        for (n, sample) in tail.0.iter_mut().enumerate() {
            let age = seconds(n);
            dulled += (0.6 / (1.0 + 6.0 * age / decay)) as f32 * (*sample - dulled);
            *sample = dulled * ease((age - 0.012) / 0.03) as f32;
        }
        let gain = wet as f32 / tail.0.iter().map(|sample| sample * sample).sum::<f32>().sqrt();
        tail.0.iter_mut().for_each(|sample| *sample *= gain);
        tail.0[0] = 1.0;
        tail.0
    }
}

/// As long as `signal`, and not normalised.
fn convolve(signal: Vec<f32>, response: Vec<f32>) -> Vec<f32> {
    const OWN_BUFFERS: &str = "the buffers have the transform's length";
    let frames = signal.len();
    let length = (frames + response.len()).next_multiple_of(1 << 16);
    let (forward, inverse) = audio::fft::plans(length);
    let [mut product, response] = [signal, response].map(|mut samples| {
        samples.resize(length, 0.0);
        let mut spectrum = forward.make_output_vec();
        forward.process(&mut samples, &mut spectrum).expect(OWN_BUFFERS);
        spectrum
    });
    product.iter_mut().zip(response).for_each(|(bin, factor)| *bin *= factor);
    let mut output = inverse.make_output_vec();
    inverse.process(&mut product, &mut output).expect(OWN_BUFFERS);
    output.truncate(frames);
    output
}
