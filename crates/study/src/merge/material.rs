//! Finding another copy's material in this one, and adding what was graded only there.

use std::collections::HashMap;

use rusqlite::Connection;

use crate::error::refuse;
use crate::method::{Draw, Slot, Source};
use crate::{ExcerptId, Grid, Item, ItemId, Result, Stimulus, Study, Writer, db};

/// The other copy's ids as they are in this one, for the material that is the same in both.
#[derive(Default)]
pub(super) struct Translation {
    excerpts: HashMap<ExcerptId, ExcerptId>,
    items: HashMap<ItemId, ItemId>,
}

impl Translation {
    pub fn draw(&self, draw: &Draw) -> Option<Draw> {
        let slot = |slot: &Slot| {
            let source = match slot.source {
                Source::Item(item) => Source::Item(*self.items.get(&item)?),
                reference => reference,
            };
            Some(Slot { label: slot.label.clone(), source })
        };
        let slots = draw.slots.iter().map(slot).collect::<Option<_>>()?;
        Some(Draw { excerpt: *self.excerpts.get(&draw.excerpt)?, slots, check: draw.check })
    }
}

/// Ungraded material is not copied: it may be what the experimenter has since removed here.
pub(super) fn bring_over(
    writer: &Writer,
    other: &Study,
    connection: &Connection,
) -> Result<Translation> {
    let (here, there) = (writer.grid()?, db::material::grid(connection)?);
    let cells: HashMap<_, _> = here.items.iter().map(|item| (names(&here, item), item)).collect();
    let mut translation = Translation::default();
    for item in &there.items {
        let (excerpt, system) = (there.excerpt_of(item), there.system_of(item));
        let own = cells.get(&names(&there, item));
        let own_reference =
            here.excerpt_named(&excerpt.name).and_then(|own| own.reference.as_ref());
        let own_stimulus = own.and_then(|own| own.stimulus.as_ref());
        let differs = differ(own_reference, excerpt.reference.as_ref())
            || differ(own_stimulus, item.stimulus.as_ref());
        if differs && item.graded {
            refuse!(
                "In {}, {} of {} was graded on other audio than this study has under that name, so the grades cannot be pooled. Report on that copy by itself",
                other.folder().display(),
                system.name,
                excerpt.name
            );
        }
        if differs || (own.is_none() && !item.graded) {
            continue;
        }

        let excerpt_id = writer.excerpt(&excerpt.name)?;
        let item_id = writer.item(
            excerpt_id,
            writer.system(&system.name, Some(&system.codec), system.bitrate_kbps)?,
        )?;
        if let (None, Some(reference)) = (own_reference, &excerpt.reference) {
            writer.store.copy_from(other.store(), reference)?;
            writer.set_reference(
                excerpt_id,
                reference,
                excerpt.source.as_deref(),
                excerpt.start_frame,
            )?;
            writer.set_excerpt_gain(excerpt_id, excerpt.gain_db)?;
            writer.set_reading(excerpt_id, excerpt.damage.as_deref(), excerpt.revision)?;
        }
        if let (None, Some(stimulus)) = (own_stimulus, &item.stimulus) {
            writer.store.copy_from(other.store(), stimulus)?;
            writer.set_stimulus(
                item_id,
                stimulus,
                &item.preparation.clone().unwrap_or_default(),
            )?;
        }
        if let Some(mean) = &item.imported_mean {
            writer.import_mean(item_id, mean)?;
        }
        writer.copy_imported_scores(connection, item.id, item_id)?;
        translation.excerpts.insert(excerpt.id, excerpt_id);
        translation.items.insert(item.id, item_id);
    }
    Ok(translation)
}

fn names<'a>(grid: &'a Grid, item: &Item) -> (&'a str, &'a str) {
    (&grid.excerpt_of(item).name, &grid.system_of(item).name)
}

fn differ(a: Option<&Stimulus>, b: Option<&Stimulus>) -> bool {
    a.zip(b).is_some_and(|(a, b)| a != b)
}
