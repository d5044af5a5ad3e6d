//! One file as the metrics take it: block by block, at 48 kHz, channel by channel.

use std::ops::Range;

use audio::{Levels, Resampled, Signal, vectorised};
use metrics::SAMPLE_RATE;

use crate::source::Source;
use crate::{Options, Preparation};

/// What the metrics work on at a time, so a pair needs nothing after the block in which it ends.
const BLOCK_FRAMES: usize = 3072;
/// 32-bit floats from 256 to 512 lie 2⁻¹⁵ apart, so adding this and taking it away again rounds to
/// the 16-bit grid. Unlike `round`, that vectorises on every processor.
const ROUNDER: f32 = 384.0;

/// The samples of each channel.
pub type Block = Vec<Vec<f32>>;

/// How one file enters the metrics.
#[derive(Debug, Clone, PartialEq)]
pub struct Cut {
    /// In frames at the file's own rate.
    pub span: Range<usize>,
    /// Two for a mono file whose partner is stereo.
    pub channels: usize,
    pub gain: f32,
}

pub struct Feed<'a, 'b> {
    signal: Resampled<Metered<'a, 'b>>,
    origin: (u32, f64),
    gain: f32,
    rounder: f32,
    position: usize,
    interleaved: Vec<f32>,
    has_ended: bool,
    /// For each channel, whether it has been anything but digital silence.
    sounded: Vec<bool>,
    fault: audio::Result<()>,
}

/// What a file was like, over the span that was scored.
#[derive(Clone)]
pub struct Measures {
    /// As decoded, since resampling finds peaks between the samples.
    pub levels: Levels,
    pub sounded: Vec<bool>,
}

impl<'a, 'b> Feed<'a, 'b> {
    pub fn new(file: &'a mut Source<'b>, cut: &Cut, options: &Options) -> Self {
        let origin = (file.rate(), cut.span.start as f64 / f64::from(file.rate()));
        let metered = Metered { file, span: cut.span.clone(), levels: Levels::default() };
        Self {
            signal: Resampled::new(metered, SAMPLE_RATE),
            origin,
            gain: cut.gain,
            rounder: if options.preparation == Preparation::AsIs { 0.0 } else { ROUNDER },
            position: 0,
            interleaved: Vec::new(),
            has_ended: false,
            sounded: vec![false; cut.channels],
            fault: Ok(()),
        }
    }

    pub fn file(&mut self) -> &mut Source<'b> {
        self.signal.source_mut().file
    }

    /// How many seconds of the span the next block depends on.
    pub fn seconds_needed(&self) -> f64 {
        // A block more, for the rounding between rates.
        let frames = self.position + 2 * BLOCK_FRAMES;
        frames as f64 / f64::from(SAMPLE_RATE) + self.signal.seconds_ahead()
    }

    /// For a cut that has grown, as more of the files became known.
    pub fn lengthen(&mut self, cut: &Cut) {
        self.signal.source_mut().span.end = cut.span.end;
    }

    /// Reads the next block, which is short at the end and empty after it or after an error.
    pub fn advance(&mut self, block: &mut Block) {
        block.resize(self.sounded.len(), Vec::new());
        let left = if self.has_ended { 0 } else { self.signal.frames() - self.position };
        let frames = BLOCK_FRAMES.min(left);
        self.has_ended = frames < BLOCK_FRAMES;
        self.interleaved.resize(frames * self.signal.channels(), 0.0);
        if let Err(error) = self.signal.read(self.position as i64, &mut self.interleaved) {
            (self.has_ended, self.fault) = (true, Err(error));
            return block.iter_mut().for_each(Vec::clear);
        }
        self.position += frames;

        let (gain, rounder, channels) = (self.gain, self.rounder, self.signal.channels());
        let prepare = |sample: f32| sample * gain + rounder - rounder;
        let (mono, stereo) = (&self.interleaved, self.interleaved.as_chunks::<2>().0);
        for (index, (channel, sounded)) in block.iter_mut().zip(&mut self.sounded).enumerate() {
            channel.resize(frames, 0.0);
            let out = channel.iter_mut();
            vectorised(
                #[inline(always)]
                || match (channels, index) {
                    (1, _) => out.zip(mono).for_each(|(out, &sample)| *out = prepare(sample)),
                    (_, 0) => out.zip(stereo).for_each(|(out, &[left, _])| *out = prepare(left)),
                    _ => out.zip(stereo).for_each(|(out, &[_, right])| *out = prepare(right)),
                },
            );
            *sounded = *sounded || channel.iter().any(|&sample| sample != 0.0);
        }
    }

    /// The rate of the file, and the time in it of the first block.
    pub fn origin(&self) -> (u32, f64) {
        self.origin
    }

    pub fn channels(&self) -> usize {
        self.sounded.len()
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn finish(self) -> audio::Result<Measures> {
        self.fault?;
        Ok(Measures { levels: self.signal.into_source().levels, sounded: self.sounded })
    }
}

/// A span of a file, which measures what is read of it.
struct Metered<'a, 'b> {
    file: &'a mut Source<'b>,
    span: Range<usize>,
    levels: Levels,
}

impl Signal for Metered<'_, '_> {
    fn rate(&self) -> u32 {
        self.file.rate()
    }

    fn channels(&self) -> usize {
        self.file.channels()
    }

    fn frames(&self) -> usize {
        self.span.len()
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> audio::Result<()> {
        self.file.read((self.span.start + start) as i64, out)?;
        self.levels.add(out);
        Ok(())
    }
}
