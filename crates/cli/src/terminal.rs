//! Results go to standard output; progress and warnings go to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use progress::Progress;

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

pub struct Terminal {
    progress: Progress,
    bar: ProgressBar,
}

impl Terminal {
    /// Draws progress when standard error is a terminal, and turns Ctrl-C into a cancellation.
    pub fn start() -> Self {
        let terminal = Self { progress: Progress::default(), bar: ProgressBar::no_length() };
        let progress = terminal.progress.clone();
        // Without a handler Ctrl-C ends the process at once, which transactions survive too.
        let _ = ctrlc::set_handler(move || {
            if progress.check().is_err() {
                std::process::exit(1);
            }
            progress.cancel();
        });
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

    pub fn clear_progress(&self) {
        self.bar.finish_and_clear();
    }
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
