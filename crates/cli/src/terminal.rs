//! Results go to standard output; progress and warnings go to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use progress::Progress;
use tables::{Warnings, printable};

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

pub struct Terminal {
    progress: Progress,
    bar: ProgressBar,
}

impl Terminal {
    /// Draws progress when standard error is a terminal, and turns Ctrl-C into a cancellation.
    pub fn start() -> Self {
        let terminal = Self { progress: Progress::default(), bar: ProgressBar::no_length() };
        cancel_on_interrupt(&terminal.progress);
        if !terminal.bar.is_hidden() {
            let (progress, bar) = (terminal.progress.clone(), terminal.bar.clone());
            thread::spawn(move || follow(&progress, &bar));
        }
        terminal
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Writes a result to standard output, as it is.
    pub fn print(&self, text: impl Display) -> io::Result<()> {
        self.bar.suspend(|| {
            let mut output = io::stdout().lock();
            write!(output, "{text}")?;
            output.flush()
        })
    }

    /// Writes a line to standard error.
    pub fn note(&self, line: impl Display) {
        self.bar.suspend(|| {
            let _ = writeln!(io::stderr(), "{line}");
        });
    }

    pub fn warn(&self, warning: impl Display) {
        self.note(format_args!("warning: {warning}"));
    }

    /// A line for each kind, or with `verbose` for each warning.
    pub fn warn_all(&self, warnings: &Warnings, verbose: bool) {
        let lines = warnings.lines(verbose);
        lines.iter().for_each(|line| self.warn(printable(line)));
        let all = warnings.all().len();
        if lines.len() < all {
            self.note(format_args!("--verbose lists all {all} warnings."));
        }
    }

    pub fn clear_progress(&self) {
        self.bar.finish_and_clear();
    }
}

/// Without a handler, or the second time, the process ends at once. Transactions survive that.
#[cfg(not(windows))]
fn cancel_on_interrupt(progress: &Progress) {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::flag;

    // SIGHUP is left alone, so that `nohup` works.
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_shutdown(signal, 1, progress.cancellation_flag());
        let _ = flag::register(signal, progress.cancellation_flag());
    }
}

/// The console's own events, with Ctrl-Break. The C library's signals miss that, and crash in Wine.
#[cfg(windows)]
fn cancel_on_interrupt(progress: &Progress) {
    let progress = progress.clone();
    let _ = ctrlc::set_handler(move || match progress.check() {
        Ok(()) => progress.cancel(),
        Err(_) => std::process::exit(1),
    });
}

fn follow(progress: &Progress, bar: &ProgressBar) {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left");
    bar.set_style(style.expect("the template is valid"));
    loop {
        thread::sleep(REDRAW_INTERVAL);
        if bar.is_finished() {
            return;
        }
        let status = progress.status();
        if status.total > 0 {
            if status.stage != bar.message() {
                bar.reset_eta();
                bar.set_message(status.stage);
            }
            bar.set_length(status.total);
            bar.set_position(status.done);
        }
    }
}
