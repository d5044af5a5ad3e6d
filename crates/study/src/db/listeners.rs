use chrono::Utc;
use rusqlite::{Connection, params};
use uuid::Uuid;

use super::{Json, Name, Writer, checked_name, intakes, optional, rows, value};
use crate::error::refuse;
use crate::{Induction, Intake, Listener, ListenerId, Profile, Result};

const SELECT: &str = "
    SELECT *,
        max(imported_trials,
            (SELECT count(*) FROM trials WHERE listener_id = listeners.id AND practice = 0)) AS planned,
        (SELECT count(*) FROM trials JOIN answers ON trial_id = trials.id
         WHERE listener_id = listeners.id AND practice = 0) AS answered
    FROM listeners";

fn from_row(row: &rusqlite::Row) -> rusqlite::Result<Listener> {
    Ok(Listener {
        id: row.get("id")?,
        uid: row.get("uid")?,
        code: row.get("code")?,
        profile: Profile {
            group: row.get("group_name")?,
            experience: row.get("experience")?,
            notes: row.get("notes")?,
        },
        simulated: row.get("simulated")?,
        induction: row.get::<_, Name<_>>("induction")?.0,
        intake: Intake::default(),
        exclusion_reason: row.get("exclusion_reason")?,
        answered: row.get("answered")?,
        planned: row.get("planned")?,
        seat: row.get("seat")?,
    })
}

fn with_intake(connection: &Connection, listener: Listener) -> Result<Listener> {
    Ok(Listener { intake: intakes::of_listener(connection, listener.id)?, ..listener })
}

pub(crate) fn all(connection: &Connection) -> Result<Vec<Listener>> {
    let listeners = rows(connection, &format!("{SELECT} ORDER BY code"), [], from_row)?;
    listeners.into_iter().map(|listener| with_intake(connection, listener)).collect()
}

pub(crate) fn get(connection: &Connection, listener: ListenerId) -> Result<Listener> {
    match rows(connection, &format!("{SELECT} WHERE id = ?"), [listener], from_row)?.pop() {
        Some(listener) => with_intake(connection, listener),
        None => refuse!("This listener has been erased from the study"),
    }
}

pub(crate) fn find(connection: &Connection, code: &str) -> Result<Option<ListenerId>> {
    optional(connection, "SELECT id FROM listeners WHERE code = ?", [code])
}

pub(crate) fn was_erased(connection: &Connection, uids: &[String]) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM erased_listeners WHERE uid IN (SELECT value FROM json_each(?)))";
    value(connection, sql, [Json(uids)])
}

/// The listener's own uid, and those that they have in other copies.
pub(crate) fn uids(connection: &Connection, listener: ListenerId) -> Result<Vec<String>> {
    rows(connection, "SELECT uid FROM listener_uids WHERE listener_id = ?", [listener], |row| {
        row.get(0)
    })
}

/// More than one where two people were given one code, and a merge kept both.
pub(crate) fn known_by(connection: &Connection, uids: &[String]) -> Result<Vec<ListenerId>> {
    let sql = "SELECT DISTINCT listener_id FROM listener_uids
               WHERE uid IN (SELECT value FROM json_each(?)) ORDER BY listener_id";
    rows(connection, sql, [Json(uids)], |row| row.get(0))
}

/// The device and the gain that the listener chose.
pub(crate) fn sound(
    connection: &Connection,
    listener: ListenerId,
) -> Result<(Option<String>, f64)> {
    let sql = "SELECT device, gain_db FROM listeners WHERE id = ?";
    Ok(connection.query_row(sql, [listener], |row| row.try_into())?)
}

