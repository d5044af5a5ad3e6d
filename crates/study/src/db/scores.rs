//! Scores, computed here or imported.

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::Utc;
use rusqlite::{Connection, params};

use super::{Json, Writer, checked_name, optional, rows};
use crate::error::refuse;
use crate::{Grid, ItemId, METRIC_VERSION, Result, Stimulus};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ItemScores {
    /// By key: the score, or why it is undefined. Empty until the item is scored by this version
    /// of the metrics. It has the Advanced keys if they were ever asked for.
    pub computed: BTreeMap<String, Result<f64, String>>,
    pub warnings: Vec<String>,
    /// Scores of other metrics, by the name that their table gave.
    pub imported: BTreeMap<String, f64>,
}

/// What this version of the metrics gave for one pair of stimuli, and with which settings.
pub struct Scoring<'a> {
    pub level_db: f64,
    pub advanced: bool,
    pub scores: &'a [(&'a str, Result<f64, String>)],
    pub warnings: &'a [String],
}

/// The hashes of each reference and test that have the scores which these settings would give.
pub(crate) fn pairs(
    connection: &Connection,
    level_db: f64,
    advanced: bool,
) -> Result<HashSet<(String, String)>> {
    let sql = "SELECT reference, test FROM scorings
               WHERE metric_version = ? AND level_db = ? AND advanced >= ?";
    let settings = params![METRIC_VERSION, level_db, advanced];
    Ok(rows(connection, sql, settings, |row| row.try_into())?.into_iter().collect())
}

pub(crate) fn of_items(connection: &Connection, grid: &Grid) -> Result<Vec<ItemScores>> {
    // An Advanced scoring holds the Basic scores too, so it comes last and wins.
    let sql = "SELECT reference, test, id, warnings FROM scorings
               WHERE metric_version = ? ORDER BY advanced";
    let scorings: Vec<(String, String, i64, Json<Vec<String>>)> =
        rows(connection, sql, [METRIC_VERSION], |row| row.try_into())?;
    let by_pair: HashMap<_, _> = scorings
        .iter()
        .map(|(reference, test, id, warnings)| ((reference, test), (id, &warnings.0)))
        .collect();

    let mut all = Vec::with_capacity(grid.items.len());
    for item in &grid.items {
        let sql = "SELECT metric, value FROM imported_scores WHERE item_id = ?";
        let imported = rows(connection, sql, [item.id], |row| row.try_into())?;
        let mut scores =
            ItemScores { imported: imported.into_iter().collect(), ..Default::default() };
        let pair = grid.pair(item).map(|(reference, test)| (&reference.hash, &test.hash));
        if let Some(&(id, warnings)) = pair.and_then(|pair| by_pair.get(&pair)) {
            let sql = "SELECT metric, value, coalesce(undefined_reason, '') FROM scores WHERE scoring_id = ?";
            let computed = rows(connection, sql, [id], |row| {
                Ok((row.get(0)?, row.get::<_, Option<f64>>(1)?.ok_or(row.get(2)?)))
            })?;
            scores.computed = computed.into_iter().collect();
            scores.warnings.clone_from(warnings);
        }
        all.push(scores);
    }
    Ok(all)
}

/// In place of a file's name. The schema drops such scores when their audio is replaced.
const MEASURED: &str = "(measured on the stimulus)";

pub(crate) fn items_scored_by(connection: &Connection, metric: &str) -> Result<HashSet<ItemId>> {
    let sql = "SELECT item_id FROM imported_scores WHERE metric = ?";
    let metric = checked_name("A metric's name", metric)?;
    Ok(rows(connection, sql, [metric], |row| row.get(0))?.into_iter().collect())
}

impl Writer<'_> {
    /// Does nothing if another program has meanwhile scored the pair, or removed its audio.
    pub(crate) fn insert_scoring(
        &self,
        [reference, test]: &[Stimulus; 2],
        &Scoring { level_db, advanced, scores, warnings }: &Scoring,
    ) -> Result<()> {
        let sql = "INSERT INTO scorings (reference, test, metric_version, level_db, advanced, warnings, computed_at)
                   SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7
                   WHERE ?1 IN (SELECT hash FROM stimuli) AND ?2 IN (SELECT hash FROM stimuli)
                   ON CONFLICT DO NOTHING RETURNING id";
        let scoring = params![
            reference.hash,
            test.hash,
            METRIC_VERSION,
            level_db,
            advanced,
            Json(warnings),
            Utc::now()
        ];
        let Some(id) = optional::<i64>(self.connection, sql, scoring)? else { return Ok(()) };
        for (metric, score) in scores {
            let row = params![id, metric, score.as_ref().ok(), score.as_ref().err()];
            self.execute("INSERT INTO scores VALUES (?, ?, ?, ?)", row)?;
        }
        Ok(())
    }

    /// Takes over the imported scores that the item has in another copy and lacks here.
    pub(crate) fn copy_imported_scores(
        &self,
        other: &Connection,
        theirs: ItemId,
        own: ItemId,
    ) -> Result<()> {
        let sql = "SELECT metric, value, source FROM imported_scores WHERE item_id = ?";
        for (metric, score, source) in
            rows::<(String, f64, String)>(other, sql, [theirs], |row| row.try_into())?
        {
            let sql = "INSERT INTO imported_scores VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING";
            self.execute(sql, params![own, metric, score, source])?;
        }
        Ok(())
    }

    /// Stores another metric's score for an item, in place of any earlier one. `source` is the
    /// name of the file that gave it.
    pub fn import_score(&self, item: ItemId, metric: &str, score: f64, source: &str) -> Result<()> {
        let metric = checked_name("A metric's name", metric)?;
        if !score.is_finite() {
            refuse!("A score of {metric} must be a number, not {score}");
        }
        let sql = "REPLACE INTO imported_scores VALUES (?, ?, ?, ?)";
        self.execute(sql, params![item, metric, score, source]).map(drop)
    }

    /// Stores what another metric gave for the item's `stimulus`, for as long as it has that one.
    pub fn measure(
        &self,
        item: ItemId,
        stimulus: &Stimulus,
        metric: &str,
        score: f64,
    ) -> Result<()> {
        let sql = "SELECT 1 FROM items WHERE id = ? AND stimulus = ?";
        if optional::<i64>(self.connection, sql, params![item, stimulus.hash])?.is_none() {
            refuse!("Another program replaced the item's audio while it was measured. Try again");
        }
        self.import_score(item, metric, score, MEASURED)
    }

    pub fn forget_imported_scores(&self, metric: &str) -> Result<()> {
        self.execute("DELETE FROM imported_scores WHERE metric = ?", [metric.trim()]).map(drop)
    }
}
