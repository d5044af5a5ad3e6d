//! A folder whose files appear only once all of them are written.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Inside the folder and not beside it, since the folder may be a disk's root or all that we may
/// write to.
const UNFINISHED: &str = ".unfinished-export";

/// Unless it is finished, dropping it undoes everything.
pub struct Staging {
    folder: PathBuf,
    /// The folders that did not exist before, the innermost first.
    created: Vec<PathBuf>,
    published: Vec<PathBuf>,
}

impl Staging {
    pub fn claim(folder: &Path) -> Result<Self> {
        if folder.exists() && !is_empty(folder) {
            return Err(Error::Refused(format!(
                "{} is not an empty folder, and an export overwrites nothing. Name a new one",
                folder.display()
            )));
        }
        let missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let created = folder.ancestors().take_while(missing).map(Path::to_owned).collect();
        let staging = Self { folder: folder.to_owned(), created, published: Vec::new() };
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
                fs::rename(entry.path(), &path)?;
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
        for folder in &self.created {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// Apart from what a file manager leaves in any folder that it shows.
fn is_empty(folder: &Path) -> bool {
    let is_litter = |entry: fs::DirEntry| {
        [UNFINISHED, ".DS_Store", "Thumbs.db", "desktop.ini"]
            .iter()
            .any(|name| entry.file_name() == *name)
    };
    fs::read_dir(folder).is_ok_and(|mut entries| entries.all(|entry| entry.is_ok_and(is_litter)))
}
