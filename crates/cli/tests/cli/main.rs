//! Whole-program tests of the command line. They share one binary, which links faster.

mod bench;
mod crowd;
mod exchange;
mod folders;
mod invite;
mod material;
mod races;
mod report;
mod safekeeping;
mod score;
mod study;
mod train;

use std::path::Path;
use std::process::Command;

/// What one call of `earwitness` gave.
#[derive(Debug)]
struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

/// `earwitness` with `args`, to be run in `folder`.
fn command(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_earwitness"));
    command.current_dir(folder).args(args);
    command
}

fn run(folder: &Path, args: &[&str]) -> Run {
    Run::of(&mut command(folder, args))
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().expect("earwitness starts");
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    fn fails_saying(self, words: &str) -> Self {
        assert_eq!(self.code, Some(1), "{self:?}");
        assert!(self.stderr.contains(words), "no {words:?} in: {}", self.stderr);
        self
    }

    #[track_caller]
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).expect("the output is JSON")
    }
}
