//! What the user says where a table leaves it open, and the refusals that ask for it.

use earwitness_exchange::{Options, sheet};
use progress::Progress;
use serde_json::json;
use study::SystemKind::{HiddenReference, LowAnchor, MidAnchor, Tested};
use study::{Ends, Method, Scale};

use crate::{Bench, check_noted};

const FORM: &str = include_str!("fixtures/form.csv");
const OWN: &str = "who,utt,model,naturalness\nA,gong,mp3,2\nA,gong,aac,4\nB,gong,mp3,3\n";

impl Bench {
    /// With options as a program passes them.
    pub fn told(options: serde_json::Value) -> Self {
        Self { options: serde_json::from_value(options).expect("sound options"), ..Self::new() }
    }

    #[track_caller]
    pub fn grades_of(&self, content: impl AsRef<[u8]>) -> Vec<String> {
        self.accepts(content);
        self.grades()
    }
}

#[test]
fn unknown_headings_are_refused_with_the_flags_that_read_them() {
    let flags = "--map listener=who --map excerpt=utt --map system=model --map grade=naturalness";
    Bench::new().refuses(
        OWN,
        &format!("\"model\", \"naturalness\". Say what they hold, for example: {flags}"),
    );
    let map =
        json!({ "listener": "who", "excerpt": "#2", "system": "Model", "grade": "naturalness" });
    let titled = format!("Pilot\n{}", OWN.replace(',', ";"));
    let grades = Bench::told(json!({ "map": map })).grades_of(titled);
    assert_eq!(grades, ["A/gong/aac 4", "A/gong/mp3 2", "B/gong/mp3 3"]);

    Bench::told(json!({ "map": { "grade": "mark" } }))
        .refuses(OWN, "has no column \"mark\". Its headings");
    Bench::told(json!({ "map": { "mark": "who" } })).refuses(OWN, "There is no role \"mark\"");
    Bench::new().refuses("who,excerpt,system,mos\nA,e,s,1\nB,e,s,2\n", "say --map listener=who");
    Bench::new()
        .refuses("listener,item,clip,system,mos\nA,e,f,s,1\n", "as with --map excerpt=item");
    Bench::new().refuses(FORM, "--heading-pattern '{excerpt}_{system}'");
}

#[test]
fn the_flags_to_try_can_be_typed_and_name_likely_columns() {
    let lab =
        "\"Per-file\navg\",Filename,\"Cond.-\nNr.\",1,2\n4.5,gong.wav,7,4,5\n2.5,bell.wav,8,2,3\n";
    Bench::new().refuses(lab, "for example: --map test=Filename --map 'system=Cond.- Nr.'");
    let map = json!({ "test": "Filename", "system": "Cond.- Nr." });
    assert_eq!(
        Bench::told(json!({ "map": map })).grades_of(lab),
        ["1/bell/8 2", "1/gong/7 4", "2/bell/8 3", "2/gong/7 5"]
    );

    // "sig" and "cond" stand inside the first two headings, and a year is no grade.
    let crowd = "MaxAssignments,TimeInSeconds,WorkerId,AnswerYear,Utterance,TtsModel,Answer\n\
                 9,60,A1,1984,gong,vits,4\n";
    Bench::new().refuses(
        crowd,
        "--map listener=WorkerId --map excerpt=Utterance --map system=TtsModel --map grade=Answer",
    );
    let mangled = "excerpt,system,mos\ne,a,2.5\ne,b,3375\ne,c,4\n";
    Bench::new().refuses(mangled, "dropped their decimal marks?");
}

#[test]
fn a_listener_whose_code_begins_like_a_statistic_is_read() {
    let table = "excerpt,system,S1,S2,CI01,Item SD,ci95\ne,s,4,5,2,1.5,3.8\n";
    let mut grades = Bench::new().grades_of(table);
    grades.sort();
    assert_eq!(grades, ["CI01/e/s 2", "S1/e/s 4", "S2/e/s 5"]);
}

