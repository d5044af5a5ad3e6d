//! What is expected in the trials that test the listener.

use rusqlite::{Connection, Row, params};

use super::{Name, Writer, rows};
use crate::{Expected, Result, TrialId};

/// Reads the columns of a left-joined `checks` row.
pub(super) fn from_row(row: &Row) -> rusqlite::Result<Option<Expected>> {
    let Some(Name(kind)) = row.get("kind")? else { return Ok(None) };
    Ok(Some(Expected { kind, low: row.get("low")?, high: row.get("high")? }))
}

pub(super) fn all(connection: &Connection) -> Result<Vec<(TrialId, Option<Expected>)>> {
    let sql = "SELECT * FROM checks ORDER BY trial_id";
    rows(connection, sql, [], |row| Ok((row.get("trial_id")?, from_row(row)?)))
}

impl Writer<'_> {
    pub(super) fn insert_check(&self, trial: TrialId, expected: Expected) -> Result<()> {
        let Expected { kind, low, high } = expected;
        let sql = "INSERT INTO checks VALUES (?, ?, ?, ?)";
        self.execute(sql, params![trial, Name(kind), low, high]).map(drop)
    }
}
