//! The `earwitness` command line: it parses arguments, calls the crates and prints.

mod commands;
mod terminal;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use terminal::Terminal;

/// It reuses freed memory and asks for large pages. With the system's allocator, page faults take a
/// quarter of the time of `score`.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Listening tests (BS.1116, MUSHRA, ABX) and objective audio quality (PEAQ, FQI, 2f).
#[derive(Parser)]
#[command(name = "earwitness", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let terminal = Terminal::start();
    let outcome = command.run(&terminal);
    terminal.clear_progress();
    outcome.unwrap_or_else(|error| {
        if !reader_has_left(&error) {
            terminal.note(format_args!("error: {error:#}"));
        }
        ExitCode::FAILURE
    })
}

/// `earwitness … | head` closes the pipe early, which needs no message.
fn reader_has_left(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
