//! Consents, replies to the questions, and headphone checks.

use rusqlite::{Connection, OptionalExtension, params};

use super::{Writer, rows};
use crate::{Consent, Intake, ListenerId, Reception, Result};

pub(crate) fn of_listener(connection: &Connection, listener: ListenerId) -> Result<Intake> {
    let sql = "SELECT text_hash, given_at FROM consents WHERE listener_id = ? ORDER BY given_at";
    let consents = rows(connection, sql, [listener], |row| {
        Ok(Consent { text_hash: row.get(0)?, given_at: row.get(1)? })
    })?;
    let sql = "SELECT question, reply FROM replies WHERE listener_id = ? ORDER BY id";
    let replies = rows(connection, sql, [listener], |row| row.try_into())?;
    let sql = "SELECT attempts, passed FROM headphone_checks WHERE listener_id = ?";
    let check = connection.prepare_cached(sql)?.query_row([listener], |row| row.try_into());
    let (headphone_attempts, passed_headphone_check) = check.optional()?.unwrap_or_default();
    Ok(Intake { consents, replies, headphone_attempts, passed_headphone_check })
}

impl Writer<'_> {
    /// Adds what the study lacks of `intake`. A consent or a reply that it has is never changed.
    pub fn add_intake(&self, listener: ListenerId, intake: &Intake) -> Result<()> {
        for Consent { text_hash, given_at } in &intake.consents {
            let sql = "INSERT OR IGNORE INTO consents VALUES (?, ?, ?)";
            self.execute(sql, params![listener, text_hash, given_at])?;
        }
        for (question, reply) in &intake.replies {
            let sql =
                "INSERT OR IGNORE INTO replies (listener_id, question, reply) VALUES (?, ?, ?)";
            self.execute(sql, params![listener, question, reply])?;
        }
        if intake.headphone_attempts > 0 {
            let sql = "INSERT INTO headphone_checks VALUES (?, ?, ?) ON CONFLICT DO UPDATE
                       SET attempts = max(attempts, excluded.attempts), passed = max(passed, excluded.passed)";
            let Intake { headphone_attempts, passed_headphone_check, .. } = intake;
            self.execute(sql, params![listener, headphone_attempts, passed_headphone_check])?;
        }
        Ok(())
    }

    pub(super) fn keep_consent_text(&self, reception: &Reception) -> Result<()> {
        let Some(hash) = reception.consent_hash() else { return Ok(()) };
        let sql = "INSERT OR IGNORE INTO consent_texts VALUES (?, ?)";
        self.execute(sql, params![hash, reception.consent]).map(drop)
    }

    pub(crate) fn copy_consent_texts(&self, other: &Connection) -> Result<()> {
        let sql = "SELECT hash, text FROM consent_texts";
        for text in rows::<(String, String)>(other, sql, [], |row| row.try_into())? {
            self.execute("INSERT OR IGNORE INTO consent_texts VALUES (?, ?)", text)?;
        }
        Ok(())
    }
}
