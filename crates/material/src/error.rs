use std::path::PathBuf;

use progress::Cancelled;
use serde::Serialize;

use crate::{BITRATES_KBPS, LOUDNESSES_LUFS, MAX_MINUTES};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// More faults than this are only counted.
const FAULTS_SHOWN: usize = 12;
const NAMES_SHOWN: usize = 30;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {path}: {cause}")]
    Unreadable { path: PathBuf, cause: std::io::Error },
    /// A row of a table names a file that does not exist.
    #[error(transparent)]
    NoSuchFile(tables::Error),
    #[error("found no audio in {0}. Give audio files, folders of them, or a table that names them")]
    NoAudio(String),
    #[error("{file} needs the name of its {what}")]
    Unnamed { file: PathBuf, what: &'static str },
    #[error(
        "{first} and {second} are both given as {role} of {excerpt}. \
         Leave one out, or give it another name"
    )]
    Doubled { excerpt: String, role: String, first: PathBuf, second: PathBuf },
    #[error(
        "{excerpt} has no reference. Add its original too. If it is among the files, say how \
         they are named, with --reference or --pattern"
    )]
    NoReference { excerpt: String },
    #[error("no file has the name \"{name}\", so that cannot be the reference{}", choice(.names))]
    NoSuchReference { name: String, names: Vec<String> },
    #[error(
        "cannot use the pattern {pattern}: {problem}. A pattern is the end of a file's path, \
         with {{excerpt}}, {{system}} and * for what varies, such as {{system}}/{{excerpt}}_out"
    )]
    Pattern { pattern: String, problem: String },
    #[error(
        "{file} is not the recording that the study has as {excerpt}, whose {obstacle}. \
         Add it under another name"
    )]
    OtherRecording { file: PathBuf, excerpt: String, obstacle: &'static str },
    #[error(
        "{file} would make a stimulus of {minutes:.1} minutes, and the limit is {MAX_MINUTES} \
         minutes. Choose a span of it, or cut it shorter"
    )]
    TooLong { file: PathBuf, minutes: f64 },
    #[error(
        "the span from {start:.2} s to {end:.2} s holds nothing of {excerpt}, which lasts \
         {seconds:.2} s. Choose a span within it"
    )]
    EmptySpan { excerpt: String, start: f64, end: f64, seconds: f64 },
    #[error(
        "{file} covers only {covered:.2} s of the {seconds:.2} s of {excerpt}. \
         Check that it is the right file and whole, or choose a span that it covers"
    )]
    TooShort { file: PathBuf, excerpt: String, covered: f64, seconds: f64 },
    #[error(
        "the stimuli of {excerpt} have no part in common. \
         Choose a span that all of them cover, or add all its files again"
    )]
    NothingInCommon { excerpt: String },
    #[error(
        "{file} has {channels} channels, but {excerpt} has {expected}. \
         Export it with the reference's channels"
    )]
    Channels { file: PathBuf, excerpt: String, channels: usize, expected: usize },
    #[error(
        "{excerpt} would clip at {asked} LUFS. Its highest peak allows {highest:.1} LUFS; \
         choose that loudness or a lower one"
    )]
    WouldClip { excerpt: String, asked: f64, highest: f64 },
    #[error(
        "a loudness must be from {low} to {high} LUFS, such as -23, not {0}",
        low = LOUDNESSES_LUFS.start(),
        high = LOUDNESSES_LUFS.end()
    )]
    Loudness(f64),
    #[error("{excerpt} has grades, so its span cannot change. Add it again under another name")]
    Graded { excerpt: String },
    #[error(
        "the items of {excerpt} are stored whole, since their timing may differ, so it can have \
         no span. Cut its files before you add them"
    )]
    NotCut { excerpt: String },
    #[error("--span is a part of a reference, but no file given is one")]
    SpanOfNothing,
    #[error(transparent)]
    Unclear(Unclear),
    #[error("the study has no such excerpt with audio. Add its reference first")]
    NoSuchExcerpt,
    #[error("the study has no excerpt with audio. Add some references first")]
    NoExcerpts,
    #[error(
        "a bitrate must be from {low} to {high} kbit/s, not {0}",
        low = BITRATES_KBPS.start(),
        high = BITRATES_KBPS.end()
    )]
    Bitrate(u32),
    #[error("a passage must last at least 1 s and under {MAX_MINUTES} minutes, not {0} s")]
    PassageLength(f64),
    /// What an encoder made or is to be given cannot be used.
    #[error("{0}")]
    Unfit(String),
    #[error("another program changed {excerpt} while it was being prepared. Try again")]
    ChangedMeanwhile { excerpt: String },
    #[error("{}", list(.0))]
    Several(Vec<Error>),
    #[error(transparent)]
    Audio(audio::Error),
    #[error(transparent)]
    Study(study::Error),
    #[error(transparent)]
    Table(#[from] tables::Error),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Why the names and the sound of some files do not settle their grid.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, thiserror::Error)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "UnclearLayout"))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Unclear {
    #[error(
        "the files form a grid, but nothing tells which are the references{}. \
         Say which with --reference NAME, or make each file an excerpt with --pattern '{{excerpt}}'",
        choice(.names)
    )]
    Reference { names: Vec<String> },
    #[error(
        "{first} and {second} sound like versions of one recording, but the names do not tell \
         the excerpt from the system. Say how they are made, such as --pattern \
         '{{excerpt:2}}{{system}}', or make each file an excerpt with --pattern '{{excerpt}}'"
    )]
    Naming { first: String, second: String },
}

fn choice(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(NAMES_SHOWN).map(|name| format!("\"{name}\"")).collect();
    match names.len() - shown.len() {
        _ if names.is_empty() => String::new(),
        0 => format!(". The names are {}", shown.join(", ")),
        more => format!(". The names are {} and {more} more", shown.join(", ")),
    }
}

impl Error {
    /// A fault of the machine and not of one file, so that trying the other files is no use.
    pub(crate) fn would_recur(&self) -> bool {
        match self {
            Self::Several(faults) => faults.iter().any(Self::would_recur),
            Self::Audio(fault) => matches!(fault, audio::Error::FfmpegFailed { .. }),
            Self::Study(fault) => matches!(fault, study::Error::Io { .. }),
            _ => false,
        }
    }
}

impl From<audio::Error> for Error {
    fn from(error: audio::Error) -> Self {
        match error {
            audio::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Audio(other),
        }
    }
}

impl From<study::Error> for Error {
    fn from(error: study::Error) -> Self {
        match error {
            study::Error::Cancelled(cancelled) => cancelled.into(),
            other => Self::Study(other),
        }
    }
}

/// All the values, or else all the faults, so that the user can mend them in one go.
pub(crate) fn all<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(Error::Cancelled(cancelled)) => return Err(cancelled.into()),
            Err(Error::Several(several)) => faults.extend(several),
            Err(fault) => faults.push(fault),
        }
    }
    faults.dedup_by_key(|fault| fault.to_string());
    match faults.len() {
        0 => Ok(values),
        1 => Err(faults.remove(0)),
        _ => Err(Error::Several(faults)),
    }
}

fn list(faults: &[Error]) -> String {
    let mut text = format!("{} problems, so nothing was changed:", faults.len());
    text.extend(faults.iter().take(FAULTS_SHOWN).map(|fault| format!("\n- {fault}")));
    if faults.len() > FAULTS_SHOWN {
        text += &format!("\n- and {} more", faults.len() - FAULTS_SHOWN);
    }
    text
}
