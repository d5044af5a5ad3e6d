//! `new` and `merge`, and what every command does when a study cannot be written.

use std::fs;

use tempfile::TempDir;

use crate::run;

/// A folder with the study `home`, which has one listener's grade.
fn graded_study() -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder");
    run(folder.path(), &["new", "home"]).succeeds();
    import(&folder, "home", "L01,harp,mp3,-1.5");
    folder
}

fn import(folder: &TempDir, study: &str, row: &str) {
    fs::write(folder.path().join("grades.csv"), format!("listener,excerpt,system,sdg\n{row}\n"))
        .expect("a table");
    run(folder.path(), &["import", study, "grades.csv"]).succeeds();
}

fn grades(folder: &TempDir) -> Vec<(String, f64)> {
    let study =
        rusqlite::Connection::open(folder.path().join("home/study.sqlite")).expect("the database");
    let mut rows = study
        .prepare("SELECT listener, sdg FROM difference_grades ORDER BY listener, sdg")
        .expect("SQL");
    rows.query_map([], |row| row.try_into()).expect("rows").flatten().collect()
}

#[test]
fn new_takes_a_method_and_never_overwrites() {
    let folder = graded_study();
    assert!(
        run(folder.path(), &["new", "a b/é", "--method", "mushra"])
            .succeeds()
            .stdout
            .contains("MUSHRA")
    );
    assert_eq!(run(folder.path(), &["new", "other", "--method", "acr"]).code, Some(2));

    run(folder.path(), &["new", "home"]).fails_saying("already a study");
    assert_eq!(grades(&folder).len(), 1);
}

#[test]
fn an_empty_study_takes_the_method_of_its_first_grades() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), &["new", "home"]).succeeds();
    fs::write(folder.path().join("mos.csv"), "listener,excerpt,system,mos\nL01,harp,mp3,4\n")
        .unwrap();
    run(folder.path(), &["import", "home", "mos.csv"]).succeeds();

    assert_eq!(run(folder.path(), &["report", "home", "--format", "json"]).json()["method"], "mos");
}

#[test]
fn merge_adds_listeners_and_fails_on_a_clash_without_overwriting() {
    let folder = graded_study();
    for booth in ["two", "three"] {
        testkit::copy_folder(&folder.path().join("home"), &folder.path().join(booth));
    }
    import(&folder, "two", "L02,harp,mp3,-0.5");
    import(&folder, "three", "L02,harp,mp3,-3");
    let mut expected = vec![("L01".to_owned(), -1.5), ("L02".to_owned(), -0.5)];

    assert_eq!(
        run(folder.path(), &["merge", "home", "two"]).succeeds().stdout,
        "two: added 1 trial and 1 listener\n"
    );
    run(folder.path(), &["merge", "home", "two", "three", "home"])
        .fails_saying("listener code L02");
    assert_eq!(grades(&folder), expected);

    run(folder.path(), &["merge", "home", "three", "--keep-both"]).succeeds();
    expected.push(("L02-2".to_owned(), -3.0));
    assert_eq!(grades(&folder), expected);

    run(folder.path(), &["new", "stranger"]).succeeds();
    run(folder.path(), &["merge", "home", "stranger"]).fails_saying("a different study");
}

/// A limit on the size of files stands in for a full disk, which needs root to set up.
#[cfg(unix)]
#[test]
fn a_write_that_the_disk_refuses_changes_nothing() {
    let folder = graded_study();
    let rows: String = (0..4000).map(|number| format!("M{number},harp,mp3,-1\n")).collect();
    fs::write(folder.path().join("many.csv"), format!("listener,excerpt,system,sdg\n{rows}"))
        .unwrap();
    let limited = |blocks: u32, arguments: &str| {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {arguments}");
        let mut shell = std::process::Command::new("sh");
        crate::Run::of(
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_earwitness")])
                .current_dir(folder.path()),
        )
    };

    limited(400, "import home many.csv").fails_saying("not full");
    assert_eq!(grades(&folder), [("L01".to_owned(), -1.5)]);
    limited(8, "new other").fails_saying("not full");
    assert!(!folder.path().join("other").exists());
}

#[test]
fn the_manual_has_a_page_for_each_command_and_completions() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), &["manual", "out"]).succeeds();

    assert!(
        fs::read_to_string(folder.path().join("out/earwitness-merge.1"))
            .unwrap()
            .contains("keep\\-both")
    );
    assert!(
        fs::read_to_string(folder.path().join("out/earwitness.bash")).unwrap().contains("--shard")
    );
}
