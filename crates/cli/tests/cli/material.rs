//! `add`, `encode` and `demo`, with the real ffmpeg.

use std::fs;
use std::path::Path;
use std::process::Command;

use study::{Grid, Item, Preparation, Study};
use tempfile::TempDir;
use testkit::assert_close;

use crate::{Run, command, run};

const CHIRPS: &str = "aevalsrc=0.2*sin(900*t*t)+0.1*sin(5000*t*t)|0.2*sin(1300*t*t):d=2:s=44100";

fn ffmpeg(folder: &Path, args: &[&str]) {
    let status =
        Command::new("ffmpeg").current_dir(folder).args(["-v", "error"]).args(args).status();
    assert!(status.expect("ffmpeg is installed").success());
}

/// A folder with an empty `study` and with `in/harp.wav`.
fn lab() -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder");
    fs::create_dir(folder.path().join("in")).expect("it is writable");
    ffmpeg(folder.path(), &["-f", "lavfi", "-i", CHIRPS, "in/harp.wav"]);
    run(folder.path(), &["new", "study"]).succeeds();
    folder
}

fn open(folder: &Path) -> Study {
    Study::open(&folder.join("study")).expect("there is a study")
}

fn grid(folder: &Path) -> Grid {
    open(folder).grid().expect("it is readable")
}

fn check_of<'a>(grid: &'a Grid, system: &str) -> &'a Preparation {
    let item = grid.items.iter().find(|item| grid.system_of(item).name == system);
    item.and_then(|item| item.preparation.as_ref()).expect("the system has an item with audio")
}

fn run_with_ffmpeg(folder: &Path, program: &Path, args: &[&str]) -> Run {
    Run::of(command(folder, args).env("EARWITNESS_FFMPEG", program))
}

/// The real ffmpeg behind a script, whose `lines` come first.
#[cfg(unix)]
fn wrapped_ffmpeg(folder: &Path, lines: &str) -> std::path::PathBuf {
    let script = folder.join("wrapper");
    // Written by a child, since a file that this process has open may be "busy" when it is run.
    let text = format!("#!/bin/sh\n{lines}\nexec ffmpeg \"$@\"\n");
    let write = r#"printf %s "$1" > "$2" && chmod +x "$2""#;
    let status = Command::new("sh").args(["-c", write, "sh", &text]).arg(&script).status();
    assert!(status.is_ok_and(|status| status.success()));
    script
}

#[test]
fn a_folder_of_coded_files_is_aligned_once() {
    let lab = lab();
    let folder = lab.path();
    ffmpeg(folder, &["-i", "in/harp.wav", "-b:a", "96k", "-write_xing", "0", "in/harp_96.mp3"]);
    ffmpeg(folder, &["-i", "in/harp.wav", "-b:a", "64k", "in/harp_wma_64.wma"]);

    let guess = run(folder, &["add", "study", "in", "--dry-run"]).succeeds().stdout;
    assert!(guess.contains("mp3 96k") && guess.contains("(the reference)"), "{guess}");
    assert_eq!(grid(folder), Grid::default());

    let added = run(folder, &["add", "study", "in"]).succeeds().stdout;
    assert!(added.contains("Prepared 1 excerpt and 2 items"), "{added}");
    let first = grid(folder);
    // LAME's encoder delay of 576 and the decoder's 529, and one frame of WMA.
    assert_eq!(check_of(&first, "mp3 96k").delay_samples, 1105);
    assert_eq!(check_of(&first, "wma 64k").delay_samples, -2048);

    assert!(
        run(folder, &["add", "study", "in"]).succeeds().stdout.starts_with("Nothing was added")
    );
    assert_eq!(grid(folder), first);
}

#[test]
fn warnings_of_one_kind_share_a_line() {
    let lab = lab();
    let folder = lab.path();
    for kbps in [32, 48, 64, 96] {
        let file = format!("in/harp_mp3_{kbps}.wav");
        let volume = format!("volume=-0.70{kbps}");
        ffmpeg(folder, &["-i", "in/harp.wav", "-af", &volume, "-ar", "32000", &file]);
    }
    let warnings = |run: Run| run.succeeds().stderr.matches("warning: ").count();
    assert_eq!(warnings(run(folder, &["add", "study", "in"])), 3);
    run(folder, &["new", "other"]).succeeds();
    assert_eq!(warnings(run(folder, &["add", "other", "in", "--verbose"])), 12);
}

