//! DMOS and preferences, and audio without a reference.

use serde_json::json;
use study::{Method, SystemKind};

use crate::{Bench, check_noted, noise};

const CHOICES: &str = include_str!("fixtures/choices.csv");
const EXPECTED: [&str; 5] = [
    "L1/gong: old < new",
    "L1/gong: new = mid",
    "L1/bell: new > old",
    "L2/gong: old > new",
    "L2/bell: mid < old",
];

impl Bench {
    /// Each as `listener/excerpt: a > b`, in their order.
    fn choices(&self) -> Vec<String> {
        let study = self.snapshot();
        let describe = |one: &study::Preference| {
            let [a, b] = one.items.map(|item| &study.grid.items[item]);
            let sign = one.winner.map_or('=', |side| ['>', '<'][side]);
            let (code, excerpt) =
                (&study.listeners[one.listener].code, &study.grid.excerpt_of(a).name);
            let [a, b] = [a, b].map(|item| &study.grid.system_of(item).name);
            format!("{code}/{excerpt}: {a} {sign} {b}")
        };
        study.preferences().iter().map(describe).collect()
    }
}

#[test]
fn a_row_for_each_trial_names_a_side_or_a_system() {
    let bench = Bench::new();
    let summary = bench.accepts(CHOICES);
    check_noted(&summary, "Left out 1 row without a grade");
    assert_eq!((summary.method, summary.counts.grades.new), (Method::Preference, 5));
    assert_eq!(bench.choices(), EXPECTED);

    let turned = "listener,excerpt,winner,loser\nL1,gong,new,old\nL1,gong,old,mid\n";
    let counts = bench.accepts(turned).counts.grades;
    assert_eq!((counts.known, counts.new), (1, 1));
    assert_eq!(bench.choices()[5], "L1/gong: old > mid");

    let map = json!({ "listener": "who", "system_a": "x", "system_b": "y", "preferred": "pick" });
    let own = Bench::told(json!({ "map": map }));
    own.accepts("who,clip,x,y,pick\nL1,gong,old,new,second\n");
    assert_eq!(own.choices(), EXPECTED[..1]);
}

#[test]
fn a_choice_that_is_unclear_is_refused() {
    let (bench, header) = (Bench::new(), "listener,excerpt,system_a,system_b,preferred\n");
    bench.refuses(format!("{header}L1,gong,old,new,1\n"), "is none of A, B, neither");
    bench.refuses(format!("{header}L1,gong,old,old,A\n"), "is on both sides");
    bench.refuses(format!("{header}L1,gong,B,A,A\n"), "could name a side or a system");
    bench.refuses("excerpt,winner,loser\ngong,old,new\n", "need a column named listener");
    Bench::told(json!({ "systems": { "old": "new" } })).refuses(CHOICES, "a system with itself");
    Bench::told(json!({ "method": "preference" }))
        .refuses("excerpt,system,L1,L2\ngong,old,1,0\n", "which two systems were compared");
    bench
        .refuses("excerpt,system,chosen,against\ngong,old,1,new\n", "need a column named listener");
    Bench::told(json!({ "method": "preference" }))
        .refuses("listener,excerpt,x,y,pick\nL1,gong,old,new,A\n", "--map system_a=HEADING");
    Bench::with(crate::LONG).refuses(CHOICES, "is of a Preference test");
}

#[test]
fn the_exported_table_of_preferences_reads_by_itself_in_any_order() {
    let original = Bench::with(CHOICES);
    original.export("set").unwrap();
    let table = std::fs::read_to_string(original.path("set/grades.csv")).unwrap();
    assert_eq!(Bench::with(&table).choices(), EXPECTED);

    let mut lines = Vec::from_iter(table.lines());
    lines[1..].sort_by_key(|line| line.split(',').nth(2));
    assert!(original.accepts(lines.join("\n")).counts.nothing_is_new());
    Bench::new().refuses(lines[..lines.len() - 1].join("\n"), "is only half of a trial");
    let both_won = "listener,excerpt,system,chosen\nL1,gong,old,1\nL1,gong,new,1\n";
    Bench::new().refuses(both_won, "is not the other half of the trial in row 2");

    original.file("set/grades.csv", lines.join("\n"));
    let error = Bench::new().import(&[original.path("set")]).unwrap_err();
    assert!(error.to_string().contains("the other half of its trial"), "{error}");
}

