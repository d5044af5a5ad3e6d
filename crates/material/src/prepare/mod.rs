//! From files to stimuli that share their reference's rate, channels and length.
//!
//! Positions count in frames of the reference's file, and the **window** is the part of that file
//! which the excerpt is made of. It starts as the span, and narrows to what every test file covers.
//! Beyond that and the removal of delay the samples are left alone, so that the study's scores are
//! those of the files.
//!
//! A method that needs no reference takes its test files as they are, in `whole.rs`.

mod level;
mod request;
mod speakers;
mod test_file;
mod whole;

use std::ops::Range;
use std::path::Path;

use audio::{Audio, AudioFile, MaxDelay, Signal};
use progress::Progress;
use rayon::prelude::*;
use study::{Method, Study};

use crate::check::{Reference, apply_gain};
use crate::prepared::{PreparedExcerpt, WholeItems};
use crate::workshop::Workshop;
use crate::{Error, LOUDNESSES_LUFS, MAX_MINUTES, Outcome, Prepared, Result, Row, error};
use request::Request;
pub(crate) use test_file::{USUAL_LOSS_SECONDS, align_to_excerpt};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Options {
    /// Gives each item its reference's loudness, as far as that does not clip.
    pub match_loudness: bool,
    /// Brings every excerpt of the study to this loudness, in LUFS.
    pub loudness: Option<f64>,
    pub max_delay: MaxDelay,
    /// Makes no MUSHRA anchors, as when the grades of a finished test are imported.
    pub skip_anchors: bool,
}

/// Prepares the rows and enters them in the study: all of them, or none.
pub fn add(
    study: &mut Study,
    rows: &[Row],
    options: Options,
    progress: &Progress,
) -> Result<Outcome> {
    prepare(study, study.method()?, rows, options, progress)?.commit(study)
}

/// Decodes, aligns, checks and stores the rows' audio, but leaves the database as it is.
/// `method` is the one that the study will have when they are written. Rows may repeat.
pub fn prepare(
    study: &Study,
    method: Method,
    rows: &[Row],
    options: Options,
    progress: &Progress,
) -> Result<Prepared> {
    let workshop = Workshop::for_method(study, method, progress)?;
    let mut requests = Request::gather(rows, workshop.method)?;
    if let Some(lufs) = options.loudness {
        if !LOUDNESSES_LUFS.contains(&lufs) {
            return Err(Error::Loudness(lufs));
        }
        let has_audio =
            |it: &&study::Excerpt| it.reference.is_some() || workshop.has_whole_items(&it.name);
        for excerpt in workshop.grid.excerpts.iter().filter(has_audio) {
            if !requests.iter().any(|request| request.excerpt == excerpt.name) {
                requests.push(Request::empty(&excerpt.name));
            }
        }
    }
    for request in &mut requests {
        request.whole = request.tests.extract_if(.., |row| workshop.keeps_whole(row)).collect();
    }
    error::all(requests.iter().map(|request| {
        let excerpt = request.excerpt.into();
        let has_span = request.reference.is_some_and(|row| row.span.is_some());
        if method.needs_reference() && !workshop.has_reference(request) {
            Err(Error::NoReference { excerpt })
        } else if has_span && (!request.whole.is_empty() || workshop.has_whole_items(&excerpt)) {
            Err(Error::NotCut { excerpt })
        } else {
            Ok(())
        }
    }))?;
    progress.begin("Preparing", requests.iter().map(Request::files).sum());
    let done = workshop.in_batches(&requests, |request| workshop.prepare(request, options))?;
    Ok(Prepared::from_iter(done))
}

