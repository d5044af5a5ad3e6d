//! Excerpts, systems and items.

use std::collections::HashMap;

use rusqlite::{Connection, params};

use super::{Json, Writer, checked_name, design, optional, rows, stimuli, value};
use crate::error::refuse;
use crate::{
    Excerpt, ExcerptId, Grid, ImportedMean, Item, ItemId, Preparation, Result, Stimulus, System,
    SystemId, SystemKind,
};

pub(crate) fn grid(connection: &Connection) -> Result<Grid> {
    let rules = design::method(connection)?.rules();
    let sql = "SELECT * FROM excerpts LEFT JOIN stimuli ON hash = reference ORDER BY id";
    let mut excerpts = rows(connection, sql, [], |row| {
        Ok(Excerpt {
            id: row.get("id")?,
            name: row.get("name")?,
            reference: stimuli::from_row(row)?,
            source: row.get("source")?,
            start_frame: row.get("start_frame")?,
            gain_db: row.get("gain_db")?,
            damage: row.get("damage")?,
            revision: row.get("revision")?,
            graded: false,
        })
    })?;
    let mut systems = rows(connection, "SELECT * FROM systems ORDER BY id", [], |row| {
        let name: String = row.get("name")?;
        Ok(System {
            id: row.get("id")?,
            kind: rules.system_kind(&name),
            name,
            codec: row.get("codec")?,
            bitrate_kbps: row.get("bitrate_kbps")?,
        })
    })?;
    let low_anchor = rules.system_kind(SystemKind::LOW_ANCHOR_NAME);
    if systems.iter().all(|system| system.kind != low_anchor) {
        let is_anchor =
            |system: &&mut System| system.name.eq_ignore_ascii_case(SystemKind::ANCHOR_NAME);
        systems.iter_mut().filter(is_anchor).for_each(|system| system.kind = low_anchor);
    }
    let checks = design::design(connection)?.checks;
    for system in systems.iter_mut().filter(|it| it.kind.is_tested() && checks.knows(&it.name)) {
        system.kind = SystemKind::Known;
    }
    let items = items(connection, &excerpts, &systems)?;
    for item in &items {
        excerpts[item.excerpt].graded |= item.graded;
    }
    Ok(Grid { excerpts, systems, items }.with_doubts())
}

fn items(connection: &Connection, excerpts: &[Excerpt], systems: &[System]) -> Result<Vec<Item>> {
    let excerpt_index: HashMap<_, _> = excerpts.iter().map(|excerpt| excerpt.id).zip(0..).collect();
    let system_index: HashMap<_, _> = systems.iter().map(|system| system.id).zip(0..).collect();
    let sql = "SELECT *, id IN (SELECT id FROM graded_items) AS graded FROM items
               LEFT JOIN stimuli ON hash = stimulus
               LEFT JOIN imported_means ON item_id = id
               WHERE excerpt_id IN (SELECT id FROM excerpts) AND system_id IN (SELECT id FROM systems)
               ORDER BY id";
    rows(connection, sql, [], |row| {
        let imported_mean = match row.get("mean")? {
            Some(mean) => Some(ImportedMean {
                mean,
                ci95: row.get("ci95")?,
                n: row.get("n")?,
                simulated: row.get("simulated")?,
            }),
            None => None,
        };
        Ok(Item {
            id: row.get("id")?,
            excerpt: excerpt_index[&row.get::<_, ExcerptId>("excerpt_id")?],
            system: system_index[&row.get::<_, SystemId>("system_id")?],
            stimulus: stimuli::from_row(row)?,
            preparation: row.get::<_, Option<Json<_>>>("preparation")?.map(|json| json.0),
            doubts: Vec::new(),
            warnings: Vec::new(),
            imported_mean,
            graded: row.get("graded")?,
        })
    })
}

/// A stimulus that differed from its reference in length or format would give itself away.
pub(super) fn check_shapes(connection: &Connection) -> Result<()> {
    let (grid, method) = (grid(connection)?, design::method(connection)?);
    if !method.needs_reference() {
        return check_channels(&grid);
    }
    for item in &grid.items {
        let Some(stimulus) = &item.stimulus else { continue };
        let excerpt = grid.excerpt_of(item);
        if item.is_unaligned() {
            refuse!(
                "{} needs items that are in step with a reference, and {} of {} was stored as it came. Add the files to a new study",
                method.name(),
                grid.system_of(item).name,
                excerpt.name
            );
        }
        if excerpt.reference.as_ref().map(Stimulus::shape) != Some(stimulus.shape()) {
            refuse!(
                "{} of {} does not have its reference's rate, channels and length. Add the excerpt again with all its files",
                grid.system_of(item).name,
                excerpt.name
            );
        }
    }
    Ok(())
}

