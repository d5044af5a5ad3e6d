//! Sample-rate conversion without delay.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler, WindowFunction};

use crate::{Result, Signal};

/// The filter's least length at the lower rate. It leaves the band flat to 97 % of its width.
const FILTER_FRAMES: usize = 1024;

/// A signal at another rate. Its samples do not depend on the pieces in which they are read.
pub struct Resampled<S> {
    source: S,
    rate: u32,
    /// Absent when the rates are equal.
    converter: Option<Converter>,
}

impl<S: Signal> Resampled<S> {
    pub fn new(source: S, rate: u32) -> Self {
        let converter =
            (source.rate() != rate).then(|| Converter::new(source.rate(), rate, source.channels()));
        Self { source, rate, converter }
    }

    pub fn into_source(self) -> S {
        self.source
    }
}

impl<S: Signal> Signal for Resampled<S> {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn channels(&self) -> usize {
        self.source.channels()
    }

    fn frames(&self) -> usize {
        let (from, to) = (u64::from(self.source.rate()), u64::from(self.rate));
        ((self.source.frames() as u64 * to + from / 2) / from) as usize
    }

    fn read_within(&mut self, start: usize, mut out: &mut [f32]) -> Result<()> {
        let Some(converter) = &mut self.converter else {
            return self.source.read_within(start, out);
        };
        let block_frames = converter.fft.fft_size_out();
        let mut position = start + converter.fft.output_delay();
        while !out.is_empty() {
            let skipped = position % block_frames * self.source.channels();
            let ready = &converter.block(&mut self.source, position / block_frames)?[skipped..];
            let (now, later) = out.split_at_mut(ready.len().min(out.len()));
            now.copy_from_slice(&ready[..now.len()]);
            position += now.len() / self.source.channels();
            out = later;
        }
        Ok(())
    }
}

struct Converter {
    fft: Fft<f32>,
    input: Vec<f32>,
    output: Vec<f32>,
    /// The block after the one in `output`.
    next: usize,
}

impl Converter {
    fn new(from: u32, to: u32, channels: usize) -> Self {
        let (from, to) = (from as usize, to as usize);
        let common = greatest_common_divisor(from, to);
        // With even blocks on both sides, the delay of half a block is a whole number of frames.
        let periods = FILTER_FRAMES.div_ceil(from.min(to) / common).next_power_of_two().max(2);
        let block = periods * from / common;
        let window = WindowFunction::BlackmanHarris2;
        let fft = Fft::new_custom(from, to, block, 1, channels, window, FixedSync::Both)
            .expect("rates are positive");
        let input = vec![0.0; fft.fft_size_in() * channels];
        let output = vec![0.0; fft.fft_size_out() * channels];
        Self { fft, input, output, next: 0 }
    }

    fn block(&mut self, source: &mut impl Signal, index: usize) -> Result<&[f32]> {
        if index + 1 < self.next || index > self.next {
            // A block of output depends on its own input and on the block before.
            self.fft.reset();
            self.next = index.saturating_sub(1);
        }
        let channels = source.channels();
        let (frames_in, frames_out) = (self.fft.fft_size_in(), self.fft.fft_size_out());
        while self.next <= index {
            source.read((self.next * frames_in) as i64, &mut self.input)?;
            let sized = "the buffers hold one block";
            let input = InterleavedSlice::new(&self.input, channels, frames_in).expect(sized);
            let mut output =
                InterleavedSlice::new_mut(&mut self.output, channels, frames_out).expect(sized);
            self.fft.process_into_buffer(&input, &mut output, None).expect(sized);
            self.next += 1;
        }
        Ok(&self.output)
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
