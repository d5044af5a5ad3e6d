//! `add` on the layouts in which researchers publish audio.

use std::fs;

use audio::Audio;
use study::Study;
use tempfile::TempDir;

use crate::{Run, run};

const RATE: u32 = 16_000;

/// The names that a shell makes of `a{b,c}`.
fn expand(text: &str) -> Vec<String> {
    let Some((before, rest)) = text.split_once('{') else { return vec![text.into()] };
    let (choices, after) = rest.split_once('}').expect("the brace is closed");
    choices.split(',').flat_map(|choice| expand(&format!("{before}{choice}{after}"))).collect()
}

/// A second of this recording's noise, the duller the higher the `version`.
fn noise(recording: usize, version: usize) -> Audio {
    let (mut state, mut smooth) = (recording as u64 + 1, 0.0);
    let samples = (0..RATE).map(|_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let white = (state >> 40) as f32 / (1 << 25) as f32 - 0.25;
        smooth += (white - smooth) / (1.0 + 0.3 * version as f32);
        smooth
    });
    Audio::new(RATE, 1, samples.collect())
}

/// A new study, and a folder `in` with the versions of each of the `recordings`.
fn lab(recordings: &[impl AsRef<str>]) -> TempDir {
    let lab = tempfile::tempdir().expect("a temporary folder");
    for (recording, names) in recordings.iter().enumerate() {
        for (version, name) in names.as_ref().split(' ').flat_map(expand).enumerate() {
            let file = lab.path().join(format!("in/{name}.wav"));
            fs::create_dir_all(file.parent().expect("it is in a folder")).expect("it is writable");
            fs::write(&file, noise(recording, version).to_wav()).expect("it is writable");
            fs::write(file.with_extension("png"), "a picture").expect("it is writable");
        }
    }
    run(lab.path(), &["new", "study"]).succeeds();
    lab
}

fn add(lab: &TempDir, flags: &[&str]) -> Run {
    run(lab.path(), &[&["add", "study", "in"], flags].concat())
}

/// The excerpts, the systems with any codec and bitrate, and the number of items.
fn grid(lab: &TempDir) -> String {
    let study = Study::open(&lab.path().join("study")).expect("there is a study");
    let grid = study.grid().expect("it is readable");
    let excerpts: Vec<_> = grid.excerpts.iter().map(|excerpt| excerpt.name.as_str()).collect();
    let describe = |system: &study::System| match system.bitrate_kbps {
        Some(kbps) => format!("{} ({} at {kbps})", system.name, system.codec),
        None => system.name.clone(),
    };
    let mut systems: Vec<_> = grid.systems.iter().map(describe).collect();
    systems.sort();
    format!("{} × {} = {}", excerpts.join(", "), systems.join(", "), grid.items.len())
}

#[test]
fn grids_are_found_without_a_flag() {
    let bitrates = "Alpha-2.5kbps (Alpha at 2.5), Alpha-8kbps (Alpha at 8)";
    for (files, systems) in [
        ("@_{clean,alpha,beta}", "alpha, beta"),
        ("@_{clean,Alpha-2.5kbps,Alpha-8kbps}", bitrates),
        ("@_{ref,Alpha-2.5kbps,Alpha-8kbps}", bitrates),
        ("@_{clean,alpha,alpha_post}", "alpha, alpha_post"),
        ("@/@_{GT,alpha,beta}", "alpha, beta"),
        ("GT/t_gt_@ ALPHA/t_alpha_@ BETA/t_beta_@", "ALPHA, BETA"),
        ("@/{gt,alpha,beta}", "alpha, beta"),
        ("@/{target,alpha,beta}", "alpha, beta"),
        ("{GT,alpha,beta}/@", "alpha, beta"),
        ("{Ground-truth,alpha,beta}/@", "alpha, beta"),
        ("{target,alpha-800bps,beta}/like-@/@", "alpha-800bps (alpha at 0.8), beta"),
        ("{ref,alpha}/@ beta/@_generated", "alpha, beta"),
        ("ref/@ {alpha,beta}/@_out", "alpha, beta"),
        (
            "REF/@_ref Alpha/@_al_24kbps AAC/@_aac_24kbps",
            "Alpha 24k (Alpha at 24), aac 24k (aac at 24)",
        ),
        ("{ref,alpha-800bps,beta-2k5}/@", "alpha-800bps (alpha at 0.8), beta-2k5 (beta at 2.5)"),
        ("{Original,Alpha-2.5,Beta-4}-@", "Alpha-2.5, Beta-4"),
    ] {
        for [first, second] in [["harp", "oboe"], ["01", "02"]] {
            let lab = lab(&[files.replace('@', first), files.replace('@', second)]);
            add(&lab, &[]).succeeds();
            assert_eq!(grid(&lab), format!("{first}, {second} × {systems} = 4"), "{files}");
        }
    }
}

#[test]
fn excerpts_may_differ_in_a_sign_alone() {
    let lab = lab(&["harp_-3_{ref,alpha,beta}", "harp_3_{ref,alpha,beta}"]);
    add(&lab, &[]).succeeds();
    assert_eq!(grid(&lab), "harp_-3, harp_3 × alpha, beta = 4");
}

#[test]
fn different_recordings_stay_excerpts_though_their_names_form_a_grid() {
    for second in ["duet", "clean"] {
        let lab = lab(&expand(&format!("{{harp,oboe}}_{{{second},solo}}")));
        add(&lab, &[]).succeeds();
        assert_eq!(
            grid(&lab),
            format!("harp_{second}, harp_solo, oboe_{second}, oboe_solo ×  = 0")
        );
    }
}

#[test]
fn a_private_word_for_the_reference_is_asked_for() {
    let lab = lab(&["take7-A/7_{u,alpha_2_5,beta_4}", "take9-B/9_{u,alpha_2_5,beta_4}"]);
    let names = r#"The names are "alpha_2_5", "beta_4", "u""#;
    add(&lab, &[]).fails_saying(names);
    add(&lab, &[]).fails_saying("--reference NAME");
    add(&lab, &["--reference", "v"]).fails_saying(names);
    add(&lab, &["--reference", "u"]).succeeds();
    assert_eq!(grid(&lab), "7, 9 × alpha_2_5, beta_4 = 4");
}

#[test]
fn names_that_say_nothing_need_a_pattern() {
    let lab = lab(&["1{1,2,3}", "2{1,2,3}"]);
    add(&lab, &[]).fails_saying("sound like versions of one recording");
    let pattern = ["--pattern", "{excerpt:1}{system}"];
    add(&lab, &pattern).fails_saying(r#"The names are "1", "2", "3""#);
    add(&lab, &[&pattern[..], &["--reference", "1"]].concat()).succeeds();
    assert_eq!(grid(&lab), "1, 2 × 2, 3 = 4");
}
