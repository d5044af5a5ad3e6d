//! Reading audio piece by piece, wherever it is kept.

use crate::Result;

/// Audio of known length that can be read from any position. Reading forwards is fastest.
pub trait Signal {
    fn rate(&self) -> u32;
    fn channels(&self) -> usize;
    fn frames(&self) -> usize;

    /// Fills `out` with interleaved frames from `start` on, all of which lie within the signal.
    fn read_within(&mut self, start: usize, out: &mut [f32]) -> Result<()>;

    /// Fills `out` with interleaved frames from `start` on. Outside the signal they are silent.
    fn read(&mut self, start: i64, out: &mut [f32]) -> Result<()> {
        let channels = self.channels();
        let wanted = (out.len() / channels) as i64;
        let from = (-start).clamp(0, wanted);
        let to = (self.frames() as i64 - start).clamp(from, wanted);
        let (before, rest) = out.split_at_mut(from as usize * channels);
        let (within, after) = rest.split_at_mut((to - from) as usize * channels);
        before.fill(0.0);
        after.fill(0.0);
        if within.is_empty() { Ok(()) } else { self.read_within((start + from) as usize, within) }
    }
}

impl<S: Signal + ?Sized> Signal for &mut S {
    fn rate(&self) -> u32 {
        (**self).rate()
    }

    fn channels(&self) -> usize {
        (**self).channels()
    }

    fn frames(&self) -> usize {
        (**self).frames()
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> Result<()> {
        (**self).read_within(start, out)
    }
}

/// A part of a signal. It may reach past either end, where it is silent.
pub struct Span<S> {
    whole: S,
    start: i64,
    frames: usize,
}

impl<S: Signal> Span<S> {
    pub fn new(whole: S, start: i64, frames: usize) -> Self {
        Self { whole, start, frames }
    }
}

impl<S: Signal> Signal for Span<S> {
    fn rate(&self) -> u32 {
        self.whole.rate()
    }

    fn channels(&self) -> usize {
        self.whole.channels()
    }

    fn frames(&self) -> usize {
        self.frames
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> Result<()> {
        self.whole.read(self.start + start as i64, out)
    }
}
