//! A copy of a study that is whole, whatever other programs do meanwhile.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use progress::Progress;

use crate::staging::Staging;
use crate::{Error, Result, Store, Study, connection, db};

impl Study {
    /// Copies the study into a new or empty folder. Audio that is missing or altered must not keep
    /// the grades from being saved, so it is left out, and its faults are returned.
    pub fn back_up(&self, folder: &Path, progress: &Progress) -> Result<Vec<Error>> {
        let staging = Staging::claim(folder)?;
        let copy_database = || {
            let mut copy = connection::create(&staging.database())?;
            connection::copy(self.connection(), &mut copy)?;
            connection::use_rollback_journal(&copy)?;
            db::material::grid(&copy)
        };
        let grid = copy_database().map_err(|error| error.in_database(folder))?;

        let references = grid.excerpts.iter().map(|excerpt| &excerpt.reference);
        let stimuli = references.chain(grid.items.iter().map(|item| &item.stimulus)).flatten();
        let stimuli: BTreeMap<_, _> = stimuli.map(|stimulus| (&stimulus.hash, stimulus)).collect();
        let (store, mut faults) = (Store::new(folder), Vec::new());
        fs::create_dir_all(store.folder()).map_err(Error::io(folder))?;
        progress.begin("Copying the audio", stimuli.len());
        for stimulus in stimuli.into_values() {
            progress.check()?;
            match store.copy_from(self.store(), stimulus) {
                Err(fault @ (Error::StimulusMissing(_) | Error::StimulusAltered(_))) => {
                    faults.push(fault);
                }
                copied => copied?,
            }
            progress.advance(1);
        }
        staging.finish()?;
        Ok(faults)
    }
}
