//! `encode` with the user's own encoder, and `find`, with the real lame, opusenc and twolame.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;
use study::{Grid, Study};
use tempfile::TempDir;
use testkit::assert_close;

use crate::{Run, command, run};

/// Plucked glides and bursts of noise, with a rest every half second.
const TUNE: &str =
    "0.2*sin(2*PI*(220*t+3*t*t))*exp(-25*mod(t,0.5))+0.2*(random(0)-0.5)*exp(-25*mod(t,0.5))";
const AWKWARD: &str = "a b; $(c) 'd'";
const LAME: &str = "lame -b {bitrate} {input} {output}";

fn tool(folder: &Path, program: &str, args: &[&str]) {
    let output = Command::new(program).current_dir(folder).args(args).output();
    assert!(output.as_ref().is_ok_and(|output| output.status.success()), "{program}: {output:?}");
}

fn record(folder: &Path, name: &str, seconds: u32, gain: &str) {
    let source = format!("aevalsrc='({TUNE})*({gain})':d={seconds}:s=48000,lowpass=12000");
    tool(folder, "ffmpeg", &["-v", "error", "-f", "lavfi", "-i", &source, "-ac", "2", name]);
}

/// A folder with a `study` of one excerpt, whose name a shell would take apart.
fn lab() -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = format!("{AWKWARD}.wav");
    record(folder.path(), &file, 3, "1");
    run(folder.path(), &["new", "study"]).succeeds();
    run(folder.path(), &["add", "study", &file]).succeeds();
    folder
}

fn grid(folder: &Path) -> Grid {
    Study::open(&folder.join("study")).and_then(|study| study.grid()).expect("there is a study")
}

fn encoding(folder: &Path, name: &str, line: &str, more: &[&str]) -> Command {
    let args = [&["encode", "study", "--name", name, "--command", line], more].concat();
    let mut command = command(folder, &args);
    // Even the temporary files have an awkward path.
    let temporary = folder.join(format!("{AWKWARD} {{output}}"));
    fs::create_dir_all(&temporary).expect("it is writable");
    command.env("TMPDIR", temporary);
    command
}

