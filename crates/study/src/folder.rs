//! A study is a folder with `study.sqlite` and `audio/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use crate::{DATABASE_FILE, Error, Method, Result, Store, Writer, db, migrate, store};

/// The database's name until a new study is complete.
const UNFINISHED_FILE: &str = "study.unfinished";
const WAIT_FOR_OTHER_PROGRAM: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub struct Study {
    folder: PathBuf,
    connection: Connection,
    store: Store,
}

impl Study {
    pub fn exists(folder: &Path) -> bool {
        folder.join(DATABASE_FILE).is_file()
    }

    /// Makes an empty study in a new or empty folder.
    pub fn create(folder: &Path, method: Method) -> Result<Self> {
        Self::build(folder, method, |_| Ok::<_, Error>(())).map(|(study, ())| study)
    }

    /// Makes a study and lets `fill` add to it. If that fails, no study is left behind.
    pub fn build<T, E: From<Error>>(
        folder: &Path,
        method: Method,
        fill: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<(Self, T), E> {
        let folder_existed = claim_folder(folder)?;
        let unfinished = folder.join(UNFINISHED_FILE);
        let built = Self::initialise(folder, method)
            .map_err(E::from)
            .and_then(|mut study| fill(&mut study))
            .and_then(|filled| {
                fs::rename(&unfinished, folder.join(DATABASE_FILE)).map_err(Error::io(folder))?;
                store::sync_folder(folder)?;
                Ok(filled)
            });
        if built.is_err() && !Self::exists(folder) {
            remove_unfinished(folder);
            if !folder_existed {
                let _ = fs::remove_dir(folder);
            }
        }
        let filled = built?;
        Ok((Self::open(folder)?, filled))
    }

    /// Opens a study. One in an older format is backed up and migrated.
    pub fn open(folder: &Path) -> Result<Self> {
        let folder = match folder.parent() {
            Some(parent) if folder.is_file() && folder.ends_with(DATABASE_FILE) => {
                if parent.as_os_str().is_empty() { Path::new(".") } else { parent }
            }
            _ => folder,
        };
        if !Self::exists(folder) {
            return Err(Error::NotAStudy(folder.to_owned()));
        }
        let file = folder.join(DATABASE_FILE);
        let open = || {
            let mut study = Self::connect(folder, &file, OpenFlags::empty())?;
            migrate::bring_up_to_date(&mut study.connection, folder, migrate::MIGRATIONS)?;
            Ok(study)
        };
        open().map_err(|error: Error| error.in_database(&file))
    }

    fn initialise(folder: &Path, method: Method) -> Result<Self> {
        let file = folder.join(UNFINISHED_FILE);
        let name = std::path::absolute(folder).map_err(Error::io(folder))?;
        let title = name.file_name().unwrap_or_default().to_string_lossy();
        let initialise = || {
            let mut study = Self::connect(folder, &file, OpenFlags::SQLITE_OPEN_CREATE)?;
            migrate::apply(&mut study.connection, migrate::MIGRATIONS)?;
            db::design::insert(&study.connection, method, &title)?;
            fs::create_dir_all(study.store.folder()).map_err(Error::io(folder))?;
            Ok(study)
        };
        initialise().map_err(|error: Error| error.in_database(folder))
    }

    fn connect(folder: &Path, file: &Path, flags: OpenFlags) -> Result<Self> {
        // SQLite would read a relative path that starts with "file:" as a URI.
        let file = std::path::absolute(file).map_err(Error::io(file))?;
        let connection =
            Connection::open_with_flags(file, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        connection.busy_timeout(WAIT_FOR_OTHER_PROGRAM)?;
        connection.set_prepared_statement_cache_capacity(64);
        // Otherwise SQLite compiles some statements anew for each value that is bound to them.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        // The rollback journal, unlike WAL, keeps the study in one file that is safe to copy.
        // EXTRA also syncs the folder, so that a commit survives a loss of power.
        connection.execute_batch(
            "PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;
             PRAGMA secure_delete = ON; PRAGMA cache_size = -32000;",
        )?;
        Ok(Self { folder: folder.to_owned(), connection, store: Store::new(folder) })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Runs `change` in one transaction: all of it is on disk on return, or none of it.
    pub fn write<T, E: From<Error>>(
        &mut self,
        change: impl FnOnce(&Writer) -> Result<T, E>,
    ) -> Result<T, E> {
        let file = self.folder.join(DATABASE_FILE);
        let located = |error: Error| error.in_database(&file);
        let transaction = self
            .connection
            .transaction_with_behavior(TransactionBehavior::Immediate)
            .map_err(|error| located(error.into()))?;
        let writer = Writer::new(&transaction, &self.store).map_err(located)?;
        let changed = change(&writer)?;
        writer.finish().map_err(located)?;
        transaction.commit().map_err(|error| located(error.into()))?;
        Ok(changed)
    }

    /// [`Study::write`] for this crate's own changes, whose errors can all name the file.
    pub(crate) fn change<T>(&mut self, change: impl FnOnce(&Writer) -> Result<T>) -> Result<T> {
        self.write(change).map_err(|error| error.in_database(&self.folder.join(DATABASE_FILE)))
    }

    /// Runs `query` on one consistent state, whatever other programs write meanwhile.
    pub(crate) fn read<T>(&self, query: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        let read = || query(&*self.connection.unchecked_transaction()?);
        read().map_err(|error| error.in_database(&self.folder.join(DATABASE_FILE)))
    }
}

impl Drop for Study {
    /// Removes the audio that was stored for a change that failed, or that a change replaced.
    fn drop(&mut self) {
        self.store
            .remove_unused(|hash| db::stimuli::is_used(&self.connection, hash).unwrap_or(true));
    }
}

/// Makes sure that `folder` exists and is empty. Tells whether it was there before.
fn claim_folder(folder: &Path) -> Result<bool> {
    if Study::exists(folder) {
        return Err(Error::AlreadyAStudy(folder.to_owned()));
    }
    if !folder.exists() {
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        return Ok(false);
    }
    if folder.join(UNFINISHED_FILE).exists() {
        remove_unfinished(folder);
    }
    let hidden = |entry: &fs::DirEntry| entry.file_name().to_string_lossy().starts_with('.');
    if folder.is_file()
        || !fs::read_dir(folder).map_err(Error::io(folder))?.flatten().all(|entry| hidden(&entry))
    {
        return Err(Error::FolderNotEmpty(folder.to_owned()));
    }
    Ok(true)
}

fn remove_unfinished(folder: &Path) {
    let _ = fs::remove_dir_all(Store::new(folder).folder());
    let _ = fs::remove_file(folder.join(format!("{UNFINISHED_FILE}-journal")));
    let _ = fs::remove_file(folder.join(UNFINISHED_FILE));
}
