//! One file as the metrics take it: block by block, at 48 kHz, channel by channel.

use std::ops::Range;

use audio::{Levels, Resampled, Signal, Span, vectorised};
use metrics::SAMPLE_RATE;

use crate::source::Source;
use crate::{Options, Preparation};

/// What the metrics work on at a time, so a pair needs nothing after the block in which it ends.
const BLOCK_FRAMES: usize = 3072;
/// 32-bit floats from 256 to 512 lie 2⁻¹⁵ apart, so adding this and taking it away again rounds to
/// the 16-bit grid. Unlike `round`, that vectorises on every processor.
const ROUNDER: f32 = 384.0;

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
    signal: Resampled<Metered<Span<&'a mut Source<'b>>>>,
    origin: (u32, f64),
    gain: f32,
    rounder: f32,
    position: usize,
    interleaved: Vec<f32>,
    block: Vec<Vec<f32>>,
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
        let source = Span::new(file, cut.span.start as i64, cut.span.len());
        Self {
            signal: Resampled::new(Metered { source, levels: Levels::default() }, SAMPLE_RATE),
            origin,
            gain: cut.gain,
            rounder: if options.preparation == Preparation::AsIs { 0.0 } else { ROUNDER },
            position: 0,
            interleaved: Vec::new(),
            block: vec![Vec::new(); cut.channels],
            sounded: vec![false; cut.channels],
            fault: Ok(()),
        }
    }

    /// Reads the next block, which is short at the end and empty after it or after an error.
    pub fn advance(&mut self) {
        let frames = BLOCK_FRAMES.min(self.signal.frames() - self.position);
        self.interleaved.resize(frames * self.signal.channels(), 0.0);
        if let Err(error) = self.signal.read(self.position as i64, &mut self.interleaved) {
            (self.position, self.fault) = (self.signal.frames(), Err(error));
            return self.block.iter_mut().for_each(Vec::clear);
        }
        self.position += frames;

        let (gain, rounder, channels) = (self.gain, self.rounder, self.signal.channels());
        let prepare = |sample: f32| sample * gain + rounder - rounder;
        let (mono, stereo) = (&self.interleaved, self.interleaved.as_chunks::<2>().0);
        for (index, (channel, sounded)) in self.block.iter_mut().zip(&mut self.sounded).enumerate()
        {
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

    pub fn block(&self) -> &[Vec<f32>] {
        &self.block
    }

    pub fn has_ended(&self) -> bool {
        self.block[0].len() < BLOCK_FRAMES
    }

    pub fn finish(self) -> audio::Result<Measures> {
        self.fault?;
        Ok(Measures { levels: self.signal.into_source().levels, sounded: self.sounded })
    }
}

/// Measures what is read through it.
struct Metered<S> {
    source: S,
    levels: Levels,
}

impl<S: Signal> Signal for Metered<S> {
    fn rate(&self) -> u32 {
        self.source.rate()
    }

    fn channels(&self) -> usize {
        self.source.channels()
    }

    fn frames(&self) -> usize {
        self.source.frames()
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> audio::Result<()> {
        self.source.read_within(start, out)?;
        self.levels.add(out);
        Ok(())
    }
}
