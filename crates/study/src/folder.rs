//! A study is a folder with `study.sqlite` and `audio/`.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use rusqlite::{Connection, TransactionBehavior};

use crate::staging::Staging;
use crate::{DATABASE_FILE, Error, Method, Result, Store, Writer, connection, db, disk, migrate};

/// Two programs that both try to leave WAL stand in each other's way, but only for a moment.
const TRIES_TO_LEAVE_WAL: usize = 8;

#[derive(Debug)]
pub struct Study {
    folder: PathBuf,
    connection: Connection,
    store: Store,
    place: Place,
}

/// Where the open database is. All but the first are copies in memory, named for the reason.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    Disk,
    ReadOnly,
    HeldInWal,
}

impl Study {
    pub fn exists(folder: &Path) -> bool {
        folder.join(DATABASE_FILE).is_file()
    }

    /// Makes an empty study in a new or empty folder.
    pub fn create(folder: &Path, method: Method) -> Result<Self> {
        Self::build(folder, method, |_| Ok::<_, Error>(())).map(|(study, ())| study)
    }

    /// Makes a study and lets `fill` add to it. If that fails, no study is left behind. If another
    /// program is making one there, this waits for it, and then gives [`Error::AlreadyAStudy`].
    pub fn build<T, E: From<Error>>(
        folder: &Path,
        method: Method,
        fill: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<(Self, T), E> {
        let staging = Staging::claim(folder)?;
        let mut study = Self::initialise(folder, &staging.database(), method)
            .map_err(|error| error.in_database(folder))?;
        let filled = fill(&mut study)?;
        drop(study);
        staging.finish()?;
        Ok((Self::open(folder)?, filled))
    }

    /// Opens a study. One in an older format is backed up and migrated. One that cannot be written
    /// is read as by [`Study::view`].
    pub fn open(folder: &Path) -> Result<Self> {
        let folder = locate(folder)?;
        if !connection::can_write(folder) {
            return Self::load(folder, Place::ReadOnly);
        }
        let file = folder.join(DATABASE_FILE);
        let open = || {
            for _ in 0..TRIES_TO_LEAVE_WAL {
                let mut connection = connection::open(&file)?;
                migrate::check(&connection, folder, migrate::MIGRATIONS)?;
                if connection::use_rollback_journal(&connection)? {
                    migrate::bring_up_to_date(&mut connection, folder, migrate::MIGRATIONS)?;
                    return Ok(Self::new(folder, connection, Place::Disk));
                }
                drop(connection);
                thread::sleep(Duration::from_millis(rand::random_range(5..50)));
            }
            Self::load(folder, Place::HeldInWal)
        };
        open().map_err(|error: Error| error.in_database(&file))
    }

    /// Reads a study as it is now, and leaves it in its format, so that an older release can go on
    /// using it. Changes are refused, and scores are kept only until it is closed.
    pub fn view(folder: &Path) -> Result<Self> {
        Self::load(locate(folder)?, Place::ReadOnly)
    }

    fn load(folder: &Path, place: Place) -> Result<Self> {
        let load = || {
            let mut connection = connection::load(folder)?;
            migrate::check(&connection, folder, migrate::MIGRATIONS)?;
            migrate::apply(&mut connection, migrate::MIGRATIONS, |_| Ok(()))?;
            Ok(Self::new(folder, connection, place))
        };
        load().map_err(|error: Error| error.in_database(&folder.join(DATABASE_FILE)))
    }

    fn initialise(folder: &Path, file: &Path, method: Method) -> Result<Self> {
        let name = std::path::absolute(folder).map_err(Error::io(folder))?;
        let title = name.file_name().unwrap_or_default().to_string_lossy();
        let mut study = Self::new(folder, connection::create(file)?, Place::Disk);
        migrate::apply(&mut study.connection, migrate::MIGRATIONS, |_| Ok(()))?;
        db::design::insert(&study.connection, method, &title)?;
        fs::create_dir_all(study.store.folder()).map_err(Error::io(folder))?;
        Ok(study)
    }

    fn new(folder: &Path, connection: Connection, place: Place) -> Self {
        Self { folder: folder.to_owned(), connection, store: Store::new(folder), place }
    }

    pub fn is_writable(&self) -> bool {
        self.place == Place::Disk
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub(crate) fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Runs `change` in one transaction: all of it is on disk on return, or none of it.
    pub fn write<T, E: From<Error>>(
        &mut self,
        change: impl FnOnce(&Writer) -> Result<T, E>,
    ) -> Result<T, E> {
        match self.place {
            Place::Disk => self.transact(change),
            Place::ReadOnly => Err(Error::ReadOnly(self.folder.clone()).into()),
            Place::HeldInWal => Err(Error::HeldInWal(self.folder.join(DATABASE_FILE)).into()),
        }
    }

    /// Also runs on a copy in memory, where the change lasts until the study is closed.
    pub(crate) fn transact<T, E: From<Error>>(
        &mut self,
        change: impl FnOnce(&Writer) -> Result<T, E>,
    ) -> Result<T, E> {
        // A tool may have set WAL since the study was opened. That is no reason to refuse a grade.
        let _ = connection::use_rollback_journal(&self.connection);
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
        // A commit is the journal's deletion, which SQLite syncs on other systems only.
        if cfg!(windows) && self.place == Place::Disk {
            let _ = disk::sync_folder(&self.folder);
        }
        Ok(changed)
    }

    /// [`Study::write`] for changes that only this crate can fail, so that errors name the file.
    pub fn change<T>(&mut self, change: impl FnOnce(&Writer) -> Result<T>) -> Result<T> {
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
        if !self.is_writable() || !self.store.may_hold_unused() {
            return;
        }
        // The write lock keeps another program from entering a file between the check and its removal.
        if let Ok(locked) =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)
        {
            self.store.remove_unused(|hash| db::stimuli::is_used(&locked, hash).unwrap_or(true));
        }
    }
}

/// The study's folder, which may be named by its database.
fn locate(path: &Path) -> Result<&Path> {
    let folder = match path.parent() {
        Some(parent) if path.is_file() && path.ends_with(DATABASE_FILE) => {
            if parent.as_os_str().is_empty() { Path::new(".") } else { parent }
        }
        _ => path,
    };
    if Study::exists(folder) { Ok(folder) } else { Err(Error::NotAStudy(folder.to_owned())) }
}
