//! Listeners' links, and the places of open links.

use chrono::Utc;
use rusqlite::{Connection, Row, params};

use super::{Writer, listeners, optional, rows, value};
use crate::error::refuse;
use crate::link::{new_secret, path_of, secret_in};
use crate::{Admission, Completion, Holder, Link, ListenerId, OpenLink, Pass, Result, Terms};

/// Each volunteer who has a place, and the minutes since they were last seen.
const PLACES: &str = "
    WITH places AS (
        SELECT links.id, listener_id, open_link_id, withdrawn, displaced,
            1440 * (julianday('now') - julianday(seen_at)) AS minutes_away,
            coalesce((SELECT min(trial_id IS NOT NULL) FROM trials LEFT JOIN answers ON trial_id = trials.id
                      WHERE trials.listener_id = links.listener_id AND NOT practice), 0) AS finished
        FROM links WHERE open_link_id = ?1 AND NOT displaced),
    held AS (SELECT id, listener_id, minutes_away,
            NOT finished AND minutes_away > (SELECT abandon_minutes FROM open_links WHERE id = ?1)
                                            + (SELECT rest_seconds FROM study) / 60.0 AS abandoned
        FROM places WHERE finished OR NOT withdrawn)";

fn completion_from(row: &Row) -> rusqlite::Result<Completion> {
    Ok(Completion { code: row.get("completion_code")?, redirect: row.get("redirect")? })
}

fn terms_from(row: &Row) -> rusqlite::Result<Terms> {
    Ok(Terms {
        places: row.get("places")?,
        worker_parameter: row.get("worker_parameter")?,
        completion: completion_from(row)?,
        abandon_minutes: row.get("abandon_minutes")?,
    })
}

pub(crate) fn all(connection: &Connection) -> Result<Vec<Link>> {
    let sql = "SELECT code, links.secret, iif(worker_parameter IS NULL, NULL, visitor) FROM links
               JOIN listeners ON listeners.id = listener_id
               LEFT JOIN open_links ON open_links.id = open_link_id
               WHERE NOT links.withdrawn ORDER BY code, links.id";
    rows(connection, sql, [], |row| {
        let path = path_of(&row.get::<_, String>(1)?);
        Ok(Link { listener: row.get(0)?, path, worker: row.get(2)? })
    })
}

pub(crate) fn all_open(connection: &Connection) -> Result<Vec<OpenLink>> {
    let sql = "SELECT * FROM open_links WHERE NOT withdrawn ORDER BY id";
    let found = rows(connection, sql, [], |row| {
        Ok((row.get("id")?, row.get::<_, String>("secret")?, terms_from(row)?))
    })?;
    let link = |(id, secret, terms): (u32, String, _)| {
        let sql = format!("{PLACES} SELECT count(*) FROM held WHERE NOT abandoned");
        Ok(OpenLink { path: path_of(&secret), terms, taken: value(connection, &sql, [id])? })
    };
    found.into_iter().map(link).collect()
}

pub(crate) fn pass(connection: &Connection, secret: &str) -> Result<Option<Pass>> {
    // Noting every request would cost a sync each, so a place is kept a quarter of its time ahead.
    let sql = "SELECT listener_id, code, completion_code, redirect, coalesce(displaced
                   OR 1440 * (julianday('now') - julianday(seen_at)) > abandon_minutes / 4.0, 0)
               FROM links JOIN listeners ON listeners.id = listener_id
               LEFT JOIN open_links ON open_links.id = open_link_id
               WHERE links.secret = ? AND NOT links.withdrawn";
    let holder = rows(connection, sql, [secret], |row| {
        let (listener, code, must_keep_place) = (row.get(0)?, row.get(1)?, row.get(4)?);
        Ok(Holder { listener, code, completion: completion_from(row)?, must_keep_place })
    })?;
    if let Some(holder) = holder.into_iter().next() {
        return Ok(Some(Pass::Listener(holder)));
    }
    let sql = "SELECT * FROM open_links WHERE secret = ? AND NOT withdrawn";
    Ok(rows(connection, sql, [secret], terms_from)?.pop().map(Pass::Open))
}

