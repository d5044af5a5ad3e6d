use std::path::PathBuf;
use std::process::ExitCode;

use study::Method;

use crate::terminal::Terminal;

/// Make a study to try, from synthesised music and real encoders
///
/// Five excerpts are coded as MP3, AAC, Vorbis and WMA, for a test of at most 12 trials. Without
/// ffmpeg, built-in impairments stand in for the codecs.
#[derive(clap::Args)]
pub struct Args {
    /// A new or empty folder
    study: PathBuf,
    /// Add a panel of this many simulated listeners, so that there is something to report
    #[arg(long, value_name = "LISTENERS", value_parser = clap::value_parser!(u32).range(1..=1000))]
    simulate: Option<u32>,
    /// bs1116, mushra, abx, mos, dmos or preference
    #[arg(long, default_value_t = Method::Bs1116)]
    method: Method,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let listeners = args.simulate.unwrap_or(0);
    let (study, outcome) =
        material::demo(&args.study, args.method, listeners, terminal.progress())?;
    terminal.warn_all(&outcome.warnings, false);
    terminal.print(format_args!(
        "Made the {} demo in {}, with {} excerpts and {} items.\n",
        args.method.name(),
        study.folder().display(),
        outcome.excerpts.len(),
        outcome.items.len()
    ))?;
    if listeners > 0 {
        terminal
            .print(format_args!("Its panel of {listeners} is simulated: nobody has listened.\n"))?;
        terminal.note("Next, see the results with `earwitness report`.");
    } else {
        terminal.note("Next, take the test by opening it with `earwitness-app`.");
    }
    Ok(ExitCode::SUCCESS)
}