#[test]
fn other_programs_preferences_keep_their_sides() {
    let choices = |content: &str, options| {
        let bench = Bench::told(options);
        bench.accepts(content);
        bench.choices()
    };
    let named = || json!({ "listener": "L1" });
    let beaqlejs = r#"[{"TestID":"gong","PresentationOrder":"A=B, B=A","Preference":"A"},
        {"TestID":"bell","PresentationOrder":"A=A, B=B","Preference":"A"},
        {"TestID":"tuba","PresentationOrder":"A=A, B=B"},{"UserName":""}]"#;
    assert_eq!(choices(beaqlejs, named()), ["L1/gong: B > A", "L1/bell: A > B"]);

    let netflix = "<AB_Forced_Choice><info subjectName='L1'/><trials>\
        <trial trialName='gong'><testFile fileName='gong_opus_32.wav' score='0'/>\
        <testFile fileName='gong_opus_64.wav' score='1'/></trial>\
        <trial trialName='gong'><testFile fileName='gong_aac_48.wav' score='1.0'/>\
        <testFile fileName='gong_opus_32.wav' score='0.0'/></trial></trials></AB_Forced_Choice>";
    assert_eq!(
        choices(netflix, named()),
        ["L1/gong: opus_32 < opus_64", "L1/gong: aac_48 > opus_32"]
    );

    let waet = "<waetresult key='k'><waet><setup interface='AB'/></waet><page ref='gong' state='complete'>\
        <audioelement ref='gong-old'><value>0</value></audioelement>\
        <audioelement ref='gong-new'><value>1</value></audioelement></page></waetresult>";
    assert_eq!(choices(waet, named()), EXPECTED[..1]);

    let webmushra = "session_test_id,listener,trial_id,choice_reference,choice_non_reference,choice_answer,choice_time,choice_comment\n\
        t,L1,gong,reference,new,correct,900,\nt,L1,bell,reference,new,incorrect,800,\n\
        t,L2,gong,reference,new,undecided,700,\nt,L2,bell,reference,new,unknown,600,\n";
    assert_eq!(
        choices(webmushra, json!({ "method": "preference" })),
        ["L1/gong: reference > new", "L1/bell: reference < new", "L2/gong: reference = new"]
    );
    assert_eq!(Bench::with(webmushra).snapshot().method, Method::Abx);
}

#[test]
fn degradation_ratings_are_known_by_their_heading_or_their_study() {
    let bench = Bench::with("listener,excerpt,system,dmos\nL1,gong,mp3,Slightly annoying\n");
    bench.accepts("listener,excerpt,system,rating\nL2,gong,mp3,4\n");
    assert_eq!(bench.snapshot().method, Method::Dmos);
    assert_eq!(bench.grades(), ["L1/gong/mp3 3", "L2/gong/mp3 4"]);
    let likert = Bench::told(json!({ "method": "dmos" }));
    assert_eq!(likert.accepts(include_str!("fixtures/lms.csv")).method, Method::Dmos);

    let beside = Bench::with("listener,excerpt,system,mos,dmos,chosen\nL1,gong,mp3,2,4,A\n");
    assert_eq!(beside.grades(), ["L1/gong/mp3 2"]);
    assert_eq!(beside.accepts("excerpt,system,dmos\ngong,mp3,3.25\n").counts.scores.new, 1);
}

#[test]
fn opinion_scores_bring_their_audio_without_a_reference() {
    let table = "listener,excerpt,system,test,mos\nL1,gong,tts,a.wav,3\nL1,gong,gt,b.wav,5\n";
    let absent = Bench::new();
    check_noted(&absent.accepts(table), "not all its files are there");

    let bench = Bench::told(json!({ "reference": "gt" }));
    for (name, seed) in [("a.wav", 1), ("b.wav", 2)] {
        bench.file(name, noise(seed, 0.5).to_wav());
    }
    assert_eq!(bench.accepts(table).counts.stimuli.new, 2);
    let grid = bench.snapshot().grid;
    assert!(grid.items.iter().all(|item| item.stimulus.is_some()));
    assert_eq!(grid.systems[1].kind, SystemKind::HiddenReference);

    bench.export("set").unwrap();
    let copy = Bench::new();
    copy.import(&[bench.path("set")]).unwrap();
    assert_eq!(copy.snapshot().grid, grid);

    let configuration =
        "pages:\n- type: likert_multi_stimulus\n  id: gong\n  stimuli: {tts: a.wav, lost: c.wav}\n";
    let likert = Bench::new();
    likert.file("a.wav", noise(1, 0.5).to_wav());
    let summary = likert.accepts(configuration);
    assert_eq!((summary.counts.items.new, summary.counts.stimuli.new), (2, 1));
}
