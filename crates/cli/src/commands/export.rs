use std::path::PathBuf;
use std::process::ExitCode;

use exchange::{ExportOptions, Exported};
use study::Study;

use crate::terminal::Terminal;

/// Write a study as a data set: grades, items with their scores, audio and a datasheet.
///
/// Missing scores are computed first. Listeners appear by their codes, without the notes on them or
/// their comments. Importing the folder into a new study gives the same report.
#[derive(clap::Args)]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// A new or empty folder for the data set
    folder: PathBuf,
    /// Compute PEAQ Advanced too
    #[arg(long)]
    advanced: bool,
    /// Take the listeners who fail the screening into the means
    #[arg(long)]
    no_screening: bool,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let mut study = Study::open(&args.study)?;
    let options = ExportOptions { advanced: args.advanced, no_screening: args.no_screening };
    let Exported { grades, items, audio_files, simulated, guessable_codes } =
        exchange::export(&mut study, &args.folder, options, terminal.progress())?;
    if guessable_codes > 0 {
        terminal.warn(format_args!(
            "The first release made up the codes of {}. If it made them of names or addresses, a \
             reader can test a guess at who is who. To avoid that, import the results into a new study.",
            tables::count(guessable_codes, "listener")
        ));
    }
    if simulated {
        terminal.warn("The data set holds simulated grades, and says so.");
    }
    terminal.print(format_args!(
        "Exported to {}. Grades: {grades}. Items: {items}. Audio files: {audio_files}.\n",
        args.folder.display()
    ))?;
    Ok(ExitCode::SUCCESS)
}
