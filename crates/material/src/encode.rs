//! Makes systems from the stored excerpts.

use std::sync::{Mutex, PoisonError};

use audio::{Audio, Codec, Ffmpeg, Resampled, align};
use progress::Progress;
use rayon::prelude::*;
use serde::Deserialize;
use study::{Doubt, Encoding, Item, Preparation, Study};
use tables::Warnings;

use crate::check::{self, Reference};
use crate::prepare::read;
use crate::prepared::{PreparedExcerpt, PreparedItem, SystemLabel, find_item};
use crate::workshop::Workshop;
use crate::{BITRATES_KBPS, Error, Options, Outcome, Result, system_name};

/// ffmpeg's WMA loses up to a frame or two at each end, so it is given this much silence to lose.
const WMA_MARGIN_FRAMES: usize = 4096;
/// Encoders stray from the bitrate that they are asked for. Beyond this share the name misleads.
const BITRATE_TOLERANCE: f64 = 0.25;

/// Every one of these codecs at every one of these bitrates.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Ladder {
    pub codecs: Vec<Codec>,
    pub bitrates_kbps: Vec<u32>,
}

/// Encodes every excerpt at each step of the ladder that the study does not have yet.
///
/// What an encoder refuses, and an encoder that is missing, are in [`Outcome::refusals`]; the rest
/// is added. After any other fault, or a cancellation, nothing is.
pub fn encode(
    study: &mut Study,
    ladder: &Ladder,
    options: Options,
    progress: &Progress,
) -> Result<Outcome> {
    let workshop = Workshop::new(study, progress)?;
    let excerpts: Vec<_> =
        workshop.grid.excerpts.iter().filter(|it| it.reference.is_some()).collect();
    if excerpts.is_empty() {
        return Err(Error::NoExcerpts);
    }
    if let Some(&kbps) = ladder.bitrates_kbps.iter().find(|kbps| !BITRATES_KBPS.contains(kbps)) {
        return Err(Error::Bitrate(kbps));
    }
    let ffmpeg = Ffmpeg::find(progress)?;
    let (mut steps, mut refusals) = (Vec::new(), Warnings::default());
    for &codec in &ladder.codecs {
        if !ffmpeg.codecs().contains(&codec) {
            refusals.note(codec.missing().to_string());
            continue;
        }
        for &kbps in &ladder.bitrates_kbps {
            if !steps.contains(&(codec, kbps)) {
                steps.push((codec, kbps));
            }
        }
    }

    progress.begin("Encoding", excerpts.len() * steps.len());
    let refusals = Mutex::new(refusals);
    let prepared = workshop.for_each(&excerpts, |excerpt| {
        let (mut excerpt, reference) = workshop.load(excerpt)?;
        let items = steps.par_iter().filter_map(|&(codec, kbps)| {
            let item =
                (!workshop.has_audio(&excerpt, &system_name(codec.name(), kbps))).then(|| {
                    let item = workshop.encode(&ffmpeg, &reference, codec, kbps)?;
                    workshop.take_place(item, &excerpt, &reference, codec, kbps)
                });
            progress.advance(1);
            match item? {
                Err(Error::Audio(refusal @ audio::Error::Refused { .. })) => {
                    let mut refusals = refusals.lock().unwrap_or_else(PoisonError::into_inner);
                    refusals.add("excerpt", &[&excerpt.name], refusal.to_string());
                    None
                }
                other => Some(other),
            }
        });
        // The first fault ends the work: an ffmpeg that hangs would hang for every item.
        excerpt.items = items.collect::<Result<_>>()?;
        if options.match_loudness {
            workshop.match_loudness(&mut excerpt, &reference)?;
        }
        Ok(excerpt)
    })?;
    let mut refusals = refusals.into_inner().unwrap_or_else(PoisonError::into_inner);
    refusals.sort();
    Ok(Outcome { refusals, ..prepared.commit(study)? })
}

