//! Files of any length, read in bounded memory.

use std::path::{Path, PathBuf};

use progress::Progress;

use crate::decode::{Decoder, PlainWav, Stream};
use crate::{Damage, Error, Levels, Result, Signal, Speakers};

/// A compressed file up to this size (11 MiB; 30 s of stereo at 48 kHz) is decoded only once.
const KEPT_SAMPLES: usize = 2_880_000;
/// Room for the last packet, and the padding that a header leaves out of its length.
const SPARE_SAMPLES: usize = 1 << 16;
/// How much of a longer file stays at hand, for readers that step back a little.
const RECENT_FRAMES: usize = 16_384;

/// An audio file as a [`Signal`].
///
/// Uncompressed WAV is read straight from disk. Any other file is decoded on opening, to learn its
/// length; if it is too long to keep, it is decoded again on each pass over it.
pub struct AudioFile {
    rate: u32,
    channels: usize,
    frames: usize,
    speakers: Option<Speakers>,
    damage: Option<Damage>,
    progress: Progress,
    source: Source,
}

enum Source {
    Plain(PlainWav),
    Kept(Vec<f32>),
    Long(LongFile),
}

impl AudioFile {
    /// `progress` is only asked whether to stop, now and on each read.
    pub fn open(file: &Path, progress: &Progress) -> Result<Self> {
        let progress = progress.clone();
        if let Some(wav) = PlainWav::open(file)? {
            let (rate, channels, frames) = (wav.rate(), wav.channels(), wav.frames);
            let damage = wav.damage();
            return Ok(Self {
                rate,
                channels,
                frames,
                speakers: wav.speakers(),
                damage,
                progress,
                source: Source::Plain(wav),
            });
        }
        let mut decoder = Decoder::open(file, &progress)?;
        let claimed = decoder.claimed_samples().unwrap_or(KEPT_SAMPLES);
        let may_keep = claimed <= KEPT_SAMPLES;
        // Growing would copy it all, several times over.
        let mut samples = Vec::with_capacity(if may_keep { claimed + SPARE_SAMPLES } else { 0 });
        while may_keep && samples.len() <= KEPT_SAMPLES && decoder.append(&mut samples)? {}
        let source = if may_keep && samples.len() <= KEPT_SAMPLES {
            Source::Kept(samples)
        } else {
            samples = Vec::new();
            while decoder.append(&mut samples)? {
                samples.clear();
            }
            Source::Long(LongFile { file: file.into(), decoder: None, recent: samples })
        };
        let (rate, channels, frames) = (decoder.rate(), decoder.channels(), decoder.position);
        let (speakers, damage) = (decoder.speakers(), decoder.damage());
        Ok(Self { rate, channels, frames, speakers, damage, progress, source })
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
        if let Source::Kept(samples) = &self.source { size_of_val(&samples[..]) } else { 0 }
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
        let samples = match &mut self.source {
            Source::Plain(wav) => return wav.read(start, out),
            Source::Kept(samples) => &samples[start * self.channels..],
            Source::Long(long) => long.reach(start, out.len(), self.channels, &self.progress)?,
        };
        out.copy_from_slice(&samples[..out.len()]);
        Ok(())
    }
}

struct LongFile {
    file: PathBuf,
    decoder: Option<Decoder>,
    /// The samples that end where the decoder stands.
    recent: Vec<f32>,
}

impl LongFile {
    /// At least `wanted` samples from frame `start` on.
    fn reach(
        &mut self,
        start: usize,
        wanted: usize,
        channels: usize,
        progress: &Progress,
    ) -> Result<&[f32]> {
        let first = |decoder: &Decoder, recent: &[f32]| decoder.position - recent.len() / channels;
        let decoder = match self.decoder.take() {
            Some(decoder) if first(&decoder, &self.recent) <= start => decoder,
            _ => {
                self.recent.clear();
                Decoder::open(&self.file, progress)?
            }
        };
        let decoder = self.decoder.insert(decoder);
        while decoder.position < start + wanted / channels {
            let behind = start.min(decoder.position) - first(decoder, &self.recent);
            if behind > 4 * RECENT_FRAMES {
                self.recent.drain(..(behind - RECENT_FRAMES) * channels);
            }
            if decoder.channels() != channels || !decoder.append(&mut self.recent)? {
                self.decoder = None;
                return Err(Error::malformed(&self.file, "it changed while it was being read"));
            }
        }
        let behind = start + self.recent.len() / channels - decoder.position;
        Ok(&self.recent[behind * channels..])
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
