//! Which decoder reads a file, and ffmpeg taking over where the built-in one fails.

use std::ops::Range;
use std::path::{Path, PathBuf};

use progress::Progress;
use tempfile::NamedTempFile;

use super::container::Container;
use super::external::Decoding;
use super::mend::Survey;
use super::native::{Native, Obstacle};
use super::part::Part;
use super::{Stream, open_file};
use crate::{Damage, Error, Result, Speakers};

/// ffmpeg finds its place by this many of the frames that the built-in decoder gave last.
const OVERLAP_FRAMES: usize = 1024;
/// The two may disagree by this much on how much of the start is the encoder's delay.
const LEEWAY_FRAMES: usize = 4096;

/// Any file but uncompressed WAV.
pub(super) struct Route {
    /// Dropped first, since Windows cannot delete the source's temporary file while ffmpeg reads it.
    stage: Stage,
    source: Source,
    /// What was silenced before the present decoder began, in seconds.
    lost: Vec<Range<f64>>,
    /// The frames given so far, and the last of them.
    position: usize,
    recent: Vec<f32>,
}

enum Stage {
    Native(Box<Native>),
    Ffmpeg(Box<Decoding>),
}

struct Source {
    file: PathBuf,
    /// Read in the file's place.
    mended: Option<NamedTempFile>,
    container: Container,
    progress: Progress,
}

impl Route {
    pub fn open(file: &Path, progress: &Progress) -> Result<Self> {
        let unreadable = |cause| Error::reading(file, cause);
        let mut input = open_file(file)?.0;
        let (container, mut bytes) = Container::of(&mut input).map_err(unreadable)?;
        let mut source =
            Source { file: file.into(), mended: None, container, progress: progress.clone() };
        let mut lost = Vec::new();

        let survey = || Survey::take(input.try_clone()?, bytes.clone());
        let mut obstacle = None;
        match container {
            Container::Mpeg | Container::Adts => match survey().map_err(unreadable)? {
                Some(survey) if survey.is_joined => obstacle = Some(Obstacle::Joined),
                Some(mut survey) if survey.has_gaps() => {
                    let unwritable =
                        |cause| Error::Unwritable { file: std::env::temp_dir(), cause };
                    let mended = NamedTempFile::new().map_err(unwritable)?;
                    lost = survey.mend(mended.as_file()).map_err(unwritable)?;
                    input = mended.reopen().map_err(unwritable)?;
                    bytes = 0..input.metadata().map_err(unwritable)?.len();
                    source.mended = Some(mended);
                }
                Some(survey) => bytes.start = survey.start(),
                None => obstacle = Some(Obstacle::Malformed),
            },
            // Without ffmpeg, frames after some stray bytes are still read, as in a recorded stream.
            Container::Other => match source.ffmpeg(Obstacle::Unknown) {
                Err(missing @ Error::NeedsFfmpeg { .. }) => {
                    let survey = survey().map_err(unreadable)?.filter(Survey::is_unbroken);
                    let survey = survey.ok_or(missing)?;
                    (source.container, bytes.start) =
                        (Container::holding(survey.first), survey.start());
                }
                started => return Ok(Self::new(source, Stage::Ffmpeg(started?), lost)),
            },
            _ => {}
        }

        let part = Part::new(input, bytes).map_err(unreadable)?;
        let native = obstacle.map_or_else(|| Native::open(file, source.container, part), Err);
        let stage = match native {
            Ok(native) if native.is_second_best() => match source.ffmpeg(Obstacle::Unknown) {
                Err(Error::NeedsFfmpeg { .. }) => Stage::Native(native.into()),
                started => Stage::Ffmpeg(started?),
            },
            Ok(native) => Stage::Native(native.into()),
            Err(obstacle) => Stage::Ffmpeg(source.ffmpeg(obstacle)?),
        };
        Ok(Self::new(source, stage, lost))
    }

    fn new(source: Source, stage: Stage, lost: Vec<Range<f64>>) -> Self {
        Self { source, stage, lost, position: 0, recent: Vec::new() }
    }

