//! Numbered migrations. A study's format is the number that it has had, kept in `user_version`.

use std::path::Path;

use rusqlite::{Connection, TransactionBehavior};

use crate::error::refuse;
use crate::{DATABASE_FILE, Error, Result, connection};

/// Append only: a released migration is never edited.
pub(crate) const MIGRATIONS: &[&str] = &[
    include_str!("../../../migrations/0001_study.sql"),
    include_str!("../../../migrations/0002_scales_and_links.sql"),
];

/// "EARW", which tells a study from any other SQLite file.
const APPLICATION_ID: u32 = 0x4541_5257;

/// Refuses a database that this program must leave untouched.
pub(crate) fn check(connection: &Connection, folder: &Path, migrations: &[&str]) -> Result<()> {
    if pragma(connection, "application_id")? != APPLICATION_ID {
        return Err(Error::NotAStudy(folder.to_owned()));
    }
    let (found, supported) = (pragma(connection, "user_version")?, migrations.len() as u32);
    if found > supported {
        return Err(Error::NewerFormat { folder: folder.to_owned(), found, supported });
    }
    Ok(())
}

pub(crate) fn bring_up_to_date(
    connection: &mut Connection,
    folder: &Path,
    migrations: &[&str],
) -> Result<()> {
    apply(connection, migrations, |found| {
        // SQLite does not back up from a connection that is writing.
        let reader = connection::open(&folder.join(DATABASE_FILE))?;
        let backup = folder.join(format!("study.format-{found}.sqlite"));
        connection::copy(&reader, &mut connection::create(&backup)?)
    })
}

/// Applies all the missing migrations, or none. `beforehand` gets the format that was found, once
/// no other program can write, or migrate the study first.
pub(crate) fn apply(
    connection: &mut Connection,
    migrations: &[&str],
    beforehand: impl FnOnce(usize) -> Result<()>,
) -> Result<()> {
    if pragma(connection, "user_version")? as usize >= migrations.len() {
        return Ok(());
    }
    // Some changes need a table to be rebuilt, and dropping the old one must not cascade into the grades.
    connection.pragma_update(None, "foreign_keys", false)?;
    let applied = apply_in_one_transaction(connection, migrations, beforehand);
    connection.pragma_update(None, "foreign_keys", true)?;
    applied
}

fn apply_in_one_transaction(
    connection: &mut Connection,
    migrations: &[&str],
    beforehand: impl FnOnce(usize) -> Result<()>,
) -> Result<()> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let applied = pragma(&transaction, "user_version")? as usize;
    if applied >= migrations.len() {
        return Ok(());
    }
    beforehand(applied)?;
    for migration in migrations.iter().skip(applied) {
        transaction.execute_batch(migration)?;
    }
    if transaction.prepare("PRAGMA foreign_key_check")?.exists([])? {
        refuse!(
            "The study has rows that refer to missing ones, so it was left in its older format"
        );
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", migrations.len() as u32)?;
    Ok(transaction.commit()?)
}

fn pragma(connection: &Connection, name: &str) -> Result<u32> {
    Ok(connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0))? as u32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Method, Study};

    fn study_with_a_listener() -> (tempfile::TempDir, Connection) {
        let folder = tempfile::tempdir().unwrap();
        let mut study = Study::create(folder.path(), Method::Bs1116).unwrap();
        study.write(|writer| writer.listener("L01", false)).unwrap();
        let connection = Connection::open(folder.path().join("study.sqlite")).unwrap();
        (folder, connection)
    }

    #[test]
    fn an_older_study_is_backed_up_and_then_migrated() {
        let (folder, mut connection) = study_with_a_listener();
        let later =
            [MIGRATIONS, &["ALTER TABLE listeners ADD COLUMN age INTEGER DEFAULT 7"]].concat();

        bring_up_to_date(&mut connection, folder.path(), &later).unwrap();

        let row = |row: &rusqlite::Row| Ok((row.get::<_, String>(0)?, row.get::<_, u32>(1)?));
        let migrated = connection.query_row("SELECT code, age FROM listeners", [], row).unwrap();
        assert_eq!(migrated, ("L01".into(), 7));
        let backup = folder.path().join(format!("study.format-{}.sqlite", MIGRATIONS.len()));
        let backup = Connection::open(backup).unwrap();
        assert_eq!(pragma(&backup, "user_version").unwrap() as usize, MIGRATIONS.len());
        let kept = backup.query_row("SELECT code, seat FROM listeners", [], row).unwrap();
        assert_eq!(kept, ("L01".into(), 0));
    }

    #[test]
    fn a_failed_migration_changes_nothing() {
        let (folder, mut connection) = study_with_a_listener();
        for fault in ["not SQL", "INSERT INTO listener_aliases VALUES ('of nobody', 99)"] {
            let later = [MIGRATIONS, &["UPDATE listeners SET code = 'lost'", fault]].concat();

            assert!(bring_up_to_date(&mut connection, folder.path(), &later).is_err());

            assert_eq!(Study::open(folder.path()).unwrap().listeners().unwrap()[0].code, "L01");
        }
    }
}