/// A place that an open link has for one more listener.
enum Vacancy {
    Unused,
    AbandonedBy(ListenerId),
}

impl Writer<'_> {
    /// The listener's link, which is made if need be. A new code adds a listener.
    pub fn invite(&self, code: &str) -> Result<Link> {
        let listener = self.listener(code, false)?;
        let sql = "SELECT secret FROM links WHERE listener_id = ? AND NOT withdrawn ORDER BY id";
        let secret = match optional(self.connection, sql, [listener])? {
            Some(secret) => secret,
            None => {
                let sql = "INSERT INTO links (secret, listener_id) VALUES (?, ?) RETURNING secret";
                value::<String>(self.connection, sql, params![new_secret(), listener])?
            }
        };
        Ok(Link { listener: code.trim().to_owned(), path: path_of(&secret), worker: None })
    }

    pub fn open_link(&self, terms: &Terms) -> Result<OpenLink> {
        terms.validate()?;
        let secret = new_secret();
        self.insert_open_link(&secret, terms, false)?;
        Ok(OpenLink { path: path_of(&secret), terms: terms.clone(), taken: 0 })
    }

    fn insert_open_link(&self, secret: &str, terms: &Terms, withdrawn: bool) -> Result<()> {
        let Terms { places, worker_parameter, completion, abandon_minutes } = terms;
        let Completion { code, redirect } = completion;
        self.execute(
            "INSERT INTO open_links VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)
             ON CONFLICT DO UPDATE SET withdrawn = max(withdrawn, excluded.withdrawn)",
            params![secret, places, worker_parameter, code, redirect, abandon_minutes, withdrawn],
        )
        .map(drop)
    }

    /// Ends a link, which is named by itself or by its listener's code. The grades stay. Those who
    /// have come in by an open link have their own links, and can finish.
    pub fn withdraw(&self, link_or_code: &str) -> Result<()> {
        let (secret, code) = (secret_in(link_or_code), link_or_code.trim());
        let sql = "UPDATE links SET withdrawn = 1
                   WHERE secret = ? OR listener_id = (SELECT id FROM listeners WHERE code = ?)";
        let own = self.execute(sql, [secret, code])?;
        if own + self.execute("UPDATE open_links SET withdrawn = 1 WHERE secret = ?", [secret])?
            == 0
        {
            refuse!(
                "{code} is neither a link of this study nor the code of a listener who has one"
            );
        }
        Ok(())
    }

    /// Gives a visitor a place of the open link with this secret. One who has been here before, by
    /// any open link, is the same listener again.
    pub fn admit(&self, secret: &str, visitor: &str) -> Result<Admission> {
        let sql = "SELECT secret, withdrawn FROM links WHERE visitor = ? ORDER BY id DESC";
        match rows(self.connection, sql, [visitor], |row| row.try_into())?.pop() {
            Some((_, true)) => return Ok(Admission::Withdrawn),
            Some((own, false)) => return Ok(Admission::Admitted(own)),
            None => {}
        }
        let sql = "SELECT id FROM open_links WHERE secret = ? AND NOT withdrawn";
        let Some(open_link) = optional(self.connection, sql, [secret])? else {
            return Ok(Admission::Withdrawn);
        };
        let Some(vacancy) = self.vacancy(open_link)? else { return Ok(Admission::Full) };
        let sql = "SELECT printf('V%03d', 1 + coalesce(max(CAST(substr(code, 2) AS INTEGER)), 0))
                   FROM listeners WHERE code GLOB 'V[0-9]*' AND length(code) < 12";
        let code: String = value(self.connection, sql, [])?;
        let (listener, own) = (self.listener(&code, false)?, new_secret());
        if let Vacancy::AbandonedBy(absent) = vacancy {
            self.displace(absent)?;
            self.swap_seats(absent, listener)?;
        }
        self.execute(
            "INSERT INTO links (secret, listener_id, open_link_id, visitor, seen_at) VALUES (?, ?, ?, ?, ?)",
            params![own, listener, open_link, visitor, Utc::now()],
        )?;
        Ok(Admission::Admitted(own))
    }

    /// Notes that a volunteer is here. False if their place is gone, and there is no other.
    pub fn keep_place(&self, secret: &str) -> Result<bool> {
        let sql = "SELECT open_link_id FROM links WHERE secret = ? AND displaced";
        if let Some(open_link) = optional(self.connection, sql, [secret])? {
            match self.vacancy(open_link)? {
                None => return Ok(false),
                Some(Vacancy::AbandonedBy(absent)) => self.displace(absent)?,
                Some(Vacancy::Unused) => {}
            }
        }
        let sql = "UPDATE links SET seen_at = ?, displaced = 0 WHERE secret = ?";
        self.execute(sql, params![Utc::now(), secret]).map(|_| true)
    }

    /// A place that nobody has had goes first, since an absent listener may yet come back.
    fn vacancy(&self, open_link: u32) -> Result<Option<Vacancy>> {
        let sql = format!(
            "{PLACES} SELECT count(*) < (SELECT places FROM open_links WHERE id = ?1) FROM held"
        );
        if value(self.connection, &sql, [open_link])? {
            return Ok(Some(Vacancy::Unused));
        }
        let sql = format!(
            "{PLACES} SELECT listener_id FROM held WHERE abandoned ORDER BY minutes_away DESC"
        );
        Ok(optional(self.connection, &sql, [open_link])?.map(Vacancy::AbandonedBy))
    }

    fn displace(&self, listener: ListenerId) -> Result<()> {
        let sql =
            "UPDATE links SET displaced = 1 WHERE listener_id = ? AND open_link_id IS NOT NULL";
        self.execute(sql, [listener]).map(drop)
    }

    /// The newcomer grades the share that was abandoned, which keeps the shares balanced.
    fn swap_seats(&self, absent: ListenerId, newcomer: ListenerId) -> Result<()> {
        let seat = |listener| listeners::get(self.connection, listener).map(|found| found.seat);
        let (old, new) = (seat(absent)?, seat(newcomer)?);
        let spare: u32 = value(self.connection, "SELECT max(seat) + 1 FROM listeners", [])?;
        for (listener, seat) in [(absent, spare), (newcomer, old), (absent, new)] {
            self.execute("UPDATE listeners SET seat = ? WHERE id = ?", params![seat, listener])?;
        }
        Ok(())
    }

    /// A link that either copy has withdrawn stays so.
    pub(crate) fn copy_open_links(&self, other: &Connection) -> Result<()> {
        let found = rows(other, "SELECT * FROM open_links ORDER BY id", [], |row| {
            Ok((row.get::<_, String>("secret")?, terms_from(row)?, row.get("withdrawn")?))
        })?;
        found
            .iter()
            .try_for_each(|(secret, terms, gone)| self.insert_open_link(secret, terms, *gone))
    }

    pub(crate) fn copy_links(
        &self,
        other: &Connection,
        theirs: ListenerId,
        own: ListenerId,
    ) -> Result<()> {
        type Copied = (String, bool, Option<String>, Option<String>, Option<String>, bool);
        let sql =
            "SELECT links.secret, links.withdrawn, open_links.secret, visitor, seen_at, displaced
                   FROM links LEFT JOIN open_links ON open_links.id = open_link_id
                   WHERE listener_id = ? ORDER BY links.id";
        for link in rows::<Copied>(other, sql, [theirs], |row| row.try_into())? {
            let (secret, withdrawn, open_secret, visitor, seen_at, displaced) = link;
            self.execute(
                "INSERT INTO links VALUES (NULL, ?, ?, ?, (SELECT id FROM open_links WHERE secret = ?), ?, ?, ?)
                 ON CONFLICT DO UPDATE SET withdrawn = max(withdrawn, excluded.withdrawn)",
                params![secret, own, withdrawn, open_secret, visitor, seen_at, displaced],
            )?;
        }
        Ok(())
    }
}