#[test]
fn a_column_that_numbers_the_tests_does_not_name_systems() {
    let table = "test,item,score,voice,rater,rater_age\n7,e,2,low,A,31\n8,e,4,low,B,25\n";
    Bench::new().refuses(table, "has no column for the system");
    Bench::new().refuses(table, "for example: --map system=voice");
}

#[test]
fn the_top_of_a_refused_table_can_still_be_shown() {
    let bench = Bench::told(json!({ "map": { "excerpt": "utt" } }));
    let file = [bench.file("own.csv", OWN.replace("who", "subject"))];
    let top = sheet(&file, &bench.options, &Progress::default()).unwrap().unwrap();
    let roles: Vec<_> = top.columns.iter().map(|column| column.role.as_deref()).collect();
    assert_eq!(roles, [Some("listener"), Some("excerpt"), None, None]);
    assert_eq!(top.columns[2].cells, ["mp3", "aac", "mp3"]);
    assert_eq!(top.columns[2].values, ["mp3", "aac"]);
}

#[test]
fn a_sheet_of_a_workbook_can_be_chosen() {
    let rooms = include_bytes!("fixtures/rooms.xlsx");
    Bench::new().refuses(rooms, "both hold such a table; choose one, as with --sheet 'Dry room'");
    let hall = Bench::told(json!({ "sheet": "hall" }));
    check_noted(&hall.accepts(rooms), "\"Dry room\"");
    assert_eq!(hall.grades(), ["P1/gong/aac 5", "P1/gong/mp3 4"]);
    Bench::told(json!({ "sheet": "wet" }))
        .refuses(rooms, "has no sheet \"wet\", but \"Dry room\", \"Hall\"");
    hall.refuses(OWN, "None of the files is a workbook");
}

#[test]
fn two_experiments_in_one_table_are_not_averaged() {
    let table = "room,listener,excerpt,system,mos\ndry,A,e,s,1\ndry,A,f,s,2\nbig hall,A,e,s,4\nbig hall,A,f,s,5\n";
    Bench::new().refuses(table, "the column \"room\" tells such rows apart (\"dry\", \"big hall\"). Choose one, as with --where room=dry");
    assert_eq!(
        Bench::told(json!({ "only": { "room": ["Dry"] } })).grades_of(table),
        ["A/e/s 1", "A/f/s 2"]
    );
    assert_eq!(
        Bench::told(json!({ "except": { "room": ["dry"] } })).grades_of(table),
        ["A/e/s 4", "A/f/s 5"]
    );
    assert_eq!(Bench::told(json!({ "map": { "repeat": "room" } })).grades_of(table).len(), 4);
    Bench::told(json!({ "only": { "room": ["wet"] } }))
        .refuses(table, "No row has \"wet\" under \"room\", only \"dry\"");

    let numbered =
        "take,room,listener,excerpt,system,mos\n1,dry,A,e,s,1\n2,dry,A,e,s,2\n1,hall,A,e,s,4\n";
    Bench::told(json!({ "map": { "repeat": "take" } })).refuses(numbered, "--where room=dry");

    let repeats = "listener,excerpt,system,mos,time,ms\nA,e,s,1,9:00,812\nA,e,s,2,9:05,640\n";
    assert_eq!(Bench::with(repeats).grades().len(), 2);
}

