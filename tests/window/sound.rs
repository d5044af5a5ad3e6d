//! What is heard is the file, and a switch is the same soft dip whatever it is between.

use std::f32::consts::PI;

use serde_json::json;
use study::Method;

use crate::query;
use crate::rig::{RATE, Recording, Rig, Stimuli, key};

/// Half of BS.1116's 40 ms.
const FADE: usize = RATE as usize / 50;
const TRIALS: usize = 8;

/// Explains every sample of `heard`: it is one stimulus bit for bit, or a raised-cosine dip into
/// the next, on one play position. Gives the stimuli in the order that they sounded.
fn explain<'a>(heard: &[f32], stimuli: &'a Stimuli) -> Result<Vec<&'a str>, String> {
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

#[test]
fn playback_is_bit_exact_and_every_switch_is_the_same_dip() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Bs1116, 1, |design| design.repeats = TRIALS as u32);
    let (recording, window) = (rig.record(), rig.seat(&study, "L01"));

    // A busy machine can starve the sound server, so one undisturbed trial of several is asked for.
    let mut faults = Vec::new();
    for number in 1..=TRIALS {
        window.sees(&format!("Trial {number} of"));
        let mut pressed_at = recording.frames();
        window.press("a");
        recording.identify(pressed_at, &stimuli);
        let start = recording.frames();
        for key in ["b", "c", "a", "c", "b", "a"] {
            recording.wait(0.15);
            pressed_at = recording.frames();
            window.press(key);
            recording.identify(pressed_at, &stimuli);
        }
        recording.wait(0.15);
        let heard = recording.since(start);
        window.press(&format!("b{}{}", key::DOWN, key::ENTER));
        window.no_longer_sees(&format!("Trial {number} of"));

        match explain(&heard, &stimuli) {
            Err(fault) => faults.push(fault),
            Ok(order) => {
                let (label,): (String,) =
                    query(&study, "SELECT test_label FROM difference_grades ORDER BY position")
                        .remove(number - 1);
                let behind = |button| if button == label { "secret-system-1" } else { "reference" };
                return assert_eq!(order, ["A", "B", "C", "A", "C", "B", "A"].map(behind));
            }
        }
    }
    panic!("no trial was played cleanly: {faults:#?}");
}

#[test]
fn a_loop_dragged_on_the_waveform_holds_for_all_stimuli() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Bs1116, 1, |_| ());
    let (recording, window) = (rig.record(), rig.seat(&study, "L01"));
    window.sees("of 12.0");

    let waveform = window.element(".waveform");
    let width =
        window.script("return arguments[0].clientWidth", json!([waveform])).as_i64().unwrap()
            as i32;
    // From 6.0 s to 6.6 s of 12.
    window.drag(&waveform, (0, 0), (width / 20, 0));
    for key in ["a", "b", "c"] {
        window.press(key);
        let start = recording.frames();
        recording.wait(1.0);
        let heard = recording.since(start);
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
    crate::rig::wait_for("silence", || {
        let start = recording.frames();
        recording.wait(0.2);
        recording.since(start).iter().all(|&sample| sample == 0.0).then_some(())
    });
}
