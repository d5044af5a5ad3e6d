use std::process::ExitCode;

use crate::terminal::Terminal;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _terminal: &Terminal) -> anyhow::Result<ExitCode> {
    anyhow::bail!("this build has no `export` command")
}