#[test]
fn an_item_scores_as_its_files_do() {
    let lab = lab();
    let (folder, progress) = (lab.path(), progress::Progress::default());
    // PEAQ needs a wider band than the chirps have, and silence above it.
    ffmpeg(
        folder,
        &["-y", "-f", "lavfi", "-i", "anoisesrc=d=2:r=32000:a=0.3:seed=1", "in/harp.wav"],
    );
    ffmpeg(folder, &["-i", "in/harp.wav", "-b:a", "48k", "in/harp.wma"]);
    run(folder, &["add", "study", "in"]).succeeds();
    let mut study = open(folder);
    scoring::score_missing(&mut study, false, &progress).unwrap();
    let of_item = study.snapshot().unwrap().scores[0].computed["di"].clone().unwrap();
    let of_files = run(folder, &["score", "in/harp.wav", "in/harp.wma", "--format", "json"]);
    assert_close(of_item, of_files.succeeds().json()[0]["di"].as_f64().unwrap(), 1e-9);
}

#[test]
fn a_table_is_added_whole_or_not_at_all() {
    let lab = lab();
    let folder = lab.path();
    ffmpeg(folder, &["-i", "in/harp.wav", "-af", "volume=0.5", "in/quiet.flac"]);
    fs::write(folder.join("in/broken.wav"), "RIFF").unwrap();
    let sound = "excerpt,system,codec,reference,test\nharp,half,gain,harp.wav,quiet.flac\n";
    fs::write(folder.join("in/bad.csv"), format!("{sound}harp,x,x,harp.wav,broken.wav\n")).unwrap();
    fs::write(folder.join("in/good.csv"), sound).unwrap();

    run(folder, &["add", "study", "in/bad.csv"]).fails_saying("broken.wav");
    assert_eq!(grid(folder), Grid::default());
    assert_eq!(fs::read_dir(folder.join("study/audio")).unwrap().count(), 0);

    run(folder, &["add", "study", "in/good.csv", "--span", "0.5-1.5", "--match-loudness"])
        .succeeds();
    let grid = grid(folder);
    assert_eq!(grid.systems[0].codec, "gain");
    assert_eq!(grid.excerpts[0].reference.as_ref().unwrap().frames, 44_100);
    assert_close(check_of(&grid, "half").gain_db, 6.02, 0.01);
}

#[test]
fn wrong_calls_are_refused() {
    let lab = lab();
    let folder = lab.path();
    for args in [
        &["add", "study", "in", "--span", "3-1"][..],
        &["encode", "study", "--codecs", "flac", "--bitrates", "64"],
        &["encode", "study", "--codecs", "mp3", "--bitrates", "0"],
        &["demo", "other", "--simulate", "0"],
    ] {
        assert_eq!(run(folder, args).code, Some(2), "{args:?}");
    }
    run(folder, &["add", "in", "in"]).fails_saying("not a study");
    run(folder, &["encode", "study", "--codecs", "mp3", "--bitrates", "64"])
        .fails_saying("Add some");
    run(folder, &["demo", "study"]).fails_saying("already a study");
}

#[test]
fn a_ladder_records_its_encoders_and_leaves_the_excerpt_alone() {
    let lab = lab();
    let folder = lab.path();
    run(folder, &["add", "study", "in/harp.wav"]).succeeds();
    let reference = grid(folder).excerpts[0].reference.clone().unwrap();
    let ladder = ["encode", "study", "--codecs", "mp3,aac,vorbis,wma,opus", "--bitrates", "128"];
    run(folder, &ladder).succeeds();

    let (study, grid) = (open(folder), grid(folder));
    assert_eq!(grid.excerpts[0].reference.as_ref(), Some(&reference));
    let mp3 = check_of(&grid, "mp3 128k").encoding.as_ref().unwrap();
    assert!(mp3.encoder == "libmp3lame" && mp3.version.starts_with("ffmpeg "));
    assert_close(mp3.bitrate_kbps.unwrap(), 128.0, 1.0);
    assert_eq!(grid.items.len(), 5);
    let original = study.store().load(&reference).unwrap();
    for item in &grid.items {
        let mut error = study.store().load(item.stimulus.as_ref().unwrap()).unwrap();
        error.samples.iter_mut().zip(&original.samples).for_each(|(coded, x)| *coded -= x);
        let system = &grid.system_of(item).name;
        assert!(error.levels().rms() < 0.1 * original.levels().rms(), "{system} is not aligned");
        assert_eq!(check_of(&grid, system).cut_seconds, 0.0, "{system}");
    }
    assert!(run(folder, &ladder).succeeds().stdout.starts_with("Nothing was added"));
}

#[test]
fn a_refused_bitrate_is_reported_while_the_others_go_on() {
    let lab = lab();
    let folder = lab.path();
    run(folder, &["add", "study", "in"]).succeeds();
    let ladder = ["encode", "study", "--codecs", "vorbis", "--bitrates", "8,96"];
    run_with_ffmpeg(folder, Path::new("no-ffmpeg"), &ladder).fails_saying("apt install ffmpeg");
    run(folder, &ladder).fails_saying("harp: the vorbis encoder refused 8 kbit/s");
    assert_eq!(grid(folder).systems.iter().map(|it| &it.name).collect::<Vec<_>>(), ["vorbis 96k"]);
}

