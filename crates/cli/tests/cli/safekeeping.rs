//! Studies that are read-only, left by a crash, touched by other tools, synced, or backed up.

use std::fs;
use std::path::Path;

use rusqlite::Connection;
use tempfile::TempDir;

use crate::{Run, run};

const RELEASED: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../study/tests/released/format-1/bs1116");

/// A folder with the study `s`, as the first release wrote it but without scores. It has 9 grades.
fn released_study() -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder");
    testkit::copy_folder(Path::new(RELEASED), &folder.path().join("s"));
    sql(&folder, "s").execute_batch("DELETE FROM scores; DELETE FROM scorings").expect("SQL");
    fs::write(folder.path().join("more.csv"), "listener,excerpt,system,sdg\nM1,e0,s0,-1\n")
        .expect("a table");
    folder
}

fn sql(folder: &TempDir, study: &str) -> Connection {
    Connection::open(folder.path().join(study).join("study.sqlite")).expect("the database")
}

fn number(connection: &Connection, query: &str) -> u32 {
    connection.query_row(query, [], |row| row.get(0)).expect("a number")
}

fn grades(folder: &TempDir, study: &str) -> u32 {
    number(&sql(folder, study), "SELECT count(*) FROM difference_grades")
}

fn switch_to_wal(folder: &TempDir) -> Connection {
    let tool = sql(folder, "s");
    tool.pragma_update(None, "journal_mode", "WAL").expect("WAL is set");
    number(&tool, "SELECT count(*) FROM listeners");
    tool
}

#[test]
fn wal_mode_is_left_or_the_change_is_refused() {
    let folder = released_study();
    let tool = switch_to_wal(&folder);
    run(folder.path(), &["import", "s", "more.csv"]).fails_saying("held open in WAL mode");
    run(folder.path(), &["report", "s"]).succeeds();

    drop(tool);
    run(folder.path(), &["import", "s", "more.csv"]).succeeds();
    // Bytes 18 and 19 of SQLite's header are 1 for the rollback journal, and 2 for WAL.
    assert_eq!(fs::read(folder.path().join("s/study.sqlite")).unwrap()[18..20], [1, 1]);
    assert_eq!(grades(&folder, "s"), 10);
}

#[test]
fn a_backup_has_what_a_plain_copy_would_lack_and_leaves_the_original_alone() {
    let folder = released_study();
    let tool = switch_to_wal(&folder);
    tool.execute("UPDATE listeners SET notes = 'only in the WAL'", []).unwrap();

    run(folder.path(), &["backup", "s", "copy"]).succeeds();

    let noted = "SELECT count(*) FROM listeners WHERE notes = 'only in the WAL'";
    assert_eq!((number(&sql(&folder, "copy"), noted), grades(&folder, "copy")), (2, 9));
    assert_eq!(fs::read(folder.path().join("copy/study.sqlite")).unwrap()[18..20], [1, 1]);
    assert_eq!(fs::read_dir(folder.path().join("copy/audio")).unwrap().count(), 6);
    assert_eq!(number(&tool, "PRAGMA user_version"), 1);
    run(folder.path(), &["backup", "s", "copy"]).fails_saying("already a study");
}

#[test]
fn lost_audio_does_not_keep_the_grades_from_being_backed_up() {
    let folder = released_study();
    let file = fs::read_dir(folder.path().join("s/audio")).unwrap().next().unwrap().unwrap();
    fs::write(file.path(), "scribbled on").unwrap();

    run(folder.path(), &["backup", "s", "copy"]).fails_saying("has been altered");

    assert_eq!(grades(&folder, "copy"), 9);
    assert_eq!(fs::read_dir(folder.path().join("copy/audio")).unwrap().count(), 5);
}

#[test]
fn a_merge_leaves_the_other_copy_to_its_older_release() {
    let folder = released_study();
    testkit::copy_folder(&folder.path().join("s"), &folder.path().join("booth"));
    let before = fs::read(folder.path().join("booth/study.sqlite")).unwrap();

    run(folder.path(), &["merge", "s", "booth"]).succeeds();

    assert!(fs::read(folder.path().join("booth/study.sqlite")).unwrap() == before);
}

