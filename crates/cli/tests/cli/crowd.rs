//! `new` and `add` for MOS, DMOS and preference tests.

use std::fs;

use study::{Design, Ends, Known, Method, Study};

use crate::run;

fn design(flags: &str) -> (Method, Design) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    run(folder.path(), &Vec::from_iter(["new", "s"].into_iter().chain(flags.split(' '))))
        .succeeds();
    let snapshot = Study::open(&folder.path().join("s")).and_then(|study| study.snapshot());
    snapshot.map(|snapshot| (snapshot.method, snapshot.design)).expect("a study")
}

#[test]
fn the_flags_of_new_reach_the_design() {
    let (method, mos) = design(
        "--method mos --question Natural? --labels No,Half,Yes --votes 8 --share 40 \
         --known hiss=1 --known human=2..3 --attention-trials 2 --tolerated-misses 10",
    );
    assert_eq!((method, mos.title.as_str(), mos.question.as_str()), (Method::Mos, "s", "Natural?"));
    assert_eq!((mos.scale, mos.labels.len()), (Some(Ends { low: 1.0, high: 3.0 }), 3));
    assert_eq!((mos.votes, mos.share), (Some(8), Some(40)));
    let checks = mos.checks;
    assert_eq!(
        (checks.known_trials, checks.attention_trials, checks.tolerated_percent),
        (6, 2, 10)
    );
    assert_eq!(checks.known[1], Known { system: "human".into(), low: 2.0, high: 3.0 });

    let (_, dmos) = design("--method dmos --scale -3..3 --continuous");
    assert_eq!((dmos.scale, dmos.continuous), (Some(Ends { low: -3.0, high: 3.0 }), true));
    assert_eq!(design("--method dmos --points 9").1.scale, Some(Ends { low: 1.0, high: 9.0 }));

    let (_, pairs) =
        design("--method preference --baseline old --neither --known hiss=loses --known-trials 3");
    assert_eq!((pairs.baseline.as_deref(), pairs.allow_neither), (Some("old"), true));
    assert_eq!((pairs.checks.known[0].high, pairs.checks.known_trials), (0.0, 3));

    assert!(design("--method abx --restart-on-switch").1.restart_on_switch);
    assert!(!design("--method abx").1.restart_on_switch);
}

#[test]
fn a_design_that_cannot_be_run_creates_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, words) in [
        ("--method mushra --votes 5", "cannot have a number of votes"),
        ("--method mushra --points 7", "cannot have a scale"),
        ("--method mos --neither", "cannot have the answer"),
        ("--method mos --points 6 --labels a,b,c", "spread evenly"),
        ("--method mos --scale 0..5000", "between -1000 and 1000"),
        ("--method mos --known hiss=loses", "from 1 to 5"),
        ("--method mos --votes 0", "from 1 to 10000"),
        ("--method preference --known hiss=0.5", "to win or to lose"),
    ] {
        let args = Vec::from_iter(["new", "s"].into_iter().chain(flags.split(' ')));
        run(folder.path(), &args).fails_saying(words);
        assert!(!folder.path().join("s").exists());
    }
}

#[test]
fn folders_of_systems_make_a_study_that_can_be_served() {
    let folder = tempfile::tempdir().unwrap();
    for (index, file) in ["vits/a", "vits/b", "bark/a", "bark/b"].into_iter().enumerate() {
        let file = folder.path().join(format!("tts/{file}.wav"));
        let samples =
            (0..8_000 * (index + 1)).map(|at| (at as f32 * 0.1 * (index + 1) as f32).sin() / 8.0);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, audio::Audio::new(16_000, 1, samples.collect()).to_wav()).unwrap();
    }
    run(folder.path(), &["new", "s", "--method", "mos", "--votes", "5", "--share", "2"]).succeeds();

    let added = run(folder.path(), &["add", "s", "tts"]).succeeds().stdout;
    for words in ["2 excerpts, 2 systems and 4 items", "0.50", "2.00", "10 listeners of 2 trials"] {
        assert!(added.contains(words), "no {words:?} in {added}");
    }
    let invited = run(folder.path(), &["invite", "s", "--open", "10"]).succeeds();
    assert!(invited.stderr.contains("need 10 listeners"), "{}", invited.stderr);
}
