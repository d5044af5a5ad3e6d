use std::io;
use std::path::{Path, PathBuf};

pub type Result<T, E = Error> = std::result::Result<T, E>;

const GET_FFMPEG: &str = if cfg!(windows) {
    "run `winget install Gyan.FFmpeg`, then start Earwitness again from a new window"
} else if cfg!(target_os = "macos") {
    "with Homebrew: `brew install ffmpeg`"
} else {
    "on Debian or Ubuntu: `sudo apt install ffmpeg`"
};

/// Each message is complete in itself: it names the file, the cause and the cure.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {file}: {cause}")]
    Unreadable { file: PathBuf, cause: io::Error },
    #[error("cannot write {file}: {cause}")]
    Unwritable { file: PathBuf, cause: io::Error },
    /// The file breaks the rules of its own format.
    #[error("{file} is damaged: {reason}; copy or export it again")]
    Malformed { file: PathBuf, reason: String },
    /// The file is no audio, or of a kind that no decoder here knows.
    #[error("{file} cannot be decoded: {reason}; use an audio file such as WAV or FLAC")]
    Unsupported { file: PathBuf, reason: String },
    /// The file is sound, but too long, or has too many channels or too odd a rate.
    #[error("{file} is over a limit: {reason}")]
    OverLimit { file: PathBuf, reason: String },
    #[error(
        "{task} needs ffmpeg, which was not found; install it ({GET_FFMPEG}; or see ffmpeg.org), \
         or set EARWITNESS_FFMPEG to where it is"
    )]
    NeedsFfmpeg { task: String },
    /// ffmpeg could not start, hung or died.
    #[error("ffmpeg {fault} while {task}; check that `{program} -version` works, and try again")]
    FfmpegFailed { program: PathBuf, task: String, fault: String },
    #[error(
        "this ffmpeg has no {encoder} encoder, which {codec} needs; install a full build \
         ({GET_FFMPEG}; or see ffmpeg.org), or set EARWITNESS_FFMPEG to one"
    )]
    MissingEncoder { codec: &'static str, encoder: &'static str },
    #[error("the {codec} encoder refused {kbps} kbit/s for this audio: {reason}")]
    Refused { codec: &'static str, kbps: u32, reason: String },
    /// The user's own encoder is described wrongly, failed, hung or wrote nothing of use.
    #[error("{0}")]
    OwnEncoder(String),
    #[error(transparent)]
    Cancelled(#[from] progress::Cancelled),
}

impl Error {
    /// A file that ends where it must not is damaged; any other fault is the system's.
    pub(crate) fn reading(file: &Path, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::UnexpectedEof => Self::malformed(file, "it is cut off"),
            _ => Self::Unreadable { file: file.into(), cause },
        }
    }

    pub(crate) fn malformed(file: &Path, reason: impl Into<String>) -> Self {
        Self::Malformed { file: file.into(), reason: reason.into() }
    }

    pub(crate) fn unsupported(file: &Path, reason: impl Into<String>) -> Self {
        Self::Unsupported { file: file.into(), reason: reason.into() }
    }

    pub(crate) fn over_limit(file: &Path, reason: String) -> Self {
        Self::OverLimit { file: file.into(), reason }
    }
}
