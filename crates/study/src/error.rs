use std::io;
use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{} is not a study: it has no study.sqlite made by Earwitness. Choose a study's folder, or create a new study", .0.display())]
    NotAStudy(PathBuf),
    #[error("{} is already a study. Open it, or choose another folder", .0.display())]
    AlreadyAStudy(PathBuf),
    #[error("{} is not an empty folder. A new study needs a new or empty one", .0.display())]
    FolderNotEmpty(PathBuf),
    #[error("another program is still creating a study in {}. Wait for it to finish, then try again", .0.display())]
    BeingCreated(PathBuf),
    #[error("{} {READ_ONLY}", .0.display())]
    ReadOnly(PathBuf),
    #[error("{} is held open in WAL mode by another program, so a copy of it would lack what is added now. Close that program, then try again", .0.display())]
    HeldInWal(PathBuf),
    #[error("{} was saved by a newer Earwitness (format {found}; this one reads up to {supported}). It was left untouched. Update Earwitness to open it", folder.display())]
    NewerFormat { folder: PathBuf, found: u32, supported: u32 },
    #[error("{}: {}", path.display(), explain_io(cause))]
    Io { path: PathBuf, cause: io::Error },
    #[error("{}: {}", path.display(), explain_database(cause))]
    Database { path: PathBuf, cause: rusqlite::Error },
    #[error("{} is missing. Restore it from another copy of the study, or add the same material again", .0.display())]
    StimulusMissing(PathBuf),
    #[error("{} has been altered since it was prepared. Restore it from another copy of the study, or add the same material again", .0.display())]
    StimulusAltered(PathBuf),
    #[error("{} was removed by another program that had prepared the same audio and then stopped. Nothing was changed. Try again", .0.display())]
    StimulusTakenBack(PathBuf),
    /// A rule of the study forbids the change. The text says which, and what to do instead.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Audio(#[from] audio::Error),
    #[error(transparent)]
    Cancelled(#[from] progress::Cancelled),
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }

    /// Queries do not know which file they run on, so their callers add it.
    pub(crate) fn in_database(self, path: &Path) -> Self {
        match self {
            Self::Database { cause, .. } => Self::Database { path: path.to_owned(), cause },
            other => other,
        }
    }
}

impl From<rusqlite::Error> for Error {
    fn from(cause: rusqlite::Error) -> Self {
        Self::Database { path: crate::DATABASE_FILE.into(), cause }
    }
}

/// Returns early with [`Error::Refused`].
macro_rules! refuse {
    ($($text:tt)*) => { return Err($crate::Error::Refused(format!($($text)*))) };
}
pub(crate) use refuse;

const DISK_FULL: &str = "the disk is full. Free some space and try again; what was saved is safe";
const READ_ONLY: &str =
    "cannot be written. Make the folder writable, or copy the study to a place that is";

fn explain_io(cause: &io::Error) -> String {
    use io::ErrorKind::{PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
    match cause.kind() {
        StorageFull | QuotaExceeded => DISK_FULL.into(),
        ReadOnlyFilesystem => READ_ONLY.into(),
        PermissionDenied => {
            "permission denied. Change the permissions, or use another folder".into()
        }
        _ => cause.to_string(),
    }
}

fn explain_database(cause: &rusqlite::Error) -> String {
    match cause.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => DISK_FULL.into(),
        Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
            READ_ONLY.into()
        }
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            "another program is using this study. Wait for it to finish, then try again".into()
        }
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => {
            "the file is damaged. If it was copied after a crash, copy the whole folder again, with \
             study.sqlite-journal. Otherwise restore it from a backup"
                .into()
        }
        Some(ErrorCode::SystemIoFailure) => {
            "the disk refused a read or write. Check that it is connected and not full, then try again"
                .into()
        }
        _ => cause.to_string(),
    }
}
