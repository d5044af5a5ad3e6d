//! Brings an excerpt to the study's common loudness.

use audio::decibels;
use rayon::prelude::*;

use crate::check::{CEILING, Reference, apply_gain};
use crate::prepared::{PreparedExcerpt, PreparedItem};
use crate::workshop::Workshop;
use crate::{Error, Result};

/// An excerpt that is this near to the loudness already is left alone.
pub(super) const REACHED_LU: f64 = 0.01;

impl Workshop<'_> {
    /// One gain serves the reference, its new items and the `others`, so what parts them stays.
    pub(super) fn level(
        &self,
        excerpt: &mut PreparedExcerpt,
        reference: &mut Reference,
        others: &mut [PreparedItem],
        lufs: f64,
    ) -> Result<()> {
        let Some(loudness) = reference.loudness else {
            let warning = "it is too short or too quiet to have a loudness, so its level stays";
            excerpt.warnings.push(warning.into());
            return Ok(());
        };
        let gain_db = lufs - loudness;
        if gain_db.abs() < REACHED_LU {
            return Ok(());
        }
        if self.stored(&excerpt.name).is_some_and(|stored| stored.graded) {
            excerpt.warnings.push(format!("it has grades, so it stays at {loudness:.1} LUFS"));
            return Ok(());
        }

        let mut items: Vec<_> = excerpt.items.iter_mut().chain(others).collect();
        if gain_db > 0.0 {
            let peaks =
                items.par_iter().map(|item| Ok(self.store.load(&item.stimulus)?.levels().peak()));
            let own = reference.audio.levels().peak().max(self.anchors_peak(reference));
            let peak = peaks.collect::<Result<Vec<_>>>()?.into_iter().fold(own, f64::max);
            let highest = loudness + decibels(CEILING / peak).max(0.0);
            if lufs > highest {
                let (excerpt, highest) = (excerpt.name.clone(), (10.0 * highest).floor() / 10.0);
                return Err(Error::WouldClip { excerpt, asked: lufs, highest });
            }
        }
        items.par_iter_mut().try_for_each(|item| {
            self.progress.check()?;
            let mut audio = self.store.load(&item.stimulus)?;
            apply_gain(&mut audio, gain_db);
            item.stimulus = self.store.put(&audio)?;
            Ok::<_, Error>(())
        })?;
        apply_gain(&mut reference.audio, gain_db);
        reference.loudness = reference.audio.loudness();
        excerpt.reference = self.store.put(&reference.audio)?;
        excerpt.gain_db += gain_db;
        Ok(())
    }
}
