//! Taking turns at a folder that a program is still filling.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use same_file::Handle;

use crate::disk;

const LOCK_FILE: &str = ".earwitness-lock";
const RETRY_INTERVAL: Duration = Duration::from_millis(20);

/// While this lives, what is unfinished in the folder is its holder's, or was left by a dead
/// program. The system frees the lock when its program ends, however it ends.
#[derive(Debug)]
pub struct FolderLock {
    path: PathBuf,
    _file: Handle,
}

impl FolderLock {
    /// Makes the folder if need be. `None` if another program holds it for all of `patience`.
    pub fn take(folder: &Path, patience: Duration) -> io::Result<Option<Self>> {
        let start = Instant::now();
        loop {
            match Self::try_take(folder) {
                // The last holder has just removed the lock file, or the folder.
                Err(error) if error.kind() == ErrorKind::NotFound && start.elapsed() < patience => {
                }
                Ok(None) if start.elapsed() < patience => {}
                outcome => return outcome,
            }
            thread::sleep(RETRY_INTERVAL);
        }
    }

    fn try_take(folder: &Path) -> io::Result<Option<Self>> {
        fs::create_dir_all(folder)?;
        let path = folder.join(LOCK_FILE);
        let open = || File::options().write(true).create(true).truncate(false).open(&path);
        let file = disk::once_free(open)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
        }
        // A lock is on the open file and not on its name, which may by now be another file's.
        let file = Handle::from_file(file)?;
        let is_current = Handle::from_path(&path).is_ok_and(|named| named == file);
        Ok(is_current.then(|| Self { path, _file: file }))
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Whether a file manager would show nothing in `folder`.
pub fn looks_empty(folder: &Path) -> io::Result<bool> {
    // Windows hides these by an attribute, which a copy to another system loses.
    let is_hidden = |name: &str| {
        name.starts_with('.') || ["desktop.ini", "thumbs.db", "icon\r"].contains(&name)
    };
    let mut names = fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.file_name()));
    names.try_fold(true, |empty, name| {
        Ok(empty && is_hidden(&name?.to_string_lossy().to_lowercase()))
    })
}