impl Workshop<'_> {
    fn has_reference(&self, request: &Request) -> bool {
        request.reference.is_some() || self.stored(request.excerpt).is_some()
    }

    fn prepare(
        &self,
        request: &Request,
        options: Options,
    ) -> Result<(Option<PreparedExcerpt>, Option<WholeItems>)> {
        let fitted = self.has_reference(request).then(|| self.prepare_in_step(request, options));
        let (excerpt, reference) = fitted.transpose()?.unzip();
        let whole =
            || self.whole_items(request.excerpt, &request.whole, reference.as_ref(), options);
        Ok((excerpt, (!self.method.needs_reference()).then(whole).transpose()?))
    }

    /// The reference, and the items that are fitted to it.
    fn prepare_in_step(
        &self,
        request: &Request,
        options: Options,
    ) -> Result<(PreparedExcerpt, Reference)> {
        let stored = self.stored(request.excerpt);
        let is_graded = stored.is_some_and(|stored| stored.graded);
        let mut others = self.stored_items(request.excerpt);
        others
            .retain(|item| !request.tests.iter().any(|row| row.system.trim() == item.system.name));
        let (mut excerpt, mut reference) = match request.reference {
            Some(row) => self.read_reference(row, !others.is_empty())?,
            None => self.load(stored.ok_or(Error::NoSuchExcerpt)?)?,
        };

        let tests = request.tests.par_iter().map(|row| {
            let fitted = self.fit(row, &excerpt, &reference, is_graded, options.max_delay);
            self.progress.advance(1);
            fitted
        });
        let (items, covered): (_, Vec<_>) =
            error::all(tests.collect::<Vec<_>>())?.into_iter().unzip();
        excerpt.items = items;
        let common = covered.iter().fold(excerpt.window(), |common, next| overlap(&common, next));
        if common.is_empty() {
            return Err(Error::NothingInCommon { excerpt: excerpt.name });
        }
        self.cut(&mut excerpt, &mut reference, common)?;
        if excerpt.is_changed() {
            excerpt.warnings.extend(reference.warnings());
            let stored_start = stored.map_or(0, |stored| i64::from(stored.start_frame));
            self.cut_items(&mut others, &reference, excerpt.start_frame as i64 - stored_start)?;
        }
        if let Some(lufs) = options.loudness {
            self.level(&mut excerpt, &mut reference, &mut others, lufs)?;
        }
        if options.match_loudness {
            self.match_loudness(&mut excerpt, &reference)?;
        }
        if excerpt.is_changed() {
            excerpt.items.extend(others);
        }
        if !options.skip_anchors || excerpt.previous.is_some() && excerpt.is_changed() {
            self.add_anchors(&mut excerpt, &reference)?;
        }
        Ok((excerpt, reference))
    }

    /// The excerpt of this name, if the study has audio for it.
    fn stored(&self, name: &str) -> Option<&study::Excerpt> {
        self.grid.excerpt_named(name).filter(|excerpt| excerpt.reference.is_some())
    }

    /// `has_other_items` tells whether the study has items of it that are not being added again.
    fn read_reference(
        &self,
        row: &Row,
        has_other_items: bool,
    ) -> Result<(PreparedExcerpt, Reference)> {
        let name = row.excerpt.trim();
        let file = AudioFile::open(&row.file, self.progress)?;
        let damage = file.damage().map(|damage| format!("{} {damage}", file_name(&row.file)));
        let (mut file, placing) = speakers::place(file, &file_name(&row.file), None);
        let span =
            row.span.map(|span| span.frames(name, file.rate(), file.frames())).transpose()?;
        let is_graded = self.stored(name).is_some_and(|stored| stored.graded);
        let stored = self.stored(name).and_then(PreparedExcerpt::stored);
        let mut warnings = Vec::from_iter(placing);

        let mut gain_db = 0.0;
        let window = match &stored {
            None => span.unwrap_or(0..file.frames()),
            Some(stored) if self.is_recording_of(stored, &mut file)? => {
                gain_db = stored.gain_db;
                let asked = span.unwrap_or(stored.window());
                let within = overlap(&asked, &stored.window());
                if is_graded && within != stored.window() {
                    return Err(Error::Graded { excerpt: name.into() });
                }
                if within != asked && (is_graded || has_other_items) {
                    warnings
                        .push("the span cannot be wider than the items that the study has".into());
                    within
                } else {
                    asked
                }
            }
            Some(_) if is_graded || has_other_items => {
                let obstacle =
                    if is_graded { "grades need their audio" } else { "items were made from that" };
                let (file, excerpt) = (row.file.clone(), name.into());
                return Err(Error::OtherRecording { file, excerpt, obstacle });
            }
            Some(_) => {
                warnings.push(format!("{} replaces another recording", file_name(&row.file)));
                span.unwrap_or(0..file.frames())
            }
        };
        let minutes = window.len() as f64 / f64::from(file.rate()) / 60.0;
        if minutes > f64::from(MAX_MINUTES) {
            return Err(Error::TooLong { file: row.file.clone(), minutes });
        }
        if window.is_empty() {
            return Err(Error::NothingInCommon { excerpt: name.into() });
        }
        warnings.extend(damage.clone());

        let mut audio = read(&mut file, window.start as i64, window.len())?;
        apply_gain(&mut audio, gain_db);
        // Gains that were given one after another round otherwise than their sum.
        if let Some(stored) = stored.as_ref().filter(|it| gain_db != 0.0 && it.window() == window) {
            audio = self.store.load(&stored.reference)?;
        }
        let excerpt = PreparedExcerpt {
            name: name.into(),
            previous: stored.map(|stored| stored.reference),
            reference: self.store.put(&audio)?,
            source: Some(file_name(&row.file)),
            damage,
            start_frame: window.start,
            gain_db,
            items: Vec::new(),
            warnings,
        };
        self.progress.advance(1);
        Ok((excerpt, Reference::new(audio)))
    }

    /// Also mends a stimulus that was lost or altered.
    fn is_recording_of(&self, stored: &PreparedExcerpt, file: &mut impl Signal) -> Result<bool> {
        let window = stored.window();
        let mut audio = read(file, window.start as i64, window.len())?;
        if stored.gain_db == 0.0 {
            return Ok(self.store.put(&audio)? == stored.reference);
        }
        apply_gain(&mut audio, stored.gain_db);
        self.is_stored_as(&audio, &stored.reference)
    }
}

/// `frames` frames from `start` on. What lies outside the signal is silence.
pub(crate) fn read(signal: &mut impl Signal, start: i64, frames: usize) -> Result<Audio> {
    let mut samples = vec![0.0; frames * signal.channels()];
    signal.read(start, &mut samples)?;
    Ok(Audio::new(signal.rate(), signal.channels(), samples))
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
