//! The rows that describe the files under `audio/`.

use rusqlite::{Connection, Row, params};

use super::{Writer, rows, value};
use crate::{Error, Result, Stimulus};

/// Reads the columns of a left-joined `stimuli` row.
pub(super) fn from_row(row: &Row) -> rusqlite::Result<Option<Stimulus>> {
    let Some(hash) = row.get("hash")? else { return Ok(None) };
    Ok(Some(Stimulus {
        hash,
        sample_rate: row.get("sample_rate")?,
        channels: row.get("channels")?,
        frames: row.get("frames")?,
    }))
}

pub(crate) fn is_used(connection: &Connection, hash: &str) -> Result<bool> {
    value(connection, "SELECT EXISTS (SELECT 1 FROM stimuli WHERE hash = ?)", [hash])
}

impl Writer<'_> {
    pub(super) fn enter_stimulus(&self, stimulus: &Stimulus) -> Result<()> {
        let path = self.store.path(stimulus);
        if !path.is_file() {
            let was_entered = is_used(self.connection, &stimulus.hash)?;
            let fault = if was_entered { Error::StimulusMissing } else { Error::StimulusTakenBack };
            return Err(fault(path));
        }
        self.material_changed.set(true);
        self.execute(
            "INSERT INTO stimuli VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
            params![stimulus.hash, stimulus.sample_rate, stimulus.channels, stimulus.frames],
        )
        .map(drop)
    }

    pub(super) fn let_go_of_unused_stimuli(&self) -> Result<()> {
        let sql = "DELETE FROM stimuli WHERE hash NOT IN (
                       SELECT reference FROM excerpts WHERE reference IS NOT NULL
                       UNION SELECT stimulus FROM items WHERE stimulus IS NOT NULL)
                   RETURNING hash";
        for hash in rows(self.connection, sql, [], |row| row.get(0))? {
            self.store.let_go(hash);
        }
        Ok(())
    }
}