#[test]
fn grades_stay_on_their_scale_through_an_export() {
    let table = |grades: [i32; 3]| {
        let rows = ["a", "b", "c"]
            .iter()
            .zip(grades)
            .map(|(system, grade)| format!("A,e,{system},{grade}\n"));
        format!("listener,excerpt,system,score\n{}", rows.collect::<String>())
    };
    Bench::new().refuses(
        table([1, 2, 7]),
        "runs from 1 to 5. If the listeners saw another, give it, such as --scale 1..7",
    );
    Bench::new().refuses(table([2, 6, 7]), "no grade is above 7, so the scale was hardly 0 to 100");
    Bench::new().refuses(table([1, 2, 5]).replace("score", "mushra"), "such as --scale 1..5");
    Bench::new().refuses("listener,excerpt,system,score\nA,e,s,0.4\n", "such as --scale 0..1");

    let mut bench = Bench::told(json!({ "scale": { "low": -3, "high": 3 } }));
    bench.refuses("listener,excerpt,system,correct\nA,e,s,1\n", "has no scale from -3 to 3");
    assert_eq!(bench.grades_of(table([-3, 0, 2])), ["A/e/a -3", "A/e/b 0", "A/e/c 2"]);
    bench.options.scale = Some(Ends { low: 1.0, high: 7.0 });
    bench.refuses(table([1, 2, 3]), "but those of the study or an earlier file run from -3 to 3");
    bench.options = Options::default();
    assert_eq!(bench.accepts(table([-1, -1, 3]).replace("A,", "B,")).counts.grades.new, 3);

    bench.export("set").unwrap();
    let copy = Bench::new();
    copy.import(&[bench.path("set")]).unwrap();
    let (study, scale) = (copy.snapshot(), Scale::Custom(Ends { low: -3.0, high: 3.0 }));
    assert_eq!((study.method, study.scale(), copy.grades()), (Method::Mos, scale, bench.grades()));
    assert!(
        std::fs::read_to_string(bench.path("set/DATASHEET.md"))
            .unwrap()
            .contains("from -3 (the worst) to 3")
    );
}

#[test]
fn a_row_for_each_listener() {
    let bench = Bench::told(json!({ "heading_pattern": "{excerpt}_{system}" }));
    let summary = bench.accepts(FORM);
    assert_eq!(summary.counts.listeners.new, 2);
    check_noted(&summary, "\"user_age\": not read");
    check_noted(&summary, "Taken as part of the header: 1 row (2)");
    let mut grades: Vec<_> =
        bench.grades().iter().map(|grade| grade.split_once('/').unwrap().1.to_owned()).collect();
    grades.sort();
    let of_gong =
        ["gong_solo/aac 4", "gong_solo/aac 5", "gong_solo/mp3_64 2", "gong_solo/mp3_64 3"];
    assert_eq!(grades, [&["bell/aac 4", "bell/aac 5", "bell/mp3_64 1"][..], &of_gong].concat());
    assert!(bench.accepts(FORM).counts.nothing_is_new());

    let twins = "e_a,e_b\n1,2\n1,2\n";
    assert_eq!(
        Bench::told(json!({ "heading_pattern": "{excerpt}_{system}" }))
            .accepts(twins)
            .counts
            .listeners
            .new,
        2
    );
    Bench::told(json!({ "heading_pattern": "{excerpt}{system}" }))
        .refuses(twins, "needs some text between");
}

#[test]
fn a_column_for_each_system() {
    let table = "subject,item,mp3,aac\nA,gong,30,70\n";
    Bench::new().refuses(table, "--heading-pattern '{system}'");
    let told = || Bench::told(json!({ "heading_pattern": "{system}" }));
    assert_eq!(told().grades_of(table), ["A/gong/aac 70", "A/gong/mp3 30"]);
    assert_eq!(told().accepts("item,mp3,aac\ngong,30.5,70\n").counts.means.new, 2);
    assert!(told().accepts("item,simulated,mp3,aac\ngong,yes,30.5,70\n").simulated);
}

#[test]
fn a_list_of_grades_in_each_cell() {
    let table = "excerpt,system,ratings,rater_ids\ne,s,\"[41.0, 32.5]\",\"['A', 'B']\"\n";
    Bench::new().refuses(table, "--map grade=ratings --map listener=rater_ids");
    let bench = Bench::told(json!({ "map": { "grade": "ratings", "listener": "rater_ids" } }));
    bench.refuses(table.replace(", 'B'", ""), "should list 2");
    assert_eq!(bench.grades_of(table), ["A/e/s 41", "B/e/s 32.5"]);
}

