//! The `earwitness` command line: it parses arguments, calls the crates and prints.

mod commands;
mod terminal;
mod windows;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use commands::Command;
use terminal::Terminal;

/// Listening tests (BS.1116, MUSHRA, ABX) and objective audio quality (PEAQ, FQI, 2f).
#[derive(Parser)]
#[command(name = "earwitness", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Runs one command, and takes over Ctrl-C for good. A wrong call or `--help` ends the process.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let matches = match parse(arguments.into_iter().collect()) {
        Ok(matches) => matches,
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    };
    let command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    let terminal = Terminal::start();
    if let Some(warning) = changed_study(&matches).and_then(|study| study::sync_warning(study)) {
        terminal.warn(warning);
    }
    let outcome = command.run(&terminal);
    terminal.clear_progress();
    outcome.unwrap_or_else(|error| {
        if !reader_has_left(&error) {
            terminal.note(format_args!("error: {error:#}"));
        }
        ExitCode::FAILURE
    })
}

fn parse(arguments: Vec<OsString>) -> anyhow::Result<ArgMatches> {
    if !cfg!(windows) {
        return Ok(Cli::command().get_matches_from(arguments));
    }
    // Arguments may seem to be missing until the wildcards are expanded.
    let lenient = Cli::command().ignore_errors(true).get_matches_from(&arguments);
    let matches = Cli::command().get_matches_from(windows::mend(&arguments, &lenient)?);
    windows::check_names(&matches)?;
    Ok(matches)
}

/// A command that may change a study calls that argument `study`.
fn changed_study(matches: &ArgMatches) -> Option<&PathBuf> {
    matches.subcommand()?.1.try_get_one("study").ok()?
}

/// `earwitness … | head` closes the pipe early, which needs no message.
fn reader_has_left(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
