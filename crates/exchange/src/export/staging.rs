//! A folder whose files appear only once all of them are written.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use study::{FolderLock, disk, looks_empty};

use crate::{Error, Result};

/// Inside the folder and not beside it, since the folder may be a disk's root or all that we may
/// write to.
const UNFINISHED: &str = ".unfinished-export";
/// Enough for an export that has just failed to clear up.
const PATIENCE: Duration = Duration::from_millis(500);

/// Unless it is finished, dropping it undoes everything.
pub struct Staging {
    folder: PathBuf,
    /// The folders that did not exist before, the innermost first.
    created: Vec<PathBuf>,
    published: Vec<PathBuf>,
    lock: Option<FolderLock>,
}

impl Staging {
    pub fn claim(folder: &Path) -> Result<Self> {
        let refuse = |problem| Error::Refused(format!("{} {problem}", folder.display()));
        let check_is_free = || match !folder.exists() || looks_empty(folder).unwrap_or(false) {
            true => Ok(()),
            false => Err(refuse(
                "is not an empty folder, and an export overwrites nothing. Name a new one",
            )),
        };
        check_is_free()?;
        let missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let created = folder.ancestors().take_while(missing).map(Path::to_owned).collect();
        let lock = FolderLock::take(folder, PATIENCE).map_err(Error::writing(folder))?;
        if lock.is_none() {
            return Err(refuse("is being filled by another program. Name another folder"));
        }
        let staging = Self { folder: folder.to_owned(), created, published: Vec::new(), lock };
        check_is_free()?;
        // Left by an export that was killed.
        let _ = fs::remove_dir_all(staging.unfinished());
        fs::create_dir_all(staging.unfinished()).map_err(Error::writing(folder))?;
        Ok(staging)
    }

    pub fn write(
        &self,
        name: impl AsRef<Path>,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.unfinished().join(&name);
        let write = || {
            path.parent().map(fs::create_dir_all).transpose()?;
            let mut file = BufWriter::new(File::create_new(&path)?);
            fill(&mut file)?;
            file.flush()?;
            file.get_ref().sync_all()
        };
        write().map_err(Error::writing(&self.folder.join(name)))
    }

    pub fn finish(mut self) -> Result<()> {
        let mut publish = || {
            for entry in fs::read_dir(self.unfinished())?.collect::<io::Result<Vec<_>>>()? {
                let path = self.folder.join(entry.file_name());
                disk::rename(&entry.path(), &path)?;
                self.published.push(path);
            }
            Ok(())
        };
        publish().map_err(Error::writing(&self.folder))?;
        self.published.clear();
        self.created.clear();
        Ok(())
    }

    fn unfinished(&self) -> PathBuf {
        self.folder.join(UNFINISHED)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.unfinished());
        for path in &self.published {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
        }
        self.lock = None;
        for folder in &self.created {
            let _ = fs::remove_dir(folder);
        }
    }
}
