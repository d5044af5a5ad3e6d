//! A study that is being made. It gets its name only when it is whole.

use std::fs;
use std::path::{Path, PathBuf};

use crate::connection::WAIT_FOR_OTHER_PROGRAM;
use crate::{DATABASE_FILE, Error, FolderLock, Result, Store, disk, looks_empty};

const UNFINISHED_FILE: &str = "study.unfinished";

/// Unless it is finished, the folder is left as it was found.
pub(crate) struct Staging {
    folder: PathBuf,
    folder_existed: bool,
    lock: Option<FolderLock>,
}

impl Staging {
    /// Waits for any other program that is making a study there.
    pub fn claim(folder: &Path) -> Result<Self> {
        let check_is_no_study = || match folder.join(DATABASE_FILE).exists() {
            true => Err(Error::AlreadyAStudy(folder.to_owned())),
            false => Ok(()),
        };
        check_is_no_study()?;
        if folder.is_file() {
            return Err(Error::FolderNotEmpty(folder.to_owned()));
        }
        let folder_existed = folder.exists();
        let lock = FolderLock::take(folder, WAIT_FOR_OTHER_PROGRAM).map_err(Error::io(folder))?;
        let lock = lock.ok_or_else(|| Error::BeingCreated(folder.to_owned()))?;
        check_is_no_study()?;
        if folder.join(UNFINISHED_FILE).exists() {
            remove_unfinished(folder);
        }
        if !looks_empty(folder).map_err(Error::io(folder))? {
            return Err(Error::FolderNotEmpty(folder.to_owned()));
        }
        Ok(Self { folder: folder.to_owned(), folder_existed, lock: Some(lock) })
    }

    /// Make this before any audio, since it marks the audio as unfinished too.
    pub fn database(&self) -> PathBuf {
        self.folder.join(UNFINISHED_FILE)
    }

    /// The database must be closed, or Windows cannot rename it.
    pub fn finish(self) -> Result<()> {
        let folder = &self.folder;
        disk::rename(&self.database(), &folder.join(DATABASE_FILE)).map_err(Error::io(folder))?;
        disk::sync_folder(folder).map_err(Error::io(folder))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        if self.folder.join(DATABASE_FILE).exists() {
            return;
        }
        remove_unfinished(&self.folder);
        self.lock = None;
        if !self.folder_existed {
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

fn remove_unfinished(folder: &Path) {
    let _ = fs::remove_dir_all(Store::new(folder).folder());
    let _ = fs::remove_file(folder.join(format!("{UNFINISHED_FILE}-journal")));
    let _ = fs::remove_file(folder.join(UNFINISHED_FILE));
}