#[cfg(unix)]
#[test]
fn a_missing_encoder_is_named_while_the_others_go_on() {
    let lab = lab();
    let folder = lab.path();
    run(folder, &["add", "study", "in"]).succeeds();
    let lines = r#"case "$*" in *-encoders*) ffmpeg "$@" | grep -v libmp3lame; exit;; esac"#;
    let ladder = ["encode", "study", "--codecs", "mp3,wma", "--bitrates", "96"];
    run_with_ffmpeg(folder, &wrapped_ffmpeg(folder, lines), &ladder).fails_saying("no libmp3lame");
    assert_eq!(grid(folder).items.len(), 1);
}

#[cfg(unix)]
#[test]
fn an_interrupted_encode_or_demo_leaves_nothing() {
    let lab = lab();
    let folder = lab.path();
    run(folder, &["add", "study", "in"]).succeeds();
    let interrupts = wrapped_ffmpeg(folder, r#"case "$*" in *libmp3lame*) kill -INT $PPID;; esac"#);
    let ladder = ["encode", "study", "--codecs", "wma,mp3", "--bitrates", "96"];
    run_with_ffmpeg(folder, &interrupts, &ladder).fails_saying("cancelled");
    assert_eq!(grid(folder).items, []);
    assert_eq!(fs::read_dir(folder.join("study/audio")).unwrap().count(), 1);

    let dies = wrapped_ffmpeg(folder, r#"case "$*" in *-b:a*) kill -KILL $$;; esac"#);
    run_with_ffmpeg(folder, &dies, &["demo", "half"]).fails_saying("ffmpeg died");
    assert!(!folder.join("half").exists());
}

#[test]
fn the_demo_is_a_short_test_of_four_real_codecs() {
    let folder = tempfile::tempdir().unwrap();
    assert!(!run(folder.path(), &["demo", "study"]).succeeds().stderr.contains("warning"));
    let (study, grid) = (open(folder.path()), grid(folder.path()));
    assert_eq!(study.workload().unwrap().trials, 12);
    assert!(!study.has_grades().unwrap());
    for codec in ["mp3", "aac", "vorbis", "wma"] {
        let is_real = |item: &&Item| item.preparation.as_ref().unwrap().encoding.is_some();
        let items = grid.items.iter().filter(|item| grid.system_of(item).codec == codec);
        assert_eq!(items.filter(is_real).count(), 3, "{codec}");
    }
    assert!(grid.items.iter().all(|item| item.preparation.as_ref().unwrap().clipped_samples == 0));
    assert!(grid.excerpts.iter().map(|it| it.reference.as_ref().unwrap().seconds()).eq([10.0; 5]));
}

#[test]
fn without_ffmpeg_the_demo_says_so_and_a_simulated_panel_grades_all_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let args = ["demo", "study", "--method", "mushra", "--simulate", "3"];
    let made = run_with_ffmpeg(folder.path(), Path::new("no-ffmpeg"), &args).succeeds();
    assert!(made.stderr.contains("Built-in impairments") && made.stdout.contains("simulated"));
    let study = open(folder.path());
    let snapshot = study.snapshot().unwrap();
    assert!(snapshot.simulated() && snapshot.design.purpose.contains("Built-in impairments"));
    // Eight systems, two anchors and the hidden reference.
    assert_eq!(snapshot.grades.len(), 3 * 5 * 11);
    assert_eq!(study.workload().unwrap().trials, 5);
}

#[test]
fn in_the_demos_simulated_crowd_just_those_who_answer_at_random_are_left_out() {
    for (method, checks) in [("dmos", 5), ("preference", 8)] {
        let folder = tempfile::tempdir().unwrap();
        let args = ["demo", "study", "--method", method, "--simulate", "20"];
        run_with_ffmpeg(folder.path(), Path::new("no-ffmpeg"), &args).succeeds();
        let study = open(folder.path());
        let snapshot = study.snapshot().unwrap();
        let verdicts = snapshot.listeners.iter().zip(snapshot.screening(true, |_| true).verdicts);
        let failed = verdicts.filter(|(_, verdict)| !verdict.kept).map(|(one, _)| &one.code);
        assert_eq!(Vec::from_iter(failed), ["SIM10", "SIM20"], "{method}");
        assert_eq!(study.workload().unwrap().trials, 12 + checks, "{method}");
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn real_recordings_are_added_and_encoded() {
    let lab = lab();
    let (folder, references) = (lab.path(), testkit::outside_data("references"));
    run(folder, &["add", "study", references.to_str().unwrap()]).succeeds();
    run(folder, &["encode", "study", "--codecs", "wma", "--bitrates", "96"]).succeeds();
    let grid = grid(folder);
    assert_eq!((grid.excerpts.len(), grid.items.len()), (7, 7));
    for check in grid.items.iter().map(|item| item.preparation.as_ref().unwrap()) {
        assert_eq!((check.delay_samples, check.drifts, check.cut_seconds), (-2048, false, 0.0));
    }
}
