//! The resampler and the anchors, by their measured responses.

use std::f64::consts::TAU;

use earwitness_audio::{Anchor, Audio, Resampled, Signal, decibels};

use crate::{largest_difference, notes, tones};

fn middle(audio: &Audio) -> Audio {
    audio.cut(audio.frames() as i64 / 4, audio.frames() / 2)
}

#[test]
fn resampling_gives_the_same_sine_with_no_delay_and_errors_under_minus_100_db() {
    for (from, to) in
        [(44_100, 48_000), (48_000, 44_100), (8000, 48_000), (384_000, 48_000), (11_025, 96_000)]
    {
        let hertz = [997.0, 0.48 * f64::from(from.min(to))];
        let resampled = tones(from, 1.0, 1.0, &hertz).resampled(to);
        let error = largest_difference(&middle(&resampled), &middle(&tones(to, 1.0, 1.0, &hertz)));
        assert!(error < 1e-5, "{from} to {to}: {error}");
    }
}

#[test]
fn what_the_new_rate_cannot_hold_does_not_alias() {
    let resampled = tones(96_000, 0.5, 1.0, &[24_100.0, 40_000.0]).resampled(48_000);
    assert!(middle(&resampled).levels().peak() < 1e-5);
}

#[test]
fn each_channel_is_resampled_on_its_own_and_a_silent_one_stays_silent() {
    let tone = tones(44_100, 0.5, 0.9, &[997.0]);
    let gains = [1.0, 0.0, -0.5];
    let spread = |audio: &Audio| {
        let samples = audio.samples.iter().flat_map(|sample| gains.map(|gain| gain * sample));
        Audio::new(audio.rate, gains.len(), samples.collect())
    };
    let resampled = spread(&tone).resampled(48_000);
    assert!(largest_difference(&resampled, &spread(&tone.resampled(48_000))) < 1e-6);
    assert!(resampled.channel(1).all(|sample| sample == 0.0));
}

#[test]
fn resampled_samples_do_not_depend_on_how_they_are_read() {
    let audio = notes(1, 44_100, 2, 0.5);
    assert_eq!(audio.resampled(44_100), audio);
    let whole = audio.resampled(48_000);
    let mut pieces = Resampled::new(&audio, 48_000);
    for (start, frames) in [(9000, 3000), (12_000, 1), (11_000, 77), (-10, 700), (23_000, 2000)] {
        let mut piece = vec![0.0; 2 * frames];
        pieces.read(start, &mut piece).unwrap();
        assert!(piece == whole.cut(start, frames).samples, "at {start}");
    }
}

#[test]
fn anchors_meet_the_mask_without_delay() {
    const CENTRE: usize = 3000;
    for rate in [8000, 16_000, 44_100, 48_000, 96_000, 384_000] {
        let impulse = Audio::new(rate, 2, vec![0.0, 1.0]).cut(-(CENTRE as i64), 2 * CENTRE + 1);
        for (anchor, octave) in [(Anchor::Low, 1.0), (Anchor::Mid, 2.0)] {
            let filtered = anchor.of(&impulse);
            assert!(filtered.channel(0).all(|sample| sample == 0.0));
            let response: Vec<f32> = filtered.channel(1).collect();
            assert!(response.iter().eq(response.iter().rev()), "symmetry about the impulse");
            for hertz in (0..=rate.min(48_000) / 2).step_by(50).map(f64::from) {
                let taps = response.iter().enumerate().filter(|(_, tap)| **tap != 0.0);
                let turn = TAU * hertz / f64::from(rate);
                let gain = taps
                    .map(|(t, &tap)| f64::from(tap) * (turn * (t as f64 - CENTRE as f64)).cos());
                let db = decibels(gain.sum::<f64>().abs());
                let is_within = match hertz / octave {
                    ..=3500.0 => db.abs() <= 0.1,
                    4500.0.. => db <= -50.0,
                    4000.0.. => db <= -25.0,
                    _ => db <= 0.1,
                };
                assert!(is_within, "{anchor:?} at {rate}: {db} dB at {hertz} Hz");
            }
        }
    }
}