fn encode(folder: &Path, name: &str, line: &str, more: &[&str]) -> Run {
    Run::of(&mut encoding(folder, name, line, more))
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

#[test]
fn a_ladder_through_lame_gives_the_scores_of_the_files_coded_by_hand() {
    let lab = lab();
    let (folder, original) = (lab.path(), format!("{AWKWARD}.wav"));
    encode(folder, "lame", LAME, &["--suffix", "mp3", "--bitrates", "128,160"]).succeeds();
    let grid = grid(folder);
    let report = run(folder, &["report", "study", "--format", "json"]).succeeds().json();
    for (index, kbps) in ["128", "160"].into_iter().enumerate() {
        tool(folder, "lame", &["-b", kbps, &original, "by-hand.mp3"]);
        let by_hand = run(folder, &["score", &original, "by-hand.mp3", "--format", "json"]).json();
        let item = &report["items"][index];
        assert_eq!(item["system"], format!("lame {kbps}k"));
        for key in ["odg", "fqi", "two_f"] {
            assert_close(number(&item["scores"][key]), number(&by_hand[0][key]), 1e-6);
        }
        let made = grid.items[index].preparation.clone().unwrap().encoding.unwrap();
        assert_eq!(made.command.as_deref(), Some(LAME));
        assert_close(made.bitrate_kbps.unwrap(), kbps.parse().unwrap(), 1.0);
    }
    assert_eq!(grid.excerpts[0].name, AWKWARD);
    assert_eq!(fs::read_dir(folder.join(format!("{AWKWARD} {{output}}"))).unwrap().count(), 0);
}

#[test]
fn other_encoders_and_a_format_of_its_own_come_back_in_step() {
    let lab = lab();
    let folder = lab.path();
    let opusenc = "opusenc --hard-cbr --bitrate {bitrate} {input} {output}";
    encode(folder, "opusenc", opusenc, &["--suffix", ".opus", "--bitrates", "192"]).succeeds();
    encode(folder, "twolame", "twolame -b 192 {input} {output}", &["--suffix", "mp2"]).succeeds();
    // Bare µ-law has no header, and 8 bits for each of 96,000 samples a second.
    let decoder = "ffmpeg -f mulaw -ar 48000 -ac 2 -i {input} {output}";
    encode(folder, "law", "ffmpeg -i {input} -f mulaw {output}", &["--decoder", decoder])
        .succeeds();
    encode(folder, "soft", "ffmpeg -i {input} -af volume=0.99 {output}", &[]).succeeds();

    let (study, grid) = (Study::open(&folder.join("study")).unwrap(), grid(folder));
    let expected = [
        ("opusenc 192k", Some(192.0)),
        ("twolame", Some(192.0)),
        ("law", Some(768.0)),
        ("soft", None),
    ];
    assert_eq!(grid.items.len(), expected.len());
    for (item, (system, kbps)) in grid.items.iter().zip(expected) {
        assert_eq!(grid.system_of(item).name, system);
        assert_close(item.bitrate_reached().unwrap_or(-9.0), kbps.unwrap_or(-9.0), 2.0);
        let (reference, test) = grid.pair(item).unwrap();
        let [original, mut error] = [reference, test].map(|it| study.store().load(it).unwrap());
        error.samples.iter_mut().zip(&original.samples).for_each(|(coded, x)| *coded -= x);
        assert!(error.levels().rms() < 0.3 * original.levels().rms(), "{system} is not aligned");
    }
}

#[test]
fn a_changed_encoder_replaces_its_items_and_nothing_else_runs_it() {
    let lab = lab();
    let folder = lab.path();
    let build = |kbps: u32| {
        fs::write(folder.join("mine.sh"), format!("echo >> runs; lame -b {kbps} \"$1\" \"$2\""))
    };
    let again = || encode(folder, "mine", "sh mine.sh {input} {output}", &[]).succeeds();
    build(128).unwrap();
    again();
    assert!(again().stdout.starts_with("Nothing was added"));
    build(192).unwrap();
    assert!(again().stderr.contains("it replaces other audio"));
    assert_close(grid(folder).items[0].bitrate_reached().unwrap(), 192.0, 1.0);

    run(folder, &["export", "study", "data"]).succeeds();
    run(folder, &["import", "copy", "data"]).succeeds();
    let stimulus = grid(folder).items[0].stimulus.clone().unwrap();
    fs::remove_file(folder.join(format!("study/audio/{}.wav", stimulus.hash))).unwrap();
    for args in [
        &["encode", "study", "--codecs", "mp3", "--bitrates", "96"][..],
        &["report", "study"],
        &["report", "copy"],
        &["merge", "copy", "study"],
    ] {
        run(folder, args);
    }
    assert_eq!(fs::read_to_string(folder.join("runs")).unwrap().lines().count(), 3);
}

fn is_alive(pid: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]).output().expect("ps");
    !matches!(state.stdout.trim_ascii(), [] | [b'Z', ..])
}

#[cfg(unix)]
#[test]
fn a_program_that_fails_hangs_or_writes_nothing_is_reported_while_the_others_go_on() {
    let lab = lab();
    let folder = lab.path();
    let script = r#"case $1 in
        10) seq 500; echo "out of tables" >&2; exit 3;;
        11) echo "all is well";;
        12) echo "no audio at all" > "$3";;
        13) kill -s SEGV $$;;
        14) exec yes;;
        15) ffmpeg -i "$2" -t 0.5 "$3";;
        16) echo "thinking"; sleep 600 & echo $! > pid; wait;;
        *) lame -b $1 "$2" "$3"; rm "$2";;
    esac"#;
    fs::write(folder.join("moody.sh"), script).unwrap();
    let line = "sh moody.sh {bitrate} {input} {output}";
    let flags = ["--bitrates", "10,11,12,13,14,15,128,160", "--verbose"];
    let outcome = encode(folder, "moody", line, &flags);
    assert_eq!(grid(folder).items.len(), 2);
    [
        "moody 10k: sh failed (exit status: 3). Its output ends: 498 | 499 | 500 | out of tables",
        "moody 11k: sh wrote nothing to {output}. Its output ends: all is well",
        "moody 12k: what it wrote cannot be decoded",
        "moody 13k: sh failed (signal: 11",
        "moody 14k: sh wrote without end",
        "moody 15k: it gave back only 0.50 s of 3.00 s",
    ]
    .into_iter()
    .fold(outcome, Run::fails_saying);

    encode(folder, "moody", line, &["--bitrates", "16", "--timeout", "2"]).fails_saying("sh hung");
    encode(folder, "absent", "no-such-encoder {input} {output}", &[]).fails_saying("was not found");

    let _ = fs::remove_file(folder.join("pid"));
    let mut waiting = encoding(folder, "moody", line, &["--bitrates", "16,96", "--timeout", "900"]);
    let child = waiting.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let pid = loop {
        match fs::read_to_string(folder.join("pid")) {
            Ok(pid) if pid.ends_with('\n') => break pid,
            _ => thread::sleep(Duration::from_millis(10)),
        }
    };
    tool(folder, "sh", &["-c", "kill -s INT $0", &child.id().to_string()]);
    assert!(
        String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr).contains("cancelled")
    );
    assert_eq!(grid(folder).items.len(), 2);
    let dies = (0..3000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        !is_alive(&pid)
    });
    assert!(dies, "the script's own child is stopped too");
}

