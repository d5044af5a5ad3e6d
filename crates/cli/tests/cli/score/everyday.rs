//! Pairs as people have them: each gives the right result, or names the cause.

use serde_json::{Value, json};
use testkit::assert_close;

use super::{Bench, assert_says, number};
use crate::run;

#[test]
fn real_codec_delays_are_found_and_leave_the_score_alone() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav a.mp3 -write_xing 0 bare.mp3 a.m4a bare.aac a.ogg a.opus a.wma");
    let rows = bench.score("ref.wav a.mp3 bare.mp3 a.m4a bare.aac a.ogg a.opus a.wma");
    let rows = rows.as_array().unwrap();
    // LAME's 576 and the decoder's 529; one AAC packet of priming; one WMA packet lost.
    let delays: Vec<_> = rows.iter().map(|row| &row["delay_samples"]).collect();
    assert_eq!(json!(delays), json!([0, 1105, 0, 1024, 0, 0, -2048]));
    assert_eq!(rows[0]["movs"], rows[1]["movs"]);
    assert_eq!(rows[2]["movs"], rows[3]["movs"]);
    for row in rows {
        assert_eq!(row["warnings"], json!([]), "{}", row["test"]);
    }
}

#[test]
fn a_delay_beyond_the_search_names_the_flag_that_finds_it() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -af adelay=3000:all=1 late.wav");
    bench.ffmpeg("-i ref.wav -af adelay=6000:all=1 later.wav");
    for (pair, delay) in [
        ("ref.wav late.wav", 144_000),
        ("late.wav ref.wav", -144_000),
        ("ref.wav later.wav", 288_000),
        ("later.wav ref.wav", -288_000),
    ] {
        let unaligned = bench.run(&format!("score --format json {pair}")).json();
        assert_says(&unaligned[0]["warnings"], "--max-delay");
        let row = &bench.score(&format!("{pair} --max-delay 7"))[0];
        assert_eq!(row["delay_samples"], delay);
        assert_close(number(&row["i1"]), 1.0, 1e-6);
    }
}

#[test]
fn files_at_16_khz_have_no_odg_at_any_bitrate_and_are_told_what_applies() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -ac 1 -ar 16000 narrow.wav");
    bench.ffmpeg("-i narrow.wav -b:a 16k 16.m4a -b:a 64k 64.m4a -b:a 16k 16.opus");
    for row in bench.score("narrow.wav 16.m4a 64.m4a 16.opus").as_array().unwrap() {
        assert!(row["odg"].is_null() && row["fqi"].is_number(), "{row}");
        assert_says(&row["warnings"], "FQI and 2f still apply");
    }
}

#[test]
fn only_the_common_span_counts() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -af apad=pad_dur=1 longer.wav -t 2 shorter.wav -ss 0.5 headless.wav");
    let rows = bench.score("ref.wav longer.wav shorter.wav headless.wav");
    for (index, delay, seconds) in [(0, 0, "3.00"), (1, 0, "2.00"), (2, -24_000, "2.50")] {
        assert_eq!(rows[index]["delay_samples"], delay);
        assert_close(number(&rows[index]["i1"]), 1.0, 1e-6);
        assert!(number(&rows[index]["odg"]) > 0.15);
        assert_says(&rows[index]["warnings"], &format!("only the {seconds} s"));
    }
    for pair in ["ref.wav shorter.wav", "shorter.wav ref.wav"] {
        assert!(number(&bench.score(&format!("--as-is {pair}"))[0]["i1"]) > 0.99);
    }
}

#[test]
fn rates_and_channel_counts_may_differ() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -ar 44100 cd.wav -af adelay=480S:all=1 -ar 96000 -c:a pcm_s24le late.wav -ac 1 mono.wav");
    bench.ffmpeg("-i mono.wav -af pan=stereo|c0=c0|c1=c0 dual.wav");
    for (pair, delay) in
        [("ref.wav cd.wav", 0), ("ref.wav late.wav", 480), ("cd.wav late.wav", 441)]
    {
        let row = &bench.score(pair)[0];
        assert_eq!((&row["delay_samples"], &row["warnings"]), (&json!(delay), &json!([])));
        assert!(number(&row["odg"]) > -0.1, "{row}");
    }
    let rows = bench.score("ref.wav mono.wav dual.wav");
    assert_eq!(rows[0]["movs"], rows[1]["movs"]);
    assert_says(&rows[0]["warnings"], "the test file is mono");
    assert_says(&bench.score("mono.wav dual.wav")[0]["warnings"], "the reference is mono");
}

