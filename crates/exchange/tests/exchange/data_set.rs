//! The exported data set, and the way back from it.

use std::collections::BTreeSet;
use std::fs;

use earwitness_exchange::{Error, ExportOptions, Exported, Part, export, frame};
use progress::Progress;
use study::{Method, Preparation, Profile, Study};

use crate::{Bench, LONG, noise};

impl Bench {
    pub fn export(&self, name: &str) -> Result<Exported, Error> {
        export(&mut self.study(), &self.path(name), ExportOptions::default(), &Progress::default())
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("the file was exported")
    }

    /// The cells of one column, read by the `csv` crate alone.
    fn column(&self, file: &str, heading: &str) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path(file)).expect("the table was exported");
        let at = reader.headers().expect("a header").iter().position(|name| name == heading);
        let at = at.expect("the column is there");
        reader.records().map(|row| row.expect("rows are of one width")[at].to_owned()).collect()
    }
}

/// A study with an item for each name, which is its excerpt's and its system's.
fn with_audio(names: &[&str]) -> Result<Bench, study::Error> {
    let bench = Bench::new();
    let mut study = Study::create(&bench.path("study"), Method::Bs1116)?;
    let (reference, test) =
        (study.store().put(&noise(1, 1.0))?, study.store().put(&noise(1, 0.5))?);
    study.write(|writer| {
        names.iter().try_for_each(|name| {
            let excerpt = writer.excerpt(name)?;
            writer.set_reference(excerpt, &reference, None, 0)?;
            let item = writer.item(excerpt, writer.system(name, None, None)?)?;
            writer.set_stimulus(item, &test, &Preparation::default())
        })
    })?;
    Ok(bench)
}

#[test]
fn a_row_for_each_grade_and_for_each_item() {
    let bench = Bench::with(LONG);
    bench.accepts(include_str!("fixtures/scores.csv"));
    let options = ExportOptions { no_screening: true, ..ExportOptions::default() };
    export(&mut bench.study(), &bench.path("set"), options, &Progress::default()).unwrap();
    assert_eq!(
        bench.column("set/grades.csv", "sdg"),
        ["-2.5", "0.3", "-1.2", "0", "-3", "-0.4", "-1.8"]
    );
    assert_eq!(bench.column("set/items.csv", "n"), ["2", "2", "2", "1"]);
    assert_eq!(bench.column("set/items.csv", "mean")[0], "-2.75");
    assert_eq!(bench.column("set/items.csv", "SNR"), ["11.5", "", "-2.25", ""]);
    // t(0.975, 1) = 12.7062, and the standard error of −2.5 and −3 is 0.25.
    let ci95 = bench.column("set/items.csv", "ci95");
    testkit::assert_close(ci95[0].parse().unwrap(), 12.7062 * 0.25, 1e-4);
    assert_eq!(ci95[3], "");
    assert!(bench.column("set/items.csv", "undefined")[3].starts_with("ci95: "));
}

#[test]
fn missing_scores_are_computed_and_any_name_gets_a_safe_file_of_its_own() {
    let long = "é".repeat(300);
    let names = ["../up", "a/b", "A\\B", "a:b", "CON", "reference", "=1+1", "-rf", "…", &long];
    let bench = with_audio(&names).unwrap();
    assert_eq!(bench.export("set").unwrap().audio_files, 2 * names.len());

    let paths = ["reference", "test"].map(|column| bench.column("set/items.csv", column));
    let expected = ["up", "a_b", "A_B_2", "a_b_3", "CON_", "reference", "1_1", "rf", "unnamed"];
    for (path, folder) in paths[0].iter().zip(expected) {
        assert_eq!(*path, format!("audio/{folder}/reference.wav"));
    }
    let distinct: BTreeSet<_> = paths.iter().flatten().map(|path| path.to_lowercase()).collect();
    assert_eq!(distinct.len(), 2 * names.len());
    for path in &paths[1] {
        assert_eq!(fs::read(bench.path("set").join(path)).unwrap(), noise(1, 0.5).to_wav());
    }
    assert_eq!(bench.column("set/items.csv", "excerpt")[6], "'=1+1");
    for score in ["odg", "fqi", "i1", "i2", "BandwidthRefB", "RelDistFramesB"] {
        let stored = bench.snapshot().scores[0].computed[score].clone();
        assert_eq!(bench.column("set/items.csv", score)[0].parse().ok(), stored.ok(), "{score}");
    }
}

#[test]
fn the_tables_in_memory_keep_their_types_and_name_the_stored_audio() {
    let first = |bench: &Bench, part, column: &str| {
        let table = frame(&mut bench.study(), part, Default::default(), &Progress::default());
        let table = table.unwrap();
        table.rows[0][table.columns.iter().position(|name| name == column).unwrap()].clone()
    };
    let bench = Bench::with("listener,excerpt,system,sdg\nL1,=harp,007,-1.5\n");
    let cells = ["excerpt", "system", "sdg", "repeat", "simulated", "group"]
        .map(|column| first(&bench, Part::Grades, column));
    assert_eq!(serde_json::json!(cells), serde_json::json!(["=harp", "007", -1.5, 1, false, null]));
    let bench = with_audio(&["harp"]).unwrap();
    let path = first(&bench, Part::Items, "test");
    assert_eq!(fs::read(path.as_str().unwrap()).unwrap(), noise(1, 0.5).to_wav());
}

