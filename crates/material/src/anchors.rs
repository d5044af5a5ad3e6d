//! The two low-pass anchors that each excerpt of a MUSHRA study has.

use audio::Anchor;
use progress::Progress;
use study::{Grid, Item, Method, Preparation, Study, SystemKind};

use crate::check::Reference;
use crate::prepared::{PreparedExcerpt, PreparedItem, SystemLabel, find_item};
use crate::workshop::Workshop;
use crate::{Outcome, Result};

const ANCHORS: [(&str, Anchor); 2] =
    [(SystemKind::LOW_ANCHOR_NAME, Anchor::Low), (SystemKind::MID_ANCHOR_NAME, Anchor::Mid)];

/// Changes the study's method, making the anchors that it needs or removing those that it has no use
/// for. Anchors that came from files, or have grades, stay.
pub fn set_method(study: &mut Study, method: Method, progress: &Progress) -> Result<Outcome> {
    let workshop = Workshop::for_method(study, method, progress)?;
    let grid = &workshop.grid;
    let lacking = |excerpt: &&study::Excerpt| {
        let stored = PreparedExcerpt::stored(excerpt);
        stored.is_some_and(|stored| workshop.missing_anchors(&stored).next().is_some())
    };
    let excerpts: Vec<_> = grid.excerpts.iter().filter(lacking).collect();
    progress.begin("Making anchors", excerpts.len());
    let prepared = workshop.for_each(&excerpts, |excerpt| {
        let (mut excerpt, reference) = workshop.load(excerpt)?;
        workshop.add_anchors(&mut excerpt, &reference)?;
        progress.advance(1);
        Ok(excerpt)
    })?;
    study.write(|writer| {
        writer.set_method(method)?;
        let is_tested =
            |system: &&study::System| method.system_kind(&system.name) == SystemKind::Tested;
        for system in grid.systems.iter().filter(is_tested) {
            let items = || grid.items.iter().filter(|item| grid.system_of(item).id == system.id);
            if items().next().is_some()
                && items().all(|item| is_made_here(grid, item) && !item.graded)
            {
                writer.remove_system(system.id)?;
            }
        }
        prepared.write(writer)
    })
}

/// Such an anchor is made afresh whenever its reference changes.
pub(crate) fn is_made_here(grid: &Grid, item: &Item) -> bool {
    ANCHORS.iter().any(|(name, _)| grid.system_of(item).name == *name)
        && item.preparation.as_ref().is_some_and(|preparation| preparation.source.is_none())
}

impl Workshop<'_> {
    pub fn add_anchors(&self, excerpt: &mut PreparedExcerpt, reference: &Reference) -> Result<()> {
        for (name, anchor) in self.missing_anchors(excerpt).collect::<Vec<_>>() {
            self.progress.check()?;
            let audio = anchor.of(&reference.audio);
            let mut preparation = Preparation::default();
            reference.check(&audio, &mut preparation);
            // An anchor is meant to be dull and so a little quieter. Only one without effect is odd.
            preparation.warnings.clear();
            if preparation.identical {
                let warning = "the sample rate is too low for this anchor to remove anything";
                preparation.warnings.push(warning.into());
            }
            let stimulus = self.store.put(&audio)?;
            excerpt.items.push(PreparedItem {
                system: SystemLabel::named(name),
                stimulus,
                preparation,
            });
        }
        Ok(())
    }

    /// The highest peak of the anchors that follow from this reference. A filter can overshoot.
    pub fn anchors_peak(&self, reference: &Reference) -> f64 {
        let wanted =
            ANCHORS.iter().filter(|(name, _)| self.method.system_kind(name) != SystemKind::Tested);
        wanted.map(|(_, anchor)| anchor.of(&reference.audio).levels().peak()).fold(0.0, f64::max)
    }

    fn missing_anchors(
        &self,
        excerpt: &PreparedExcerpt,
    ) -> impl Iterator<Item = (&'static str, Anchor)> {
        ANCHORS.into_iter().filter(|(name, _)| {
            let wanted = self.method.system_kind(name) != SystemKind::Tested;
            let is_missing = match find_item(&self.grid, &excerpt.name, name) {
                None => wanted,
                // Imported grades are of an anchor that was made elsewhere.
                Some(Item { stimulus: None, graded, .. }) => wanted && !graded,
                Some(item @ Item { stimulus: Some(stimulus), .. }) => {
                    is_made_here(&self.grid, item)
                        && (excerpt.is_changed() || self.store.verify(stimulus).is_err())
                }
            };
            is_missing && !excerpt.has_item(name)
        })
    }
}
