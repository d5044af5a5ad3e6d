//! The one row of the `study` table.

use chrono::{DateTime, Utc};
use rusqlite::{Connection, Row, params};
use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::{Json, Name, Writer, answers, value};
use crate::error::refuse;
use crate::{Design, Ends, Method, Result, Scale, store};

pub(crate) fn insert(connection: &Connection, method: Method, title: &str) -> Result<()> {
    let design = Design { title: title.to_owned(), ..method.default_design() };
    let sql = "INSERT INTO study (id, uid, created_at, method) VALUES (1, ?, ?, ?)";
    connection.execute(sql, params![Uuid::new_v4().to_string(), Utc::now(), Name(method)])?;
    save(connection, method, &design)
}

fn save(connection: &Connection, method: Method, design: &Design) -> Result<()> {
    connection.execute(
        "UPDATE study SET (method, title, purpose, instructions, attribute, repeats,
             allow_two_fives, share, practice_trials, trials_per_session, rest_seconds, room_notes,
             equipment_notes, easy_item_sdg, scale_low, scale_high, reception, votes, question,
             labels, continuous, baseline, allow_neither, restart_on_switch, checks)
             = (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            Name(method),
            design.title,
            design.purpose,
            design.instructions,
            design.attribute,
            design.repeats,
            design.allow_two_fives,
            design.share,
            design.practice_trials,
            design.trials_per_session,
            design.rest_seconds,
            design.room_notes,
            design.equipment_notes,
            design.easy_item_sdg,
            design.scale.map(|ends| ends.low),
            design.scale.map(|ends| ends.high),
            Json(&design.reception),
            design.votes,
            design.question,
            Json(&design.labels),
            design.continuous,
            design.baseline,
            design.allow_neither,
            design.restart_on_switch,
            Json(&design.checks),
        ],
    )?;
    Ok(())
}

/// The study's uid, and when it was created.
pub(crate) fn identity(connection: &Connection) -> Result<(String, DateTime<Utc>)> {
    Ok(connection.query_row("SELECT uid, created_at FROM study", [], |row| row.try_into())?)
}

pub(crate) fn method(connection: &Connection) -> Result<Method> {
    value(connection, "SELECT method FROM study", []).map(|Name(method)| method)
}

pub(crate) fn design(connection: &Connection) -> Result<Design> {
    Ok(connection.query_row("SELECT * FROM study", [], |row| {
        Ok(Design {
            title: row.get("title")?,
            purpose: row.get("purpose")?,
            instructions: row.get("instructions")?,
            attribute: row.get("attribute")?,
            repeats: row.get("repeats")?,
            allow_two_fives: row.get("allow_two_fives")?,
            share: row.get("share")?,
            practice_trials: row.get("practice_trials")?,
            trials_per_session: row.get("trials_per_session")?,
            rest_seconds: row.get("rest_seconds")?,
            room_notes: row.get("room_notes")?,
            equipment_notes: row.get("equipment_notes")?,
            easy_item_sdg: row.get("easy_item_sdg")?,
            scale: ends(row)?,
            votes: row.get("votes")?,
            question: row.get("question")?,
            labels: row.get::<_, Json<_>>("labels")?.0,
            continuous: row.get("continuous")?,
            baseline: row.get("baseline")?,
            allow_neither: row.get("allow_neither")?,
            restart_on_switch: row.get("restart_on_switch")?,
            checks: row.get::<_, Json<_>>("checks")?.0,
            reception: row.get::<_, Json<_>>("reception")?.0,
        })
    })?)
}

fn ends(row: &Row) -> rusqlite::Result<Option<Ends>> {
    let (low, high): (Option<f64>, _) = (row.get("scale_low")?, row.get("scale_high")?);
    Ok(low.zip(high).map(|(low, high)| Ends { low, high }))
}

pub(crate) fn code_key(connection: &Connection) -> Result<String> {
    value(connection, "SELECT key FROM code_key", [])
}

pub(crate) fn has_pin(connection: &Connection) -> Result<bool> {
    value(connection, "SELECT pin_hash IS NOT NULL FROM study", [])
}

pub(crate) fn accepts_pin(connection: &Connection, pin: &str) -> Result<bool> {
    let hash = pin_hash(connection, pin)?;
    value(connection, "SELECT pin_hash IS NULL OR pin_hash = ? FROM study", [hash])
}

/// The PIN keeps a listener out of the results, not an attacker out of the file. It is hashed
/// because people reuse PINs.
fn pin_hash(connection: &Connection, pin: &str) -> Result<String> {
    let (uid, _) = identity(connection)?;
    Ok(store::hex(&Sha256::digest(uid + pin.trim())))
}

impl Writer<'_> {
    pub(crate) fn scale(&self) -> Result<Scale> {
        let mut query =
            self.connection.prepare_cached("SELECT scale_low, scale_high FROM study")?;
        Ok(self.method().scale().with_ends(query.query_row([], ends)?))
    }

    /// Refused once the study has grades on another scale.
    pub fn set_scale(&self, scale: Scale) -> Result<()> {
        self.set_design(&Design { scale: scale.custom_ends(), ..design(self.connection)? })
    }

    /// For a new study, whose listeners' codes were made before it was.
    pub fn set_code_key(&self, key: &str) -> Result<()> {
        self.execute("UPDATE code_key SET key = ?", [key]).map(drop)
    }

    /// Refused where the change would falsify grades that exist.
    pub fn set_design(&self, new: &Design) -> Result<()> {
        new.validate(self.method())?;
        let old = design(self.connection)?;
        if let Some(what) = new.falsifying_difference(&old) {
            if answers::exist(self.connection)? {
                refuse!("The study has grades, so {what} cannot change. Start a new study instead");
            }
            self.drop_plans()?;
        }
        self.keep_consent_text(&new.reception)?;
        save(self.connection, self.method(), new)
    }

    /// Takes up the new method's defaults, keeping the title, the notes and the reception.
    pub fn set_method(&self, method: Method) -> Result<()> {
        if method == self.method() {
            return Ok(());
        }
        if answers::exist(self.connection)? {
            let old = self.method().name();
            refuse!(
                "The study has {old} grades, so its method cannot change. Start a new study instead"
            );
        }
        self.drop_plans()?;
        self.remove_hidden_references()?;
        self.method.set(method);
        self.check_hidden_reference_is_free()?;
        self.material_changed.set(true);
        let Design { title, purpose, room_notes, equipment_notes, reception, .. } =
            design(self.connection)?;
        let new = Design {
            title,
            purpose,
            room_notes,
            equipment_notes,
            reception,
            ..method.default_design()
        };
        save(self.connection, method, &new)
    }

    /// Sets the PIN that is needed to leave the booth. Empty text removes it.
    pub fn set_pin(&self, pin: &str) -> Result<()> {
        let hash = (!pin.trim().is_empty()).then(|| pin_hash(self.connection, pin)).transpose()?;
        self.execute("UPDATE study SET pin_hash = ?", [hash]).map(drop)
    }
}
