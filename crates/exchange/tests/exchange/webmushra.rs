use serde_json::json;
use study::{Ends, Method, Scale};

use crate::{Bench, check_noted, noise};

const BS1116: &str = include_str!("fixtures/bs1116.csv");
const MUSHRA: &str = include_str!("fixtures/mushra.csv");
const LIKERT: &str = include_str!("fixtures/lms.csv");
const PAIRED: &str = include_str!("fixtures/paired_comparison.csv");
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
    bench.refuses("pages:\n- type: mushra\n", "row 2: the page has no id");
    bench.refuses(format!("pages:\n{}type: a", "- ".repeat(10_000)), "nested too deeply");
    bench.refuses(format!("type: a\npages: [{}]", "1,".repeat(250_000)), "commas and brackets");
    let doubling: String =
        (0..40).map(|n| format!("k{}: &a{0}\n- *a{n}\n- *a{n}\n", n + 1)).collect();
    bench.refuses(format!("type: &a0 x\n{doubling}pages: *a40"), "repeats too much");
}

#[test]
fn paired_comparisons_are_abx_trials() {
    let bench = Bench::told(json!({ "map": { "listener": "seat" } }));
    let summary = bench.accepts(PAIRED);
    check_noted(&summary, "Left out 2 rows");
    check_noted(&summary, "taken as repeats of one excerpt");
    assert_eq!(summary.method, Method::Abx);
    let retyped = Bench::new().accepts(PAIRED.replacen("pilot", "Pilot", 1));
    assert_eq!(retyped.counts.listeners.new, 2);
    assert_eq!(bench.grades(), ["0/gong/mp3 0", "0/gong/mp3 1", "0/gong/mp3 1", "1/gong/mp3 1"]);
    assert_eq!(Bench::new().accepts(PAIRED.replace("gong", "item")).counts.excerpts.new, 3);
    assert_eq!(
        Bench::told(json!({ "map": { "excerpt": "trial_id" } }))
            .accepts(PAIRED)
            .counts
            .excerpts
            .new,
        3
    );
}

#[test]
fn likert_ratings_are_opinion_scores_on_the_scale_of_their_configuration() {
    let bench = Bench::with(LIKERT);
    assert_eq!(bench.snapshot().scale(), Scale::Mos);
    assert_eq!(bench.grades(), ["L1/gong/aac 5", "L1/gong/mp3 2", "L2/gong/aac 4"]);

    let words = LIKERT.replace(" 2 ", "none").replace(" 4 ", "a bit").replace(" 5 ", "much");
    let bench = Bench::new();
    bench.refuses(&words, "Import the configuration with it");
    let configuration = "pages:\n- type: likert_multi_stimulus\n  id: gong\n  stimuli: {mp3: a.wav, aac: b.wav}\n  \
                         response: [{value: none}, {value: a bit}, {value: much}]\n";
    bench.import(&[bench.file("lms.csv", words), bench.file("a.yaml", configuration)]).unwrap();
    assert_eq!(bench.snapshot().scale(), Scale::Custom(Ends { low: 1.0, high: 3.0 }));
    assert_eq!(bench.grades(), ["L1/gong/aac 3", "L1/gong/mp3 1", "L2/gong/aac 2"]);

    let two = "session_test_id,trial_id,stimuli_rating1,stimuli_rating2,stimuli,rating_time\nt,gong,1,4,mp3,900\n";
    Bench::new().refuses(two, "--map grade=stimuli_rating1");
    assert!(
        Bench::told(json!({ "map": { "grade": "stimuli_rating2" } })).grades_of(two)[0]
            .ends_with("/gong/mp3 4")
    );
}

#[test]
fn keys_are_read_as_webmushra_reads_them_and_named_after_their_audio_where_they_change() {
    let page = |id: &str, stimuli: &str| {
        format!("- {{type: mushra, id: {id}, reference: {id}.wav, stimuli: {{{stimuli}}}}}\n")
    };
    let import = |pages: String, rows: &str| {
        let bench = Bench::told(json!({ "without_audio": true, "listener": "L" }));
        let results = format!("trial_id,rating_stimulus,rating_score\n{rows}");
        let files =
            [bench.file("a.yaml", format!("pages:\n{pages}")), bench.file("mushra.csv", results)];
        (bench.import(&files).unwrap().counts.systems.new, bench.grades())
    };
    let zeros =
        import(page("a", "096: x.wav, 08: y.wav, 0128: z.wav"), "a,6,90\na,0,20\na,10,70\n");
    assert_eq!(zeros.0, 3);
    let swapped =
        page("a", "C1: mp3/a.wav, C2: aac/a.wav") + &page("b", "C1: aac/b.wav, C2: mp3/b.wav");
    let (systems, grades) = import(swapped, "a,C1,30\na,C2,80\nb,C1,90\nb,C2,40\n");
    assert_eq!(
        (systems, grades.join(" ")),
        (2, "L/a/aac 80 L/a/mp3 30 L/b/aac 90 L/b/mp3 40".into())
    );
}

#[test]
fn a_configuration_gives_what_it_can_and_lists_the_rest() {
    let bench = Bench::new();
    bench.file("a.wav", noise(1, 1.0).to_wav());
    bench.file("a_quiet.wav", noise(1, 0.5).to_wav());
    let summary = bench.accepts(
        "pages:\n- {type: bs1116, id: a, reference: a.wav, stimuli: {quiet: a_quiet.wav, lost: a_lost.wav}}\n\
         - {type: bs1116, id: b, reference: b.wav, stimuli: {quiet: a_quiet.wav}}\n- {type: bs1116, id: c}\n",
    );
    for words in [
        "a_lost.wav: not found",
        "b.wav: not found",
        "row 4: left out, since the page has no stimuli",
    ] {
        check_noted(&summary, words);
    }
    assert_eq!((summary.counts.items.new, summary.counts.stimuli.new), (1, 1));
}
