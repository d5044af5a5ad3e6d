//! Five pieces of ten seconds, each hard for codecs in its own way. Notes are MIDI numbers.

use std::f64::consts::{PI, TAU};

use audio::Audio;
use rand::RngExt;

use super::studio::{Sound, Studio, TOP_HZ, ease, frames, hertz, seconds};

/// A name, and what synthesises the piece.
pub type Piece = (&'static str, fn() -> Audio);

pub const PIECES: [Piece; 5] = [
    ("castanets", castanets),
    ("harpsichord", harpsichord),
    ("glockenspiel", glockenspiel),
    ("accordion", accordion),
    ("applause", applause),
];

/// Sharp attacks out of near silence, which show pre-echo. A quiet guitar keeps them company.
fn castanets() -> Audio {
    const BAR: f64 = 1.5;
    // Both hands, the low pair in the left hand, and a finger of the right hand on the high pair.
    const RHYTHM: [&str; 6] = [
        "B...hhhhL...L...hhhhL...",
        "B...hhhhL...hhhhL...h...",
        "B...hhhhL...L...hhhhL...",
        "B...h...L...hhhhLhhhhL..",
        "B...hhhhL...hhhhL...hhhh",
        "B.......L...hhhhB.......",
    ];
    const CHORDS: [[u8; 5]; 6] = [
        [45, 52, 57, 60, 64],
        [43, 50, 55, 59, 62],
        [41, 48, 53, 57, 60],
        [40, 47, 52, 56, 59],
        [41, 48, 53, 57, 64],
        [40, 47, 52, 56, 64],
    ];
    let mut studio = Studio::new(1);
    for (bar, (rhythm, chord)) in RHYTHM.iter().zip(CHORDS).enumerate() {
        let start = 0.25 + BAR * bar as f64;
        for (step, stroke) in rhythm.chars().enumerate() {
            let at = start + BAR / 24.0 * (step as f64 + studio.vary(0.06) - 1.0);
            let hands: &[(f64, f64, f64)] = match stroke {
                'B' => &[(1150.0, -0.35, 0.8), (1520.0, 0.35, 0.8)],
                'L' => &[(1150.0, -0.35, 0.9)],
                'h' => &[(1520.0, 0.35, 0.55)],
                _ => &[],
            };
            for &(pitch, pan, force) in hands {
                let (click, force) = (click(&mut studio, pitch), force * studio.vary(0.2));
                studio.place(&click, at, pan, force);
            }
        }
        let length = if bar + 1 == CHORDS.len() { 2.2 } else { BAR };
        for (string, note) in chord.into_iter().enumerate() {
            let sound = pluck(hertz(note), length, 0.19, 1.5);
            studio.place(&sound, start + 0.022 * string as f64, 0.0, 0.13);
        }
    }
    studio.finish(0.8, 0.2)
}

fn click(studio: &mut Studio, pitch: f64) -> Sound {
    const MODES: [(f64, f64, f64); 7] = [
        (1.0, 0.06, 0.8),
        (1.62, 0.05, 0.7),
        (2.31, 0.04, 0.6),
        (3.4, 0.03, 0.4),
        (4.9, 0.02, 0.3),
        (6.8, 0.015, 0.2),
        (9.3, 0.01, 0.15),
    ];
    let mut sound = Sound::silent(0.1);
    for (ratio, decay, gain) in MODES {
        sound.ring(pitch * ratio * studio.vary(0.025), decay, gain * studio.vary(0.3));
    }
    sound.burst(0.012, 0.9, &mut studio.random);
    sound
}

/// A slightly stiff string, plucked at `place` along its length. Its partials fall off with their
/// number to the power of `dullness`, and the high ones die first.
fn pluck(pitch: f64, length: f64, place: f64, dullness: f64) -> Sound {
    let mut sound = Sound::silent(length);
    for partial in (1..=(TOP_HZ / pitch).min(80.0) as u32).map(f64::from) {
        let frequency = pitch * partial * (1.0 + 2e-5 * partial * partial).sqrt();
        let decay = 5.0 / (1.0 + frequency * dullness * dullness / 1800.0);
        sound.ring(frequency, decay, (PI * partial * place).sin() / partial.powf(dullness));
    }
    sound.damp(0.12);
    sound
}

/// Dense harmonics up to the top of the band, with an attack on every note.
fn harpsichord() -> Audio {
    const STEP: f64 = 0.155;
    const FIGURE: [usize; 8] = [0, 1, 2, 3, 4, 2, 3, 1];
    const CHORDS: [[u8; 5]; 6] = [
        [50, 57, 62, 66, 69],
        [49, 57, 64, 69, 73],
        [47, 54, 62, 71, 74],
        [43, 55, 62, 71, 76],
        [45, 57, 62, 66, 74],
        [45, 55, 64, 67, 73],
    ];
    const LAST_CHORD: [u8; 6] = [38, 50, 57, 66, 69, 74];
    let mut studio = Studio::new(2);
    let mut play = |note: u8, at: f64, length: f64| {
        let mut sound = pluck(hertz(note), length, 0.11 * studio.vary(0.1), 0.9);
        sound.burst(0.015, 0.25, &mut studio.random);
        let force = studio.vary(0.1);
        studio.place(&sound, at, (f64::from(note) - 60.0) / 35.0, force);
    };
    let mut at = 0.2;
    for (bar, chord) in CHORDS.iter().enumerate() {
        let step = if bar + 1 == CHORDS.len() { 1.12 * STEP } else { STEP };
        for (n, finger) in FIGURE.into_iter().enumerate() {
            let held = if finger == 0 { 8.0 } else { (8.5 - n as f64).min(3.5) };
            play(chord[finger], at, step * held);
            at += step;
        }
    }
    for (n, note) in LAST_CHORD.into_iter().enumerate() {
        play(note, at + 0.05 * n as f64, 1.8);
    }
    studio.finish(1.3, 0.3)
}

/// Pure, long tones that mask little, each begun by a hard stroke.
fn glockenspiel() -> Audio {
    const BEAT: f64 = 0.29;
    // The modes of a free bar: frequency ratio, seconds of decay, and gain.
    const MODES: [(f64, f64, f64); 4] =
        [(1.0, 3.2, 1.0), (2.756, 1.1, 0.4), (5.404, 0.45, 0.22), (8.933, 0.2, 0.12)];
    // Beat and note.
    #[rustfmt::skip]
    const TUNE: [(u8, u8); 25] = [
        (0, 79), (0, 86), (2, 83), (3, 88), (4, 86), (5, 83),
        (6, 76), (6, 91), (8, 88), (9, 86), (11, 83),
        (12, 72), (12, 88), (14, 91), (15, 93), (16, 91), (17, 88),
        (18, 74), (18, 86), (20, 83), (21, 81), (23, 86),
        (24, 79), (25, 83), (26, 91),
    ];
    let mut studio = Studio::new(3);
    for (beat, note) in TUNE {
        let mut sound = Sound::silent(4.0);
        for (ratio, decay, gain) in MODES {
            sound.ring(hertz(note) * ratio, decay, gain * studio.vary(0.2));
        }
        sound.burst(0.006, 0.6, &mut studio.random);
        sound.damp(0.5);
        let force = studio.vary(0.15) * if note < 80 { 0.7 } else { 1.0 };
        studio.place(&sound, 0.25 + BEAT * f64::from(beat), (f64::from(note) - 83.0) / 18.0, force);
    }
    studio.finish(1.5, 0.25)
}

/// Steady, beating harmonics, between which coding noise is heard as roughness.
fn accordion() -> Audio {
    // Start, length and note: F, D minor, B flat, C with a suspension, and F.
    #[rustfmt::skip]
    const NOTES: [(f64, f64, u8); 17] = [
        (0.2, 1.8, 41), (2.0, 1.8, 50), (3.8, 1.8, 46), (5.6, 1.8, 48), (7.4, 2.0, 41),
        (0.2, 3.6, 57), (3.8, 1.8, 58), (5.6, 1.8, 55), (7.4, 2.0, 57),
        (0.2, 6.3, 65), (6.5, 0.9, 64), (7.4, 2.0, 65),
        (0.2, 1.8, 72), (2.0, 1.8, 69), (3.8, 1.8, 74), (5.6, 1.8, 72), (7.4, 2.0, 72),
    ];
    let mut studio = Studio::new(4);
    for (at, length, note) in NOTES {
        // Two reeds to a note, tuned a little apart.
        for (tuning, pan, gain) in [(1.0, -0.45, 1.0), (1.003, 0.45, 0.7)] {
            let sound = reed(&mut studio, hertz(note) * tuning, at, length);
            studio.place(&sound, at, pan, gain);
        }
    }
    studio.finish(1.4, 0.3)
}

fn reed(studio: &mut Studio, pitch: f64, at: f64, length: f64) -> Sound {
    const POINTS: usize = 8192;
    let mut period = vec![0.0; POINTS + 1];
    for harmonic in (1..=(TOP_HZ / pitch).min(100.0) as u32).map(f64::from) {
        let frequency = pitch * harmonic;
        let body = 1.0 + 1.2 * (-((frequency - 1300.0) / 700.0).powi(2)).exp();
        let gain = body * studio.vary(0.3) / harmonic / (1.0 + frequency / 5000.0);
        let phase = studio.random.random_range(0.0..TAU);
        for (n, point) in period.iter_mut().enumerate() {
            *point += gain * (TAU * harmonic * n as f64 / POINTS as f64 + phase).sin();
        }
    }
    let samples = (0..frames(length + 0.08)).map(seconds).map(|time| {
        let place = (time * pitch).fract() * POINTS as f64;
        let (before, after) = (period[place as usize], period[place as usize + 1]);
        let bellows = 0.55 + 0.45 * (PI * (at + time) / 9.6).sin();
        ((before + (after - before) * place.fract()) * ease(time / 0.09) * bellows) as f32
    });
    let mut sound = Sound(samples.collect());
    sound.damp(0.14);
    sound
}

/// Thousands of small attacks from all sides, which use up a codec's bits and smear.
fn applause() -> Audio {
    let mut studio = Studio::new(5);
    for person in 0..70 {
        let nearness = 1.0 / (1.0 + 0.12 * f64::from(person));
        let pan = studio.random.random_range(-1.0..1.0);
        let hands = studio.random.random_range(700.0..2200.0);
        let interval = studio.random.random_range(0.2..0.33);
        let mut at = 0.15 + 1.3 * studio.random.random::<f64>().powi(2);
        let last = 9.2 - 2.5 * studio.random.random::<f64>().powi(2);
        while at < last {
            let mut clap = Sound::silent(0.06);
            clap.burst(0.022 * studio.vary(0.3), 1.0, &mut studio.random);
            clap.resonate(hands * studio.vary(0.12), 0.012, 0.2);
            clap.resonate(2.4 * hands * studio.vary(0.15), 0.004, 0.25);
            clap.dull(2500.0 + 5000.0 * nearness);
            let force = nearness * studio.vary(0.35) * (0.5 + 0.5 * ease((last - at) / 2.0));
            studio.place(&clap, at, pan, force);
            at += interval * studio.vary(0.08);
        }
    }
    studio.finish(1.2, 0.45)
}
