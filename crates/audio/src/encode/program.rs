//! One run of the user's own program, which can neither hang its caller nor outlive it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use progress::{Cancelled, Progress};

use crate::ffmpeg::hide_window;

const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// A program that keeps printing or writing gets this many times its patience in all.
const PATIENCES_IN_ALL: f64 = 10.0;
const TAIL_BYTES: u64 = 600;
const TAIL_LINES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The seconds for which it may neither print nor write.
    pub patience: f64,
    /// How much it may print and write.
    pub bytes: u64,
}

/// Runs a command that is to write `output`. The inner error follows the program's name, and has
/// the end of what it printed.
pub(super) fn run(
    command: Command,
    output: &Path,
    limits: Limits,
    progress: &Progress,
) -> Result<Result<(), String>, Cancelled> {
    // A file, since a pipe would stay open for as long as any of the program's children lives.
    let started = tempfile::tempfile().and_then(|log| Ok((Running::start(command, &log)?, log)));
    let (running, log) = match started {
        Ok(started) => started,
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            return Ok(Err("was not found; install it, or give its whole path".into()));
        }
        Err(cause) => return Ok(Err(format!("could not start ({cause})"))),
    };
    let fault = running.watch(output, &log, limits, progress)?;
    Ok(fault.map_or(Ok(()), |fault| match tail(&log, output).unwrap_or_default() {
        tail if tail.is_empty() => Err(format!("{fault}, and printed nothing")),
        tail => Err(format!("{fault}. Its output ends: {tail}")),
    }))
}

struct Running(Child);

impl Running {
    fn start(mut command: Command, log: &File) -> io::Result<Self> {
        hide_window(&mut command);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
        command.spawn().map(Self)
    }

    /// Waits for the end, and gives the fault if there is one.
    fn watch(
        mut self,
        output: &Path,
        log: &File,
        limits: Limits,
        progress: &Progress,
    ) -> Result<Option<String>, Cancelled> {
        let size = |metadata: io::Result<fs::Metadata>| metadata.map_or(0, |it| it.len());
        let started = Instant::now();
        let (mut bytes, mut last_sign) = (0, started);
        let status = loop {
            progress.check()?;
            match self.0.try_wait() {
                Ok(Some(status)) => break status,
                Ok(None) => thread::sleep(POLL_INTERVAL),
                Err(cause) => return Ok(Some(format!("was lost ({cause})"))),
            }
            let now = size(fs::metadata(output)) + size(log.metadata());
            if std::mem::replace(&mut bytes, now) != now {
                last_sign = Instant::now();
            }
            if bytes > limits.bytes {
                return Ok(Some("wrote without end and was stopped".into()));
            }
            if last_sign.elapsed().as_secs_f64() > limits.patience
                || started.elapsed().as_secs_f64() > PATIENCES_IN_ALL * limits.patience
            {
                return Ok(Some(
                    "hung and was stopped (if it is only slow, raise its timeout)".into(),
                ));
            }
        };
        Ok(match status.success() {
            false => Some(format!("failed ({status})")),
            true => (size(fs::metadata(output)) == 0).then(|| "wrote nothing to {output}".into()),
        })
    }
}

/// Stops the program, and the programs that it started, as a script does.
impl Drop for Running {
    fn drop(&mut self) {
        if !matches!(self.0.try_wait(), Ok(None)) {
            return;
        }
        let id = self.0.id().to_string();
        let (program, arguments) = match cfg!(windows) {
            true => ("taskkill", ["/T", "/F", "/PID"]),
            false => ("/bin/sh", ["-c", r#"kill -KILL "-$1""#, "sh"]),
        };
        let mut stop = Command::new(program);
        hide_window(&mut stop);
        // Each fails only if there is nothing left to stop.
        let _ = stop.args(arguments).arg(id).output();
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The last few lines as one, without the temporary folder, which differs from run to run.
fn tail(mut log: &File, output: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    log.seek(SeekFrom::Start(log.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    log.take(TAIL_BYTES).read_to_end(&mut bytes)?;
    let folder = output.with_file_name("");
    let text = String::from_utf8_lossy(&bytes).replace(&*folder.to_string_lossy(), "");
    let lines: Vec<_> =
        text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
    let last = lines[lines.len().saturating_sub(TAIL_LINES)..].join(" | ");
    Ok(last.replace(char::is_control, " "))
}
