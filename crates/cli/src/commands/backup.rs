use std::path::PathBuf;
use std::process::ExitCode;

use study::Study;

use crate::terminal::Terminal;

/// Make a safe copy of a study, even while it is in use
///
/// The copy is a study like any other, with the grades as they were at one instant and audio that
/// was checked against its hashes. The original is not changed.
#[derive(clap::Args)]
pub struct Args {
    /// The study to copy
    #[arg(value_name = "STUDY")]
    original: PathBuf,
    /// A new or empty folder
    folder: PathBuf,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let faults = Study::view(&args.original)?.back_up(&args.folder, terminal.progress())?;
    let (from, to) = (args.original.display(), args.folder.display());
    terminal.print(format_args!("Copied {from} to {to}\n"))?;
    for fault in &faults {
        terminal.note(format_args!("error: the copy has every grade, but lacks a file: {fault}"));
    }
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
