use study::Method;

use crate::{Bench, check_noted, noise};

const BS1116: &str = include_str!("fixtures/bs1116.csv");
const MUSHRA: &str = include_str!("fixtures/mushra.csv");
const CONFIGURATION: &str = include_str!("fixtures/webmushra.yaml");

/// Each listener's grades in the file's order.
fn by_listener(bench: &Bench) -> Vec<Vec<f64>> {
    let grades = bench.snapshot().grades;
    let runs = grades.chunk_by(|one, next| one.listener == next.listener);
    runs.map(|run| run.iter().map(|grade| grade.value).collect()).collect()
}

#[test]
fn a_new_listener_begins_where_an_item_comes_again() {
    let bench = Bench::with(BS1116.lines().take(3).collect::<Vec<_>>().join("\n"));
    let summary = bench.accepts(BS1116);
    check_noted(&summary, "which gives 2 listeners");
    assert_eq!((summary.counts.grades.known, summary.counts.grades.new), (2, 2));
    assert_eq!(by_listener(&bench), [[-2.55, 0.3], [-0.75, -2.0]]);
    assert!(bench.accepts(BS1116.replace(',', ";").replace('.', ",")).counts.nothing_is_new());
}

#[test]
fn rearranging_in_a_spreadsheet_changes_no_listener() {
    let bench = Bench::with(BS1116);
    let reversed = |line: &str| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n";
    assert!(
        bench.accepts(BS1116.lines().map(reversed).collect::<String>()).counts.nothing_is_new()
    );
    assert!(bench.accepts(BS1116.replace("30110", "\"30,110\"")).counts.nothing_is_new());
    assert!(bench.accepts(BS1116.replacen("Pilot 2", "Pilot\u{a0}2", 1)).counts.nothing_is_new());
}

#[test]
fn the_questionnaire_names_listeners_and_may_change_on_the_way() {
    let with_codes = BS1116.replace("_id,trial", "_id,listener,trial").replace("2\",", "2\",L5,");
    let bench =
        Bench::with(format!("{with_codes}\"Pilot 2\",L6,34,flûte,reference,mp3,5,1,9000,\n"));
    assert_eq!(by_listener(&bench), [vec![-2.55, 0.3, -0.75, -2.0], vec![-4.0]]);
    assert_eq!(bench.snapshot().listeners[0].code, "L5");
}

#[test]
fn mushra_results_keep_addresses_out_of_the_study() {
    let bench = Bench::with(MUSHRA);
    assert_eq!(by_listener(&bench), [[21.0, 100.0, 77.0], [62.0, 96.0, 8.0]]);
    let study = bench.snapshot();
    assert_eq!((study.method, study.trials.len()), (Method::Mushra, 2));
    assert!(!format!("{study:?}").contains("example.org"));
}

#[test]
fn a_configuration_becomes_a_study() {
    let bench = Bench::new();
    let configuration = [bench.file("configs/pilot.yaml", CONFIGURATION)];
    let missing = bench.import(&configuration).unwrap_err().to_string();
    assert!(missing.contains("row 16: there is no file configs/audio/flute.wav"), "{missing}");

    bench.file("configs/audio/flute.wav", noise(1, 1.0).to_wav());
    bench.file("configs/audio/flute_quiet.wav", noise(1, 0.5).to_wav());
    let summary = bench.import(&configuration).unwrap();
    check_noted(&summary, "Not carried over: 2 pages of the type \"finish\", \"generic\"");
    check_noted(&summary, "Settings not carried over: bufferSize, content");
    let study = bench.snapshot();
    assert_eq!(
        (study.method, study.design.title.as_str()),
        (Method::Mushra, "Pilot: low bitrates")
    );
    let grid = &study.grid;
    let systems_of = |excerpt: &str| {
        let items = grid.items.iter().filter(|item| grid.excerpt_of(item).name == excerpt);
        let with_audio = items.filter(|item| item.stimulus.is_some());
        let mut systems: Vec<_> = with_audio.map(|item| &*grid.system_of(item).name).collect();
        systems.sort();
        systems.join(" ")
    };
    assert_eq!(systems_of("flûte"), "52 anchor35 anchor70 quiet reference");
    assert_eq!(systems_of("7"), "anchor35 anchor70 quiet reference");
    assert!(bench.import(&configuration).unwrap().counts.nothing_is_new());
}

#[test]
fn a_configuration_with_both_methods_gives_the_one_asked_for() {
    let mut bench = Bench::new();
    bench.options.without_audio = true;
    bench.options.method = Some(Method::Bs1116);
    let summary = bench.accepts(
        "shared: &page\n  type: bs1116\n  reference: r.wav\n  stimuli:\n    a: a.wav\n\
         pages:\n- <<: *page\n  id: harp\n- {type: mushra, id: x}\n- {type: mushra, id: y}\n",
    );
    check_noted(&summary, "A study has one method");
    assert_eq!(bench.snapshot().grid.excerpts[0].name, "harp");
}

#[test]
fn faulty_configurations() {
    let mut bench = Bench::new();
    bench.options.without_audio = true;
    bench.refuses(
        CONFIGURATION.replace("    name: W", "\tname: W"),
        "row 7: is indented with a tab",
    );
    bench
        .refuses(CONFIGURATION.replace("type: mushra", "type: spatial"), "has no page of the type");
    bench.refuses(CONFIGURATION.replace("      id: 007\n", ""), "row 23: the page has no id");
    bench.refuses(format!("pages:\n{}type: a", "- ".repeat(10_000)), "nested too deeply");
    let doubling: String =
        (0..40).map(|n| format!("k{}: &a{0}\n- *a{n}\n- *a{n}\n", n + 1)).collect();
    bench.refuses(format!("type: &a0 x\n{doubling}pages: *a40"), "repeats too much");
}
