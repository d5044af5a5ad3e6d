//! `score` and `inspect`.

mod batches;
mod everyday;
#[cfg(unix)]
mod faults;
mod picture;
mod published;

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;
use testkit::assert_close;

use crate::{Run, run};

/// A folder with `ref.wav`: three seconds of stereo noise up to 16 kHz, in bursts that never repeat.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        let bench = Self(TempDir::new().expect("a temporary folder"));
        let noise = |seed| format!("anoisesrc=d=3:r=32000:c=pink:a=0.5:seed={seed}:n=160");
        let bursts = "volume='0.02+exp(-9*mod(t*t+2*t,1))':eval=frame";
        bench.ffmpeg(&format!(
            "-filter_complex {}[l];{}[r];[l][r]amerge,{bursts} -ar 48000 ref.wav",
            noise(1),
            noise(2)
        ));
        bench
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn ffmpeg(&self, arguments: &str) {
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg
            .current_dir(self.path())
            .args(["-nostdin", "-v", "error"])
            .args(arguments.split(' '));
        assert!(ffmpeg.status().expect("ffmpeg starts").success(), "{arguments}");
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), contents).expect("room for the file");
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).expect("the file is there")
    }

    fn run(&self, arguments: &str) -> Run {
        run(self.path(), &arguments.split(' ').collect::<Vec<_>>())
    }

    /// The rows of a call that succeeds.
    #[track_caller]
    fn score(&self, arguments: &str) -> Value {
        self.run(&format!("score --format json {arguments}")).succeeds().json()
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
fn assert_says(value: &Value, words: &str) {
    assert!(value.to_string().contains(words), "no {words:?} in {value}");
}

#[test]
fn json_has_the_contracts_keys_and_null_for_what_was_not_asked() {
    let bench = Bench::new();
    let row = &bench.score("ref.wav ref.wav")[0];
    let mut keys = "reference test delay_samples odg di fqi i1 i2 two_f modified_odg advanced_odg \
        advanced_di movs warnings error"
        .split(' ')
        .collect::<Vec<_>>();
    keys.sort_unstable();
    let mut found: Vec<_> = row.as_object().unwrap().keys().collect();
    found.sort_unstable();
    assert_eq!(found, keys);
    assert_eq!(row["movs"].as_object().unwrap().len(), 11);
    for key in ["modified_odg", "advanced_odg", "advanced_di", "error"] {
        assert_eq!(row[key], Value::Null);
    }
    assert_eq!((&row["delay_samples"], &row["warnings"]), (&json!(0), &json!([])));
    assert_close(number(&row["odg"]), 0.2, 0.03);
    assert_close(number(&row["i1"]), 1.0, 1e-6);
}

#[test]
fn table_csv_and_json_agree_and_a_failed_pair_keeps_its_row() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -b:a 64k =a,b.mp3");
    let call = |format| {
        let arguments = format!("score ref.wav absent.wav =a,b.mp3 --advanced --format {format}");
        bench.run(&arguments).fails_saying("cannot read absent.wav")
    };
    let json = call("json").json();
    assert_says(&json[0]["error"], "cannot read absent.wav");
    assert_eq!(json[0]["odg"], Value::Null);
    assert_eq!(json[1]["movs"].as_object().unwrap().len(), 15);

    let text = call("csv").stdout;
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(text.as_bytes()).deserialize().flatten().collect();
    assert_eq!((&*rows[0]["odg"], &json!(rows[0]["error"])), ("", &json[0]["error"]));
    assert_eq!(rows[1]["test"], "'=a,b.mp3", "a spreadsheet must not run the name");
    assert_eq!(rows[1]["advanced_di"].parse::<f64>().unwrap(), number(&json[1]["advanced_di"]));
    assert_eq!(rows[1]["EHSB"].parse::<f64>().unwrap(), number(&json[1]["movs"]["EHSB"]));

    let table = call("table").stdout;
    let lines: Vec<_> = table.lines().collect();
    assert!(lines[1].contains("error: cannot read absent.wav"), "{table}");
    assert!(lines[2].contains(&format!("{:.3}", number(&json[1]["advanced_odg"]))), "{table}");
}

