//! Sample-rate conversion without delay.
//!
//! A block's spectrum is filtered, then cut or padded to the length that the new rate gives it. The
//! filter is real, so two channels pass as the two parts of one complex signal. Blocks overlap by
//! the filter's length, and only their middles are kept.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftDirection};

use crate::{Result, Signal, fft, vectorised};

/// The filter's least length at the lower rate. It leaves the band flat to 97 % of its width.
const FILTER_FRAMES: usize = 1024;
/// A block is up to this many filters long, as long as it fits the processor's cache.
const MOST_FILTERS: usize = 8;
const CACHED_FRAMES: usize = 1 << 14;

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

    /// How far beyond the frames that are asked for it may read its source.
    pub fn seconds_ahead(&self) -> f64 {
        let frames = self.converter.as_ref().map_or(0, |converter| converter.from.frames);
        frames as f64 / f64::from(self.source.rate())
    }

    /// What has been read of the source must stay as it is.
    pub fn source_mut(&mut self) -> &mut S {
        &mut self.source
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
        let (step, channels, mut position) = (converter.to.step(), self.source.channels(), start);
        while !out.is_empty() {
            let block = converter.block(&mut self.source, position / step)?;
            let ready = &block[position % step * channels..];
            let (now, later) = out.split_at_mut(ready.len().min(out.len()));
            now.copy_from_slice(&ready[..now.len()]);
            position += now.len() / channels;
            out = later;
        }
        Ok(())
    }
}

/// A block at one of the two rates.
struct Side {
    frames: usize,
    /// Half the filter's length, which is spoilt at either end.
    margin: usize,
    fft: Arc<dyn Fft<f32>>,
    points: Vec<Complex32>,
}

impl Side {
    fn new(filter: usize, filters: usize, direction: FftDirection) -> Self {
        let frames = filters * filter;
        let (fft, points) = (fft::complex_plan(frames, direction), vec![Complex32::ZERO; frames]);
        Self { frames, margin: filter / 2, fft, points }
    }

    /// The frames from one block to the next.
    fn step(&self) -> usize {
        self.frames - 2 * self.margin
    }
}

struct Converter {
    from: Side,
    to: Side,
    /// The filter's gain in each bin that both rates have.
    gains: Vec<f32>,
    scratch: Vec<Complex32>,
    channels: usize,
    input: Vec<f32>,
    output: Vec<f32>,
    /// The block in `input` and `output`.
    held: Option<usize>,
}

impl Converter {
    fn new(from: u32, to: u32, channels: usize) -> Self {
        let common = greatest_common_divisor(from, to);
        let (from, to) = ((from / common) as usize, (to / common) as usize);
        // With an even number of periods, half the filter is a whole number of frames at both rates.
        let periods = FILTER_FRAMES.div_ceil(from.min(to)).next_power_of_two().max(2);
        let filters =
            1 << (CACHED_FRAMES / (periods * from.max(to))).clamp(2, MOST_FILTERS).ilog2();
        let mut from = Side::new(periods * from, filters, FftDirection::Forward);
        let to = Side::new(periods * to, filters, FftDirection::Inverse);
        let scratch = from.fft.get_inplace_scratch_len().max(to.fft.get_inplace_scratch_len());
        let mut scratch = vec![Complex32::ZERO; scratch];

        for (distance, tap) in half_filter(from.margin, to.margin).into_iter().enumerate() {
            let tap = (tap / from.frames as f64) as f32;
            from.points[distance].re = tap;
            from.points[(from.frames - distance) % from.frames].re = tap;
        }
        from.fft.process_with_scratch(&mut from.points, &mut scratch);
        let gains =
            from.points[..from.frames.min(to.frames) / 2].iter().map(|bin| bin.re).collect();
        let (input, output) = (vec![0.0; from.frames * channels], vec![0.0; to.step() * channels]);
        Self { from, to, gains, scratch, channels, input, output, held: None }
    }

