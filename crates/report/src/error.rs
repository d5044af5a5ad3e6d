use std::io;
use std::path::PathBuf;

use crate::words;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("no listener is in the group {group:?}. {}", name_groups(known))]
    UnknownGroup { group: String, known: Vec<String> },
    #[error("{} could not be written: {cause}. Choose another place", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Study(#[from] study::Error),
}

fn name_groups(known: &[String]) -> String {
    if known.is_empty() {
        return "The listeners of this study have no groups".into();
    }
    format!("The study has {}", words::list(known.iter().map(|group| format!("{group:?}"))))
}
