use std::path::PathBuf;
use std::process::ExitCode;

use study::{OnClash, Study};
use tables::count;

use crate::terminal::Terminal;

/// Bring in the grades from other copies of a study
///
/// A merge only adds, so it can be repeated, in any order. Where two copies have different grades
/// under one listener code, that listener is reported and left out, and the exit code is 1.
#[derive(clap::Args)]
pub struct Args {
    /// The study that receives the grades
    study: PathBuf,
    /// Copies of its folder, such as one from each booth
    #[arg(required = true)]
    other: Vec<PathBuf>,
    /// Take a code that two booths used for two people, and add the second as CODE-2
    #[arg(long)]
    keep_both: bool,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let on_clash = if args.keep_both { OnClash::KeepBoth } else { OnClash::Report };
    let mut exit_code = ExitCode::SUCCESS;
    for merged in Study::open(&args.study)?.merge(&args.other, on_clash, terminal.progress())? {
        let from = merged.from.display();
        let (trials, listeners) =
            (count(merged.trials_added, "trial"), count(merged.listeners_added, "listener"));
        terminal.print(format_args!("{from}: added {trials} and {listeners}\n"))?;
        for note in &merged.notes {
            terminal.warn(format_args!("{from}: {note}"));
        }
        for code in &merged.clashes {
            terminal.note(format_args!(
                "error: {from}: two booths used the listener code {code}, and their grades conflict. \
                 This copy's were left out, and nothing was overwritten. If they are two people, merge again with --keep-both"
            ));
            exit_code = ExitCode::FAILURE;
        }
    }
    Ok(exit_code)
}
