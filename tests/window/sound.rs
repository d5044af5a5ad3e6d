//! What is heard is the file, and a switch is the same soft dip whatever it is between.

use std::f32::consts::PI;
use std::time::Duration;

use serde_json::json;
use study::Method;

use crate::query;
use crate::rig::{RATE, Recording, Rig, Stimuli, Tap, Window, key, wait_for, without_silence};

/// Half of BS.1116's 40 ms.
const FADE: usize = RATE as usize / 50;
/// Longer than a device may be still before it counts as lost.
const STALL: Duration = Duration::from_millis(1200);

/// Explains every sample of `heard`: it is one stimulus bit for bit, or a raised-cosine dip into
/// the next, on one play position. Gives the stimuli in the order that they sounded.
pub fn explain<'a>(heard: &[f32], stimuli: &'a Stimuli) -> Result<Vec<&'a str>, String> {
    let located = |(name, audio): &'a (String, audio::Audio)| {
        Some((name, audio, Recording::locate(heard, audio)?))
    };
    let (name, audio, start) =
        stimuli.0.iter().find_map(located).ok_or("the start is no stimulus")?;
    let (mut order, mut playing, mut at) = (vec![name.as_str()], &audio.samples[2 * start..], 0);
    while let Some(differs) = (at..heard.len()).find(|&index| heard[index] != playing[index]) {
        // The first gains of a fade round to 1, so it may begin a few frames before it shows.
        let beginnings = (differs / 2).saturating_sub(3)..=differs / 2;
        let mut candidates =
            beginnings.flat_map(|frame| stimuli.0.iter().map(move |next| (2 * frame, next)));
        let is_dip = |&(begin, (_, next)): &(usize, &(String, audio::Audio))| {
            (0..4 * FADE).all(|offset| {
                let (index, frame) = (begin + offset, offset / 2);
                let rising = (1.0 - (PI * (frame % FADE) as f32 / (FADE - 1) as f32).cos()) / 2.0;
                let expected = if frame < FADE {
                    playing[index] * (1.0 - rising)
                } else {
                    next.samples[2 * start + index] * rising
                };
                heard.get(index).is_some_and(|sample| (sample - expected).abs() < 1e-5)
            })
        };
        let (begin, (name, next)) = candidates
            .find(is_dip)
            .ok_or(format!("frame {} is no stimulus and no fade", differs / 2))?;
        order.push(name);
        (playing, at) = (&next.samples[2 * start..], begin + 4 * FADE);
    }
    Ok(order)
}

/// Switches through a trial, with two stalls on the way. Gives what the app played from the end of
/// its first fade, having checked that all of it, and nothing but silence besides, reached the ear.
fn switch_about(window: &Window, recording: &Recording, tap: &Tap) -> Vec<f32> {
    for (key, index) in "abcacba".chars().zip([0, 1, 2, 0, 2, 1, 0]) {
        window.listen_at(key, index);
        if key == 'c' {
            window.stall(STALL);
        }
    }
    window.press(" ");
    let played = wait_for("the pause", || {
        let is_paused = window.invoke("player_status", json!({}))["ok"]["playing"] == false;
        Some(tap.samples()).filter(|samples| is_paused && ends_in_silence(samples))
    });
    let sound = without_silence(&played);
    let heard = wait_for("the last of the sound", || {
        Some(without_silence(&recording.since(0))).filter(|heard| heard.len() >= sound.len())
    });
    assert!(heard == sound, "the sound server played something else");

    let is_sound = |frame: &[f32]| frame != [0.0; 2];
    let first = played.chunks(2).position(is_sound).expect("sound");
    let last = played.chunks(2).rposition(is_sound).expect("sound");
    played[2 * (first + FADE)..2 * (last - FADE)].to_vec()
}

fn ends_in_silence(samples: &[f32]) -> bool {
    samples.last_chunk::<{ 2 * RATE as usize / 5 }>().is_some_and(|end| *end == [0.0; _])
}

#[test]
fn playback_is_bit_exact_and_every_switch_is_the_same_dip() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Bs1116, 1, |_| ());
    let length = stimuli.0[0].1.samples.len();

    for listener in ["L01", "L02", "L03", "L04", "L05"] {
        let (recording, tap, window) = (rig.record(), rig.tap(), rig.seat(&study, listener));
        window.sees("Listen to A, B and C");
        let played = switch_about(&window, &recording, &tap);
        // The one excuse: the machine was so slow that the stimuli ended before the last key.
        if played.len() + 6 * FADE >= length {
            continue;
        }
        let order = explain(&played, &stimuli).unwrap();

        window.press(&format!("b{}{}", key::DOWN, key::ENTER));
        window.sees("Thank you");
        let (label,): (String,) =
            query(&study, "SELECT test_label FROM difference_grades").remove(0);
        let behind = |button| if button == label { "secret-system-1" } else { "reference" };
        return assert_eq!(order, ["A", "B", "C", "A", "C", "B", "A"].map(behind));
    }
    panic!("this machine cannot press seven keys in twelve seconds");
}

#[test]
fn a_loop_dragged_on_the_waveform_holds_for_all_stimuli() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Bs1116, 1, |_| ());
    let (recording, tap, window) = (rig.record(), rig.tap(), rig.seat(&study, "L01"));
    window.sees("of 12.0");

    let waveform = window.element(".waveform");
    let width =
        window.script("return arguments[0].clientWidth", json!([waveform])).as_i64().unwrap()
            as i32;
    // From 6.0 s to 6.6 s of 12.
    window.drag(&waveform, (0, 0), (width / 20, 0));
    for (index, key) in "abc".chars().enumerate() {
        window.listen_at(key, index);
        let heard = recording.next_sound(1.0);
        let located =
            |block| stimuli.0.iter().find_map(|(_, audio)| Recording::locate(block, audio));
        let seconds: Vec<f64> = heard
            .chunks(9600)
            .filter_map(located)
            .map(|frame| frame as f64 / f64::from(RATE))
            .collect();
        assert!(
            seconds.len() > 2 && seconds.iter().all(|second| (5.95..6.65).contains(second)),
            "{seconds:?}"
        );
    }

    window.press(" ");
    wait_for("silence", || ends_in_silence(&tap.samples()).then_some(()));
}