#[test]
fn a_wrong_call_exits_with_2() {
    let folder = TempDir::new().unwrap();
    for arguments in [
        "score",
        "score a.wav",
        "score a.wav b.wav --pairs list.csv",
        "score a.wav b.wav --shard 1/2",
        "score --pairs list.csv --shard 0/2",
        "score --pairs list.csv --shard 3/2",
        "score a.wav b.wav --threads 0",
        "score a.wav b.wav --level nan",
        "score a.wav b.wav --max-delay 61",
        "score a.wav b.wav --max-delay 3 --as-is",
        "score a.wav b.wav --format html",
        "inspect",
    ] {
        let refused = run(folder.path(), &arguments.split(' ').collect::<Vec<_>>());
        assert_eq!((refused.code, &*refused.stdout), (Some(2), ""), "{arguments}");
    }
}

#[test]
fn as_is_neither_aligns_nor_rounds() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -b:a 96k a.mp3");
    bench.ffmpeg("-i a.mp3 -c:a pcm_f32le float.wav");
    bench.ffmpeg("-i float.wav rounded.wav -af adelay=480S:all=1 late.wav");
    let files = "ref.wav rounded.wav float.wav late.wav";
    let (usual, as_is) = (bench.score(files), bench.score(&format!("--as-is {files}")));
    for row in [&usual[1], &usual[2], &as_is[0]] {
        assert_eq!(row["movs"], usual[0]["movs"]);
    }
    assert_ne!(as_is[1]["movs"], as_is[0]["movs"]);
    assert_eq!(
        (&usual[2]["delay_samples"], &as_is[2]["delay_samples"]),
        (&json!(480), &Value::Null)
    );
    assert!(number(&as_is[2]["di"]) < number(&usual[2]["di"]) - 1.0);
}

#[test]
fn halving_both_files_is_the_same_as_playing_them_6_db_lower() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -af lowpass=6000 a.wav");
    for name in ["ref", "a"] {
        bench.ffmpeg(&format!("-i {name}.wav -af volume=0.5 -c:a pcm_f32le half-{name}.wav"));
    }
    let loudness = |arguments| number(&bench.score(arguments)[0]["movs"]["AvgModDiff2B"]);
    let lower = loudness("--as-is ref.wav a.wav --level 85.9794");
    assert_close(loudness("--as-is half-ref.wav half-a.wav"), lower, 1e-3 * lower);
    assert!((loudness("--as-is ref.wav a.wav") - lower).abs() > 1e-2 * lower);
}

#[test]
fn a_model_adds_its_prediction_from_the_rows_own_scores() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -b:a 96k a.mp3");
    bench.write("model.json", include_bytes!("../../../../training/tests/fixtures/model-v1.json"));
    let row = &bench.score("ref.wav a.mp3 --model model.json")[0];
    let model = training::Model::load(bench.path().join("model.json")).unwrap();
    let expected = model.predict(|key| row[key].as_f64().or(row["movs"][key].as_f64())).unwrap();
    assert_eq!(number(&row["modified_odg"]), expected.odg);
    bench.run("score ref.wav a.mp3 --model ref.wav").fails_saying("ref.wav");
}

#[test]
fn inspect_measures_each_file_and_goes_on_past_a_bad_one() {
    let bench = Bench::new();
    bench.ffmpeg("-f lavfi -i aevalsrc=0.5*sin(2*PI*1000*t)|0:d=0.5:s=32000 tone.flac");
    let rows =
        bench.run("inspect absent.wav tone.flac --format json").fails_saying("absent.wav").json();
    assert_eq!(rows[0]["frames"], Value::Null);
    assert_says(&rows[0]["error"], "cannot read absent.wav");
    let counts = ["file", "sample_rate", "channels", "frames", "error"].map(|key| &rows[1][key]);
    assert_eq!(json!(counts), json!(["tone.flac", 32_000, 2, 16_000, null]));
    assert_close(number(&rows[1]["peak"]), 0.5, 1e-6);
    assert_close(number(&rows[1]["rms"]), 0.25, 1e-6);
    let table = bench.run("inspect tone.flac").succeeds().stdout;
    assert!(
        table.split_whitespace().collect::<Vec<_>>().ends_with(&["0.500", "-6.0", "-12.0"]),
        "{table}"
    );
}