    /// Runs `ffmpeg` up to where the built-in decoder stopped, and appends what it gave beyond.
    fn catch_up(&mut self, ffmpeg: &mut Decoding, out: &mut Vec<f32>) -> Result<()> {
        let channels = self.channels();
        if (ffmpeg.rate(), ffmpeg.channels()) != (self.rate(), channels) {
            let reason = "its sample rate or channels change part-way";
            return Err(Error::unsupported(&self.source.file, reason));
        }
        let last = &self.recent[self.recent.len().saturating_sub(OVERLAP_FRAMES * channels)..];
        let expected = self.position * channels - last.len();
        let first = expected.saturating_sub(LEEWAY_FRAMES * channels);
        let (mut near, mut dropped) = (Vec::new(), 0);
        while dropped + near.len() < (self.position + LEEWAY_FRAMES) * channels
            && ffmpeg.append(&mut near)?
        {
            let count = near.len().min(first - dropped);
            near.drain(..count);
            dropped += count;
        }

        let error = |start: usize| {
            let theirs = near.get(start..start + last.len());
            let squares =
                |theirs: &[f32]| theirs.iter().zip(last).map(|(a, b)| (a - b).powi(2)).sum();
            theirs.map_or(f32::INFINITY, squares)
        };
        let starts = (0..=2 * LEEWAY_FRAMES).map(|frame| frame * channels);
        let best = starts.map(|start| (start, error(start))).min_by(|a, b| a.1.total_cmp(&b.1));
        let clearly_better = best.filter(|best| 4.0 * best.1 < error(expected - first));
        let start = clearly_better.map_or(expected - first, |best| best.0);
        out.extend(near.get(start + last.len()..).unwrap_or_default());
        Ok(())
    }
}

impl Source {
    fn ffmpeg(&self, obstacle: Obstacle) -> Result<Box<Decoding>> {
        let input = self.mended.as_ref().map_or(&*self.file, NamedTempFile::path);
        match Decoding::start(&self.file, input, self.container, &self.progress) {
            Ok(decoding) => Ok(decoding.into()),
            Err(Error::NeedsFfmpeg { task }) => {
                Err(Error::NeedsFfmpeg { task: format!("{task}, which {obstacle},") })
            }
            Err(other) => Err(other),
        }
    }
}

impl Stream for Route {
    fn rate(&self) -> u32 {
        match &self.stage {
            Stage::Native(native) => native.rate,
            Stage::Ffmpeg(ffmpeg) => ffmpeg.rate(),
        }
    }

    fn channels(&self) -> usize {
        match &self.stage {
            Stage::Native(native) => native.channels,
            Stage::Ffmpeg(ffmpeg) => ffmpeg.channels(),
        }
    }

    fn speakers(&self) -> Option<Speakers> {
        match &self.stage {
            Stage::Native(native) => native.speakers,
            Stage::Ffmpeg(ffmpeg) => ffmpeg.speakers(),
        }
    }

    fn claimed_frames(&self) -> Option<usize> {
        if let Stage::Native(native) = &self.stage { native.claimed_frames() } else { None }
    }

    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool> {
        let native = match &mut self.stage {
            Stage::Native(native) => native,
            Stage::Ffmpeg(ffmpeg) => return ffmpeg.append(out),
        };
        let before = out.len();
        let obstacle = match native.append(out)? {
            Ok(more) => {
                let kept = OVERLAP_FRAMES * native.channels;
                self.position += (out.len() - before) / native.channels;
                self.recent.drain(..self.recent.len().saturating_sub(kept));
                self.recent.extend(&out[before.max(out.len().saturating_sub(kept))..]);
                return Ok(more);
            }
            Err(obstacle) => obstacle,
        };
        out.truncate(before);
        match self.source.ffmpeg(obstacle) {
            Ok(mut ffmpeg) => {
                self.lost.extend(native.lost());
                self.catch_up(&mut ffmpeg, out)?;
                self.stage = Stage::Ffmpeg(ffmpeg);
            }
            Err(Error::NeedsFfmpeg { .. }) if native.agrees_to_conceal(obstacle) => {}
            Err(other) => return Err(other),
        }
        Ok(true)
    }

    fn damage(&self) -> Option<Damage> {
        let (lost, other) = match &self.stage {
            Stage::Native(native) => (native.lost(), native.shortfall()),
            Stage::Ffmpeg(ffmpeg) => (ffmpeg.lost(), ffmpeg.damage()),
        };
        Damage::lost([self.lost.clone(), lost].concat(), other)
    }
}
