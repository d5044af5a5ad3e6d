//! One run of ffmpeg, which can neither hang its caller nor outlive it.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use progress::Progress;

use crate::{Error, Result};

const DEFAULT_PATIENCE: f64 = 30.0;
const POLL_INTERVAL: Duration = Duration::from_millis(20);
const BLOCK_BYTES: usize = 1 << 16;
const KEPT_COMPLAINTS: usize = 3;
/// Containers that hold their own audio. Playlists, which make ffmpeg open other files, are not here.
const CONTAINERS: &str = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,iff,ircam,lc3,\
    loas,matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,rm,shn,sox,tak,\
    truehd,tta,voc,w64,wav,wv,xwma";
const KEPT_NUMBERS: usize = 100_000;
/// POSIX lets `posix_spawn` succeed for a missing program, which then exits with this. QEMU does so.
const NEVER_STARTED: i32 = 127;

/// On Windows the app would otherwise open a console for each run.
#[cfg_attr(not(windows), expect(unused_variables))]
pub fn hide_window(command: &mut Command) {
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NO_WINDOW);
    }
}

/// The seconds without a sign of life after which a program counts as hung.
pub fn patience() -> f64 {
    let seconds = env::var("EARWITNESS_FFMPEG_TIMEOUT").ok().and_then(|text| text.parse().ok());
    seconds.filter(|&seconds| seconds > 0.0).unwrap_or(DEFAULT_PATIENCE)
}

fn program() -> PathBuf {
    if let Some(named) = env::var_os("EARWITNESS_FFMPEG").filter(|named| !named.is_empty()) {
        return named.into();
    }
    if !cfg!(target_os = "macos") {
        return "ffmpeg".into();
    }
    // An app that the Finder starts has neither Homebrew nor MacPorts on its PATH.
    let packaged = ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"].map(PathBuf::from);
    let path = env::var_os("PATH").unwrap_or_default();
    let mut places = env::split_paths(&path).chain(packaged).map(|folder| folder.join("ffmpeg"));
    places.find(|place| place.is_file()).unwrap_or_else(|| "ffmpeg".into())
}

/// The arguments of a run.
pub struct Call(Command);

impl Call {
    pub fn new() -> Self {
        let mut command = Command::new(program());
        hide_window(&mut command);
        Self(command)
    }

    /// A run that reads the first audio track of one local file, with these options for reading.
    pub fn reading(options: &str, file: &Path) -> Self {
        Self::new()
            .options("-nostdin -hide_banner -loglevel repeat+error -protocol_whitelist file")
            .options(&format!("{options} -guess_layout_max 0 -format_whitelist {CONTAINERS} -i"))
            .file(file)
            .options("-map 0:a:0 -map_metadata -1")
    }

    /// Adds our own options, separated by spaces.
    pub fn options(mut self, options: &str) -> Self {
        self.0.args(options.split_whitespace());
        self
    }

    /// The prefix keeps a name such as `-x.wav` or `http:x.wav` a name.
    pub fn file(mut self, file: &Path) -> Self {
        let mut name = OsString::from("file:");
        name.push(file);
        self.0.arg(name);
        self
    }

    /// The output of a run that has no reason to be refused.
    pub fn answer(self, task: String, progress: &Progress) -> Result<String> {
        let mut process = self.start(task, progress)?;
        match process.run_to_end()? {
            (output, Ending::Done(_)) => Ok(output),
            (_, Ending::Refused { reason }) => Err(process.failure(format!("failed ({reason})"))),
        }
    }

    /// `task` completes "ffmpeg hung while …".
    pub fn start(mut self, task: String, progress: &Progress) -> Result<Process> {
        let program = PathBuf::from(self.0.get_program());
        self.0.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = match self.0.spawn() {
            Ok(child) => child,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return Err(Error::NeedsFfmpeg { task });
            }
            Err(cause) => {
                let fault = format!("could not start ({cause})");
                return Err(Error::FfmpegFailed { program, task, fault });
            }
        };
        let output = forward(child.stdout.take().expect("it is piped"));
        let complaints = collect_complaints(child.stderr.take().expect("it is piped"));
        let patience = patience();
        Ok(Process {
            child,
            program,
            task,
            output,
            complaints,
            patience,
            progress: progress.clone(),
        })
    }
}

pub struct Process {
    child: Child,
    program: PathBuf,
    task: String,
    output: Receiver<Vec<u8>>,
    complaints: Receiver<Log>,
    patience: f64,
    progress: Progress,
}

