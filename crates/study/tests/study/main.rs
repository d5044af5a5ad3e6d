mod booth;
mod checks;
mod crowd;
mod folder;
mod grades;
mod links;
mod merge;
mod opinions;
mod plans;
mod power_loss;
mod reception;
mod released;
mod scales;
mod screening;

use std::fs;
use std::path::{Path, PathBuf};

use ::booth::{Booth, Heard, Response, Step, TrialStep};
use audio::Audio;
use study::{
    Answer, Design, ImportedGrade, Listening, Method, Playback, Preparation, Study, Writer,
};
use tempfile::TempDir;

/// A study in a temporary folder.
struct Lab {
    folder: TempDir,
}

impl Lab {
    fn empty(method: Method) -> Self {
        let folder = tempfile::tempdir().expect("a temporary folder");
        Study::create(folder.path(), method).expect("a new study");
        Self { folder }
    }

    /// Excerpts `e0`, `e1`, … through systems `s0`, `s1`, …, without practice or rests.
    fn new(method: Method, excerpts: usize, systems: usize) -> Self {
        let lab = Self::empty(method);
        lab.design(|design| (design.practice_trials, design.rest_seconds) = (0, 0));
        let mut names: Vec<String> = (0..systems).map(|index| format!("s{index}")).collect();
        if method == Method::Mushra {
            names.extend(["anchor35".into(), "anchor70".into()]);
        }
        let mut study = lab.open();
        let store = study.store().clone();
        let add = |writer: &Writer| {
            for name in (0..excerpts).map(|index| format!("e{index}")) {
                writer.set_reference(
                    writer.excerpt(&name)?,
                    &store.put(&sound(&name))?,
                    None,
                    0,
                )?;
            }
            names.iter().try_for_each(|name| add_system(writer, &store, name))
        };
        study.write(add).expect("the material is added");
        lab
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn open(&self) -> Study {
        Study::open(self.path()).expect("the study opens")
    }

    fn sql(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path().join("study.sqlite")).expect("the database opens")
    }

    fn design(&self, change: impl FnOnce(&mut Design)) {
        self.try_design(change).expect("the design is accepted");
    }

    fn try_design(&self, change: impl FnOnce(&mut Design)) -> study::Result<()> {
        let mut study = self.open();
        let mut design = study.design()?;
        change(&mut design);
        study.write(|writer| writer.set_design(&design))
    }

    fn add_system(&self, name: &str) {
        let mut study = self.open();
        let store = study.store().clone();
        study.write(|writer| add_system(writer, &store, name)).expect("the system is added");
    }

    fn booth(&self, code: &str) -> Booth {
        Booth::enter(self.open(), code, true).expect("the booth opens")
    }

    /// Has a listener answer their next `trials` BS.1116 trials, giving B `grade`.
    fn take(&self, code: &str, trials: usize, grade: f64) {
        let mut booth = self.booth(code);
        for _ in 0..trials {
            answer(&mut booth, &[grade, 5.0]).expect("the answer is accepted");
        }
    }

    /// Adds one trial for each (listener, excerpt, system, grade).
    fn import(&self, rows: &[(&str, &str, &str, f64)]) {
        let import = |writer: &Writer| {
            rows.iter().try_for_each(|&(code, excerpt, system, grade)| {
                let item =
                    writer.item(writer.excerpt(excerpt)?, writer.system(system, None, None)?)?;
                let grades = [(item, ImportedGrade::Value(grade))];
                writer.import_trial(writer.listener(code, false)?, &grades, &Answer::default())
            })
        };
        self.open().write(import).expect("the grades are imported");
    }

    fn copy(&self) -> Self {
        let folder = tempfile::tempdir().expect("a temporary folder");
        testkit::copy_folder(self.path(), folder.path());
        Self { folder }
    }

    fn audio_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path().join("audio")).expect("the audio folder");
        entries.flatten().map(|entry| entry.path()).collect()
    }

    /// Every grade as (listener, excerpt, system, value), sorted.
    fn grades(&self) -> Vec<(String, String, String, String)> {
        let snapshot = self.open().snapshot().expect("a snapshot");
        let row = |grade: &study::Grade| {
            let item = &snapshot.grid.items[grade.item];
            (
                snapshot.listeners[grade.listener].code.clone(),
                snapshot.grid.excerpt_of(item).name.clone(),
                snapshot.grid.system_of(item).name.clone(),
                grade.value.to_string(),
            )
        };
        let mut rows: Vec<_> = snapshot.grades.iter().map(row).collect();
        rows.sort();
        rows
    }
}

/// A few samples that differ for every name.
fn sound(name: &str) -> Audio {
    let bytes = name.bytes().chain(std::iter::repeat(0)).take(32);
    Audio::new(48_000, 1, bytes.map(|byte| f32::from(byte) / 256.0).collect())
}

fn add_system(writer: &Writer, store: &study::Store, name: &str) -> study::Result<()> {
    let system = writer.system(name, None, None)?;
    writer.grid()?.excerpts.iter().try_for_each(|excerpt| {
        let stimulus = store.put(&sound(&format!("{} {name}", excerpt.name)))?;
        writer.set_stimulus(writer.item(excerpt.id, system)?, &stimulus, &Preparation::default())
    })
}

#[track_caller]
fn trial(booth: &Booth) -> TrialStep {
    match booth.step().expect("a step") {
        Step::Trial(trial) => trial,
        other => panic!("not a trial: {other:?}"),
    }
}

fn heard(seconds: &[f64]) -> Heard {
    Heard {
        stimuli: seconds.iter().map(|&seconds| Listening { seconds, switches: 2 }).collect(),
        ended: vec![true; seconds.len()],
        playback: Playback {
            device: "Headphones".into(),
            browser: None,
            device_rate: 48_000,
            device_bits: Some(32),
            resampled: Some(false),
            gain_db: 0.0,
            dropouts: Some(1),
        },
    }
}

fn respond(booth: &mut Booth, response: &Response) -> study::Result<()> {
    let trial = trial(booth);
    booth.answer(response, "", Some(heard(&vec![1.5; trial.labels.len()])))
}

fn answer(booth: &mut Booth, grades: &[f64]) -> study::Result<()> {
    respond(booth, &Response::Grades { grades: grades.to_vec() })
}

#[track_caller]
fn assert_refused<T>(outcome: study::Result<T>, words: &str) {
    let message = outcome.err().expect("it is refused").to_string();
    assert!(message.contains(words), "no {words:?} in {message:?}");
}