#[test]
fn level_is_warned_about_and_changed_only_when_asked() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -af volume=8 -c:a pcm_f32le loud.wav");
    let row = &bench.score("ref.wav loud.wav")[0];
    assert_says(&row["warnings"], "18.1 dB above the reference's");
    assert_says(&row["warnings"], "above full scale");
    assert!(number(&row["odg"]) < -1.0);
    let matched = &bench.score("ref.wav loud.wav --match-level")[0];
    assert_eq!(matched["movs"], bench.score("ref.wav ref.wav")[0]["movs"], "nothing was clipped");
}

#[test]
fn doubtful_pairs_are_scored_with_a_warning() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -af pan=stereo|c0=c0 left.wav -af pan=stereo|c0=c1|c1=c0 swapped.wav -af volume=-1 inverted.wav -af areverse other.wav -t 0.4 short.wav");
    bench.ffmpeg("-f lavfi -i sine=1000:r=48000:d=3 tone.wav");
    bench.ffmpeg("-i ref.wav -f lavfi -i anoisesrc=d=3:r=32000:a=0.9:seed=3 -filter_complex amix=normalize=0 noisy.wav");
    bench.write("cut.wav", &bench.read("ref.wav")[..400_000]);
    for (pair, words) in [
        ("ref.wav left.wav", "the right channel of the test file is silent"),
        ("ref.wav swapped.wav", "swapped"),
        ("ref.wav inverted.wav", "polarity"),
        ("ref.wav other.wav", "unrelated"),
        ("tone.wav tone.wav", "ambiguous"),
        ("ref.wav noisy.wav", "can turn back up"),
        ("ref.wav cut.wav", "the test file is cut off"),
        ("short.wav short.wav", "too short"),
    ] {
        let run = bench.run(&format!("score {pair} --format json")).succeeds();
        assert_says(&run.json()[0]["warnings"], words);
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn pairs_without_any_score_fail_with_the_cause() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav -af volume=0 silence.wav -ac 6 -ar 96000 -c:a pcm_s24le surround.wav -c:a pcm_f32le nan.wav");
    let mut nan = bench.read("nan.wav");
    let last = nan.len() - 4;
    nan[last..].copy_from_slice(&f32::NAN.to_le_bytes());
    bench.write("nan.wav", nan);
    for (pair, words) in [
        ("silence.wav silence.wav", "The reference is silent"),
        ("surround.wav surround.wav", "mono and stereo only"),
        ("ref.wav nan.wav", "nan.wav is damaged: the sample at 3.000 s is not a number"),
        ("--as-is ref.wav nan.wav", "nan.wav is damaged"),
        ("--as-is nan.wav ref.wav", "nan.wav is damaged"),
    ] {
        let row = &bench.run(&format!("score {pair} --format json")).fails_saying(words).json()[0];
        assert_says(&row["error"], words);
        assert_eq!((&row["odg"], &row["fqi"]), (&Value::Null, &Value::Null));
    }
}

#[test]
#[cfg(unix)]
fn odd_names_stay_names_even_for_ffmpeg() {
    let bench = Bench::new();
    bench.ffmpeg("-i ref.wav a.wv");
    let names = ["-i", "pipe:0", "café au lait.wav", "a%03d;$(b).wv"];
    for name in names {
        bench.write(name, bench.read("a.wv"));
    }
    let arguments = [&["score", "--format", "json", "--", "ref.wav"], &names[..]].concat();
    let rows = run(bench.path(), &arguments).succeeds().json();
    for (index, name) in names.into_iter().enumerate() {
        assert_eq!(rows[index]["test"], name);
        assert_close(number(&rows[index]["i1"]), 1.0, 1e-6);
    }
}
