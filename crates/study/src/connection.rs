//! How a study's database is opened and copied.

use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use crate::{DATABASE_FILE, Error, Result};

pub(crate) const WAIT_FOR_OTHER_PROGRAM: Duration = Duration::from_secs(10);

/// SQLite falls back to reading if the file cannot be written.
pub(crate) fn open(file: &Path) -> Result<Connection> {
    connect(file, OpenFlags::empty())
}

pub(crate) fn create(file: &Path) -> Result<Connection> {
    connect(file, OpenFlags::SQLITE_OPEN_CREATE)
}

fn connect(file: &Path, flags: OpenFlags) -> Result<Connection> {
    // SQLite would read a relative path that starts with "file:" as a URI.
    let file = std::path::absolute(file).map_err(Error::io(file))?;
    configure(Connection::open_with_flags(file, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)?)
}

fn configure(connection: Connection) -> Result<Connection> {
    connection.busy_timeout(WAIT_FOR_OTHER_PROGRAM)?;
    connection.set_prepared_statement_cache_capacity(64);
    // Otherwise SQLite compiles some statements anew for each value that is bound to them.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    // EXTRA also syncs the folder, so that a commit survives a loss of power.
    connection.execute_batch(
        "PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;
         PRAGMA secure_delete = ON; PRAGMA cache_size = -32000;",
    )?;
    Ok(connection)
}

/// With the rollback journal every committed grade is in the one file. WAL, once any tool has set
/// it, stays with the file, and can be left only while nobody else has that open.
pub(crate) fn use_rollback_journal(connection: &Connection) -> Result<bool> {
    let mode = |row: &rusqlite::Row| row.get::<_, String>(0);
    match connection.query_row("PRAGMA journal_mode = DELETE", [], mode) {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => Ok(false),
        mode => Ok(mode? != "wal"),
    }
}

/// The journal is made beside the database, so both the file and the folder must allow it.
pub(crate) fn can_write(folder: &Path) -> bool {
    let is_forbidden = |error: std::io::Error| {
        matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
    };
    // Not `File::open`: closing a file ends all the locks that this process has on it.
    let file = std::path::absolute(folder.join(DATABASE_FILE)).unwrap_or_default();
    let read_only = Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_WRITE)
        .and_then(|connection| connection.is_readonly("main"));
    read_only != Ok(true) && !tempfile::tempfile_in(folder).is_err_and(is_forbidden)
}

/// Copies one consistent state, with SQLite's online backup.
pub(crate) fn copy(from: &Connection, to: &mut Connection) -> Result<()> {
    // All pages in one step: between steps, another program's write would start the copy again.
    match Backup::new(from, to)?.step(-1)? {
        StepResult::Done => Ok(()),
        _ => Err(rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_BUSY), None).into()),
    }
}

/// A copy in memory, for a folder that cannot or must not be changed.
pub(crate) fn load(folder: &Path) -> Result<Connection> {
    let load = |folder: &Path| {
        let mut memory = Connection::open_in_memory()?;
        copy(&open(&folder.join(DATABASE_FILE))?, &mut memory)?;
        configure(memory)
    };
    match load(folder) {
        Err(Error::Database { cause, .. }) if needs_recovery(&cause) && !can_write(folder) => {
            load(copy_with_journals(folder)?.path())
        }
        loaded => loaded,
    }
}

/// Only a writer can roll back the journal that a crash left, or read a WAL that nobody has open.
fn needs_recovery(cause: &rusqlite::Error) -> bool {
    use ErrorCode::{CannotOpen, ReadOnly, SystemIoFailure};
    matches!(cause.sqlite_error_code(), Some(ReadOnly | CannotOpen | SystemIoFailure))
}

fn copy_with_journals(folder: &Path) -> Result<tempfile::TempDir> {
    let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    for name in ["", "-journal", "-wal"].map(|ending| format!("{DATABASE_FILE}{ending}")) {
        let (from, to) = (folder.join(&name), scratch.path().join(&name));
        // Not `fs::copy`, which would copy the permissions too.
        let copy =
            || std::io::copy(&mut std::fs::File::open(&from)?, &mut std::fs::File::create(to)?);
        if from.exists() {
            copy().map_err(Error::io(&from))?;
        }
    }
    Ok(scratch)
}
