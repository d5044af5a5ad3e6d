//! The scores of a study's items. They are computed elsewhere, and kept here.

use std::collections::HashSet;

use crate::{DATABASE_FILE, ItemId, Result, Scoring, Stimulus, Study, db};

impl Study {
    /// Each reference and test that this version of the metrics has yet to score so, once.
    pub fn unscored(&self, level_db: f64, advanced: bool) -> Result<Vec<[Stimulus; 2]>> {
        let grid = self.grid()?;
        let scored = self.read(|connection| db::scores::pairs(connection, level_db, advanced))?;
        let mut pairs: Vec<_> = grid.items.iter().filter_map(|item| grid.pair(item)).collect();
        pairs.retain(|(one, other)| !scored.contains(&(one.hash.clone(), other.hash.clone())));
        pairs.sort_by_key(|&(reference, test)| (&reference.hash, &test.hash));
        pairs.dedup();
        Ok(pairs.into_iter().map(|(reference, test)| [reference.clone(), test.clone()]).collect())
    }

    /// The items that have an imported score of this name.
    pub fn items_scored_by(&self, metric: &str) -> Result<HashSet<ItemId>> {
        self.read(|connection| db::scores::items_scored_by(connection, metric))
    }

    /// A study that cannot be written keeps them until it is closed.
    pub fn keep_scores(&mut self, pair: &[Stimulus; 2], scoring: &Scoring) -> Result<()> {
        let kept = self.transact(|writer| writer.insert_scoring(pair, scoring));
        kept.map_err(|error| error.in_database(&self.folder().join(DATABASE_FILE)))
    }
}
