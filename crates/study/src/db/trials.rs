//! The listeners' plans: trials and their draws.

use chrono::{DateTime, Utc};
use rusqlite::{Connection, params};

use super::{Name, Writer, checks, rows, value};
use crate::ids::TrialId;
use crate::method::{Draw, Slot, Source};
use crate::{ListenerId, Result};

#[derive(Debug, Clone, PartialEq)]
pub struct PlannedTrial {
    pub id: TrialId,
    pub practice: bool,
    pub started_at: Option<DateTime<Utc>>,
    pub answered_at: Option<DateTime<Utc>>,
    pub answered: bool,
    pub listening_session: Option<u32>,
    pub draw: Draw,
}

#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Role {
    Reference,
    HiddenReference,
    Item,
}

/// A listener's trials in their order, the practice first.
pub(crate) fn of_listener(
    connection: &Connection,
    listener: ListenerId,
) -> Result<Vec<PlannedTrial>> {
    let sql = "SELECT id, practice, started_at, answered_at, answers.trial_id IS NOT NULL,
                   excerpt_id, listening_session, kind, low, high
               FROM trials LEFT JOIN answers ON answers.trial_id = id
               LEFT JOIN checks ON checks.trial_id = id
               WHERE listener_id = ? ORDER BY practice DESC, position";
    let mut trials = rows(connection, sql, [listener], |row| {
        Ok(PlannedTrial {
            id: row.get(0)?,
            practice: row.get(1)?,
            started_at: row.get(2)?,
            answered_at: row.get(3)?,
            answered: row.get(4)?,
            listening_session: row.get(6)?,
            draw: Draw { excerpt: row.get(5)?, slots: Vec::new(), check: checks::from_row(row)? },
        })
    })?;
    for trial in &mut trials {
        let sql = "SELECT label, role, item_id FROM trial_stimuli WHERE trial_id = ? ORDER BY slot";
        trial.draw.slots = rows(connection, sql, [trial.id], |row| {
            let source = match row.get::<_, Name<Role>>(1)?.0 {
                Role::Reference => Source::Reference,
                Role::HiddenReference => Source::HiddenReference,
                Role::Item => Source::Item(row.get(2)?),
            };
            Ok(Slot { label: row.get(0)?, source })
        })?;
    }
    Ok(trials)
}

/// The hash of what now lies behind each button. Empty once the trial is answered or dropped.
pub(crate) fn awaited_audio(connection: &Connection, trial: TrialId) -> Result<Vec<String>> {
    let sql = "SELECT coalesce(items.stimulus, excerpts.reference) FROM trial_stimuli
               JOIN trials ON trials.id = trial_id
               JOIN excerpts ON excerpts.id = trials.excerpt_id
               LEFT JOIN items ON items.id = item_id
               WHERE trial_id = ?1 AND NOT EXISTS (SELECT 1 FROM answers WHERE trial_id = ?1)
               ORDER BY slot";
    rows(connection, sql, [trial], |row| row.get(0))
}

impl Writer<'_> {
    /// Puts a trial at the end of a listener's plan.
    pub(crate) fn append_trial(
        &self,
        listener: ListenerId,
        practice: bool,
        draw: &Draw,
        started_at: Option<DateTime<Utc>>,
    ) -> Result<TrialId> {
        let sql = "INSERT INTO trials (listener_id, practice, position, excerpt_id, started_at)
                   VALUES (?1, ?2, 1 + coalesce((SELECT max(position) FROM trials
                                                 WHERE listener_id = ?1 AND practice = ?2), 0), ?3, ?4)
                   RETURNING id";
        let trial =
            value(self.connection, sql, params![listener, practice, draw.excerpt, started_at])?;
        for (index, slot) in (0u32..).zip(&draw.slots) {
            let role = match slot.source {
                Source::Reference => Role::Reference,
                Source::HiddenReference => Role::HiddenReference,
                Source::Item(_) => Role::Item,
            };
            self.execute(
                "INSERT INTO trial_stimuli VALUES (?, ?, ?, ?, ?)",
                params![trial, index, slot.label, Name(role), slot.source.item()],
            )?;
        }
        draw.check.map(|expected| self.insert_check(trial, expected)).transpose()?;
        Ok(trial)
    }

    /// Notes when a trial was first shown.
    pub fn start_trial(&self, trial: TrialId) -> Result<()> {
        let sql = "UPDATE trials SET started_at = ? WHERE id = ? AND started_at IS NULL";
        self.execute(sql, params![Utc::now(), trial]).map(drop)
    }

    pub(crate) fn drop_trial(&self, trial: TrialId) -> Result<()> {
        self.execute("DELETE FROM trials WHERE id = ?", [trial]).map(drop)
    }

    /// For a study without grades whose design changes: everyone starts afresh.
    pub(super) fn drop_plans(&self) -> Result<()> {
        self.execute("DELETE FROM trials", [])?;
        self.execute("UPDATE listeners SET induction = 'not_started'", []).map(drop)
    }
}
