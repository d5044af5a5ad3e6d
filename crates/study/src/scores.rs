//! Scoring a study's items, on the very files that listeners hear.

use std::collections::BTreeMap;

use progress::Progress;
use rayon::prelude::*;
use scoring::{Options, Pair};

use crate::{Error, Result, Stimulus, Study, db};

impl Study {
    /// Computes the scores that the study lacks. Each is stored as it comes, so after a
    /// cancellation the next call goes on from there. A missing or altered stimulus is an error,
    /// but only once everything else is scored.
    pub fn score_missing(&mut self, advanced: bool, progress: &Progress) -> Result<()> {
        let options = Options::prepared(advanced);
        let grid = self.grid()?;
        let scored = self.read(|connection| db::scores::scored_pairs(connection, &options))?;
        let mut missing: Vec<_> = grid.items.iter().filter_map(|item| grid.pair(item)).collect();
        missing.retain(|(reference, test)| {
            !scored.contains(&(reference.hash.clone(), test.hash.clone()))
        });
        missing.sort_by_key(|&(reference, test)| (&reference.hash, &test.hash));
        missing.dedup();
        if missing.is_empty() {
            return Ok(());
        }

        let mut faults =
            self.faults(missing.iter().flat_map(|&(reference, test)| [reference, test]), progress)?;
        missing.retain(|(reference, test)| {
            !faults.contains_key(&reference.hash) && !faults.contains_key(&test.hash)
        });
        let store = self.store().clone();
        let files =
            |&(reference, test)| Pair { reference: store.path(reference), test: store.path(test) };
        let pairs: Vec<Pair> = missing.iter().map(files).collect();
        scoring::score_pairs(&pairs, &options, progress, |index, outcome| {
            let scored = outcome?;
            self.change(|writer| writer.insert_scoring(missing[index], &options, &scored))
        })?;
        faults.pop_first().map_or(Ok(()), |(_, fault)| Err(fault))
    }

    /// Why each of these stimuli, by its hash, cannot be trusted. Sound ones are left out.
    fn faults<'a>(
        &self,
        stimuli: impl Iterator<Item = &'a Stimulus>,
        progress: &Progress,
    ) -> Result<BTreeMap<String, Error>> {
        let distinct: BTreeMap<_, _> = stimuli.map(|stimulus| (&stimulus.hash, stimulus)).collect();
        progress.begin("Checking the audio", distinct.len());
        let store = self.store();
        let check = |(hash, stimulus): (&String, _)| {
            progress.check().ok()?;
            progress.advance(1);
            Some((hash.clone(), store.verify(stimulus).err()?))
        };
        let faults = distinct.into_par_iter().filter_map(check).collect();
        progress.check()?;
        Ok(faults)
    }
}