#[test]
fn files_that_windows_hides_do_not_fill_a_folder() {
    let folder = released_study();
    fs::create_dir(folder.path().join("new")).unwrap();
    for name in ["desktop.ini", "Thumbs.db"] {
        fs::write(folder.path().join("new").join(name), "").unwrap();
    }
    run(folder.path(), &["import", "new", "more.csv"]).succeeds();
}

#[test]
fn a_synced_folder_gets_a_warning_unless_it_takes_a_backup() {
    let folder = released_study();
    let warns = |run: Run| run.succeeds().stderr.contains("OneDrive syncs");
    assert!(warns(run(folder.path(), &["new", "OneDrive/pilot"])));
    assert!(warns(run(folder.path(), &["import", "OneDrive/pilot", "more.csv"])));
    assert!(!warns(run(folder.path(), &["backup", "s", "OneDrive/copy"])));
}

#[cfg(unix)]
mod read_only {
    use std::os::unix::fs::MetadataExt;
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;

    const NOBODY: u32 = 65534;

    fn chmod(folder: &TempDir, mode: &str, what: &str) {
        let status =
            Command::new("chmod").args(["-R", mode]).arg(folder.path().join(what)).status();
        assert!(status.expect("chmod runs").success());
    }

    /// Runs a command to which `s` is read-only. Root may write anything, so it steps down.
    fn run_as_reader(folder: &TempDir, args: &[&str]) -> Run {
        // Through `install`, so that no child of this process holds the copy open for writing.
        let program = folder.path().join("earwitness");
        let copy =
            Command::new("install").arg(env!("CARGO_BIN_EXE_earwitness")).arg(&program).status();
        assert!(copy.expect("install runs").success());
        chmod(folder, "a+rwX", ".");
        chmod(folder, "a-w", "s");
        let mut command = Command::new(&program);
        if fs::metadata(&program).expect("the copy").uid() == 0 {
            command.uid(NOBODY).gid(NOBODY);
        }
        let run = Run::of(command.current_dir(folder.path()).args(args));
        chmod(folder, "u+w", "s");
        run
    }

    fn exported_grades(folder: &TempDir) -> usize {
        run_as_reader(folder, &["export", "s", "out"]).succeeds();
        fs::read_to_string(folder.path().join("out/grades.csv")).expect("grades").lines().count()
            - 1
    }

    #[test]
    fn an_older_study_without_scores_is_reported_and_exported_but_not_changed() {
        let folder = released_study();
        let before = fs::read(folder.path().join("s/study.sqlite")).unwrap();

        let report = run_as_reader(&folder, &["report", "s", "--format", "json"]).succeeds();
        assert_eq!(exported_grades(&folder), 9);
        run_as_reader(&folder, &["import", "s", "more.csv"]).fails_saying("cannot be written");

        assert!(fs::read(folder.path().join("s/study.sqlite")).unwrap() == before);
        let writable = run(folder.path(), &["report", "s", "--format", "json"]).succeeds();
        assert_eq!(report.json()["items"], writable.json()["items"]);
    }

    #[test]
    fn a_study_in_wal_mode_is_read() {
        let folder = released_study();
        drop(switch_to_wal(&folder));
        assert_eq!(exported_grades(&folder), 9);
    }

    #[test]
    fn a_study_that_a_crash_left_half_written_is_read_as_it_was_before() {
        let (working, crashed) = (released_study(), tempfile::tempdir().unwrap());
        let writer = sql(&working, "s");
        // With so small a cache, SQLite writes to the file before the commit.
        let unfinished =
            "PRAGMA cache_size = 1; BEGIN; UPDATE listeners SET code = hex(zeroblob(1e6)) || id";
        writer.execute_batch(unfinished).unwrap();
        testkit::copy_folder(working.path(), crashed.path());
        assert!(fs::metadata(crashed.path().join("s/study.sqlite")).unwrap().len() > 2_000_000);

        assert_eq!(exported_grades(&crashed), 9);
        assert!(fs::read_to_string(crashed.path().join("out/grades.csv")).unwrap().contains("L01"));
    }
}
