use std::path::PathBuf;
use std::process::ExitCode;

use study::{Method, Study};

use crate::terminal::Terminal;

/// Create an empty study
#[derive(clap::Args)]
pub struct Args {
    /// A new or empty folder
    study: PathBuf,
    /// bs1116, mushra or abx
    #[arg(long, default_value_t = Method::Bs1116, value_parser = super::booth_method)]
    method: Method,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    Study::create(&args.study, args.method)?;
    terminal.print(format_args!(
        "Created the {} study {}\n",
        args.method.name(),
        args.study.display()
    ))?;
    terminal.note("Next, give it audio with `earwitness add`, or grades with `earwitness import`.");
    Ok(ExitCode::SUCCESS)
}
