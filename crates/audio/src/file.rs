//! Files of any length, read in bounded memory.

use std::path::Path;

use progress::Progress;

use crate::decode::{Decoder, PlainWav, Stream};
use crate::tape::Tape;
use crate::{Damage, Levels, Result, Signal, Speakers};

/// An audio file as a [`Signal`].
///
/// Uncompressed WAV is read straight from disk. Any other file has to be decoded to learn its
/// length; if it is too long to keep, it is decoded again on each pass over it.
pub struct AudioFile {
    rate: u32,
    channels: usize,
    frames: usize,
    speakers: Option<Speakers>,
    /// Whether `frames` and `damage` are those of the whole file.
    is_measured: bool,
    damage: Option<Damage>,
    progress: Progress,
    source: Source,
}

enum Source {
    Plain(PlainWav),
    Compressed(Tape),
}

impl AudioFile {
    /// `progress` is only asked whether to stop, now and on each read.
    pub fn open(file: &Path, progress: &Progress) -> Result<Self> {
        let mut opened = Self::begin(file, progress)?;
        opened.explore(usize::MAX)?;
        Ok(opened)
    }

    /// Like [`open`](Self::open), but a file that is too long to keep is not decoded to its end.
    /// It seems to end where [`explore`](Self::explore) has got to, so one pass needs one decoding.
    pub fn begin(file: &Path, progress: &Progress) -> Result<Self> {
        let (rate, channels, speakers, frames, damage, source) = match PlainWav::open(file)? {
            Some(wav) => (
                wav.rate(),
                wav.channels(),
                wav.speakers(),
                wav.frames,
                wav.damage(),
                Source::Plain(wav),
            ),
            None => {
                let decoder = Decoder::open(file, progress)?;
                let (rate, channels, speakers) =
                    (decoder.rate(), decoder.channels(), decoder.speakers());
                (
                    rate,
                    channels,
                    speakers,
                    0,
                    None,
                    Source::Compressed(Tape::new(file, decoder, progress)),
                )
            }
        };
        let (is_measured, progress) = (matches!(source, Source::Plain(_)), progress.clone());
        let mut begun =
            Self { rate, channels, frames, speakers, is_measured, damage, progress, source };
        // The last packet must not push the start out.
        begun.explore(begun.window().unwrap_or(0) / 16 * 15)?;
        Ok(begun)
    }

    /// Decodes on, until the file is known to have `frames` frames or has ended.
    pub fn explore(&mut self, frames: usize) -> Result<()> {
        if let Source::Compressed(tape) = &mut self.source
            && !self.is_measured
            && frames > self.frames
        {
            if let Some(ended) = tape.wind_to(frames)? {
                (self.is_measured, self.damage) = (true, ended.damage());
            }
            self.frames = tape.decoded_frames();
        }
        Ok(())
    }

    /// If it is too long to keep, how many of the latest frames can be read without decoding again.
    pub fn window(&self) -> Option<usize> {
        let Source::Compressed(tape) = &self.source else { return None };
        (!self.is_measured || self.frames > tape.room()).then(|| tape.room())
    }

    /// The loudspeakers that it names, if they are not the usual ones for its channels.
    pub fn speakers(&self) -> Option<Speakers> {
        self.speakers
    }

    pub fn damage(&self) -> Option<&Damage> {
        self.damage.as_ref()
    }

    /// How much decoded audio it keeps.
    pub fn bytes_in_memory(&self) -> usize {
        if let Source::Compressed(tape) = &self.source { tape.bytes() } else { 0 }
    }
}

impl Signal for AudioFile {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn frames(&self) -> usize {
        self.frames
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> Result<()> {
        self.progress.check()?;
        match &mut self.source {
            Source::Plain(wav) => wav.read(start, out),
            Source::Compressed(tape) => tape.read(start, out),
        }
    }
}

/// What a file holds.
#[derive(Debug, Clone, PartialEq)]
pub struct Summary {
    pub rate: u32,
    pub channels: usize,
    pub frames: usize,
    pub levels: Levels,
    pub damage: Option<Damage>,
}

/// Decodes a file of any length once, keeping only its measures.
pub fn inspect(file: &Path, progress: &Progress) -> Result<Summary> {
    let mut decoder = Decoder::open(file, progress)?;
    let (mut block, mut levels) = (Vec::new(), Levels::default());
    while decoder.append(&mut block)? {
        levels.add(&block);
        block.clear();
    }
    let (rate, channels, frames) = (decoder.rate(), decoder.channels(), decoder.position);
    Ok(Summary { rate, channels, frames, levels, damage: decoder.damage() })
}