impl Writer<'_> {
    /// The listeners as they stand within this transaction.
    pub fn listeners(&self) -> Result<Vec<Listener>> {
        all(self.connection)
    }

    /// The listener with this code, who is added if need be. Real and simulated grades never
    /// share a code.
    pub fn listener(&self, code: &str, simulated: bool) -> Result<ListenerId> {
        let code = checked_name("A listener's code", code)?;
        let Some(listener) = find(self.connection, code)? else {
            return self.insert_listener(code, simulated, None, 0);
        };
        let sql = "SELECT simulated FROM listeners WHERE id = ?";
        if value::<bool>(self.connection, sql, [listener])? != simulated {
            let kind = if simulated { "real" } else { "simulated" };
            refuse!("{code} is a {kind} listener in this study. Use another code");
        }
        Ok(listener)
    }

    /// As [`Writer::listener`], for a listener who is known from another study. A new one keeps
    /// their uid, by which a model recognises whom it was trained on.
    pub fn listener_with_uid(&self, code: &str, simulated: bool, uid: &str) -> Result<ListenerId> {
        match find(self.connection, code.trim())? {
            Some(_) => self.listener(code, simulated),
            None if was_erased(self.connection, &[uid.to_owned()])? => {
                refuse!(
                    "{code} was erased from this study. Import a data set that was exported since"
                )
            }
            None => self.insert_listener(
                checked_name("A listener's code", code)?,
                simulated,
                Some(uid),
                0,
            ),
        }
    }

    /// Notes how many trials an imported listener was to take.
    pub fn set_planned(&self, listener: ListenerId, trials: u32) -> Result<()> {
        let sql = "UPDATE listeners SET imported_trials = ? WHERE id = ?";
        self.execute(sql, params![trials, listener]).map(drop)
    }

    /// Adds a real listener under a code that nobody has yet.
    pub fn add_listener(&self, code: &str, profile: &Profile) -> Result<()> {
        if find(self.connection, code.trim())?.is_some() {
            refuse!("There is already a listener {}. Choose another code", code.trim());
        }
        self.set_profile(self.listener(code, false)?, profile)
    }

    /// Gives the listener this uid and this seat, where they are free.
    pub(crate) fn insert_listener(
        &self,
        code: &str,
        simulated: bool,
        uid: Option<&str>,
        seat: u32,
    ) -> Result<ListenerId> {
        let sql = "INSERT INTO listeners (code, simulated, uid, seat) VALUES (?1, ?2,
                       iif(?3 IS NULL OR ?3 IN (SELECT uid FROM listeners), ?4, ?3), ?5)
                   RETURNING id";
        let (fresh_uid, seat) = (Uuid::new_v4().to_string(), self.free_seat(seat)?);
        value(self.connection, sql, params![code, simulated, uid, fresh_uid, seat])
    }

    fn free_seat(&self, wanted: u32) -> Result<u32> {
        let sql = "SELECT EXISTS (SELECT 1 FROM listeners WHERE seat = ?)";
        if !value::<bool>(self.connection, sql, [wanted])? {
            return Ok(wanted);
        }
        let sql = "SELECT seat + 1 FROM listeners AS taken WHERE seat >= ?
                   AND NOT EXISTS (SELECT 1 FROM listeners WHERE seat = taken.seat + 1)
                   ORDER BY seat LIMIT 1";
        let seat = value(self.connection, sql, [self.last_seat.get()])?;
        self.last_seat.set(seat);
        Ok(seat)
    }

    pub(crate) fn add_alias(&self, listener: &Listener, uid: &str) -> Result<()> {
        if uid != listener.uid {
            self.execute(
                "INSERT OR IGNORE INTO listener_aliases VALUES (?, ?)",
                params![uid, listener.id],
            )?;
        }
        Ok(())
    }

    pub fn set_profile(&self, listener: ListenerId, profile: &Profile) -> Result<()> {
        let sql = "UPDATE listeners SET group_name = ?, experience = ?, notes = ? WHERE id = ?";
        let Profile { group, experience, notes } = profile;
        self.execute(sql, params![group.trim(), experience.trim(), notes, listener]).map(drop)
    }

    /// Excludes a listener from the analysis for a reason, or takes them back with `None`.
    pub fn set_exclusion(&self, listener: ListenerId, reason: Option<&str>) -> Result<()> {
        let reason =
            reason.map(|text| checked_name("The reason for an exclusion", text)).transpose()?;
        let sql = "UPDATE listeners SET exclusion_reason = ? WHERE id = ?";
        self.execute(sql, params![reason, listener]).map(drop)
    }

    pub fn set_induction(&self, listener: ListenerId, induction: Induction) -> Result<()> {
        let sql = "UPDATE listeners SET induction = ? WHERE id = ?";
        self.execute(sql, params![Name(induction), listener]).map(drop)
    }

    pub fn set_sound(
        &self,
        listener: ListenerId,
        device: Option<&str>,
        gain_db: f64,
    ) -> Result<()> {
        let sql = "UPDATE listeners SET device = ?, gain_db = ? WHERE id = ?";
        self.execute(sql, params![device, gain_db, listener]).map(drop)
    }

    /// Deletes a listener with all their grades, and overwrites the space that they took.
    pub fn erase_listener(&self, listener: ListenerId) -> Result<()> {
        let sql =
            "REPLACE INTO erased_listeners SELECT uid, ? FROM listener_uids WHERE listener_id = ?";
        self.execute(sql, params![Utc::now(), listener])?;
        self.last_seat.set(0);
        self.execute("DELETE FROM listeners WHERE id = ?", [listener]).map(drop)
    }
}
