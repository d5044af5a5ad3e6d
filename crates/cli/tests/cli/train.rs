//! `earwitness train`, on tones in noise with grades that follow the noise's level.

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::path::Path;

use audio::Audio;
use serde_json::{Value, json};
use tempfile::TempDir;
use testkit::{assert_close, copy_folder, outside_data};

use crate::Run;

const LEVELS: u32 = 6;

struct Lab(TempDir);

/// What a table calls its excerpts and its grades, and how it writes a grade of the ODG scale.
struct Table<'a> {
    prefix: &'a str,
    column: &'a str,
    grade: fn(f64) -> f64,
    simulated: bool,
}

const SDG: Table = Table { prefix: "tone", column: "sdg", grade: |sdg| sdg, simulated: false };

fn sdg_at(level: u32) -> f64 {
    -0.4 - 0.6 * f64::from(level)
}

impl Lab {
    fn new() -> Self {
        Self(TempDir::new().expect("a folder is made"))
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn run(&self, line: &str) -> Run {
        crate::run(self.path(), &line.split(' ').collect::<Vec<_>>())
    }

    fn write(&self, file: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path().join(file), contents).expect("the file is written");
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path().join(file)).expect("the file is there")
    }

    /// A sawtooth, which has the bandwidth that PEAQ needs, with noise of amplitude `noise`.
    fn write_tone(&self, file: &str, excerpt: u32, noise: f32) {
        let mut state = excerpt + 1;
        let samples = (0..48_000_u32).map(|frame| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let phase = std::f32::consts::TAU * ((frame * (500 + 70 * excerpt)) % 48_000) as f32;
            let partial = |k: u8| (f32::from(k) * phase / 48_000.0).sin() / f32::from(k);
            let swell = 0.05 + 0.1 * frame as f32 / 48_000.0;
            swell * (1..=18).map(partial).sum::<f32>() + noise * (state as f32 / 2e9 - 1.07)
        });
        self.write(file, Audio::new(48_000, 1, samples.collect()).to_wav());
    }

    /// Two listeners grade each excerpt at each level of noise.
    fn study(&self, name: &str, excerpts: Range<u32>, table: &Table) {
        let Table { prefix, column, grade, simulated } = table;
        let mut rows =
            format!("listener,excerpt,system,codec,bitrate,reference,test,simulated,{column}\n");
        for excerpt in excerpts.clone() {
            let number = excerpt - excerpts.start;
            self.write_tone(&format!("{excerpt}.wav"), excerpt, 0.0);
            for level in 0..LEVELS {
                let test = format!("{excerpt}-{level}.wav");
                self.write_tone(&test, excerpt, 1e-4 * 2_f32.powi(level as i32));
                let (codec, bitrate) = (["<even>", "odd"][level as usize % 2], 192 - 32 * level);
                for (listener, offset) in [("A", 0.1), ("B", -0.1)] {
                    let _ = writeln!(
                        rows,
                        "{listener},{prefix} {number},noise {level},{codec},{bitrate},\
                         {excerpt}.wav,{test},{simulated},{:.1}",
                        grade(sdg_at(level) + offset)
                    );
                }
            }
        }
        self.import(name, &rows);
    }

    fn import(&self, study: &str, table: &str) {
        self.write("table.csv", table);
        self.run(&format!("import {study} table.csv")).succeeds();
    }

    fn train(&self, arguments: &str) -> Value {
        self.run(&format!("train {arguments} -o model.json --format json")).succeeds().json()
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

fn items(outcome: &Value) -> &[Value] {
    outcome["items"].as_array().expect("a list of items")
}

#[test]
fn a_linear_model_is_ranked_saved_and_applied() {
    let lab = Lab::new();
    lab.study("old", 0..5, &SDG);
    let run = lab.run("train old -o model.json --kind linear --steady").succeeds();
    for words in ["the linear model", "The best of the four is", "2f after a line", "Network"] {
        assert!(run.stdout.contains(words), "{}", run.stdout);
    }
    let scores = lab.run("score 0.wav 0-4.wav --model model.json --format json").succeeds().json();
    let row = if scores.is_array() { &scores[0] } else { &scores };
    assert_close(number(&row["modified_odg"]), sdg_at(4), 0.4);
    let report = lab.run("report old --model model.json --format json").succeeds().json();
    let is_that = |item: &&Value| item["excerpt"] == "tone 0" && item["system"] == "noise 4";
    let item = items(&report).iter().find(is_that).unwrap();
    assert_close(number(&item["scores"]["modified_odg"]), number(&row["modified_odg"]), 1e-6);
}

#[test]
fn a_model_is_trained_repeatably_and_judged_on_a_new_study() {
    let lab = Lab::new();
    lab.study("old", 0..5, &SDG);
    let run = lab.run("train old -o first.json --html outcome.html").succeeds();
    for words in ["On 30 held-out items from 5 excerpts", "Modified MSE", "PEAQ after a line"] {
        assert!(run.stdout.contains(words), "{}", run.stdout);
    }
    assert!(run.stderr.contains("30 items are few"), "{}", run.stderr);

    let html = lab.read("outcome.html");
    for plot in ["clusters", "membership-functions", "inference", "learning-curve", "model-bitrate"]
    {
        assert!(html.contains(&format!("data-plot=\"{plot}\"")), "no {plot}");
    }
    for unwanted in ["<even>", "<script", " style=", "NaN"] {
        assert!(!html.contains(unwanted), "the page holds {unwanted}");
    }

    lab.train("old --seed 1");
    assert_eq!(lab.read("model.json"), lab.read("first.json"));
    lab.train("old --seed 2 --refit-fqi");
    let [first, refitted] = ["first.json", "model.json"]
        .map(|file| serde_json::from_str::<Value>(&lab.read(file)).unwrap());
    assert_ne!(first["fuzzy_sets"], refitted["fuzzy_sets"]);
    assert_eq!(first["trained_on"]["audio_hashes"].as_array().unwrap().len(), 5);
    assert_eq!(first["trained_on"]["listener_ids"].as_array().unwrap().len(), 2);

    // One recording has the same audio. Under an old name, the other may be one that was cut anew.
    for (prefix, excerpts_seen) in [("clip", 1), ("tone", 2)] {
        lab.study(prefix, 4..6, &Table { prefix, ..SDG });
        let call = format!("report {prefix} --model first.json --format json");
        let report = lab.run(&call).succeeds().json();
        let seen = ["excerpts", "excerpts_seen", "listeners_seen"].map(|key| &report["model"][key]);
        assert_eq!(json!(seen), json!([2, excerpts_seen, 0]));
    }
    let scores = lab.run("score 5.wav 5-0.wav 5-5.wav --model first.json --format json").json();
    assert!(number(&scores[0]["modified_odg"]) > number(&scores[1]["modified_odg"]) + 1.5);
}

#[test]
fn a_recording_in_two_studies_is_one_excerpt_on_one_scale() {
    let lab = Lab::new();
    lab.study("first", 0..3, &SDG);
    lab.study("second", 2..5, &Table { prefix: "clip", column: "mos", grade: |g| g + 5.0, ..SDG });
    let outcome = lab.train("first second");
    assert_eq!(outcome["held_out"]["overall"]["items"], 36);
    assert_eq!(outcome["held_out"]["overall"]["excerpts"], 5);
    let fold_of = |excerpt: &str| {
        &items(&outcome).iter().find(|item| item["excerpt"] == excerpt).unwrap()["fold"]
    };
    assert_eq!(fold_of("tone 2"), fold_of("clip 0"));
    for item in items(&outcome).iter().filter(|item| item["system"] == "noise 2") {
        assert_close(number(&item["grade"]), sdg_at(2), 1e-9);
    }

    let model = lab.read("model.json");
    lab.train("second first");
    assert_eq!(lab.read("model.json"), model);

    lab.study("namesake", 5..6, &Table { column: "dmos", grade: |g| g + 5.0, ..SDG });
    let outcome = lab.train("first second namesake");
    assert_eq!(outcome["held_out"]["overall"]["items"], 42);
    assert_eq!(outcome["held_out"]["overall"]["excerpts"], 5);
    assert!(outcome["warnings"].to_string().contains("under the same name (tone 0)"));
}

#[test]
fn mushra_leaves_out_the_hidden_reference_and_by_default_the_anchors() {
    let lab = Lab::new();
    lab.study("s", 0..5, &Table { column: "mushra", grade: |sdg| 100.0 + 25.0 * sdg, ..SDG });
    lab.write_tone("anchor.wav", 0, 0.01);
    lab.import(
        "s",
        "listener,excerpt,system,reference,test,mushra\n\
         A,tone 0,reference,0.wav,0.wav,100\nA,tone 0,anchor35,0.wav,anchor.wav,10",
    );
    assert_eq!(items(&lab.train("s")).len(), 30);
    let outcome = lab.train("s --with-anchors");
    assert_eq!(items(&outcome).len(), 31);
    let anchor = items(&outcome).iter().find(|item| item["system"] == "anchor35").unwrap();
    assert_close(number(&anchor["grade"]), -3.6, 1e-9);
}

#[test]
fn simulated_grades_need_force_and_then_everything_says_so() {
    let lab = Lab::new();
    lab.study("s", 0..5, &Table { simulated: true, ..SDG });
    lab.run("train s -o model.json").fails_saying("--force");
    assert!(!lab.path().join("model.json").exists());

    let outcome = lab.train("s --force --html outcome.html");
    assert_eq!(outcome["simulated"], true);
    assert!(lab.read("outcome.html").contains("holds simulated grades"));
    assert!(lab.read("model.json").contains("\"simulated\": true"));
    let score = lab.run("score 0.wav 0-1.wav --model model.json").succeeds();
    assert!(score.stderr.contains("simulated"), "{}", score.stderr);
}

#[test]
fn unusable_items_and_failed_listeners_are_left_out() {
    let lab = Lab::new();
    lab.study("s", 0..5, &SDG);
    lab.write("silence.wav", Audio::new(48_000, 1, vec![0.0; 48_000]).to_wav());
    lab.import(
        "s",
        "listener,excerpt,system,reference,test,sdg\n\
         A,silence,noise 0,silence.wav,silence.wav,-0.5\nA,lost,noise 0,,,-1\nA,lost,noise 1,,,-1\n\
         guesser,tone 0,noise 0,,,1.3\nguesser,tone 1,noise 0,,,-1\nguesser,tone 2,noise 0,,,0.5",
    );
    let grade = |outcome: &Value| {
        let is_first = |item: &&Value| item["excerpt"] == "tone 0" && item["system"] == "noise 0";
        number(&items(outcome).iter().find(is_first).unwrap()["grade"])
    };
    let outcome = lab.train("s");
    assert_eq!(items(&outcome).len(), 30);
    assert!(outcome["left_out"][0]["reason"].as_str().unwrap().contains("is undefined"));
    assert_eq!(outcome["left_out"][1], json!({ "reason": "no audio", "items": 2 }));
    assert_close(grade(&outcome), -0.4, 1e-9);
    assert_close(grade(&lab.train("s --no-screening")), 0.5 / 3.0, 1e-9);

    lab.run("train s -o absent/model.json").fails_saying("model.json");
    lab.run("train s -o s/study.sqlite").fails_saying("study.sqlite");
    lab.run("report s").succeeds();
}

#[test]
fn what_cannot_be_trained_on_is_refused_and_an_older_model_is_kept() {
    let lab = Lab::new();
    lab.write("model.json", "older");
    lab.study("small", 0..1, &SDG);
    lab.import("small", "listener,excerpt,system,sdg\nA,lost,noise 0,-1");
    lab.run("train small -o model.json")
        .fails_saying("at least 30 graded and scored items from at least 5")
        .fails_saying("has 6 from 1")
        .fails_saying("1 item was left out: no audio");

    copy_folder(&lab.path().join("small"), &lab.path().join("copy"));
    lab.run("train small copy -o model.json").fails_saying("same study");
    lab.run("new abx --method abx").succeeds();
    lab.run("train small abx -o model.json").fails_saying("abx is an ABX study");
    lab.run("new pairs --method preference").succeeds();
    lab.run("train pairs -o model.json").fails_saying("pairs is a preference study");
    lab.import("unreferenced", "listener,excerpt,system,test,mos\nA,tone,tts,0.wav,3");
    lab.run("train unreferenced -o model.json").fails_saying("unreferenced has no references");
    lab.run("train nowhere -o model.json").fails_saying("nowhere");
    lab.run("train small -o model.json --html model.json").fails_saying("same file");
    assert_eq!(lab.run("train small").code, Some(2));
    assert_eq!(lab.read("model.json"), "older");
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn retraining_beats_standard_peaq_on_real_grades_of_speech() {
    let lab = Lab::new();
    let grades = outside_data("tcd-voip/grades.csv");
    crate::run(lab.path(), &["import", "tcd", grades.to_str().unwrap()]).succeeds();
    for arguments in ["tcd", "tcd --refit-fqi"] {
        let held_out = &lab.train(arguments)["held_out"];
        assert_close(number(&held_out["overall"]["peaq"]["pearson"]), 0.57, 0.02);
        assert!(number(&held_out["overall"]["modified_peaq"]["pearson"]) >= 0.82, "{held_out:#}");
        assert!(held_out["verdict"].as_str().unwrap().contains("better than standard PEAQ"));
        assert_eq!(held_out["codecs"].as_array().unwrap().len(), 5);
    }
}
