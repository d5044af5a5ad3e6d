//! Changes to stimuli that are already stored: a narrower span, and matched loudness.

use std::ops::Range;

use audio::Audio;
use progress::Progress;
use rayon::prelude::*;
use study::{Excerpt, ExcerptId, Study, SystemKind};

use crate::check::{Reference, apply_gain};
use crate::prepared::{Prepared, PreparedExcerpt, PreparedItem, find_item, items_of};
use crate::workshop::Workshop;
use crate::{Error, Options, Outcome, Result, Span, anchors, error};

/// Cuts all stimuli of an excerpt to `span`, which counts from the start of the stored reference.
///
/// The study keeps only what is heard, so to widen a span its files must be added again.
pub fn set_span(
    study: &mut Study,
    excerpt: ExcerptId,
    span: Span,
    progress: &Progress,
) -> Result<Outcome> {
    let workshop = Workshop::new(study, progress)?;
    let stored = workshop.grid.excerpt(excerpt).ok_or(Error::NoSuchExcerpt)?;
    if stored.graded {
        return Err(Error::Graded { excerpt: stored.name.clone() });
    }
    if workshop.has_whole_items(&stored.name) {
        return Err(Error::NotCut { excerpt: stored.name.clone() });
    }
    progress.begin("Cutting", 1);
    let (mut excerpt, mut reference) = workshop.load(stored)?;
    let part = span.frames(&excerpt.name, reference.audio.rate, reference.audio.frames())?;
    excerpt.items = workshop.stored_items(&excerpt.name);
    let window = excerpt.start_frame + part.start..excerpt.start_frame + part.end;
    workshop.cut(&mut excerpt, &mut reference, window)?;
    workshop.add_anchors(&mut excerpt, &reference)?;
    progress.advance(1);
    Prepared { excerpts: vec![excerpt], whole: Vec::new() }.commit(study)
}

/// Gives each item of these excerpts its reference's loudness, as far as that does not clip.
/// Without a reference, that of its middle item serves. Items that have grades stay as they are.
pub fn match_loudness(
    study: &mut Study,
    excerpts: &[ExcerptId],
    progress: &Progress,
) -> Result<Outcome> {
    let workshop = Workshop::new(study, progress)?;
    progress.begin("Matching loudness", excerpts.len());
    let done = workshop.in_batches(excerpts, |&id| {
        let stored = workshop.grid.excerpt(id).ok_or(Error::NoSuchExcerpt)?;
        let has_whole = workshop.has_whole_items(&stored.name);
        let loaded = (stored.reference.is_some() || !has_whole).then(|| workshop.load(stored));
        let (mut excerpt, reference) = loaded.transpose()?.unzip();
        if let Some((excerpt, reference)) = excerpt.as_mut().zip(reference.as_ref()) {
            if stored.graded && !has_whole {
                excerpt.warnings.push("the items that have grades were left as they are".into());
            }
            excerpt.items = workshop.stored_items(&excerpt.name);
            workshop.match_loudness(excerpt, reference)?;
        }
        let options = Options { match_loudness: true, ..Options::default() };
        let whole = workshop.whole_items(&stored.name, &[], reference.as_ref(), options)?;
        progress.advance(1);
        Ok((excerpt, Some(whole)))
    })?;
    Prepared::from_iter(done).commit(study)
}

impl Workshop<'_> {
    pub fn load(&self, excerpt: &Excerpt) -> Result<(PreparedExcerpt, Reference)> {
        let excerpt = PreparedExcerpt::stored(excerpt).ok_or(Error::NoSuchExcerpt)?;
        let reference = Reference::new(self.store.load(&excerpt.reference)?);
        Ok((excerpt, reference))
    }

    /// The excerpt's items, without those that follow from its reference by themselves or are
    /// not fitted to it.
    pub fn stored_items(&self, excerpt: &str) -> Vec<PreparedItem> {
        let grid = &self.grid;
        items_of(grid, excerpt)
            .filter(|item| grid.system_of(item).kind != SystemKind::HiddenReference)
            .filter(|item| !anchors::is_made_here(grid, item) && !item.is_unaligned())
            .filter_map(|item| PreparedItem::stored(grid, item))
            .collect()
    }

    /// Cuts the reference and the items to `window`, which lies within the excerpt's own.
    pub fn cut(
        &self,
        excerpt: &mut PreparedExcerpt,
        reference: &mut Reference,
        window: Range<usize>,
    ) -> Result<()> {
        if window == excerpt.window() {
            return Ok(());
        }
        let start = (window.start - excerpt.start_frame) as i64;
        *reference = Reference::new(reference.audio.cut(start, window.len()));
        excerpt.reference = self.store.put(&reference.audio)?;
        excerpt.start_frame = window.start;
        self.cut_items(&mut excerpt.items, reference, start)
    }

    /// Cuts each item to the length of `reference`, from its frame `start` on.
    pub fn cut_items(
        &self,
        items: &mut [PreparedItem],
        reference: &Reference,
        start: i64,
    ) -> Result<()> {
        self.revise(items.par_iter_mut(), |item| {
            let audio = self.store.load(&item.stimulus)?.cut(start, reference.audio.frames());
            reference.check(&audio, &mut item.preparation);
            item.stimulus = self.store.put(&audio)?;
            Ok(())
        })
    }

    /// Anchors keep their level, as BS.1534 defines them by their filter alone.
    pub fn match_loudness(
        &self,
        excerpt: &mut PreparedExcerpt,
        reference: &Reference,
    ) -> Result<()> {
        let name = &excerpt.name;
        let items = excerpt.items.par_iter_mut().filter(|item| {
            let stored = find_item(&self.grid, name, &item.system.name);
            self.method.system_kind(&item.system.name) == SystemKind::Tested
                && !stored.is_some_and(|stored| stored.graded)
        });
        self.revise(items, |item| {
            let audio = self.store.load(&item.stimulus)?;
            let gain_db = reference.matching_gain(&audio);
            gain_db.map_or(Ok(()), |gain_db| self.amplify(item, audio, gain_db, reference))
        })
    }

    /// `audio` is the item's.
    pub fn amplify(
        &self,
        item: &mut PreparedItem,
        mut audio: Audio,
        gain_db: f64,
        reference: &Reference,
    ) -> Result<()> {
        apply_gain(&mut audio, gain_db);
        item.preparation.gain_db += gain_db;
        reference.check(&audio, &mut item.preparation);
        item.stimulus = self.store.put(&audio)?;
        Ok(())
    }

    fn revise<'a>(
        &self,
        items: impl ParallelIterator<Item = &'a mut PreparedItem>,
        change: impl Fn(&mut PreparedItem) -> Result<()> + Sync,
    ) -> Result<()> {
        let changed = items.map(|item| {
            self.progress.check()?;
            change(item)
        });
        error::all(changed.collect::<Vec<_>>()).map(drop)
    }
}

impl Span {
    /// The part of the span that lies within a recording of `length` frames.
    pub(crate) fn frames(self, excerpt: &str, rate: u32, length: usize) -> Result<Range<usize>> {
        let Self { start, end } = self;
        let frame = |seconds: f64| ((seconds * f64::from(rate)).round() as usize).min(length);
        let frames = frame(start)..frame(end);
        if frames.is_empty() || start.is_nan() {
            let seconds = length as f64 / f64::from(rate);
            return Err(Error::EmptySpan { excerpt: excerpt.into(), start, end, seconds });
        }
        Ok(frames)
    }
}
