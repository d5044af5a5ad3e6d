//! Material on its way into real studies.

mod anchors;
mod doubts;
mod layouts;
mod levelling;
mod preparing;
mod revising;
mod whole;

use std::fs;
use std::path::PathBuf;

use audio::Audio;
use earwitness_material::{Options, Outcome, Result, Row, add};
use progress::Progress;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use study::{Answer, ImportedGrade, Item, Method, Preparation, Study};
use tempfile::TempDir;

const RATE: u32 = 16_000;
/// Two seconds.
const FRAMES: usize = 32_000;

fn noise(seed: u64, frames: usize, peak: f32) -> Audio {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    Audio::new(RATE, 1, (0..frames).map(|_| random.random_range(-peak..peak)).collect())
}

fn harp() -> Audio {
    noise(0, FRAMES, 0.25)
}

/// `reference` with a little noise of this system's own.
fn coded(reference: &Audio, system: u64) -> Audio {
    let mut audio = noise(100 + system, reference.frames(), 0.01);
    audio.samples.iter_mut().zip(&reference.samples).for_each(|(noise, sample)| *noise += sample);
    audio
}

/// A study, and a folder for the files that go into it. Its helpers are about one excerpt, "harp".
struct Lab {
    study: Study,
    folder: TempDir,
}

impl Lab {
    fn new(method: Method) -> Self {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let study = Study::create(&folder.path().join("study"), method).expect("a new study");
        Self { study, folder }
    }

    fn file(&self, name: &str, audio: &Audio) -> PathBuf {
        let file = self.folder.path().join(name);
        fs::create_dir_all(file.parent().expect("it is in a folder")).expect("it is writable");
        fs::write(&file, audio.to_wav()).expect("it is writable");
        file
    }

    fn reference_row(&self, audio: &Audio) -> Row {
        Row::reference("harp", self.file("harp.wav", audio))
    }

    fn test_row(&self, system: &str, audio: &Audio) -> Row {
        Row::test("harp", system, self.file(&format!("{system}.wav"), audio))
    }

    fn try_add(&mut self, rows: &[Row]) -> Result<Outcome> {
        add(&mut self.study, rows, Options::default(), &Progress::default())
    }

    #[track_caller]
    fn add(&mut self, rows: &[Row]) -> Outcome {
        self.try_add(rows).expect("the rows are sound")
    }

    /// The message, after making sure that the grid is as it was.
    #[track_caller]
    fn refusal(&mut self, rows: &[Row]) -> String {
        let before = self.grid();
        let message = self.try_add(rows).expect_err("the rows are faulty").to_string();
        assert_eq!(self.grid(), before);
        message
    }

    fn grid(&self) -> study::Grid {
        self.study.grid().expect("the study is readable")
    }

    fn item(&self, system: &str) -> Item {
        let grid = self.grid();
        let item = grid.items.iter().find(|item| grid.system_of(item).name == system);
        item.expect("the system has an item").clone()
    }

    fn check(&self, system: &str) -> Preparation {
        self.item(system).preparation.expect("the item has audio")
    }

    fn stimulus(&self, system: &str) -> Audio {
        let stimulus = self.item(system).stimulus.expect("the item has audio");
        self.study.store().load(&stimulus).expect("it is stored")
    }

    fn reference(&self) -> Audio {
        let stimulus = self.grid().excerpts[0].reference.clone().expect("the excerpt has audio");
        self.study.store().load(&stimulus).expect("it is stored")
    }

    fn grade(&mut self, system: &str) {
        let grade = [(self.item(system).id, ImportedGrade::Value(0.0))];
        let written = self.study.write(|writer| {
            writer.import_trial(writer.listener("L1", true)?, &grade, &Answer::default())
        });
        written.expect("the grade is valid");
    }
}

#[track_caller]
fn assert_warns(outcome: &Outcome, words: &str) {
    assert!(outcome.warnings.all().iter().any(|warning| warning.contains(words)), "{outcome:?}");
}
