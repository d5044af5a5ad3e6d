//! Fits one test file to its excerpt.

use std::ops::Range;

use audio::{Alignment, Audio, AudioFile, Finding, MaxDelay, Resampled, Signal, align_within};
use study::{Preparation, Stimulus};

use super::{file_name, overlap, read, speakers};
use crate::check::{self, Reference, apply_gain, is_doubtful};
use crate::prepared::{PreparedExcerpt, PreparedItem, SystemLabel, find_item};
use crate::workshop::Workshop;
use crate::{Error, Result, Row};

/// Codecs lose up to about this much at either end, which is not worth a warning.
pub(crate) const USUAL_LOSS_SECONDS: f64 = 0.1;
/// The most silence that may stand in for missing audio, where the excerpt can no longer be cut.
const LONGEST_GAP_SECONDS: f64 = 0.5;

impl Workshop<'_> {
    /// The item over the excerpt's whole window, and the part of the window to cut all stimuli to.
    pub(super) fn fit(
        &self,
        row: &Row,
        excerpt: &PreparedExcerpt,
        reference: &Reference,
        is_graded: bool,
        max_delay: MaxDelay,
    ) -> Result<(PreparedItem, Range<usize>)> {
        let Audio { rate, channels, .. } = reference.audio;
        let window = excerpt.window();
        let file = AudioFile::open(&row.file, self.progress)?;
        let mut notes = conversion_notes(&file, &reference.audio);
        let damage = file.damage().map(|damage| format!("{} {damage}", file_name(&row.file)));
        notes.extend(damage.clone());
        let (file, placing) = speakers::place(file, &file_name(&row.file), Some(channels));
        notes.extend(placing);
        let (own_channels, mut signal) = (file.channels(), Resampled::new(file, rate));
        let stimulus_at = |signal: &mut Resampled<_>, delay: i64| {
            let mut audio = read(signal, window.start as i64 + delay, window.len())?;
            apply_gain(&mut audio, excerpt.gain_db);
            audio.with_channels(channels).ok_or_else(|| Error::Channels {
                file: row.file.clone(),
                excerpt: excerpt.name.clone(),
                channels: own_channels,
                expected: channels,
            })
        };
        let system = SystemLabel::of(row);

        let stored = find_item(&self.grid, &excerpt.name, &system.name);
        // A wider search is asked for to mend what the usual one got wrong.
        let searches_again = |item: &study::Item| {
            let was_doubtful = item.preparation.as_ref().is_some_and(|made| made.doubtful_delay);
            was_doubtful && !item.graded && max_delay != MaxDelay::default()
        };
        let stored = stored.filter(|item| !searches_again(item));
        if let Some(stored) = stored.and_then(|item| PreparedItem::stored(&self.grid, item))
            && !excerpt.is_changed()
        {
            let mut audio = stimulus_at(&mut signal, stored.preparation.delay_samples.into())?;
            apply_gain(&mut audio, stored.preparation.gain_db);
            if self.is_stored_as(&audio, &stored.stimulus)? {
                let revision = Preparation::REVISION;
                let preparation = Preparation { revision, damage, ..stored.preparation };
                return Ok((PreparedItem { system, preparation, ..stored }, window));
            }
            notes.push("it replaces other audio that the study had for this item".into());
        }

        let alignment = align_to_excerpt(&reference.audio, window.start, &mut signal, max_delay)?;
        let audio = stimulus_at(&mut signal, alignment.delay)?;
        let covered = overlap(&window, &alignment.common);
        let seconds = |frames: usize| frames as f64 / f64::from(rate);
        let lacking = seconds(window.len() - covered.len());
        if 2 * covered.len() < window.len() || is_graded && lacking > LONGEST_GAP_SECONDS {
            return Err(Error::TooShort {
                file: row.file.clone(),
                excerpt: excerpt.name.clone(),
                covered: seconds(covered.len()),
                seconds: seconds(window.len()),
            });
        }
        // What was graded must not change, and a stray file must not shorten the others.
        let may_cut = !is_graded && !alignment.findings.contains(&Finding::Unrelated);
        if may_cut && lacking > USUAL_LOSS_SECONDS {
            notes.push(format!("it lacks {lacking:.2} s, which were cut from the whole excerpt"));
        } else if !may_cut && lacking > 0.0 {
            notes.push(format!("it lacks {lacking:.3} s of the excerpt, which were left silent"));
        }

        let mut preparation = check::aligned(&alignment);
        preparation.source = Some(file_name(&row.file));
        preparation.damage = damage;
        preparation.cut_seconds = lacking;
        preparation.warnings.extend(notes);
        reference.check(&audio, &mut preparation);
        let item = PreparedItem { system, stimulus: self.store.put(&audio)?, preparation };
        Ok((item, if may_cut { covered } else { window }))
    }

    /// Mends the stored stimulus if it was lost or altered.
    pub(super) fn is_stored_as(&self, audio: &Audio, stimulus: &Stimulus) -> Result<bool> {
        match self.store.load(stimulus) {
            Ok(stored) => Ok(check::is_same(&stored, audio)),
            Err(_) => Ok(self.store.put(audio)? == *stimulus),
        }
    }
}

/// Aligns `signal`, which is at the reference's rate, to a reference that begins at frame `start`
/// of its file. The delay and the common part count in frames of that file.
///
/// The signal is a version either of the whole file or of the excerpt alone.
pub(crate) fn align_to_excerpt(
    reference: &Audio,
    start: usize,
    signal: &mut impl Signal,
    max_delay: MaxDelay,
) -> Result<Alignment> {
    let length = signal.frames();
    let mut from = |offset: usize| {
        let part = audio::Span::new(&mut *signal, offset as i64, length - offset);
        let found = align_within(reference, part, max_delay)?;
        Ok::<_, Error>(Alignment { delay: found.delay + offset as i64 - start as i64, ..found })
    };
    let reaches_the_excerpt = length > start + reference.frames() / 2;
    let mut alignment = from(if reaches_the_excerpt { start } else { 0 })?;
    if start > 0 && reaches_the_excerpt && is_doubtful(&alignment) {
        alignment = Some(from(0)?).filter(|other| !is_doubtful(other)).unwrap_or(alignment);
    }
    let in_file = |frame: i64| (frame - alignment.delay).max(0) as usize;
    Ok(Alignment { common: in_file(0)..in_file(length as i64), ..alignment })
}

fn conversion_notes(file: &AudioFile, reference: &Audio) -> Vec<String> {
    let mut notes = Vec::new();
    if file.rate() != reference.rate {
        notes.push(format!("it was resampled from {} to {} Hz", file.rate(), reference.rate));
    }
    match (file.channels(), reference.channels) {
        (1, 2) => {
            notes.push("it is mono, and was copied to both of the reference's channels".into())
        }
        (2, 1) => notes.push("it is stereo, and was mixed down to the reference's mono".into()),
        _ => {}
    }
    notes
}
