//! `score --pairs`.

use std::process::Command;

use super::{Bench, assert_says};
use crate::Run;

/// Two references in turn, tests of several spans, and two bad rows. It lies in a folder of its own.
fn bench_with_list() -> Bench {
    let bench = Bench::new();
    bench.ffmpeg(
        "-i ref.wav a.mp3 -ss 0.1 b.flac -t 2 c.wav -ar 44100 cd.wav -af lowpass=5000 d.wav",
    );
    std::fs::create_dir(bench.path().join("lists")).expect("room for a folder");
    let mut list = "note,test,reference\n".to_owned();
    for test in ["a.mp3", "b.flac", "absent.wav", "c.wav", "d.wav"] {
        list += &format!("x,../{test},../ref.wav\nx,../{test},../cd.wav\n");
    }
    bench.write("lists/pairs.csv", list + "x,,../ref.wav\n");
    bench
}

#[test]
fn rows_keep_their_order_and_scores_whatever_the_threads_and_neighbours() {
    let bench = bench_with_list();
    let with_threads = |threads| {
        let call = format!("score --pairs lists/pairs.csv --format json --threads {threads}");
        bench.run(&call).fails_saying("absent.wav").json()
    };
    let rows = with_threads(1);
    assert_eq!(rows, with_threads(2));
    assert_eq!(rows, with_threads(7));
    let rows = rows.as_array().unwrap();
    assert_eq!(rows.len(), 11);
    assert_says(&rows[4]["error"], "absent.wav");
    assert_says(&rows[10]["error"], "lacks the name");
    for (index, pair) in
        [(0, "ref.wav a.mp3"), (3, "cd.wav b.flac"), (7, "cd.wav c.wav"), (8, "ref.wav d.wav")]
    {
        assert_eq!(rows[index]["movs"], bench.score(pair)[0]["movs"], "{pair}");
    }
}

#[test]
fn shards_under_gnu_parallel_equal_the_whole() {
    let bench = bench_with_list();
    let call = "score --pairs lists/pairs.csv --format csv --threads 1";
    let whole = bench.run(call).stdout;
    let mut parallel = Command::new("parallel");
    parallel.current_dir(bench.path()).env("PARALLEL_HOME", bench.path());
    parallel
        .args(["--keep-order", "--quote", env!("CARGO_BIN_EXE_earwitness")])
        .args(call.split(' '));
    let shards = Run::of(parallel.args(["--shard", "{}/3", ":::", "1", "2", "3"])).stdout;
    let (header, rows) = whole.split_at(whole.find('\n').unwrap() + 1);
    assert_eq!(rows.lines().count(), 11);
    assert_eq!(shards.replace(header, ""), rows);
}

#[test]
fn an_empty_shard_is_fine_but_a_list_without_pairs_is_not() {
    let bench = Bench::new();
    bench.write("one.csv", "reference,test\nref.wav,ref.wav\n");
    assert_eq!(bench.score("--pairs one.csv --shard 1/2"), serde_json::json!([]));
    bench.write("none.csv", "reference,test\n");
    bench.run("score --pairs none.csv").fails_saying("no pairs");
    bench.write("other.csv", "reference,grade\nref.wav,5\n");
    bench.run("score --pairs other.csv").fails_saying("test");
}