/// Mono can be played as stereo, but no other layout can stand in for another.
fn check_channels(grid: &Grid) -> Result<()> {
    let mut layouts = HashMap::new();
    for item in &grid.items {
        let Some(stimulus) = &item.stimulus else { continue };
        let (channels, system) = (stimulus.channels, &grid.system_of(item).name);
        let (others, other) = *layouts.entry(item.excerpt).or_insert((channels, system));
        if channels.max(2) != others.max(2) {
            refuse!(
                "{system} of {} has {channels} channels and {other} has {others}, so they cannot be played alike. Convert one of them",
                grid.excerpt_of(item).name
            );
        }
    }
    Ok(())
}

impl Writer<'_> {
    /// The material as it stands within this transaction.
    pub fn grid(&self) -> Result<Grid> {
        grid(self.connection)
    }

    /// The excerpt of this name, which is created if need be.
    pub fn excerpt(&self, name: &str) -> Result<ExcerptId> {
        let sql = "INSERT INTO excerpts (name) VALUES (?)
                   ON CONFLICT DO UPDATE SET name = name RETURNING id";
        value(self.connection, sql, [checked_name("An excerpt's name", name)?])
    }

    /// The system of this name, which is created if need be. Without a codec, its name serves as
    /// one. A codec or bitrate fills in what was not known, and never replaces what was.
    pub fn system(
        &self,
        name: &str,
        codec: Option<&str>,
        bitrate_kbps: Option<f64>,
    ) -> Result<SystemId> {
        let name = checked_name("A system's name", name)?;
        let codec = codec.map(str::trim).filter(|codec| !codec.is_empty()).unwrap_or(name);
        if bitrate_kbps.is_some_and(|bitrate| !(bitrate.is_finite() && bitrate > 0.0)) {
            refuse!("The bitrate of {name} must be above 0");
        }
        let sql = "INSERT INTO systems (name, codec, bitrate_kbps) VALUES (?, ?, ?)
                   ON CONFLICT DO UPDATE SET codec = iif(codec = name, excluded.codec, codec),
                       bitrate_kbps = coalesce(bitrate_kbps, excluded.bitrate_kbps)
                   RETURNING id";
        value(self.connection, sql, params![name, codec, bitrate_kbps])
    }

    /// The item in this cell of the grid, which is created if need be.
    pub fn item(&self, excerpt: ExcerptId, system: SystemId) -> Result<ItemId> {
        let sql = "INSERT INTO items (excerpt_id, system_id) VALUES (?, ?)
                   ON CONFLICT DO UPDATE SET system_id = system_id RETURNING id";
        value(self.connection, sql, params![excerpt, system])
    }

    /// Refused when it would replace a reference that was graded against. By the end of the
    /// transaction, every stimulus of the excerpt must have the reference's shape.
    pub fn set_reference(
        &self,
        excerpt: ExcerptId,
        reference: &Stimulus,
        source: Option<&str>,
        start_frame: u32,
    ) -> Result<()> {
        let sql = "SELECT name FROM excerpts WHERE id = ?1 AND reference <> ?2
                   AND EXISTS (SELECT 1 FROM graded_items WHERE excerpt_id = ?1)";
        if let Some(name) =
            optional::<String>(self.connection, sql, params![excerpt, reference.hash])?
        {
            refuse!(
                "{name} has grades, so its audio cannot change. Add the new audio under another name"
            );
        }
        self.enter_stimulus(reference)?;
        let sql = "UPDATE excerpts SET reference = ?, source = coalesce(?, source), start_frame = ? WHERE id = ?";
        self.execute(sql, params![reference.hash, source, start_frame, excerpt]).map(drop)
    }

    /// Sets [`Excerpt::gain_db`].
    pub fn set_excerpt_gain(&self, excerpt: ExcerptId, gain_db: f64) -> Result<()> {
        self.execute("UPDATE excerpts SET gain_db = ? WHERE id = ?", params![gain_db, excerpt])
            .map(drop)
    }

    /// Sets [`Excerpt::damage`] and [`Excerpt::revision`].
    pub fn set_reading(
        &self,
        excerpt: ExcerptId,
        damage: Option<&str>,
        revision: u32,
    ) -> Result<()> {
        let sql = "UPDATE excerpts SET damage = ?, revision = ? WHERE id = ?";
        self.execute(sql, params![damage, revision, excerpt]).map(drop)
    }

    /// Refused when it would replace a stimulus that was graded.
    pub fn set_stimulus(
        &self,
        item: ItemId,
        stimulus: &Stimulus,
        preparation: &Preparation,
    ) -> Result<()> {
        let sql = "SELECT systems.name || ' of ' || excerpts.name FROM graded_items
                   JOIN items USING (id)
                   JOIN excerpts ON excerpts.id = items.excerpt_id
                   JOIN systems ON systems.id = items.system_id
                   WHERE items.id = ? AND stimulus <> ?";
        if let Some(name) = optional::<String>(self.connection, sql, params![item, stimulus.hash])?
        {
            refuse!(
                "{name} has grades, so its audio cannot change. Add the new audio as another system"
            );
        }
        self.enter_stimulus(stimulus)?;
        let sql = "UPDATE items SET stimulus = ?, preparation = ? WHERE id = ?";
        self.execute(sql, params![stimulus.hash, Json(preparation), item]).map(drop)
    }

    /// Removes an excerpt with its items, unless it has grades.
    pub fn remove_excerpt(&self, excerpt: ExcerptId) -> Result<()> {
        self.remove("excerpts", "excerpt_id", excerpt.0)
    }

    /// Removes a system with its items, unless it has grades.
    pub fn remove_system(&self, system: SystemId) -> Result<()> {
        self.remove("systems", "system_id", system.0)
    }

    fn remove(&self, table: &'static str, column: &'static str, id: u32) -> Result<()> {
        let graded = format!(
            "SELECT name FROM {table} WHERE id = ?1
             AND EXISTS (SELECT 1 FROM graded_items WHERE {column} = ?1)"
        );
        if let Some(name) = optional::<String>(self.connection, &graded, [id])? {
            refuse!("{name} has grades, so it cannot be removed");
        }
        let planned = format!(
            "DELETE FROM trials WHERE id IN (
                 SELECT trial_id FROM trial_stimuli JOIN items ON items.id = item_id WHERE {column} = ?)"
        );
        self.execute(&planned, [id])?;
        self.material_changed.set(true);
        self.execute(&format!("DELETE FROM {table} WHERE id = ?"), [id]).map(drop)
    }

    fn hidden_reference_is_a_system(&self) -> bool {
        self.method().rules().system_kind(SystemKind::HIDDEN_REFERENCE_NAME) != SystemKind::Tested
    }

    /// A method that grades the hidden reference would overwrite the audio of a system of that name.
    pub(super) fn check_hidden_reference_is_free(&self) -> Result<()> {
        let name = SystemKind::HIDDEN_REFERENCE_NAME;
        let sql = "SELECT EXISTS (SELECT 1 FROM systems WHERE name = ?)";
        if self.hidden_reference_is_a_system() && value(self.connection, sql, [name])? {
            refuse!(
                "{} keeps the name \"{name}\" for its hidden reference. Remove that system, or add it under another name",
                self.method().name()
            );
        }
        Ok(())
    }

    /// A MOS study of format 1 may have a system of that name with audio of its own, which stays.
    pub(crate) fn update_hidden_references(&self) -> Result<()> {
        let any_audio = "SELECT EXISTS (SELECT 1 FROM excerpts WHERE reference IS NOT NULL)";
        if self.hidden_reference_is_a_system() && value(self.connection, any_audio, [])? {
            let system = self.system(SystemKind::HIDDEN_REFERENCE_NAME, None, None)?;
            self.execute(
                "INSERT INTO items (excerpt_id, system_id, stimulus)
                 SELECT id, ?, reference FROM excerpts WHERE reference IS NOT NULL
                 ON CONFLICT DO UPDATE SET stimulus = excluded.stimulus
                 WHERE preparation ->> 'source' IS NULL",
                [system],
            )?;
        }
        Ok(())
    }

    pub(super) fn remove_hidden_references(&self) -> Result<()> {
        if self.hidden_reference_is_a_system() {
            self.execute(
                "DELETE FROM systems WHERE name = ?",
                [SystemKind::HIDDEN_REFERENCE_NAME],
            )?;
        }
        Ok(())
    }
}
