//! The real app in a real window, with its real sound recorded through PulseAudio.

#![cfg(target_os = "linux")]

mod bench;
mod blindness;
mod desk;
mod faults;
mod import;
mod journey;
mod kiosk;
mod methods;
mod ratings;
mod remote;
mod rig;
mod sound;
mod two_files;

use std::path::Path;

use rusqlite::{Connection, Row};

/// The rows that `sql` finds in a study's database.
fn query<T>(study: &Path, sql: &str) -> Vec<T>
where
    T: for<'a> TryFrom<&'a Row<'a>, Error = rusqlite::Error>,
{
    let connection = Connection::open(study.join("study.sqlite")).expect("the database opens");
    let mut statement = connection.prepare(sql).expect("valid SQL");
    let rows = statement.query_map([], |row| T::try_from(row)).expect("the query runs");
    rows.collect::<Result<_, _>>().expect("the columns fit")
}
