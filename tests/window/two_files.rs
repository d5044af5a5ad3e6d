//! From two files on the first screen to their scores, their picture and an ABX result.

use std::f32::consts::{PI, TAU};
use std::fs;

use audio::Audio;
use serde_json::json;

use crate::methods::play;
use crate::query;
use crate::rig::{RATE, Recording, Rig, Stimuli, key, tone};

/// A whistle at 5 kHz from 2.0 to 2.2 s, and every other sample altered inaudibly.
fn damaged(reference: &Audio) -> Audio {
    let mut test = reference.clone();
    test.amplify(0.9999);
    let burst = &mut test.samples[4 * RATE as usize..][..2 * RATE as usize / 5];
    for (index, sample) in burst.iter_mut().enumerate() {
        let seconds = (index / 2) as f32 / RATE as f32;
        *sample += 0.1 * (PI * seconds / 0.2).sin().powi(2) * (TAU * 5000.0 * seconds).sin();
    }
    test
}

#[test]
fn two_files_are_scored_pictured_and_told_apart_blind() {
    let rig = Rig::new();
    let reference = tone(220, 8);
    let test = damaged(&reference);
    let late = test.cut(-1200, test.frames() + 1200);
    fs::write(rig.path("harp.wav"), reference.to_wav()).unwrap();
    fs::write(rig.path("harp <b>.wav"), late.to_wav()).unwrap();
    let stimuli = Stimuli(vec![("reference".into(), reference), ("test".into(), test)]);
    let (recording, window) = (rig.record(), rig.open(&[]));
    let give = |name| window.fill("Path", &format!("{}{}", rig.path(name).display(), key::ENTER));

    give("absent.wav");
    window.sees("absent.wav does not exist");
    give("harp <b>.wav");
    window.sees("Now drop the file to compare with harp <b>.wav");
    give("harp.wav");
    window.sees("Play harp <b>.wav");
    let files = ["harp.wav", "harp <b>.wav"].map(|name| rig.path(name));
    let scored =
        scoring::score_tests(&files[0], &files[1..], &Default::default(), &Default::default());
    window.sees(&format!("{:.3}", scored.unwrap().remove(0).unwrap().get("fqi").unwrap()));
    window.sees("Worst moments");
    window.photograph("two-files");

    let ring = window.element(".noise .mark");
    let words = window.script("return arguments[0].textContent", json!([ring]));
    let figure = |place| words.as_str().unwrap().split(' ').nth(place).unwrap().parse().unwrap();
    testkit::assert_close(figure(1), 2.1, 0.05);
    testkit::assert_close(figure(3), 5.0, 0.3);
    window.drag(&ring, (0, 0), (0, 0));
    let mut turns = Vec::new();
    for block in recording.next_sound(5.0).chunks(9600) {
        for (name, audio) in &stimuli.0 {
            if let Some(frame) = Recording::locate(block, audio) {
                testkit::assert_close(frame as f64 / f64::from(RATE), 2.1, 0.8);
                turns.push(name.as_str());
            }
        }
    }
    turns.dedup();
    assert!(turns.len() >= 3, "{turns:?}");

    let saved = window.invoke("save_noise_picture", json!({ "file": rig.path("noise.svg") }));
    assert_eq!(saved, json!({ "ok": null }));
    assert!(fs::read_to_string(rig.path("noise.svg")).unwrap().contains("against harp.wav"));

    window.fill("Trials", "5");
    window.click("Start a blind ABX");
    window.sees("Before you begin");
    window.press(key::ENTER);
    window.sees("Check the sound");
    window.press(key::ENTER);
    window.click("Skip to the test");
    for number in 1..=5 {
        window.sees(&format!("Trial {number} of 5"));
        assert!(!window.text().contains("harp"));
        let [_, _, x] = ['a', 'b', 'x'].map(|key| play(&window, &recording, key, &stimuli));
        let is_a = x == "reference";
        window.press(&format!("{}{}", if is_a { key::UP } else { key::DOWN }, key::ENTER));
    }
    window.sees("You identified X in 5 of 5 trials");
    window.press(key::ENTER);
    // One half to the power of five.
    window.sees("0.031");
    window.photograph("two-files-result");
    let study = rig.path("Earwitness/ABX of harp -b-.wav");
    assert_eq!(query::<(f64,)>(&study, "SELECT sum(grade) FROM grades"), [(5.0,)]);
}