#[test]
fn a_command_that_cannot_work_is_refused_before_it_runs() {
    let lab = lab();
    for (line, more, words) in [
        ("lame {input}", &[][..], "needs {output}"),
        ("lame 'a {input} {output}", &[], "quote"),
        ("cat {input} > {output}", &[], "without a shell"),
        (LAME, &[], "give the bitrates"),
        ("lame {input} {output}", &["--suffix", "../mp3"], "the suffix"),
    ] {
        encode(lab.path(), "mine", line, more).fails_saying(words);
    }
    assert_eq!(run(lab.path(), &["encode", "study", "--codecs", "mp3"]).code, Some(2));
    assert_eq!(run(lab.path(), &["encode", "study", "--name", "mine"]).code, Some(2));
}

#[test]
fn find_puts_first_the_passage_that_an_encoder_damages_and_skips_silence() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let long = format!("{AWKWARD}.flac");
    record(folder, &long, 40, "1-between(t,8,18)");
    record(folder, "short.wav", 8, "1");
    fs::write(folder.join("broken.wav"), "no audio").unwrap();
    // Hiss in the silence, and more from 27 to 29 s, after a delay of 10 ms.
    let hiss = "0.01*between(t,9,17)+0.02*between(t,27,29)";
    let filter = format!("aeval='val(ch)+({hiss})*(random(0)-0.5)':c=same,adelay=10:all=1");
    let line = format!("ffmpeg -i {{input}} -af \"{filter}\" {{output}}");
    run(folder, &["new", "study"]).succeeds();
    let mut args =
        vec!["find", "short.wav", "broken.wav", &long, "--name", "hiss", "--command", &line];
    args.extend(["--seconds", "4", "--top", "7", "--format", "json", "--add", "study"]);
    let found = run(folder, &args).fails_saying("broken.wav cannot be decoded").json();

    let passages = found.as_array().unwrap();
    let span = |passage: &Value| (number(&passage["start"]), number(&passage["end"]));
    assert_eq!(passages.len(), 7);
    assert_eq!((&found[0]["file"], &found[0]["system"]), (&long.as_str().into(), &"hiss".into()));
    assert!(span(&found[0]).0 < 27.5 && 28.5 < span(&found[0]).1, "{found}");
    assert!(passages.is_sorted_by_key(|passage| number(&passage["odg"])));
    for (index, passage) in passages.iter().enumerate() {
        let (start, end) = span(passage);
        assert_close(end - start, 4.0, 0.05);
        assert!(end < 10.0 || start > 16.0, "{passage} is mostly silent");
        let mut earlier = passages[..index].iter().filter(|it| it["file"] == passage["file"]);
        assert!(earlier.all(|it| span(it).1 <= start || end <= span(it).0), "{found}");
    }

    let (study, grid) = (Study::open(&folder.join("study")).unwrap(), grid(folder));
    assert_eq!(grid.excerpts.len(), 7);
    let worst = &grid.excerpts[0];
    assert_eq!(worst.name, format!("{AWKWARD} 0m{}s", span(&found[0]).0 as u32));
    assert_close(f64::from(worst.start_frame) / 48_000.0, span(&found[0]).0, 0.41);
    let audio = study.store().load(worst.reference.as_ref().unwrap()).unwrap();
    for end in [audio.cut(0, 1), audio.cut(audio.frames() as i64 - 480, 480)] {
        assert!(end.levels().peak() < 0.001, "it is cut in a rest");
    }
}

#[test]
fn find_names_the_system_that_does_worst() {
    let lab = lab();
    let file = format!("{AWKWARD}.wav");
    let args = ["find", &file, "--codecs", "mp3", "--bitrates", "256,96"];
    let table = run(lab.path(), &args).succeeds().stdout;
    assert!(table.lines().count() == 3 && table.contains("mp3 96k"), "{table}");
    run(lab.path(), &["find", &file, "--codecs", "mp3", "--add", "absent"]).fails_saying("study");
    run(lab.path(), &["find", &file, "--codecs", "mp3", "--seconds", "0"]).fails_saying("passage");
}
