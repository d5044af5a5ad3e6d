//! Items of a method that needs no reference. Each is stored whole, at its own rate.

use audio::{Audio, AudioFile, Signal, decibels};
use rayon::prelude::*;
use study::Preparation;

use super::level::REACHED_LU;
use super::{Options, file_name, read, speakers};
use crate::check::{self, CEILING, Reference, apply_gain};
use crate::prepared::{PreparedItem, SystemLabel, WholeItems, find_item, items_of};
use crate::workshop::Workshop;
use crate::{Error, MAX_MINUTES, Result, Row, error};

/// Items that differ by more than this are preferred for their loudness alone.
const NOTABLE_SPREAD_LU: f64 = 3.0;

/// An item on its way, with its loudness in LUFS.
type Measured = (PreparedItem, Option<f64>);

impl Workshop<'_> {
    /// Whether a test file is stored as it comes. One that the study has aligned stays so.
    pub(super) fn keeps_whole(&self, row: &Row) -> bool {
        let stored = || find_item(&self.grid, row.excerpt.trim(), row.system.trim());
        !self.method.needs_reference()
            && stored().is_none_or(|item| item.stimulus.is_none() || item.is_unaligned())
    }

    pub fn has_whole_items(&self, excerpt: &str) -> bool {
        items_of(&self.grid, excerpt).any(study::Item::is_unaligned)
    }

    /// The items of the `rows`. The options' gains apply to the excerpt's other whole items too.
    pub fn whole_items(
        &self,
        excerpt: &str,
        rows: &[&Row],
        reference: Option<&Reference>,
        options: Options,
    ) -> Result<WholeItems> {
        let read = rows.par_iter().map(|row| {
            let item = self.read_whole(row, reference);
            self.progress.advance(1);
            item
        });
        let mut items = error::all(read.collect::<Vec<_>>())?;
        let stored = items_of(&self.grid, excerpt).filter(|item| item.is_unaligned());
        for item in stored.filter_map(|item| PreparedItem::stored(&self.grid, item)) {
            if (options.loudness.is_some() || options.match_loudness)
                && !rows.iter().any(|row| row.system.trim() == item.system.name)
            {
                let loudness = self.store.load(&item.stimulus)?.loudness();
                items.push((item, loudness));
            }
        }

        let matched = || reference.map_or_else(|| middle(&items), |reference| reference.loudness);
        let target = options.loudness.or_else(|| options.match_loudness.then(matched)?);
        let mut warnings = Vec::new();
        if let Some(lufs) = target {
            let must_reach = options.loudness.is_some();
            let levelled = items
                .par_iter_mut()
                .map(|it| self.bring_to(lufs, must_reach, excerpt, it, reference));
            warnings.extend(error::all(levelled.collect::<Vec<_>>())?.into_iter().flatten());
        } else if reference.is_none() {
            warnings.extend(spread(&items).filter(|&lu| lu > NOTABLE_SPREAD_LU).map(|lu| {
                format!("its items differ in loudness by {lu:.1} LU, which listeners will grade; --loudness evens that out")
            }));
        }
        warnings.dedup();
        let items = items.into_iter().map(|(item, _)| item).collect();
        Ok(WholeItems { excerpt: excerpt.into(), items, warnings })
    }

    fn read_whole(&self, row: &Row, reference: Option<&Reference>) -> Result<Measured> {
        let name = file_name(&row.file);
        let file = AudioFile::open(&row.file, self.progress)?;
        let damage = file.damage().map(|damage| format!("{name} {damage}"));
        let (mut file, placing) = speakers::place(file, &name, None);
        let frames = file.frames();
        let minutes = frames as f64 / f64::from(file.rate()) / 60.0;
        if minutes > f64::from(MAX_MINUTES) {
            return Err(Error::TooLong { file: row.file.clone(), minutes });
        }
        if frames == 0 {
            return Err(Error::Unfit(format!(
                "{} has no samples. Leave it out",
                row.file.display()
            )));
        }
        let audio = read(&mut file, 0, frames)?;
        let system = SystemLabel::of(row);

        let mut warnings = Vec::from_iter(damage.clone().into_iter().chain(placing));
        let stored = find_item(&self.grid, row.excerpt.trim(), &system.name);
        if let Some(stored) = stored.and_then(|item| PreparedItem::stored(&self.grid, item)) {
            let mut as_before = audio.clone();
            apply_gain(&mut as_before, stored.preparation.gain_db);
            if self.is_stored_as(&as_before, &stored.stimulus)? {
                return Ok((PreparedItem { system, ..stored }, as_before.loudness()));
            }
            warnings.push("it replaces other audio that the study had for this item".into());
        }
        if audio.levels().peak() == 0.0 {
            warnings.push("it is digital silence; check the file".into());
        }
        let mut preparation = Preparation {
            revision: Preparation::REVISION,
            unaligned: true,
            source: Some(name),
            damage,
            warnings,
            ..Preparation::default()
        };
        check::measure(&audio, reference, &mut preparation);
        let stimulus = self.store.put(&audio)?;
        Ok((PreparedItem { system, stimulus, preparation }, audio.loudness()))
    }

    /// Gives one item a gain of its own, or else a warning for its excerpt. Unless it `must_reach`
    /// the loudness, it gets as near as does not clip.
    fn bring_to(
        &self,
        lufs: f64,
        must_reach: bool,
        excerpt: &str,
        (item, loudness): &mut Measured,
        reference: Option<&Reference>,
    ) -> Result<Option<String>> {
        self.progress.check()?;
        let Some(loudness) = *loudness else {
            let warning =
                "an item is too short or too quiet to have a loudness, so its level stays";
            return Ok(Some(warning.into()));
        };
        if (lufs - loudness).abs() < REACHED_LU {
            return Ok(None);
        }
        if find_item(&self.grid, excerpt, &item.system.name).is_some_and(|stored| stored.graded) {
            return Ok(Some("the items that have grades were left as they are".into()));
        }
        let mut audio: Audio = self.store.load(&item.stimulus)?;
        let highest = loudness + decibels(CEILING / audio.levels().peak()).max(0.0);
        if must_reach && lufs > highest {
            let excerpt = format!("{} of {excerpt}", item.system.name);
            let highest = (10.0 * highest).floor() / 10.0;
            return Err(Error::WouldClip { excerpt, asked: lufs, highest });
        }
        let gain_db = lufs.min(highest) - loudness;
        apply_gain(&mut audio, gain_db);
        item.preparation.gain_db += gain_db;
        check::measure(&audio, reference, &mut item.preparation);
        item.stimulus = self.store.put(&audio)?;
        Ok((lufs > highest)
            .then(|| "an item stays quieter than the others, or it would clip".into()))
    }
}

fn loudnesses(items: &[Measured]) -> Vec<f64> {
    let mut loudnesses: Vec<f64> = items.iter().filter_map(|&(_, loudness)| loudness).collect();
    loudnesses.sort_by(f64::total_cmp);
    loudnesses
}

/// Of two in the middle the quieter, which is less likely to clip.
fn middle(items: &[Measured]) -> Option<f64> {
    let loudnesses = loudnesses(items);
    Some(loudnesses[loudnesses.len().checked_sub(1)? / 2])
}

fn spread(items: &[Measured]) -> Option<f64> {
    let loudnesses = loudnesses(items);
    Some(loudnesses.last()? - loudnesses.first()?)
}
