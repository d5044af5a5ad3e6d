//! Audio that is in the store, on its way into the database.

use std::collections::HashSet;

use serde::Serialize;
use study::{Doubt, Excerpt, ExcerptId, Grid, Item, ItemId, Preparation, Stimulus, Study, Writer};
use tables::Warnings;

use crate::{Error, Result, Row};

/// Stored audio that the database does not know yet. If it is never written, the study removes the
/// audio again when it is closed.
#[derive(Debug, Default)]
#[must_use = "nothing is added until this is written"]
pub struct Prepared {
    pub(crate) excerpts: Vec<PreparedExcerpt>,
    pub(crate) whole: Vec<WholeItems>,
}

/// What a change of the material came to.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "MaterialOutcome"))]
pub struct Outcome {
    /// The names of the excerpts whose reference is new or changed.
    pub excerpts: Vec<String>,
    /// The items whose stimulus is new or changed. The grid has their checks.
    pub items: Vec<ItemId>,
    #[serde(with = "brief")]
    #[cfg_attr(feature = "ts", ts(as = "Vec<String>"))]
    pub warnings: Warnings,
    /// What could not be encoded, and why.
    #[serde(with = "brief")]
    #[cfg_attr(feature = "ts", ts(as = "Vec<String>"))]
    pub refusals: Warnings,
}

pub(crate) mod brief {
    use serde::Serializer;
    use tables::Warnings;

    pub fn serialize<S: Serializer>(warnings: &Warnings, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(warnings.brief())
    }
}

#[derive(Debug)]
pub(crate) struct PreparedExcerpt {
    pub name: String,
    /// The reference that the study had when the work began.
    pub previous: Option<Stimulus>,
    pub reference: Stimulus,
    pub source: Option<String>,
    /// What is amiss with `source`.
    pub damage: Option<String>,
    /// Where the reference begins in the file that it came from.
    pub start_frame: usize,
    /// What the reference and the items have been amplified by, all alike.
    pub gain_db: f64,
    pub items: Vec<PreparedItem>,
    pub warnings: Vec<String>,
}

/// Items that are not fitted to a reference, of an excerpt that may have none.
#[derive(Debug)]
pub(crate) struct WholeItems {
    pub excerpt: String,
    pub items: Vec<PreparedItem>,
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct PreparedItem {
    pub system: SystemLabel,
    pub stimulus: Stimulus,
    pub preparation: Preparation,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct SystemLabel {
    pub name: String,
    pub codec: Option<String>,
    pub bitrate_kbps: Option<f64>,
}

impl SystemLabel {
    pub fn of(row: &Row) -> Self {
        let (name, codec) = (row.system.trim().into(), row.codec.clone());
        Self { name, codec, bitrate_kbps: row.bitrate_kbps }
    }

    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }
}

impl PreparedExcerpt {
    /// An excerpt as the study has it, without any of its items. `None` if it has no audio.
    pub fn stored(excerpt: &Excerpt) -> Option<Self> {
        Some(Self {
            name: excerpt.name.clone(),
            previous: excerpt.reference.clone(),
            reference: excerpt.reference.clone()?,
            source: None,
            damage: None,
            start_frame: excerpt.start_frame as usize,
            gain_db: excerpt.gain_db,
            items: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The frames of its file that the reference is made of.
    pub fn window(&self) -> std::ops::Range<usize> {
        self.start_frame..self.start_frame + self.reference.frames as usize
    }

    pub fn has_item(&self, system: &str) -> bool {
        self.items.iter().any(|item| item.system.name == system)
    }

    pub fn is_changed(&self) -> bool {
        self.previous.as_ref() != Some(&self.reference)
    }
}

impl PreparedItem {
    /// An item as the study has it. `None` if it has no audio.
    pub fn stored(grid: &Grid, item: &Item) -> Option<Self> {
        Some(Self {
            system: SystemLabel::named(&grid.system_of(item).name),
            stimulus: item.stimulus.clone()?,
            preparation: item.preparation.clone().unwrap_or_default(),
        })
    }
}

pub(crate) fn items_of<'a>(
    grid: &'a Grid,
    excerpt: &str,
) -> impl Iterator<Item = &'a Item> + use<'a> {
    let index = grid.excerpts.iter().position(|candidate| candidate.name == excerpt);
    grid.items.iter().filter(move |item| Some(item.excerpt) == index)
}

pub(crate) fn find_item<'a>(grid: &'a Grid, excerpt: &str, system: &str) -> Option<&'a Item> {
    items_of(grid, excerpt).find(|item| grid.system_of(item).name == system)
}

impl Outcome {
    /// Writes the items of one excerpt, and notes those that the `grid` did not have.
    fn enter(
        &mut self,
        writer: &Writer,
        grid: &Grid,
        (id, name): (ExcerptId, &String),
        items: &[PreparedItem],
    ) -> Result<()> {
        for PreparedItem { system, stimulus, preparation } in items {
            let SystemLabel { name: system, codec, bitrate_kbps } = system;
            let item = writer.item(id, writer.system(system, codec.as_deref(), *bitrate_kbps)?)?;
            let stored = grid.item(item).filter(|it| it.stimulus.as_ref() == Some(stimulus));
            if let Some(stored) = stored {
                // The same samples from mended code clear the doubt about the old ones.
                let revision = stored.preparation.as_ref().map(|made| made.revision);
                if revision.is_some_and(|revision| revision < preparation.revision) {
                    writer.set_stimulus(item, stimulus, preparation)?;
                }
            } else {
                writer.set_stimulus(item, stimulus, preparation)?;
                self.items.push(item);
                for text in &preparation.warnings {
                    self.warnings.add("item", &[name, system], text);
                }
            }
        }
        Ok(())
    }

