//! `import` and `export`.

use std::fs;

use crate::run;

const GRADES: &str =
    "Subject;Item;Condition;SDG\nL1;harp;mp3;-1,5\nL2;harp;mp3;-2,5\nL3;harp;mp3;\n";

fn folder_with(table: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().expect("a scratch folder");
    fs::write(folder.path().join("grades.csv"), table).expect("a scratch file");
    folder
}

#[test]
fn import_creates_the_study_and_a_second_one_adds_nothing() {
    let folder = folder_with(GRADES);
    let import =
        |more: &[&str]| run(folder.path(), &[&["import", "study", "grades.csv"], more].concat());
    let preview = import(&["--dry-run"]).succeeds();
    assert!(preview.stdout.contains("harp     mp3     L2     -2.5"), "{}", preview.stdout);
    assert!(!folder.path().join("study").exists());

    let first = import(&[]).succeeds();
    assert!(first.stdout.ends_with("Created the BS.1116 study study.\n"), "{}", first.stdout);
    assert_eq!(first.stderr, "warning: grades.csv: Left out 1 row without a grade.\n");
    assert!(import(&[]).succeeds().stdout.contains("Nothing is new"));
    assert_eq!(import(&["--rename-system", "mp3"]).code, Some(2));
    import(&["--method", "mos"]).fails_saying("not of MOS as was asked");
}

#[test]
fn flags_say_what_a_table_leaves_open() {
    let folder = folder_with(
        "who,utt,model,room,mark,a,b\nA,e,studio,dry,3,1,1\nA,e,dull,dry,-3,1,1\nA,e,mp3,dry,1,1,1\n\
         A,e,mp3,hall,2,1,1\nA,trying,mp3,dry,0,1,1\n",
    );
    let flags = "import study grades.csv --map listener=who --map excerpt=utt --map system=model \
                 --map grade=mark --where room=dry --where utt!=trying --scale -3..3 \
                 --reference studio --anchor dull";
    let import = |more: &str| {
        run(folder.path(), &Vec::from_iter(format!("{flags} {more}").split_whitespace())).succeeds()
    };
    assert!(import("--dry-run").stderr.contains("2 columns (\"a\"; \"b\"): not read"));
    let imported = import("--verbose");
    assert!(imported.stderr.contains("warning: \"b\": not read"), "{}", imported.stderr);
    assert!(imported.stdout.ends_with("MUSHRA study study. Its grades run from -3 to 3.\n"));
    let report = run(folder.path(), &["report", "study", "--format", "json"]).succeeds().json();
    let systems = report["systems"].as_array().unwrap().iter();
    let means = Vec::from_iter(
        systems.map(|one| (one["system"].as_str().unwrap(), one["mean"].as_f64().unwrap())),
    );
    assert_eq!(means, [("reference", 3.0), ("anchor", -3.0), ("mp3", 1.0)]);
}

#[test]
fn a_faulty_table_is_refused_with_its_row_and_column() {
    let folder = folder_with(&GRADES.replace("-2,5", "-25"));
    run(folder.path(), &["import", "study", "grades.csv"])
        .fails_saying("grades.csv, row 3, column \"SDG\": \"-25\" is out of range");
    assert!(!folder.path().join("study").exists());
}

#[test]
fn an_export_imports_to_the_same_report_and_is_never_overwritten() {
    let folder = folder_with(GRADES);
    let run = |args: &[&str]| run(folder.path(), args);
    run(&["import", "study", "grades.csv"]).succeeds();
    run(&["export", "study", "set"]).succeeds();
    run(&["export", "study", "set"]).fails_saying("set is not an empty folder");
    run(&["import", "copy", "set"]).succeeds();
    let [before, after] = ["study", "copy"]
        .map(|study| run(&["report", study, "--format", "json"]).succeeds().json());
    assert_eq!(before["items"][0]["mean"], -2.0);
    assert_eq!(after, before);
}
