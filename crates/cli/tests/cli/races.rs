//! Programs that work on one study at once. Whatever their order, each does all of its work or is
//! refused with the true cause and does none.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use audio::Audio;
use study::Study;

use crate::{Run, run};

const LISTENERS: usize = 400;
/// Between the starts, in milliseconds. They only vary the order: no result depends on them.
const GAPS: [u64; 3] = [0, 15, 80];
const TRUE_CAUSES: [&str; 3] = ["another program", "not an empty folder", "is not empty"];

/// `NAME.csv`, in which each of its listeners, `NAME-0` and so on, grades two items.
fn write_grades(folder: &Path, name: &str) {
    let mut table = String::from("listener,excerpt,system,sdg\n");
    for listener in 0..LISTENERS {
        writeln!(table, "{name}-{listener},e,good,-0.5\n{name}-{listener},e,bad,-3").expect("text");
    }
    fs::write(folder.join(format!("{name}.csv")), table).expect("the table is written");
}

fn write_excerpt(folder: &Path, name: &str, sweep: f32) {
    fs::create_dir(folder.join(name)).expect("a new folder");
    for (file, gain) in [("reference.wav", 0.4), ("quiet.wav", 0.3)] {
        let samples = (0..48_000).map(|n| gain * (sweep * (n as f32 / 48e3).powi(2)).sin());
        let sound = Audio::new(48_000, 1, samples.collect());
        fs::write(folder.join(name).join(file), sound.to_wav()).expect("the sound is written");
    }
}

/// Whether each command succeeded.
fn race<const N: usize>(folder: &Path, gap: u64, commands: [&str; N]) -> [bool; N] {
    let runs: [Run; N] = thread::scope(|scope| {
        let start = |command: &str| {
            let words: Vec<String> = command.split(' ').map(Into::into).collect();
            thread::sleep(Duration::from_millis(gap));
            scope.spawn(move || run(folder, &Vec::from_iter(words.iter().map(String::as_str))))
        };
        commands.map(start).map(|running| running.join().expect("the command ran"))
    });
    runs.map(|run| {
        let is_explained = TRUE_CAUSES.iter().any(|cause| run.stderr.contains(cause));
        assert!(run.code == Some(0) || run.code == Some(1) && is_explained, "{run:?}");
        run.code == Some(0)
    })
}

/// The tables whose grades the study has, each of which must be there whole.
fn whole_tables(study: &Path) -> BTreeSet<String> {
    let snapshot = Study::open(study).and_then(|study| study.snapshot()).expect("a sound study");
    let codes = snapshot.listeners.iter().filter_map(|listener| listener.code.split_once('-'));
    let tables: BTreeSet<_> = codes.map(|(table, _)| table.to_owned()).collect();
    assert_eq!(snapshot.grades.len(), tables.len() * LISTENERS * 2, "{tables:?}");
    tables
}

fn those_done<const N: usize>(names: [&str; N], done: [bool; N]) -> BTreeSet<String> {
    names.into_iter().zip(done).filter(|(_, done)| *done).map(|(name, _)| name.into()).collect()
}

#[test]
fn imports_that_create_one_study_keep_every_grade_that_they_report() {
    for gap in GAPS {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        ["a", "b", "c"].iter().for_each(|name| write_grades(folder, name));

        let done = race(folder, gap, ["import s a.csv", "import s b.csv", "import s c.csv"]);

        assert_eq!(whole_tables(&folder.join("s")), those_done(["a", "b", "c"], done));
    }
}

#[test]
fn imports_merges_adds_exports_and_a_backup_lose_nothing() {
    for gap in GAPS {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        ["first", "a", "b", "m"].iter().for_each(|name| write_grades(folder, name));
        for (name, sweep) in [("old", 5000.0), ("x", 7000.0), ("y", 9000.0)] {
            write_excerpt(folder, name, sweep);
        }
        run(folder, &["import", "s", "first.csv"]).succeeds();
        run(folder, &["add", "s", "old"]).succeeds();
        testkit::copy_folder(&folder.join("s"), &folder.join("booth"));
        run(folder, &["import", "booth", "m.csv"]).succeeds();

        let [out, a, x, m, out_again, b, y, copy] = race(
            folder,
            gap,
            [
                "export s out",
                "import s a.csv",
                "add s x",
                "merge s booth",
                "export s out",
                "import s b.csv",
                "add s y",
                "backup s copy",
            ],
        );

        let tables = whole_tables(&folder.join("s"));
        assert_eq!(tables, those_done(["first", "a", "b", "m"], [true, a, b, m]));
        let study = Study::open(&folder.join("s")).unwrap();
        let grid = study.grid().unwrap();
        let excerpts = BTreeSet::from_iter(grid.excerpts.iter().map(|it| it.name.clone()));
        assert_eq!(excerpts, those_done(["e", "old", "x", "y"], [true, true, x, y]));
        let pairs = Vec::from_iter(grid.items.iter().filter_map(|item| grid.pair(item)));
        assert_eq!(pairs.len(), excerpts.len() - 1);
        for (reference, test) in pairs {
            study.store().verify(reference).and(study.store().verify(test)).unwrap();
        }
        assert!(!(out && out_again), "both exports claim the folder");
        if out || out_again {
            // An import reads every file that the data set names.
            run(folder, &["import", "again", "out"]).succeeds();
            assert!(whole_tables(&folder.join("again")).is_subset(&tables));
        }
        if copy {
            assert!(whole_tables(&folder.join("copy")).is_subset(&tables));
        }
    }
}