#[test]
fn items_named_by_their_files() {
    let without_audio = || Bench::told(json!({ "without_audio": true }));
    let pairs = ",listener,ref,deg,mos\n0,A,clean/gong.wav,coded/gong_mp3_64.wav,2\n\
                 1,A,clean/gong.wav,coded/gong_mp3_128.wav,4\n2,A,clean/bell.wav,coded/bell_mp3_64.wav,3\n";
    assert_eq!(
        without_audio().grades_of(pairs),
        ["A/bell/mp3_64 3", "A/gong/mp3_128 4", "A/gong/mp3_64 2"]
    );
    let folders = "listener,file,mos\nA,wav\\mp3\\gong.wav,2\nA,wav\\aac\\gong.wav,4\n";
    assert_eq!(Bench::with(folders).grades(), ["A/gong/aac 4", "A/gong/mp3 2"]);
    let flat = "listener,file,mos\nA,wav/mp3-gong.wav,2\nA,wav/aac-gong.wav,4\n";
    Bench::new().refuses(flat, "--pattern '{system}-{excerpt}'");
    let grades = Bench::told(json!({ "pattern": "{system}-{excerpt}" })).grades_of(flat);
    assert_eq!(grades, ["A/gong/aac 4", "A/gong/mp3 2"]);
}

#[test]
fn the_hidden_reference_and_the_anchors_by_any_name() {
    let table = |names: [&str; 3]| {
        let rows =
            names.iter().zip([100, 50, 20]).map(|(name, grade)| format!("A,e,{name},{grade}\n"));
        format!("listener,excerpt,system,mushra\nA,e,mp3,70\n{}", rows.collect::<String>())
    };
    let expected = |low: &str| {
        [&format!("A/e/{low} 20"), "A/e/anchor70 50", "A/e/mp3 70", "A/e/reference 100"]
            .map(String::from)
    };
    for (names, low) in [
        (["orig", "LP7", "lp35"], "anchor35"),
        (["GT", "Anchor A", "Anchor B"], "anchor"),
        (["ref", "anchor70", "Anchor"], "Anchor"),
    ] {
        let bench = Bench::new();
        check_noted(
            &bench.accepts(table(names)),
            &format!("\"{}\" was taken as the hidden reference", names[0]),
        );
        assert_eq!(bench.grades(), expected(low));
        let kinds = Vec::from_iter(bench.snapshot().grid.systems.iter().map(|system| system.kind));
        assert_eq!(kinds, [Tested, HiddenReference, MidAnchor, LowAnchor]);
        assert!(bench.accepts(table(names)).counts.nothing_is_new());
    }
    let own = table(["studio", "dull", "duller"]);
    let mut bench = Bench::new();
    check_noted(
        &bench.accepts(&own),
        "screening does nothing. If a system is one, name it, as with --reference studio",
    );
    bench.options.reference = Some("studio".into());
    bench.refuses(&own, "the study has it as a tested system");
    let told =
        |reference| Bench::told(json!({ "reference": reference, "anchors": ["dull", "duller"] }));
    assert_eq!(told("studio").grades_of(&own), expected("anchor"));
    told("stereo").refuses(&own, "no system named \"stereo\"");
    assert!(
        Bench::with(table(["reference", "original", "x"]))
            .grades()
            .contains(&"A/e/original 50".into())
    );
}

#[test]
fn whatever_is_not_read_is_named() {
    Bench::new().refuses(
        "excerpt,system,L1,,L3\ne,s,60,50,40\n",
        "column 4 holds values but has no heading",
    );
    let summary =
        Bench::new().accepts("Pilot\nlistener,excerpt,system,mos,,a,b,c\nA,e,s,4,x,1,1,1\n");
    check_noted(&summary, "column 5 without a heading: not read");
    check_noted(&summary, "Not read: 1 row (1) above the header");
    assert_eq!((summary.notes.len(), summary.brief_notes.len()), (5, 2));
    Bench::new()
        .refuses("excerpt,system,L1,#REF!,L3\ne,s,60,50,40\n", "the cell D1 holds the error value");
}

#[test]
fn too_many_grades_are_refused_before_they_are_kept() {
    let listeners: String = (0..5001).map(|number| format!(",L{number}")).collect();
    let rows: String =
        (0..1000).map(|number| format!("e{number},s{}\n", ",4".repeat(5001))).collect();
    Bench::new()
        .refuses(format!("excerpt,system{listeners}\n{rows}"), "more than 5 million values");
}
