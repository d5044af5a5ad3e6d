//! Tests of the whole crate. ffmpeg writes the files, and is the second opinion on what they hold.

mod align;
mod containers;
mod damage;
mod decode;
mod encode;
mod filters;
mod formats;
mod measure;
mod wav;

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use earwitness_audio::{Audio, AudioFile, Damage, Error, Signal};
use progress::Progress;
use tempfile::TempDir;

/// Uniform in ±1, from a linear congruential generator.
fn random(seed: u64) -> impl FnMut() -> f32 {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f32 / (1 << 23) as f32 - 1.0
    }
}

/// One steady sine in each channel.
fn tones(rate: u32, seconds: f64, amplitude: f64, hertz: &[f64]) -> Audio {
    let times = (0..(seconds * f64::from(rate)) as u32).map(|t| f64::from(t) / f64::from(rate));
    let samples =
        times.flat_map(|t| hertz.iter().map(move |f| (amplitude * (TAU * f * t).sin()) as f32));
    Audio::new(rate, hertz.len(), samples.collect())
}

/// Plucked notes at random times and pitches, each channel with its own.
fn notes(seed: u64, rate: u32, channels: usize, seconds: f64) -> Audio {
    let mut random = random(seed);
    let mut samples = vec![0.0; (seconds * f64::from(rate)) as usize * channels];
    for channel in 0..channels {
        let (mut string, mut position, mut left) = (Vec::new(), 0, 0);
        for frame in samples.chunks_exact_mut(channels) {
            if left == 0 {
                left = (rate as f32 * (0.3 + 0.2 * random())) as usize;
                let period = (rate as f32 / (400.0 + 250.0 * random())) as usize;
                let level = 0.3 + 0.2 * random();
                (string, position) = ((0..period).map(|_| level * random()).collect(), 0);
            }
            let next = (position + 1) % string.len();
            frame[channel] = string[position];
            string[position] = 0.495 * (string[position] + string[next]);
            (position, left) = (next, left - 1);
        }
    }
    Audio::new(rate, channels, samples)
}

fn with_noise(mut audio: Audio, seed: u64, snr_db: f64) -> Audio {
    let peak = (3_f64.sqrt() * audio.levels().rms() * 10_f64.powf(-snr_db / 20.0)) as f32;
    let mut random = random(seed);
    audio.samples.iter_mut().for_each(|sample| *sample += peak * random());
    audio
}

fn largest_difference(a: &Audio, b: &Audio) -> f32 {
    assert_eq!((a.rate, a.channels, a.frames()), (b.rate, b.channels, b.frames()));
    a.samples.iter().zip(&b.samples).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[derive(Debug)]
struct Decoded {
    audio: Audio,
    damage: Option<Damage>,
}

fn decode(file: &Path) -> Result<Decoded, Error> {
    let mut file = AudioFile::open(file, &Progress::default())?;
    let mut samples = vec![0.0; file.frames() * file.channels()];
    file.read(0, &mut samples)?;
    let audio = Audio::new(file.rate(), file.channels(), samples);
    Ok(Decoded { audio, damage: file.damage().cloned() })
}

/// Runs a program whose arguments hold no spaces.
fn tool(folder: &Path, line: &str) {
    let words: Vec<_> = line.split_whitespace().collect();
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder).output();
    let output = output.unwrap_or_else(|cause| panic!("{line}: {cause}"));
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let file = self.0.path().join(name);
        fs::write(&file, bytes).expect("room for the file");
        file
    }

    /// `audio` as ffmpeg writes it to a file of this name.
    fn convert(&self, audio: &Audio, options: &str, name: &str) -> PathBuf {
        self.convert_file(&self.write("original.wav", audio.to_wav()), options, name)
    }

    fn convert_file(&self, original: &Path, options: &str, name: &str) -> PathBuf {
        let file = self.0.path().join(name);
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(["-nostdin", "-y", "-v", "error", "-i"]).arg(original);
        assert!(
            ffmpeg.args(options.split_whitespace()).arg(&file).status().expect("ffmpeg").success()
        );
        file
    }
}
