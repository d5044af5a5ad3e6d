use std::io;
use std::path::{Path, PathBuf};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file to import is faulty or ambiguous, or does not fit the study.
    #[error(transparent)]
    Input(#[from] tables::Error),
    #[error("{0}")]
    Refused(String),
    #[error("{} cannot be written: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Study(#[from] study::Error),
    #[error(transparent)]
    Material(#[from] material::Error),
    #[error(transparent)]
    Report(#[from] analysis::Error),
    #[error(transparent)]
    Audio(#[from] audio::Error),
    #[error(transparent)]
    Cancelled(#[from] progress::Cancelled),
}

impl Error {
    pub(crate) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }
}
