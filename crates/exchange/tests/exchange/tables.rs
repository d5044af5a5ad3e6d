//! What each kind of table means.

use earwitness_exchange::{Columns, Format};
use study::{ImportedMean, Method, SystemKind};

use crate::{Bench, LONG, check_noted, noise};

const WIDE: &str = include_str!("fixtures/wide.csv");
const SCORES: &str = include_str!("fixtures/scores.csv");
const GRADES: [&str; 7] = [
    "L01/Flûte à bec/mp3 64k -2.5",
    "L01/Flûte à bec/opus 96k 0.3",
    "L01/harp/mp3 64k -1.2",
    "L01/harp/opus 96k 0",
    "L02/Flûte à bec/mp3 64k -3",
    "L02/Flûte à bec/opus 96k -0.4",
    "L02/harp/mp3 64k -1.8",
];

#[test]
fn a_row_for_each_grade() {
    let bench = Bench::with(LONG);
    assert_eq!(bench.grades(), GRADES);
    let study = bench.snapshot();
    assert_eq!(study.method, Method::Bs1116);
    assert_eq!(study.listeners[1].profile.group, "students");
    let opus = &study.grid.systems[1];
    assert_eq!((opus.codec.as_str(), opus.bitrate_kbps), ("opus", Some(96.0)));
}

#[test]
fn the_same_grades_saved_another_way_are_the_same_and_add_nothing() {
    let continental = LONG.replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    let code_page: Vec<u8> = continental.chars().map(|c| c as u8).collect();
    let tabs = format!("\u{feff}{}", LONG.replace(',', "\t").replace('-', "−"));
    let utf16: Vec<u8> = tabs.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let rows = LONG.split_once('\n').unwrap().1.replace('\n', "\n,,,\n").replace('û', "u\u{302}");
    let titled =
        format!("Pilot\n\nSubject,Cohort,Item,Condition,CODEC,Bitrate (kbps),Diff grade\n{rows}");
    let without_system = LONG.replace("system", "remarks");
    let workbook = include_bytes!("fixtures/long.xlsx");
    let first = Bench::with(LONG);
    let texts = [&titled, &without_system, WIDE].map(str::as_bytes);
    for variant in [&code_page[..], &utf16, workbook].into_iter().chain(texts) {
        assert_eq!(Bench::with(variant).grades(), GRADES);
        assert!(first.accepts(variant).counts.nothing_is_new());
    }
    assert_eq!(first.grades(), GRADES);
}

#[test]
fn both_raw_grades_are_kept() {
    let bench = Bench::with(
        "listener,excerpt,system,test_grade,reference_grade\nL1,harp,a,3.8,5\nL1,harp,b,5,4.6\n",
    );
    assert_eq!(bench.grades(), ["L1/harp/a -1.2", "L1/harp/b 0.4"]);
    assert_eq!(bench.snapshot().grades[1].reference_grade, Some(4.6));
    assert!(bench.accepts("listener,excerpt,system,sdg\nL1,harp,a,-1.2\n").counts.nothing_is_new());
}

#[test]
fn means_without_listeners() {
    let study = Bench::with(include_str!("fixtures/means.csv")).snapshot();
    assert_eq!(study.method, Method::Mos);
    let means: Vec<_> = study.grid.items.iter().filter_map(|item| item.imported_mean).collect();
    let mean = |mean, ci95, n| ImportedMean { mean, ci95, n, simulated: false };
    let expected =
        [mean(2.25, Some(0.41), Some(24)), mean(3.5, Some(0.3), Some(22)), mean(4.75, None, None)];
    assert_eq!(means, expected);
}

#[test]
fn mushra_knows_its_reference_and_anchors_and_makes_a_trial_of_each_screen() {
    let study = Bench::with(
        "listener,excerpt,system,mushra\nL1,harp,Hidden Reference,100\nL1,harp,anchor35,20\n\
         L1,harp,opus,70\nL1,harp,opus,75\nL1,harp,reference,95\nL1,flute,anchor70,40\n",
    )
    .snapshot();
    let kinds: Vec<_> = study.grid.systems.iter().map(|system| system.kind).collect();
    use SystemKind::{HiddenReference, LowAnchor, MidAnchor, Tested};
    assert_eq!(kinds, [HiddenReference, LowAnchor, Tested, MidAnchor]);
    assert_eq!(
        study.grades.iter().map(|grade| grade.trial).collect::<Vec<_>>(),
        [0, 0, 0, 1, 1, 2]
    );
}

#[test]
fn abx_answers_one_by_one_or_as_a_tally() {
    let expected = ["L1/harp/a 0", "L1/harp/a 1", "L1/harp/a 1"];
    let answers = "listener,excerpt,system,correct\nL1,harp,a,yes\nL1,harp,a,0\nL1,harp,a,TRUE\n";
    assert_eq!(Bench::with(answers).grades(), expected);
    let tally = Bench::with("listener,excerpt,system,correct,trials\nL1,harp,a,2,3\n");
    assert_eq!(tally.grades(), expected);
    assert_eq!(tally.snapshot().method, Method::Abx);
}

#[test]
fn a_scale_without_a_name_is_inferred_aloud_or_asked_for() {
    for (grade, method) in [("-1.5", Method::Bs1116), ("4", Method::Mos), ("80", Method::Mushra)] {
        let summary =
            Bench::new().accepts(format!("listener,excerpt,system,rating\nL,e,s,{grade}"));
        assert_eq!(summary.method, method);
        check_noted(&summary, "The grades were taken as");
    }
    let mut bench = Bench::new();
    let zeros = "listener,excerpt,system,rating\nL,e,s,0";
    bench.refuses(zeros, "do not show their scale");
    study::Study::create(&bench.path("study"), Method::Bs1116).unwrap();
    bench.refuses(zeros, "do not show their scale");
    bench.options.method = Some(Method::Bs1116);
    assert_eq!(bench.accepts(zeros).counts.grades.new, 1);
}