    /// Two systems with the same samples show only once both are in the grid.
    fn warn_of_twins(&mut self, grid: &Grid) {
        let new: HashSet<_> = self.items.iter().collect();
        for item in grid.items.iter().filter(|item| new.contains(&item.id)) {
            let (excerpt, system) = (&grid.excerpt_of(item).name, &grid.system_of(item).name);
            for twin in item.doubts.iter().filter(|doubt| matches!(doubt, Doubt::SameAs(_))) {
                self.warnings.add("item", &[excerpt, system], twin.to_string());
            }
        }
    }
}

impl FromIterator<(Option<PreparedExcerpt>, Option<WholeItems>)> for Prepared {
    fn from_iter<T: IntoIterator<Item = (Option<PreparedExcerpt>, Option<WholeItems>)>>(
        parts: T,
    ) -> Self {
        let mut prepared = Self::default();
        for (excerpt, whole) in parts {
            prepared.excerpts.extend(excerpt);
            prepared.whole.extend(whole);
        }
        prepared
    }
}

impl Prepared {
    /// Enters the excerpts, systems and items. What the study already has is left as it is.
    pub fn write(&self, writer: &Writer) -> Result<Outcome> {
        let grid = writer.grid()?;
        let mut outcome = Outcome::default();
        for excerpt in &self.excerpts {
            let name = &excerpt.name;
            let present = grid.excerpt_named(name).and_then(|stored| stored.reference.as_ref());
            if present != excerpt.previous.as_ref() && present != Some(&excerpt.reference) {
                return Err(Error::ChangedMeanwhile { excerpt: name.clone() });
            }
            let id = writer.excerpt(name)?;
            if excerpt.is_changed() {
                let start = excerpt.start_frame.try_into().unwrap_or(u32::MAX);
                writer.set_reference(id, &excerpt.reference, excerpt.source.as_deref(), start)?;
                writer.set_excerpt_gain(id, excerpt.gain_db)?;
                outcome.excerpts.push(name.clone());
            }
            if excerpt.source.is_some() {
                writer.set_reading(id, excerpt.damage.as_deref(), Preparation::REVISION)?;
            }
            excerpt.warnings.iter().for_each(|text| outcome.warnings.add("excerpt", &[name], text));
            outcome.enter(writer, &grid, (id, name), &excerpt.items)?;
        }
        for WholeItems { excerpt: name, items, warnings } in &self.whole {
            warnings.iter().for_each(|text| outcome.warnings.add("excerpt", &[name], text));
            outcome.enter(writer, &grid, (writer.excerpt(name)?, name), items)?;
        }
        outcome.warn_of_twins(&writer.grid()?);
        Ok(outcome)
    }

    pub(crate) fn commit(&self, study: &mut Study) -> Result<Outcome> {
        study.write(|writer| self.write(writer))
    }
}
