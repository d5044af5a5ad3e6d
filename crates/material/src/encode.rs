//! Makes systems from the stored excerpts.

use std::sync::{Mutex, PoisonError};

use audio::{Audio, Codec, Encoded, Encoder, Original, Resampled, align};
use progress::Progress;
use rayon::prelude::*;
use study::{Doubt, Encoding, Item, Preparation, Study, SystemKind};
use tables::Warnings;

use crate::check::{self, Reference};
use crate::ladder::{note_refusal, system_of};
use crate::prepare::{USUAL_LOSS_SECONDS, read};
use crate::prepared::{PreparedExcerpt, PreparedItem, SystemLabel, find_item};
use crate::workshop::Workshop;
use crate::{Error, Ladder, Options, Outcome, Result};

/// ffmpeg's WMA loses up to a frame or two at each end, so it is given this much silence to lose.
const WMA_MARGIN_FRAMES: usize = 4096;
/// Encoders stray from the bitrate that they are asked for. Beyond this share the name misleads.
const BITRATE_TOLERANCE: f64 = 0.25;
/// ffmpeg's MP3 has a constant bitrate, and silently takes the nearest that the format has.
const MP3_TOLERANCE: f64 = 0.02;

/// Encodes every excerpt at each step of the ladder. ffmpeg leaves out what the study has. The
/// user's own encoder may have changed since, so it leaves out only what has grades.
///
/// What an encoder refuses or fails at, and an encoder that is missing, are in
/// [`Outcome::refusals`]; the rest is added. After any other fault, or a cancellation, nothing is.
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
    let mut refusals = Warnings::default();
    let steps = ladder.steps(&mut refusals, progress)?;
    let is_taken = |name: &String| workshop.method.system_kind(name) == SystemKind::HiddenReference;
    if let Some(name) = steps.iter().map(system_of).find(is_taken) {
        return Err(Error::Unfit(format!(
            "\"{name}\" is the hidden reference; choose another name"
        )));
    }

    progress.begin("Encoding", excerpts.len() * steps.len());
    let refusals = Mutex::new(refusals);
    let prepared = workshop.for_each(&excerpts, |excerpt| {
        let (mut excerpt, reference) = workshop.load(excerpt)?;
        let items = steps.par_iter().filter_map(|step| {
            let item = workshop.is_wanted(&excerpt, step).then(|| {
                workshop.take_place(workshop.encode(step, &reference)?, &excerpt, &reference)
            });
            progress.advance(1);
            let fault = match item? {
                Ok(item) => return Some(Ok(item)),
                Err(fault) => fault,
            };
            let mut refusals = refusals.lock().unwrap_or_else(PoisonError::into_inner);
            note_refusal(&mut refusals, ("excerpt", &excerpt.name), step, fault).err().map(Err)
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
    pub fn encode(&self, step: &Encoder, reference: &Reference) -> Result<PreparedItem> {
        let Audio { rate, .. } = reference.audio;
        let frames = reference.audio.frames();
        let is_wma = matches!(step, Encoder::Ffmpeg(_, Codec::Wma, _));
        let margin = if is_wma { WMA_MARGIN_FRAMES } else { 0 };
        let input = reference.audio.cut(-(margin as i64), frames + 2 * margin);
        let encoded = step.round_trip(&Original::write(&input)?, self.progress)?;
        let alignment = align(&input, &encoded.audio)?;
        let mut decoded = Resampled::new(&encoded.audio, rate);
        let audio = read(&mut decoded, margin as i64 + alignment.delay, frames)?;

        let mut preparation = check::aligned(&alignment);
        let audio = with_its_channels(audio, &reference.audio, &mut preparation.warnings)?;
        let covered = alignment.common.start.max(margin)..alignment.common.end.min(margin + frames);
        let seconds = |frames: usize| frames as f64 / f64::from(rate);
        preparation.cut_seconds = seconds(frames - covered.len());
        if 2 * covered.len() < frames {
            let (covered, whole) = (seconds(covered.len()), seconds(frames));
            return Err(Error::Unfit(format!("it gave back only {covered:.2} s of {whole:.2} s")));
        }
        if preparation.cut_seconds > USUAL_LOSS_SECONDS {
            let lacking = preparation.cut_seconds;
            preparation.warnings.push(format!("it lacks {lacking:.2} s, which were left silent"));
        }
        record(step, &encoded, &mut preparation);
        reference.check(&audio, &mut preparation);
        let system = SystemLabel {
            name: system_of(step),
            codec: Some(step.name().into()),
            bitrate_kbps: step.kbps().map(f64::from),
        };
        Ok(PreparedItem { system, stimulus: self.store.put(&audio)?, preparation })
    }

    /// Fits a new item into what the study has of its system, or had in its place.
    fn take_place(
        &self,
        mut item: PreparedItem,
        excerpt: &PreparedExcerpt,
        reference: &Reference,
    ) -> Result<PreparedItem> {
        let command = |made: &Preparation| Some(made.encoding.as_ref()?.command.clone());
        let stays_apart = |stored: &Item| {
            self.grid.system_of(stored).name == item.system.name
                && stored.preparation.as_ref().is_some_and(|made| {
                    let is_made_again =
                        is_own(stored) && !stored.graded && has_command(&item.preparation);
                    !is_made_again && command(made) != command(&item.preparation)
                })
        };
        if self.grid.items.iter().any(stays_apart) {
            let warning = "this system also has items from files or another command, which \
                           another encoder may have made";
            item.preparation.warnings.push(warning.into());
        }
        let Some(before) = find_item(&self.grid, &excerpt.name, &item.system.name) else {
            return Ok(item);
        };
        let gain_db = before.preparation.as_ref().map_or(0.0, |made| made.gain_db);
        if gain_db != 0.0 {
            let audio = self.store.load(&item.stimulus)?;
            self.amplify(&mut item, audio, gain_db, reference)?;
        }
        if before.stimulus.as_ref() == Some(&item.stimulus) {
            return Ok(item);
        }
        if before.graded {
            let reason = if is_outdated(before) {
                "listeners graded other audio than it makes now, so that audio stays; leave those \
                 grades out of your conclusions, or grade the item again in a new study"
            } else {
                "it does not give back the audio that was graded; restore that from a copy of the study"
            };
            return Err(Error::Unfit(reason.into()));
        }
        if before.stimulus.is_some() {
            let warning = "it replaces other audio that the study had for this item";
            item.preparation.warnings.push(warning.into());
        }
        Ok(item)
    }

    /// Grades without audio are of audio that was made elsewhere, so they count as having it.
    /// Encoding again mends audio that was lost, altered or perhaps encoded wrongly.
    fn is_wanted(&self, excerpt: &PreparedExcerpt, step: &Encoder) -> bool {
        let item = find_item(&self.grid, &excerpt.name, &system_of(step));
        item.is_none_or(|item| match (&item.stimulus, step) {
            (None, _) => !item.graded,
            (_, Encoder::Own(..)) if is_own(item) && !item.graded => true,
            (Some(stimulus), _) => is_outdated(item) || self.store.verify(stimulus).is_err(),
        })
    }
}

/// The coded audio in the reference's channels, each in its place.
fn with_its_channels(coded: Audio, reference: &Audio, warnings: &mut Vec<String>) -> Result<Audio> {
    let (made, channels) = (coded.channels, reference.channels);
    if made != channels {
        let change = format!("it made {made} of {channels} channels");
        warnings.push(format!("{change}, and was converted back"));
        return coded.with_channels(channels).ok_or(Error::Unfit(change));
    }
    // The alignment has looked at stereo.
    match (channels > 2).then(|| reference.strayed_channel(&coded)).flatten() {
        Some((from, to)) => Err(Error::Unfit(format!(
            "it moves channel {} to channel {}; use an encoder that knows this layout",
            from + 1,
            to + 1
        ))),
        None => Ok(coded),
    }
}

/// Notes what made the item, and what came of it.
fn record(step: &Encoder, encoded: &Encoded, preparation: &mut Preparation) {
    let is_mp3 = matches!(step, Encoder::Ffmpeg(_, Codec::Mp3, _));
    let tolerance = if is_mp3 { MP3_TOLERANCE } else { BITRATE_TOLERANCE };
    if let Some((reached, asked)) = encoded.kbps.zip(step.kbps())
        && (reached / f64::from(asked) - 1.0).abs() > tolerance
    {
        preparation.warnings.push(format!("the encoder reached {reached:.0} kbit/s, not {asked}"));
    }
    preparation.damage = encoded.damage.as_ref().map(|it| format!("the coded file {}", it.state()));
    preparation.warnings.extend(preparation.damage.clone());
    let encoding = Encoding { bitrate_kbps: encoded.kbps, ..Encoding::default() };
    preparation.encoding = Some(match step {
        Encoder::Ffmpeg(ffmpeg, codec, _) => Encoding {
            encoder: codec.encoder().into(),
            version: ffmpeg.version().into(),
            ..encoding
        },
        Encoder::Own(program, _) => Encoding {
            encoder: step.name().into(),
            command: Some(program.command().into()),
            decoder: program.decoder().map(Into::into),
            ..encoding
        },
    });
}

fn has_command(made: &Preparation) -> bool {
    made.encoding.as_ref().is_some_and(|encoding| encoding.command.is_some())
}

fn is_own(item: &Item) -> bool {
    item.preparation.as_ref().is_some_and(has_command)
}

fn is_outdated(item: &Item) -> bool {
    let is_old = |made: &Preparation| made.revision < Preparation::REVISION;
    item.preparation.as_ref().is_some_and(|made| made.encoding.is_some() && is_old(made))
        && item.doubts.iter().any(|doubt| matches!(doubt, Doubt::Outdated { .. }))
}