#[test]
fn a_listener_from_the_options_makes_a_score_a_grade() {
    let mut bench = Bench::new();
    bench.options.listener = Some("L2".into());
    check_noted(
        &bench.accepts("excerpt,system,test,score\nharp,a,x.wav,-1.5\n"),
        "test was not read",
    );
    assert_eq!(bench.grades(), ["L2/harp/a -1.5"]);
}

#[test]
fn scores_of_another_metric() {
    let bench = Bench::new();
    bench.refuses(SCORES, "Import the grades first");
    let scores = bench.file("scores.csv", format!("{SCORES}piano,mp3 64k,1,1\n"));
    let summary = bench.import(&[scores, bench.file("grades.csv", LONG)]).unwrap();
    check_noted(&summary, "Left out 1 item that the study does not have: \"piano / mp3 64k\"");
    let scores = bench.snapshot().scores;
    assert_eq!(scores[1].imported, [("ViSQOL".into(), 4.6301)].into());
    assert_eq!(scores[2].imported["SNR"], -2.25);
    assert!(bench.accepts(SCORES).counts.nothing_is_new());
    check_noted(&bench.accepts(SCORES.replace("3.9", "3.8")), "Replaces 1 score");
}

#[test]
fn columns_that_could_be_listeners_or_metrics() {
    let named = WIDE.replace("L01,L02", "Ada,Ben");
    assert_eq!(Bench::new().accepts(&named).files[0].format, Format::WideGrades);
    let mut bench = Bench::with(LONG);
    bench.refuses(&named, "row 1: the columns \"Ada\", \"Ben\" could be listeners or metrics");
    bench.options.columns = Some(Columns::Listeners);
    assert_eq!(bench.accepts(&named).counts.grades.new, 7);
}

#[test]
fn a_wide_table_is_read_past_its_summary_columns() {
    for summary in ["mean", "sdg"] {
        let bench =
            Bench::with(format!("excerpt,system,S1,S2,{summary},sd\nharp,a,-1,-2,-1.5,0.7\n"));
        assert_eq!(bench.grades(), ["S1/harp/a -1", "S2/harp/a -2"]);
    }
}

#[test]
fn faults_name_their_place_and_leave_no_study() {
    let bench = Bench::new();
    let long = |columns: &str, rows: &str| format!("listener,excerpt,system,{columns}\n{rows}");
    for (table, words) in [
        (long("sdg", "L,e,s,-1\nL,e,t,-12"), "row 3, column \"sdg\": \"-12\" is out of range"),
        (long("mos", "L,e,s,0"), "the scale runs from 1 to 5"),
        (long("mushra", "L,e,s,101"), "the scale runs from 0 to 100"),
        (long("correct", "L,e,s,2"), "is neither yes nor no"),
        (long("correct,trials", "L,e,s,9,8"), "column \"correct\": \"9\" is out of range"),
        (long("sdg", "L,e,s,-1\n,e,t,-1"), "row 3, column \"listener\": the cell is empty"),
        (long("sdg,mos", "L,e,s,-1,4"), "more than one scale"),
        (long("test_grade", "L,e,s,4"), "needs both test_grade and reference_grade"),
        (long("test_grade,reference_grade,sdg", "L,e,s,4,5,1"), "\"1\" is not 4 − 5"),
        (
            long("bitrate,sdg", "L,e,s,64,-1\nL,e,s,96,0"),
            "row 3, column \"bitrate\": \"96\" differs",
        ),
        (long("repeat,sdg", "L,e,s,1,-1\nL,e,s,1,0"), "is in row 2 too"),
        (long("sdg", "L,e,s,NA"), "has no grades"),
        (long("mark", "L,e,s,4"), "row 1: has no grades. They belong in a column named sdg"),
        (
            long("reference,test,sdg", "L,e,s,a.wav,b.wav,0"),
            "column \"reference\": there is no file",
        ),
        ("excerpt,system,sdg\ne,s,-1\ne,s,-2".into(), "add a column named listener"),
        (WIDE.replace("-1.8", "18"), "row 4, column \"L02\": \"18\" is out of range"),
        (WIDE.replace("L02", "L01"), "two columns are named L01"),
    ] {
        bench.refuses(table, words);
    }
}

#[test]
fn audio_that_a_table_names_is_added_with_the_grades_or_not_at_all() {
    let bench = Bench::new();
    bench.file("audio/harp.wav", noise(1, 1.0).to_wav());
    bench.file("audio/harp coded.wav", "no audio");
    let table = "listener,excerpt,system,reference,test,sdg\n\
                 L1,harp,a,audio\\harp.wav,audio\\harp coded.wav,-1\nL2,harp,a,,,-2\n";
    bench.refuses(table, "harp coded.wav");

    bench.file("audio/harp coded.wav", noise(1, 0.5).to_wav());
    assert_eq!(bench.accepts(table).counts.stimuli.new, 1);
    let study = bench.snapshot();
    let (_, stimulus) = study.grid.pair(&study.grid.items[0]).unwrap();
    assert_eq!(bench.study().store().load(stimulus).unwrap(), noise(1, 0.5));
    assert!(bench.accepts(table).counts.nothing_is_new());

    bench.file("audio/harp coded.wav", noise(1, 0.25).to_wav());
    bench.refuses(table.replace('L', "M"), "has grades");
}
