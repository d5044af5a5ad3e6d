//! Each stage on ten seconds of stereo. The coded files are made by ffmpeg.

use std::path::{Path, PathBuf};
use std::process::Command;

use divan::Bencher;
use earwitness_audio::{Anchor, Audio, align, inspect};
use progress::Progress;

fn main() {
    divan::main();
}

/// Bursts of noise that come ever faster.
fn bursts(rate: u32) -> Audio {
    let mut state = 1_u32;
    let samples = (0..20 * rate).map(|index| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let seconds = index as f32 / (2 * rate) as f32;
        let level = (-9.0 * (seconds + 0.3 * seconds * seconds).fract()).exp();
        (level * f32::from((state >> 16) as i16) / 2.0).round() / 32768.0
    });
    Audio::new(rate, 2, samples.collect())
}

fn file_of_kind(folder: &Path, extension: &str) -> PathBuf {
    let (original, file) =
        (folder.join("original.wav"), folder.join("a").with_extension(extension));
    std::fs::write(&original, bursts(48_000).to_wav()).expect("room for the file");
    let ffmpeg =
        Command::new("ffmpeg").args(["-v", "error", "-i"]).args([&original, &file]).status();
    assert!(ffmpeg.expect("ffmpeg starts").success());
    file
}

#[divan::bench(args = ["wav", "flac", "mp3", "m4a", "ogg", "opus"], sample_count = 10)]
fn decode_and_measure(bencher: Bencher, extension: &str) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = file_of_kind(folder.path(), extension);
    bencher.bench(|| inspect(&file, &Progress::default()).expect("it decodes"));
}

#[divan::bench(args = [16_000, 44_100, 96_000], sample_count = 20)]
fn resample_to_48_khz(bencher: Bencher, rate: u32) {
    let audio = bursts(rate);
    bencher.bench(|| audio.resampled(48_000));
}

#[divan::bench]
fn align_clear_pair(bencher: Bencher) {
    let reference = bursts(48_000);
    let test = reference.cut(-1105, reference.frames());
    bencher.bench(|| align(&reference, &test));
}

/// The worst case: every search is tried and none succeeds.
#[divan::bench(sample_count = 20)]
fn align_unrelated_pair(bencher: Bencher) {
    let reference = bursts(48_000);
    let test = Audio::new(48_000, 2, reference.samples.iter().rev().copied().collect());
    bencher.bench(|| align(&reference, &test));
}

#[divan::bench(sample_count = 20)]
fn loudness(bencher: Bencher) {
    let audio = bursts(48_000);
    bencher.bench(|| audio.loudness());
}

#[divan::bench(sample_count = 10)]
fn low_anchor(bencher: Bencher) {
    let audio = bursts(48_000);
    bencher.bench(|| Anchor::Low.of(&audio));
}

#[divan::bench(sample_count = 20)]
fn write_wav(bencher: Bencher) {
    let audio = bursts(48_000);
    bencher.bench(|| audio.to_wav());
}
