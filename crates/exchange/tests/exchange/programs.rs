//! pymushra, BeaqleJS, Netflix's listening-test-app and the Web Audio Evaluation Tool.

use serde_json::json;
use study::{Ends, Method, Scale};

use crate::{Bench, check_noted};

const PYMUSHRA: &str = include_str!("fixtures/pymushra.json");
const BEAQLEJS: &str = include_str!("fixtures/beaqlejs.txt");
const NETFLIX: &str = include_str!("fixtures/netflix.xml");
const WAET: &str = include_str!("fixtures/waet.xml");

#[test]
fn pymushra_gives_one_kind_of_page_of_one_test() {
    let bench = Bench::new();
    check_noted(&bench.accepts(PYMUSHRA), "of other kinds of page");
    let expected = ["L1/7/mp3 48", "L1/7/reference 100", "L2/7/mp3 52"];
    assert_eq!(bench.grades(), expected);
    assert_eq!(Bench::told(json!({ "method": "mos" })).grades_of(PYMUSHRA), ["L1/gong/mp3 4"]);

    let two_tests = PYMUSHRA.replace(", \"10\":", "}, \"main\": {\"1\":");
    Bench::new().refuses(&two_tests, "--where wm_testId=main");
    assert_eq!(
        Bench::told(json!({ "only": { "wm_testId": ["pilot"] } })).grades_of(two_tests),
        expected[..2]
    );
    let exported = "responses_score;wm_type;questionaire_uuid;responses_stimulus;wm_id\n48;mushra;a;mp3;7\n52;mushra;b;mp3;7\n";
    assert_eq!(Bench::new().accepts(exported).counts.listeners.new, 2);
}

#[test]
fn beaqlejs_systems_are_named_by_their_files_where_ids_are_numbers() {
    let bench = Bench::told(json!({ "listener": "L" }));
    check_noted(&bench.accepts(BEAQLEJS), "Not presented: \"tuba\"");
    let of_bell = ["L/bell/aac 90", "L/bell/mp3 50", "L/bell/reference 96"];
    assert_eq!(
        bench.grades(),
        [of_bell, ["L/gong/aac 80", "L/gong/mp3 40", "L/gong/reference 100"]].concat()
    );
    assert!(!format!("{:?}", Bench::with(BEAQLEJS).snapshot()).to_lowercase().contains("ida"));

    let abx = r#"[true,{"TestID":"tuba"},false,{"UserName":""}]"#;
    assert_eq!(
        Bench::told(json!({ "listener": "L" })).grades_of(abx),
        ["L/set 1/B 1", "L/set 3/B 0"]
    );
}

#[test]
fn netflix_trials_count_only_where_they_were_finished() {
    assert_eq!(Bench::with(NETFLIX).grades(), ["L4/gong/aac 0.6", "L4/gong/mp3_64 -1.7"]);
    let unfinished = NETFLIX.replace("\"complete\"", "\"incomplete\" currentTrial=\"1\"");
    assert_eq!(Bench::with(unfinished).grades(), ["L4/gong/mp3_64 -1.7"]);
    let mushra = Bench::with(NETFLIX.replace("BS-1116", "MUSHRA_Strict"));
    assert_eq!((mushra.snapshot().method, mushra.grades().len()), (Method::Mushra, 4));
}

#[test]
fn the_web_audio_evaluation_tool_runs_from_0_to_1_unless_its_labels_are_given() {
    let bench = Bench::new();
    let summary = bench.accepts(WAET);
    check_noted(&summary, "not finished: \"bell\"");
    check_noted(&summary, "Never moved, and taken where they stood: 1 slider");
    assert_eq!(bench.grades(), ["L4/gong/anchor 0.2", "L4/gong/mp3 0.57", "L4/gong/reference 1"]);
    assert_eq!(bench.snapshot().scale(), Scale::Custom(Ends { low: 0.0, high: 1.0 }));
    let labelled = Bench::told(json!({ "scale": { "low": 0, "high": 100 } }));
    assert_eq!(labelled.grades_of(WAET)[1], "L4/gong/mp3 57");

    let axes = WAET.replace(
        "<value>",
        "<value interface-name='depth'>0</value><value interface-name='width'>",
    );
    Bench::new().refuses(axes, "--where question=depth");
    let abx = "<waetresult key='k'><waet><setup interface='ABX'/></waet><page ref='gong' state='complete'>\
               <audioelement ref='gong-ref'><value>0</value></audioelement>\
               <audioelement ref='gong-mp3'><value>1</value></audioelement>\
               <audioelement ref='gong-mp3-X'/></page></waetresult>";
    assert_eq!(Bench::told(json!({ "listener": "L" })).grades_of(abx), ["L/gong/mp3 1"]);
}

#[test]
fn a_folder_of_runs_may_hold_one_that_was_only_opened() {
    let bench = Bench::new();
    bench.file("saves/a.xml", WAET);
    bench.file("saves/b.xml", "<waetresult key=\"k8\"/>");
    bench.file("saves/schema.xml", "<schema/>");
    let summary = bench.import(&[bench.path("saves")]).unwrap();
    check_noted(&summary, "b.xml: left out");
    check_noted(&summary, "schema.xml: not read");
    assert_eq!(summary.counts.grades.new, 3);
}

#[test]
fn xml_and_json_past_their_limits() {
    let (bench, within) = (Bench::new(), |inner: String| format!("<MUSHRA>{inner}</MUSHRA>"));
    let entities = "<!DOCTYPE MUSHRA [<!ENTITY a SYSTEM \"secret.txt\">]>";
    bench.refuses(format!("{entities}{}", within("&a;".into())), "has a DOCTYPE");
    bench.refuses("{ \"grades\": [] }", "not of a program that Earwitness knows");
    bench.refuses(within("&a;".into()), "is not sound XML");
    bench.refuses(within("<a>".repeat(100_000)), "nested too deeply");
    bench.refuses(within("<a/>".repeat(1_000_000)), "more than 1000000 elements");
    bench.refuses(within(" ".repeat(32 << 20)), "is larger than 32 MiB");
    bench.refuses(&NETFLIX[..NETFLIX.find("</trials>").unwrap()], "cut short");
    bench.refuses(format!("{}\"TestID\"", "[".repeat(100_000)), "recursion limit");
}
