//! An ffmpeg that is missing, hangs or dies, and Ctrl-C.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;

use super::{Bench, assert_says, number};
use crate::{Run, command};

/// Scores `ref.wav` against `a.wv`, which needs ffmpeg, with `script` standing in for ffmpeg.
fn with_ffmpeg(bench: &Bench, script: Option<&str>, arguments: &str) -> Command {
    bench.write("a.wv", "wvpk");
    if let Some(script) = script {
        bench.write("script", format!("#!/bin/sh\necho $$ > pid\n{script}\n"));
        // Had this process written the program, another test's fork could still hold it open.
        let install =
            Command::new("install").current_dir(bench.path()).args(["script", "fake"]).status();
        assert!(install.expect("install starts").success());
    }
    let mut command = command(bench.path(), &arguments.split(' ').collect::<Vec<_>>());
    command.env("EARWITNESS_FFMPEG", bench.path().join("fake"));
    command
}

fn signal(name: &str, pid: &str) -> bool {
    let kill = Command::new("sh").args(["-c", "kill -s $0 $1", name, pid.trim()]).output();
    kill.expect("a shell").status.success()
}

fn fake_is_alive(bench: &Bench) -> bool {
    signal("0", &String::from_utf8_lossy(&bench.read("pid")))
}

#[test]
fn without_ffmpeg_only_what_needs_it_fails() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav a.flac a.mp3 a.m4a a.ogg a.aiff -c:a alac alac.m4a");
    let call = "score ref.wav a.wv a.flac a.mp3 a.m4a a.ogg a.aiff alac.m4a --format json";
    let rows = Run::of(&mut with_ffmpeg(&bench, None, call)).fails_saying("needs ffmpeg").json();
    assert_says(&rows[0]["error"], "apt install ffmpeg");
    assert!((1..7).all(|index| rows[index]["odg"].is_number()), "{rows}");
}

#[test]
fn an_ffmpeg_that_hangs_or_dies_fails_its_pair_and_no_other() {
    let bench = Bench::new();
    for (script, words) in [
        ("exec sleep 600", "ffmpeg hung"),
        ("head -c 300000 ref.wav; exec sleep 600", "ffmpeg hung"),
        ("exec sleep 600 >&- 2>&-", "ffmpeg hung"),
        ("kill -s KILL $$", "ffmpeg died"),
        ("head -c 300000 ref.wav; kill -s KILL $$", "ffmpeg died"),
        ("head -c 300000 ref.wav; echo 'Out of memory' >&2; exit 1", "Out of memory"),
        ("exit 127", "needs ffmpeg"),
        ("exit 0", "ffmpeg gave no audio"),
    ] {
        let mut call =
            with_ffmpeg(&bench, Some(script), "score ref.wav a.wv ref.wav --format json");
        if words.contains("hung") {
            call.env("EARWITNESS_FFMPEG_TIMEOUT", "1");
        }
        let rows = Run::of(&mut call).fails_saying(words).json();
        assert_says(&rows[0]["error"], "a.wv");
        assert!(number(&rows[1]["odg"]) > 0.0);
        assert!(!fake_is_alive(&bench), "{script}");
    }
}

#[test]
fn ctrl_c_ends_ffmpeg_and_leaves_the_finished_rows_readable() {
    let bench = Bench::new();
    bench.write("list.csv", "reference,test\nref.wav,ref.wav\na.wv,ref.wav\n");
    let mut call =
        with_ffmpeg(&bench, Some("exec sleep 600"), "score --pairs list.csv --format json");
    let mut child = call.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

    let (mut output, mut json) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut json).unwrap();
    while fs::read(bench.path().join("pid")).unwrap_or_default().is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(10));
    }
    assert!(signal("INT", &child.id().to_string()));
    output.read_to_string(&mut json).unwrap();

    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("cancelled"));
    assert_eq!(serde_json::from_str::<Vec<Value>>(&json).unwrap().len(), 1);
    assert!(!fake_is_alive(&bench));
}

#[test]
fn a_long_compressed_file_is_decoded_once() {
    let bench = Bench::new();
    bench.ffmpeg("-f lavfi -i anoisesrc=d=30:c=pink:seed=1 -ac 2 long.wav");
    let counting = "case \"$*\" in *long.wv*) echo >> runs;; esac; exec ffmpeg \"$@\"";
    bench.ffmpeg("-i long.wav long.wv");
    let runs = |arguments| {
        bench.write("runs", "");
        Run::of(&mut with_ffmpeg(&bench, Some(counting), arguments)).succeeds();
        bench.read("runs").len()
    };
    let once = runs("inspect long.wv");
    assert!(once > 0);
    assert_eq!(runs("score long.wav long.wv"), once);
}
