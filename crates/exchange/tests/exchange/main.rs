mod abchr;
mod adding;
mod choices;
mod data_set;
mod numbered;
mod opinions;
mod outside_data;
mod programs;
mod round_trip;
mod tables;
mod webmushra;
mod webmushra_listeners;

use std::fs;
use std::path::{Path, PathBuf};

use audio::Audio;
use earwitness_exchange::{Error, Options, Summary, import};
use progress::Progress;
use study::{Snapshot, Study};

const LONG: &str = include_str!("fixtures/long.csv");

/// A scratch folder with a place for a study.
struct Bench {
    folder: tempfile::TempDir,
    options: Options,
}

impl Bench {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().expect("a scratch folder"), options: Options::default() }
    }

    /// A bench whose study was made from `content`.
    #[track_caller]
    fn with(content: impl AsRef<[u8]>) -> Self {
        let bench = Self::new();
        bench.accepts(content);
        bench
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap_or(Path::new("."))).expect("a folder");
        fs::write(&path, content).expect("a scratch file");
        path
    }

    fn import(&self, files: &[PathBuf]) -> Result<Summary, Error> {
        import(&self.path("study"), files, &self.options, &Progress::default())
    }

    #[track_caller]
    fn accepts(&self, content: impl AsRef<[u8]>) -> Summary {
        self.import(&[self.file("input", content)]).expect("the file is sound")
    }

    /// Checks the message, and that the study is as it was or still absent.
    #[track_caller]
    fn refuses(&self, content: impl AsRef<[u8]>, words: &str) {
        let state = || self.path("study").exists().then(|| self.snapshot());
        let before = state();
        let error = self.import(&[self.file("input", content)]).expect_err("the file is faulty");
        assert!(error.to_string().contains(words), "no {words:?} in: {error}");
        assert_eq!(state(), before);
    }

    fn study(&self) -> Study {
        Study::open(&self.path("study")).expect("the study is there")
    }

    fn snapshot(&self) -> Snapshot {
        self.study().snapshot().expect("the study can be read")
    }

    /// Each as `listener/excerpt/system value`, sorted.
    fn grades(&self) -> Vec<String> {
        let Snapshot { grid, listeners, grades, .. } = self.snapshot();
        let describe = |grade: &study::Grade| {
            let item = &grid.items[grade.item];
            let (excerpt, system) = (&grid.excerpt_of(item).name, &grid.system_of(item).name);
            format!("{}/{excerpt}/{system} {}", listeners[grade.listener].code, grade.value)
        };
        let mut grades: Vec<_> = grades.iter().map(describe).collect();
        grades.sort();
        grades
    }
}

#[track_caller]
fn check_noted(summary: &Summary, words: &str) {
    assert!(summary.notes.iter().any(|note| note.contains(words)), "{:#?}", summary.notes);
}

/// A second of white noise. Signals of one seed differ only in their gain.
fn noise(seed: u32, gain: f32) -> Audio {
    let states = std::iter::successors(Some(seed), |state| {
        Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    let samples = states.skip(1).map(|state| (state as i32 >> 18) as f32 / 32768.0 * gain);
    Audio::new(48_000, 1, samples.take(48_000).collect())
}
