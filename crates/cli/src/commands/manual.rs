use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::terminal::Terminal;

/// Write the man pages and shell completions, for packaging
#[derive(clap::Args)]
pub struct Args {
    folder: PathBuf,
}

pub fn run(args: Args, _terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let write = || -> std::io::Result<()> {
        fs::create_dir_all(&args.folder)?;
        for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
            let mut command = crate::Cli::command();
            clap_complete::generate_to(shell, &mut command, "earwitness", &args.folder)?;
        }
        clap_mangen::generate_to(crate::Cli::command(), &args.folder)
    };
    write().with_context(|| format!("cannot write to {}", args.folder.display()))?;
    Ok(ExitCode::SUCCESS)
}
