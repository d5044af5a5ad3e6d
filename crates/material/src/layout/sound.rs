//! Whether two files hold versions of one recording.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use audio::{Alignment, Audio, AudioFile, Finding, MaxDelay, Resampled, Signal, align_within};

use crate::check::{apply_gain, is_same};
use crate::prepare::{align_to_excerpt, read};
use crate::workshop::Workshop;
use crate::{Error, Result};

/// How much of a file's beginning is compared.
const OPENING_SECONDS: usize = 15;
const OPENINGS_KEPT: usize = 16;
/// The lengths of two versions differ by their delay, and by a little that was cut.
const LENGTHS_DIFFER_SECONDS: f64 = 1.0;
const LENGTHS_DIFFER_SHARE: f64 = 0.1;
/// A vocoder matches its reference only weakly, and so do two sentences of one speaker. But the
/// vocoder's begins and ends with the reference, to within this.
const IN_STEP_SECONDS: f64 = 0.12;
const FINGERPRINT_BYTES: u64 = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Same,
    Related,
    Unrelated,
}

/// A file that cannot be read is like no other. It is reported when it is prepared.
pub trait Ear {
    /// How a file sounds beside an excerpt that the study has.
    fn beside_stored(&self, excerpt: &str, file: &Path) -> Likeness;
    fn between(&self, first: &Path, second: &Path) -> Likeness;
    /// Equal for copies of a file.
    fn fingerprint(&self, file: &Path) -> Option<u64>;
}

pub struct Listening<'a> {
    workshop: &'a Workshop<'a>,
    max_delay: MaxDelay,
    openings: RefCell<HashMap<PathBuf, Option<Rc<Opening>>>>,
}

struct Opening {
    audio: Audio,
    /// Of the whole file.
    seconds: f64,
}

impl<'a> Listening<'a> {
    pub fn new(workshop: &'a Workshop<'a>, max_delay: MaxDelay) -> Self {
        Self { workshop, max_delay, openings: RefCell::default() }
    }

    fn opening(&self, path: &Path) -> Option<Rc<Opening>> {
        self.workshop.progress.check().ok()?;
        let mut openings = self.openings.borrow_mut();
        if openings.len() >= OPENINGS_KEPT && !openings.contains_key(path) {
            openings.clear();
        }
        let open = || {
            let mut file = AudioFile::open(path, self.workshop.progress).ok()?;
            let wanted =
                OPENING_SECONDS * file.rate() as usize + self.max_delay.frames(file.rate());
            let frames = file.frames().min(wanted);
            let seconds = file.frames() as f64 / f64::from(file.rate());
            Some(Rc::new(Opening { audio: read(&mut file, 0, frames).ok()?, seconds }))
        };
        openings.entry(path.into()).or_insert_with(open).clone()
    }

    fn compare_with_stored(&self, excerpt: &str, file: &Path) -> Result<Likeness> {
        let Workshop { grid, store, progress, .. } = self.workshop;
        let excerpt = grid.excerpt_named(excerpt).ok_or(Error::NoSuchExcerpt)?;
        let reference = store.load(excerpt.reference.as_ref().ok_or(Error::NoSuchExcerpt)?)?;
        let mut signal = Resampled::new(AudioFile::open(file, progress)?, reference.rate);
        let mut audio = read(&mut signal, excerpt.start_frame.into(), reference.frames())?;
        apply_gain(&mut audio, excerpt.gain_db);
        if is_same(&audio, &reference) {
            return Ok(Likeness::Same);
        }
        Ok(likeness(
            reference.frames(),
            &align_to_excerpt(
                &reference,
                excerpt.start_frame as usize,
                &mut signal,
                self.max_delay,
            )?,
        ))
    }
}

impl Ear for Listening<'_> {
    fn beside_stored(&self, excerpt: &str, file: &Path) -> Likeness {
        self.compare_with_stored(excerpt, file).unwrap_or(Likeness::Unrelated)
    }

    fn between(&self, first: &Path, second: &Path) -> Likeness {
        let Some((first, second)) = self.opening(first).zip(self.opening(second)) else {
            return Likeness::Unrelated;
        };
        let reach = self.max_delay.frames(first.audio.rate) as f64 / f64::from(first.audio.rate);
        let allowed = reach + LENGTHS_DIFFER_SECONDS.max(LENGTHS_DIFFER_SHARE * first.seconds);
        let difference = (first.seconds - second.seconds).abs();
        // Mono and stereo can be the stimuli of one excerpt, and other channel counts cannot.
        let channels_differ = first.audio.channels.max(2) != second.audio.channels.max(2);
        if difference > allowed || channels_differ {
            return Likeness::Unrelated;
        }
        if first.audio == second.audio {
            return Likeness::Same;
        }
        let Ok(alignment) = align_within(&first.audio, &second.audio, self.max_delay) else {
            return Likeness::Unrelated;
        };
        let is_weak = alignment.findings.iter().any(|it| matches!(it, Finding::WeakMatch { .. }));
        let delay = alignment.delay.abs() as f64 / f64::from(first.audio.rate);
        if is_weak && difference.max(delay) > IN_STEP_SECONDS {
            return Likeness::Unrelated;
        }
        let frames = second.audio.seconds() * f64::from(first.audio.rate);
        likeness(first.audio.frames().min(frames as usize), &alignment)
    }

    fn fingerprint(&self, path: &Path) -> Option<u64> {
        let (file, mut bytes) = (File::open(path).ok()?, Vec::new());
        let length = file.metadata().ok()?.len();
        file.take(FINGERPRINT_BYTES).read_to_end(&mut bytes).ok()?;
        let mut hasher = DefaultHasher::new();
        (length, bytes).hash(&mut hasher);
        Some(hasher.finish())
    }
}

/// Any two sounds fit where they barely overlap, so a version must share half of the `frames`.
fn likeness(frames: usize, alignment: &Alignment) -> Likeness {
    let is_unrelated =
        alignment.findings.contains(&Finding::Unrelated) || 2 * alignment.common.len() < frames;
    if is_unrelated { Likeness::Unrelated } else { Likeness::Related }
}
