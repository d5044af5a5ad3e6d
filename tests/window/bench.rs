//! From a long recording to excerpts, and through the user's own encoder.

use std::fs;

use audio::Audio;
use study::{Method, Study};

use crate::query;
use crate::rig::{Rig, key};

/// Bursts of noise, four to the second.
fn bursts(seconds: usize) -> Audio {
    let mut state = 1_u32;
    let samples = (0..seconds * 48_000).map(|frame| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let level = 0.3 * (-((frame % 12_000) as f32) / 3000.0).exp();
        (level * f32::from((state >> 16) as i16)).round() / 32_768.0
    });
    Audio::new(48_000, 1, samples.collect())
}

#[test]
fn passages_are_found_and_then_encoded_with_the_users_own_encoder() {
    let rig = Rig::without_sound();
    let (study, recording) = (rig.path("study"), rig.path("concert.wav"));
    drop(Study::create(&study, Method::Bs1116).unwrap());
    fs::write(&recording, bursts(30).to_wav()).unwrap();
    let window = rig.open(&[&study]);
    window.click("Material");
    window.click("Find passages");
    window.fill("Path", &format!("{}{}", recording.display(), key::ENTER));
    window.fill("Length", "4");
    window.fill("How many passages", "3");
    window.photograph("find");

    window.click("Your own encoder");
    window.fill("Command", "lame --no-such-flag {input}");
    window.fill("Name", "lame");
    window.fill("Suffix", "mp3");
    window.click("Search");
    window.sees("The command needs {output}");
    window.fill("Command", "lame -b {bitrate} {input} {output}");
    window.photograph("find-own");
    window.click("Search");
    window.sees("lame 96k");
    window.photograph("find-results");
    window.click("Add 3 excerpts");
    window.sees("Prepared 3 excerpts");

    window.click("Encode");
    window.fill("Bitrates", "128");
    window.photograph("encode-own");
    window.click("Encode");
    window.sees("Prepared 3 items");
    let commands: Vec<(String,)> =
        query(&study, "SELECT DISTINCT preparation ->> '$.encoding.command' FROM items");
    assert_eq!(commands, [("lame -b {bitrate} {input} {output}".into(),)]);
}
