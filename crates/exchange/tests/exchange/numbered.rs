//! Several trials in a row, in numbered columns.

use serde_json::json;

use crate::{Bench, check_noted};

const BATCH: &str = include_str!("fixtures/batch.csv");

#[test]
fn a_crowds_batch_is_read_with_the_flags_that_its_refusal_names() {
    let flags = "--map 'grade=Answer.q#' --map 'test=Answer.q#_url' --map listener=WorkerId";
    Bench::new().refuses(BATCH, flags);
    let map = json!({ "grade": "Answer.q#", "test": "Answer.q#_url", "listener": "WorkerId" });
    let bench = Bench::told(json!({ "map": map, "except": { "AssignmentStatus": ["Rejected"] } }));
    let summary = bench.accepts(BATCH);
    assert_eq!(
        bench.grades(),
        ["A1/bell/new 5", "A1/gong/new 4", "A1/gong/old 2", "A2/bell/old 1", "A2/gong/new 3"]
    );
    for words in ["Each row was read as 3 trials", "Left out 1 row without a grade", "Answer.t2"] {
        check_noted(&summary, words);
    }
    bench.refuses(BATCH.replace(",4,https", ",four,https"), "row 2, column \"Answer.q#\"");
}

#[test]
fn usual_headings_need_no_flag() {
    let table = "listener,excerpt,system1,mos1,system2,mos2,system3,mos3\nA,e,x,1,y,2,z,3\nB,e,z,4,x,5,y,3\n";
    assert_eq!(
        Bench::new().grades_of(table),
        ["A/e/x 1", "A/e/y 2", "A/e/z 3", "B/e/x 5", "B/e/y 3", "B/e/z 4"]
    );
}

#[test]
fn two_of_a_kind_are_trials_only_if_the_user_says_so() {
    let table = "listener,excerpt,tts1,tts2,mos1,mos2\nA,e,x,y,1,2\n";
    Bench::new().refuses(table, "has no column for the system");
    let both = Bench::told(json!({ "map": { "system": "tts#" } }));
    assert_eq!(both.grades_of(table), ["A/e/x 1", "A/e/y 2"]);
}

#[test]
fn a_table_whose_plain_columns_name_the_items_keeps_its_rows() {
    let table = "listener,excerpt,system,mos,file1,file2,file3,plays1,plays2,plays3\n\
                 A,e,x,4,a.wav,b.wav,c.wav,1,2,1\n";
    assert_eq!(Bench::new().grades_of(table), ["A/e/x 4"]);
}

#[test]
fn a_small_file_cannot_spread_past_the_limits() {
    let trials = |cells: fn(usize) -> String| String::from_iter((0..4000).map(cells));
    let header = format!("story{}", trials(|n| format!(",file{n},mos{n}")));
    let row = "x".repeat(500_000) + &trials(|_| ",a.wav,3".into());
    Bench::new()
        .refuses(format!("{header}\n{row}\n"), "for each trial, it holds more than 512 MiB");
}