    fn block(&mut self, source: &mut impl Signal, index: usize) -> Result<&[f32]> {
        if self.held == Some(index) {
            return Ok(&self.output);
        }
        // Read forwards, the source gives each frame only once.
        let follows = self.held.take().is_some_and(|held| held + 1 == index);
        let kept = if follows { 2 * self.from.margin } else { 0 };
        self.input.copy_within((self.from.frames - kept) * self.channels.., 0);
        let start = (index * self.from.step() + kept) as i64 - self.from.margin as i64;
        source.read(start, &mut self.input[kept * self.channels..])?;
        self.convert();
        self.held = Some(index);
        Ok(&self.output)
    }

    fn convert(&mut self) {
        let Self { from, to, gains, scratch, channels, input, output, .. } = self;
        for first in (0..*channels).step_by(2) {
            gather(input, *channels, first, &mut from.points);
            from.fft.process_with_scratch(&mut from.points, scratch);
            filter(&from.points, gains, &mut to.points);
            to.fft.process_with_scratch(&mut to.points, scratch);
            scatter(&to.points[to.margin..], *channels, first, output);
        }
        // The rounding of one channel must not end the silence of its partner.
        for channel in 0..*channels {
            if input.iter().skip(channel).step_by(*channels).all(|&sample| sample == 0.0) {
                output.iter_mut().skip(channel).step_by(*channels).for_each(|sample| *sample = 0.0);
            }
        }
    }
}

/// Takes channel `first`, and the next if there is one.
fn gather(samples: &[f32], channels: usize, first: usize, points: &mut [Complex32]) {
    if channels == 2 {
        let frames = points.iter_mut().zip(samples.as_chunks().0);
        return frames.for_each(|(point, &[left, right])| *point = Complex32::new(left, right));
    }
    for (point, frame) in points.iter_mut().zip(samples.chunks_exact(channels)) {
        *point = Complex32::new(frame[first], frame.get(first + 1).copied().unwrap_or(0.0));
    }
}

fn scatter(points: &[Complex32], channels: usize, first: usize, samples: &mut [f32]) {
    if channels == 2 {
        let frames = samples.as_chunks_mut().0.iter_mut().zip(points);
        return frames.for_each(|(frame, point)| *frame = [point.re, point.im]);
    }
    for (frame, point) in samples.chunks_exact_mut(channels).zip(points) {
        frame[first] = point.re;
        if let Some(next) = frame.get_mut(first + 1) {
            *next = point.im;
        }
    }
}

/// Passes the bins on either side of 0 Hz from one spectrum to another.
fn filter(from: &[Complex32], gains: &[f32], to: &mut [Complex32]) {
    let (positive, rest) = to.split_at_mut(gains.len());
    let (beyond, negative) = rest.split_at_mut(rest.len() + 1 - gains.len());
    let from_negative = &from[from.len() - negative.len()..];
    beyond.fill(Complex32::ZERO);
    vectorised(
        #[inline(always)]
        || {
            for ((to, from), gain) in positive.iter_mut().zip(from).zip(gains) {
                *to = from * gain;
            }
            for ((to, from), gain) in negative.iter_mut().zip(from_negative).zip(gains.iter().rev())
            {
                *to = from * gain;
            }
        },
    );
}

/// A low-pass from its middle outwards: a sinc under the square of a Blackman-Harris window.
/// `from` and `to` are its half length at the two rates.
fn half_filter(from: usize, to: usize) -> Vec<f64> {
    const WINDOW: [f64; 4] = [0.35875, 0.48829, 0.14128, 0.01168];
    /// Half the width of the window's main lobe, in bins. The cut-off lies that far under the lower
    /// Nyquist frequency, so that nothing aliases.
    const LOBE: f64 = 6.93;
    let lower = from.min(to) as f64;
    let cutoff = lower / (lower + LOBE) * lower / from as f64;
    let tap = |distance: usize| {
        let phase = TAU * distance as f64 / (2 * from) as f64;
        let window: f64 = (0..).zip(WINDOW).map(|(k, a)| a * (f64::from(k) * phase).cos()).sum();
        let angle = PI * cutoff * distance as f64;
        window * window * if distance == 0 { 1.0 } else { angle.sin() / angle }
    };
    let taps: Vec<f64> = (0..from).map(tap).collect();
    let sum = 2.0 * taps.iter().sum::<f64>() - taps[0];
    taps.into_iter().map(|tap| tap / sum).collect()
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