impl Workshop<'_> {
    /// The item has the reference's full length, so that encoding never changes an excerpt.
    pub fn encode(
        &self,
        ffmpeg: &Ffmpeg,
        reference: &Reference,
        codec: Codec,
        kbps: u32,
    ) -> Result<PreparedItem> {
        let Audio { rate, channels, .. } = reference.audio;
        let frames = reference.audio.frames();
        let margin = if codec == Codec::Wma { WMA_MARGIN_FRAMES } else { 0 };
        let input = reference.audio.cut(-(margin as i64), frames + 2 * margin);
        let encoded = ffmpeg.encode(&input, codec, kbps, self.progress)?;
        let alignment = align(&input, &encoded.audio)?;
        let mut decoded = Resampled::new(&encoded.audio, rate);
        let audio = read(&mut decoded, margin as i64 + alignment.delay, frames)?;
        if audio.channels != channels {
            let reason = format!("it made {} channels of {channels}", audio.channels);
            return Err(audio::Error::Refused { codec: codec.name(), kbps, reason }.into());
        }

        let mut preparation = check::aligned(&alignment);
        let covered = alignment.common.start.max(margin)..alignment.common.end.min(margin + frames);
        preparation.cut_seconds = (frames - covered.len()) as f64 / f64::from(rate);
        if (encoded.kbps / f64::from(kbps) - 1.0).abs() > BITRATE_TOLERANCE {
            let warning = format!("the encoder reached {:.0} kbit/s, not {kbps}", encoded.kbps);
            preparation.warnings.push(warning);
        }
        let (encoder, version, bitrate_kbps) =
            (encoded.encoder, encoded.version, Some(encoded.kbps));
        preparation.encoding = Some(Encoding { encoder, version, bitrate_kbps });
        reference.check(&audio, &mut preparation);
        let system = SystemLabel {
            name: system_name(codec.name(), kbps),
            codec: Some(codec.name().into()),
            bitrate_kbps: Some(kbps.into()),
        };
        Ok(PreparedItem { system, stimulus: self.store.put(&audio)?, preparation })
    }

    /// Fits a new item into what the study has of its system, or had in its place.
    fn take_place(
        &self,
        mut item: PreparedItem,
        excerpt: &PreparedExcerpt,
        reference: &Reference,
        codec: Codec,
        kbps: u32,
    ) -> Result<PreparedItem> {
        let is_from_file = |stored: &Item| {
            self.grid.system_of(stored).name == item.system.name
                && stored.preparation.as_ref().is_some_and(|made| made.source.is_some())
        };
        if self.grid.items.iter().any(is_from_file) {
            let warning =
                "this system also has items from files, which another encoder may have made";
            item.preparation.warnings.push(warning.into());
        }
        let Some(lost) = find_item(&self.grid, &excerpt.name, &item.system.name) else {
            return Ok(item);
        };
        let gain_db = lost.preparation.as_ref().map_or(0.0, |made| made.gain_db);
        if gain_db != 0.0 {
            let audio = self.store.load(&item.stimulus)?;
            self.amplify(&mut item, audio, gain_db, reference)?;
        }
        if lost.graded && lost.stimulus.as_ref() != Some(&item.stimulus) {
            let reason = if is_outdated(lost) {
                "listeners graded other audio than it makes now, so that audio stays; leave those \
                 grades out of your conclusions, or grade the item again in a new study"
            } else {
                "it does not give back the audio that was graded; restore that from a copy of the study"
            };
            return Err(
                audio::Error::Refused { codec: codec.name(), kbps, reason: reason.into() }.into()
            );
        }
        Ok(item)
    }

    /// Grades without audio are of audio that was made elsewhere, so they count as having it.
    /// One that was lost, altered or perhaps encoded wrongly does not, so encoding again mends it.
    fn has_audio(&self, excerpt: &PreparedExcerpt, system: &str) -> bool {
        find_item(&self.grid, &excerpt.name, system).is_some_and(|item| match &item.stimulus {
            Some(_) if is_outdated(item) => false,
            Some(stimulus) => self.store.verify(stimulus).is_ok(),
            None => item.graded,
        })
    }
}

fn is_outdated(item: &Item) -> bool {
    let is_old = |made: &Preparation| made.revision < Preparation::REVISION;
    item.preparation.as_ref().is_some_and(|made| made.encoding.is_some() && is_old(made))
        && item.doubts.iter().any(|doubt| matches!(doubt, Doubt::Outdated { .. }))
}
