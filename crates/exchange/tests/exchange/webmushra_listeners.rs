//! Who is who in webMUSHRA's results.

use serde_json::json;
use study::{Answer, ImportedGrade, Method, Study};

use crate::{Bench, check_noted};

/// `mushra.csv` with the questionnaire's `headings`. Each run has its answers and a letter for each
/// of its pages.
fn results(headings: &str, runs: &[(&str, &str)]) -> String {
    let pages =
        runs.iter().flat_map(|(answers, pages)| pages.chars().map(move |page| (answers, page)));
    let rows = pages.zip(20..).map(|((answers, page), n)| {
        format!("t,{answers},{page},mp3,{n},{n}00,\nt,{answers},{page},reference,100,{n}00,\n")
    });
    let fixed = "trial_id,rating_stimulus,rating_score,rating_time,rating_comment";
    format!("session_test_id,{headings},{fixed}\n{}", rows.collect::<String>())
}

/// Each listener's pages, in the file's order.
fn pages(bench: &Bench) -> Vec<String> {
    let study = bench.snapshot();
    let mut listeners: Vec<(usize, String)> = Vec::new();
    for grade in study.grades.iter().filter(|grade| grade.value < 100.0) {
        let at =
            listeners.iter().position(|(one, _)| *one == grade.listener).unwrap_or_else(|| {
                listeners.push((grade.listener, String::new()));
                listeners.len() - 1
            });
        listeners[at].1 += &study.grid.excerpt_of(&study.grid.items[grade.item]).name;
    }
    listeners.into_iter().map(|(_, pages)| pages).collect()
}

fn codes(bench: &Bench) -> Vec<String> {
    bench.snapshot().listeners.into_iter().map(|listener| listener.code).collect()
}

#[test]
fn listeners_are_guessed_from_the_pages_where_nothing_names_them() {
    let cases: [(&[(&str, &str)], &str); 4] = [
        (
            &[("x", "abcd"), ("x", "badc"), ("x", "ab"), ("x", "abcd")],
            "wherever an item came again",
        ),
        (
            &[("x", "abc"), ("y", "dea"), ("x", "cfb"), ("x", "eda")],
            "another reading, with 3 listeners",
        ),
        (&[("x", "bac"), ("x", "dab"), ("x", "cdb"), ("y", "acd")], "after every 3 pages"),
        (&[("B1", "aab"), ("B2", "aba"), ("B3", "aab")], "(--map listener=badge)"),
    ];
    for (runs, words) in cases {
        let bench = Bench::new();
        check_noted(&bench.accepts(results("badge", runs)), words);
        assert_eq!(pages(&bench), Vec::from_iter(runs.iter().map(|run| run.1)));
    }
    let bench = Bench::told(json!({ "map": { "listener": "badge" } }));
    bench.accepts(results("badge", &[("B1", "aa"), ("0", "a")]));
    assert_eq!(codes(&bench), ["0", "B1"]);
}

#[test]
fn a_code_neither_betrays_a_name_nor_joins_namesakes() {
    // The last two have one FNV-1a hash.
    let people = ["Anna,,1", "anna,,2", "A,eaxswr@example.org,3", "A,sefukl@example.org,4"];
    let again = [("A,Eaxswr@example.org,5", "b")];
    let runs = Vec::from_iter(people.iter().map(|person| (*person, "a")).chain(again));
    let file = results("name,email,session_uuid", &runs);
    let (one, other) = (Bench::with(&file), Bench::with(&file));
    assert_eq!(pages(&one), ["a", "a", "ab", "a"]);
    let in_both = codes(&one).into_iter().filter(|code| codes(&other).contains(code));
    assert_eq!(in_both.count(), 2, "only the codes that are made of a run's id");
    assert!(one.accepts(&file).counts.nothing_is_new());

    one.export("set").unwrap();
    let key = one.study().code_key().unwrap();
    for name in ["grades.csv", "dataset.json", "DATASHEET.md"] {
        let text = std::fs::read_to_string(one.path("set").join(name)).unwrap();
        assert!(!text.contains(&key) && !text.contains("example.org"));
    }
}

#[test]
fn a_study_of_the_first_release_knows_its_listeners_again() {
    let bench = Bench::new();
    let mut study = Study::create(&bench.path("study"), Method::Mushra).unwrap();
    let fill = |writer: &study::Writer| {
        // What that release made of ada@example.org.
        let listener = writer.listener("W-de05bdfd", false)?;
        let item = |system| writer.item(writer.excerpt("a")?, writer.system(system, None, None)?);
        let grades = [(item("mp3")?, 20.0), (item("reference")?, 100.0)];
        writer.import_trial(
            listener,
            &grades.map(|(id, grade)| (id, ImportedGrade::Value(grade))),
            &Answer::default(),
        )
    };
    study.write(fill).unwrap();
    assert!(bench.accepts(results("email", &[("Ada@example.org", "a")])).counts.nothing_is_new());
    bench.accepts(results("email", &[("ada@example.org", "ab"), ("ben@example.org", "a")]));
    assert_eq!(pages(&bench), ["ab", "a"]);
    assert_eq!(bench.export("set").unwrap().guessable_codes, 1);
}

#[test]
fn columns_that_were_moved_removed_or_added() {
    for table in [
        "trial_id,rating_stimulus,rating_score,rating_time,rating_comment,session_uuid\na,mp3,30,900,,1\na,mp3,40,800,,2\n",
        "session_test_id,email,trial_id,rating_stimulus,rating_time,rating_score\nt,a@b.c,a,mp3,900,30\nt,d@e.f,a,mp3,800,40\n",
        ",session_test_id,trial_id,rating_stimulus,rating_score\n0,t,a,mp3,30\n1,t,a,aac,100\n2,t,a,mp3,40\n",
    ] {
        assert_eq!(pages(&Bench::with(table)), ["a", "a"], "{table}");
    }
    let rooms = results("room,listener", &[("dry,L1", "ab"), ("hall,L1", "ab")]);
    Bench::new().refuses(&rooms, "--where room=dry");
    assert_eq!(
        Bench::told(json!({ "only": { "room": ["hall"] } })).grades_of(rooms)[0],
        "L1/a/mp3 22"
    );
}