/// What a run wrote to standard error.
#[derive(Default)]
pub struct Log {
    /// The first few distinct lines, as one.
    pub complaints: Option<String>,
    /// What `print` was given in a filter's expression.
    pub numbers: Vec<f64>,
}

/// How a run ended that neither hung nor died.
pub enum Ending {
    Done(Log),
    Refused { reason: String },
}

impl Process {
    /// The next piece of standard output, or `None` at its end.
    pub fn next_block(&mut self) -> Result<Option<Vec<u8>>> {
        self.patiently(|process| receive(&process.output))
    }

    /// All of standard output, and how the run ended.
    pub fn run_to_end(&mut self) -> Result<(String, Ending)> {
        let mut output = Vec::new();
        while let Some(block) = self.next_block()? {
            output.extend(block);
        }
        Ok((String::from_utf8_lossy(&output).into_owned(), self.finish()?))
    }

    /// Waits for the exit, once the output has ended.
    pub fn finish(&mut self) -> Result<Ending> {
        let status: io::Result<ExitStatus> = self.patiently(|process| {
            let status = process.child.try_wait().transpose();
            if status.is_none() {
                thread::sleep(Duration::from_millis(1));
            }
            status
        })?;
        let status = status.map_err(|cause| self.failure(format!("was lost ({cause})")))?;
        let log = self.patiently(|process| receive(&process.complaints))?.unwrap_or_default();
        // Ctrl-C reaches ffmpeg too, and its death is then no fault.
        self.progress.check()?;
        match (status.code(), log) {
            (Some(0), log) => Ok(Ending::Done(log)),
            (Some(_), Log { complaints: Some(reason), .. }) => Ok(Ending::Refused { reason }),
            (Some(NEVER_STARTED), _) => Err(Error::NeedsFfmpeg { task: self.task.clone() }),
            _ => Err(self.failure(format!("died ({status})"))),
        }
    }

    pub fn failure(&self, fault: String) -> Error {
        Error::FfmpegFailed { program: self.program.clone(), task: self.task.clone(), fault }
    }

    fn patiently<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Option<T>) -> Result<T> {
        let since = Instant::now();
        loop {
            self.progress.check()?;
            if let Some(outcome) = attempt(self) {
                return Ok(outcome);
            }
            if since.elapsed().as_secs_f64() > self.patience {
                return Err(self.failure(format!("hung for {} s and was stopped", self.patience)));
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// `None` if nothing has come yet, and `Some(None)` if nothing more will.
fn receive<T>(channel: &Receiver<T>) -> Option<Option<T>> {
    match channel.recv_timeout(POLL_INTERVAL) {
        Err(RecvTimeoutError::Timeout) => None,
        received => Some(received.ok()),
    }
}

/// A pipe cannot be read with a time limit, but a channel can.
fn forward(mut pipe: impl Read + Send + 'static) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(4);
    thread::spawn(move || {
        let mut block = vec![0; BLOCK_BYTES];
        loop {
            match pipe.read(&mut block) {
                Ok(count @ 1..) if sender.send(block[..count].to_vec()).is_ok() => {}
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    });
    receiver
}

fn collect_complaints(pipe: impl Read + Send + 'static) -> Receiver<Log> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let (mut kept, mut numbers) = (Vec::<String>::new(), Vec::new());
        for line in BufReader::new(pipe).split(b'\n').map_while(io::Result::ok) {
            let line = String::from_utf8_lossy(&line);
            // Lines begin "[libvorbis @ 0x55d0c8] " or with the name that we gave.
            let text = match line.trim() {
                line if line.starts_with('[') => {
                    line.split_once("] ").map_or(line, |parts| parts.1)
                }
                line if line.starts_with("file:") => line.rsplit(": ").next().unwrap_or(line),
                line => line,
            };
            if let Ok(number) = text.parse::<f64>() {
                numbers.extend((numbers.len() < KEPT_NUMBERS).then_some(number));
                continue;
            }
            let text = text.trim_end_matches('.');
            if kept.len() < KEPT_COMPLAINTS && !text.is_empty() && !kept.iter().any(|k| k == text) {
                kept.push(text.into());
            }
        }
        let _ =
            sender.send(Log { complaints: (!kept.is_empty()).then(|| kept.join("; ")), numbers });
    });
    receiver
}
