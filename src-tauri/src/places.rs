//! Where new studies go.

use std::path::{Path, PathBuf};

use tauri::{AppHandle, Manager};

/// Unless the user chooses otherwise.
pub fn home(handle: &AppHandle) -> PathBuf {
    let paths = handle.path();
    first_unsynced([paths.document_dir(), paths.home_dir()].into_iter().flatten().collect())
}

/// OneDrive and iCloud take over the Documents folder.
fn first_unsynced(parents: Vec<PathBuf>) -> PathBuf {
    let unsynced = parents.iter().find(|parent| study::sync_warning(parent).is_none());
    unsynced.or(parents.first()).cloned().unwrap_or_default().join("Earwitness")
}

/// The title, without what a file system would take for a path or refuse.
pub fn folder_name(title: &str) -> String {
    let options = sanitize_filename::Options { windows: true, truncate: true, replacement: "-" };
    sanitize_filename::sanitize_with_options(title, options)
}

/// A folder named for the title, with a number if that name is taken.
pub fn unused(parent: &Path, title: &str) -> PathBuf {
    // Short enough to leave room for the number, at four bytes a letter.
    let name = folder_name(&title.chars().take(60).collect::<String>());
    let mut folder = parent.join(&name);
    for number in 2.. {
        if !folder.exists() {
            break;
        }
        folder.set_file_name(format!("{name} {number}"));
    }
    folder
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_synced_documents_folder_is_passed_over() {
        let home = tempfile::tempdir().unwrap();
        let at = |path: &str| home.path().join(path);
        for (documents, expected) in
            [("Documents", "Documents/Earwitness"), ("OneDrive - Lab/Documents", "Earwitness")]
        {
            assert_eq!(first_unsynced(vec![at(documents), at("")]), at(expected));
        }
    }
}