#[test]
fn notes_and_comments_stay_behind() {
    let bench = Bench::with(include_str!("fixtures/abchr.txt"));
    let profile = Profile { notes: "Ada from accounts".into(), ..Profile::default() };
    bench
        .study()
        .write(|writer| writer.set_profile(writer.listener("L07", false)?, &profile))
        .unwrap();
    bench.export("set").unwrap();
    for file in fs::read_dir(bench.path("set")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        assert!(!text.contains("Ada from") && !text.contains("watery"), "{text}");
    }
}

#[test]
fn replies_are_exported_as_text_and_links_are_not() {
    let bench = Bench::with("listener,excerpt,system,sdg\nL1,harp,mp3,-1\n");
    let intake =
        study::Intake { replies: vec![("Age?".into(), "=1+1".into())], ..Default::default() };
    let invite = |writer: &study::Writer| {
        writer.add_intake(writer.listener("L1", false)?, &intake)?;
        writer.invite("L1")
    };
    let link = bench.study().write(invite).unwrap();
    bench.export("out").unwrap();

    assert!(bench.text("out/replies.csv").contains("L1,Age?,'=1+1"));
    for file in fs::read_dir(bench.path("out")).unwrap().flatten() {
        assert!(!fs::read_to_string(file.path()).unwrap_or_default().contains(&link.path[2..]));
    }
}

#[test]
fn simulated_grades_stay_marked_even_in_a_table_taken_out_of_its_folder() {
    let bench = Bench::with("listener,simulated,excerpt,system,sdg\nS1,yes,harp,a,-1\n");
    assert!(bench.export("set").unwrap().simulated);
    assert!(bench.text("set/DATASHEET.md").contains("holds simulated grades"));
    for table in ["set/grades.csv", "set/items.csv"] {
        assert!(Bench::with(bench.text(table)).snapshot().simulated(), "{table}");
    }
}

#[test]
fn its_tables_stand_for_the_whole_data_set() {
    let bench = Bench::with(LONG);
    bench.export("set").unwrap();
    let copy = Bench::new();
    copy.import(&[bench.path("set/items.csv"), bench.path("set/grades.csv")]).unwrap();
    assert_eq!(copy.grades(), bench.grades());
    assert!(bench.import(&[bench.path("set")]).unwrap().counts.nothing_is_new());
}

#[test]
fn nothing_is_overwritten_and_a_failure_leaves_nothing() {
    let bench = with_audio(&["harp"]).unwrap();
    bench.file("used/notes.txt", "mine");
    assert!(bench.export("used").unwrap_err().to_string().contains("is not an empty folder"));
    assert_eq!(fs::read_dir(bench.path("used")).unwrap().count(), 1);

    bench.export("first").unwrap();
    let cancelled = Progress::default();
    cancelled.cancel();
    let options = ExportOptions::default();
    assert!(export(&mut bench.study(), &bench.path("new/set"), options, &cancelled).is_err());
    assert!(!bench.path("new").exists());

    let stimulus = bench.snapshot().grid.items[0].stimulus.clone().unwrap();
    fs::write(bench.study().store().path(&stimulus), "altered").unwrap();
    fs::create_dir(bench.path("empty")).unwrap();
    assert!(bench.export("empty").unwrap_err().to_string().contains("has been altered"));
    assert_eq!(fs::read_dir(bench.path("empty")).unwrap().count(), 0);
}

#[test]
fn of_several_exports_to_one_folder_one_is_whole_and_the_others_are_refused() {
    let bench = with_audio(&["harp", "oboe", "gong"]).unwrap();
    bench.export("first").unwrap();
    for round in 0..4 {
        let name = format!("set {round}");
        let outcomes = std::thread::scope(|scope| {
            let exports = [(); 3].map(|()| scope.spawn(|| bench.export(&name)));
            exports.map(|export| export.join().unwrap())
        });
        let refusals: Vec<_> = outcomes.iter().filter_map(|one| one.as_ref().err()).collect();
        assert_eq!(refusals.len(), 2, "{refusals:?}");
        assert!(refusals.iter().all(|error| matches!(error, Error::Refused(_))), "{refusals:?}");
        assert_eq!(fs::read_dir(bench.path(&name)).unwrap().count(), 5);
        assert_eq!(Bench::new().import(&[bench.path(&name)]).unwrap().counts.stimuli.new, 3);
    }
}

#[test]
fn a_data_set_that_was_altered_or_is_too_new_is_refused() {
    let bench = with_audio(&["harp"]).unwrap();
    bench.export("set").unwrap();
    let copy = Bench::new();
    let refusal = || copy.import(&[bench.path("set")]).unwrap_err().to_string();
    bench.file("set/audio/harp/harp.wav", noise(2, 1.0).to_wav());
    assert!(refusal().contains("harp.wav: has been altered"));
    let newer = bench.text("set/dataset.json").replace("data_set\": 1", "data_set\": 3");
    bench.file("set/dataset.json", newer);
    assert!(refusal().contains("a newer Earwitness"));
    assert!(!copy.path("study").exists());
}
