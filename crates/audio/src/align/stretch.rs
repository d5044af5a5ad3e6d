//! A stretch of both signals, mixed down to one channel each.

use std::ops::Range;

use crate::vector::{LANES, dot, sum, vectorised};
use crate::{Result, Signal};

/// Energy is kept for steps of 2.7 ms, which is 128 frames at 48 kHz.
const STEPS_A_SECOND: usize = 375;
const READ_FRAMES: usize = 8192;
/// Each channel's weight in the mix, relative to the one before. With equal weights, channels in
/// opposite phase would cancel.
const WEIGHT_RATIO: f32 = 0.6;

pub struct Stretch {
    pub rate: usize,
    /// Where it begins in the reference.
    pub start: usize,
    /// How far `test` reaches beyond `reference` on each side: a whole number of steps.
    pub reach: usize,
    pub reference: Track,
    pub test: Track,
    /// The part of `test` that lies within its signal.
    pub present: Range<usize>,
    /// What was taken from `test` to centre it.
    test_offset: f32,
}

impl Stretch {
    pub fn new(rate: u32, reach: usize) -> Self {
        let rate = rate as usize;
        let step = rate.div_ceil(STEPS_A_SECOND).next_power_of_two();
        let reach = reach.next_multiple_of(step);
        let (reference, test) = (Track::new(Vec::new(), step), Track::new(Vec::new(), step));
        Self { rate, start: 0, reach, reference, test, present: 0..0, test_offset: 0.0 }
    }

    /// Moves on to the next `frames` frames. Both signals are only ever read forwards.
    pub fn advance(
        &mut self,
        reference: &mut impl Signal,
        test: &mut impl Signal,
        frames: usize,
    ) -> Result<()> {
        let passed = self.reference.samples.len();
        self.start += passed;
        let frames = frames.min(reference.frames() - self.start);
        self.reference.samples.clear();
        mix(reference, self.start as i64, frames, &mut self.reference.samples)?;
        centre(&mut self.reference.samples);
        self.reference.measure();

        let samples = &mut self.test.samples;
        let overlap = self.present.start.max(passed)..self.present.end.max(passed);
        samples[overlap].iter_mut().for_each(|sample| *sample += self.test_offset);
        samples.drain(..passed);
        let (first, length) = (self.start as i64 - self.reach as i64, frames + 2 * self.reach);
        mix(test, first + samples.len() as i64, length - samples.len(), samples)?;
        let index = |frame: i64| (frame - first).clamp(0, length as i64) as usize;
        self.present = index(0)..index(test.frames() as i64);
        self.test_offset = centre(&mut samples[self.present.clone()]);
        self.test.measure();
        Ok(())
    }

    /// The index into `test` that lines up with the start of `reference` at `delay`.
    pub fn shift(&self, delay: i64) -> usize {
        (delay + self.reach as i64) as usize
    }

    pub fn delay(&self, shift: usize) -> i64 {
        shift as i64 - self.reach as i64
    }
}

/// The part of `window`, in the reference, whose counterpart at `shift` is `present`.
pub fn overlap(window: Range<usize>, present: &Range<usize>, shift: usize) -> Range<usize> {
    let index = |frame: usize| frame.saturating_sub(shift).clamp(window.start, window.end);
    index(present.start)..index(present.end)
}

fn mix(signal: &mut impl Signal, start: i64, frames: usize, out: &mut Vec<f32>) -> Result<()> {
    let channels = signal.channels();
    let mut buffer = vec![0.0; READ_FRAMES * channels];
    out.reserve_exact(frames);
    for done in (0..frames).step_by(READ_FRAMES) {
        let block = &mut buffer[..READ_FRAMES.min(frames - done) * channels];
        signal.read(start + done as i64, block)?;
        vectorised(
            #[inline(always)]
            || match channels {
                1 => out.extend_from_slice(block),
                2 => out.extend(
                    block.as_chunks().0.iter().map(|[left, right]| left + WEIGHT_RATIO * right),
                ),
                _ => out.extend(block.chunks_exact(channels).map(|frame| {
                    frame.iter().rev().fold(0.0, |mix, sample| sample + WEIGHT_RATIO * mix)
                })),
            },
        );
    }
    Ok(())
}

/// Removes and returns the mean, which would correlate at every delay.
fn centre(samples: &mut [f32]) -> f32 {
    let mean = sum(samples) / samples.len().max(1) as f32;
    vectorised(
        #[inline(always)]
        || samples.iter_mut().for_each(|sample| *sample -= mean),
    );
    mean
}

/// One channel, with the energy of any part of it at hand.
pub struct Track {
    pub samples: Vec<f32>,
    pub step: usize,
    /// The energy before each whole step.
    running: Vec<f64>,
}

impl Track {
    pub fn new(samples: Vec<f32>, step: usize) -> Self {
        let mut track = Self { samples, step, running: Vec::new() };
        track.measure();
        track
    }

    fn measure(&mut self) {
        let mut total = 0.0;
        self.running.clear();
        self.running.push(total);
        self.running.extend(self.samples.chunks_exact(self.step).map(|step| {
            total += f64::from(dot(step, step));
            total
        }));
    }

    pub fn len(&self) -> usize {
        self.samples.len()
    }

    pub fn energy(&self, part: Range<usize>) -> f64 {
        let before = |index: usize| {
            let rest = &self.samples[index - index % self.step..index];
            self.running[index / self.step] + f64::from(dot(rest, rest))
        };
        (before(part.end) - before(part.start)).max(0.0)
    }

    /// How the level rises and falls, one value for each step. It is blind to pitch and polarity.
    /// Outside `present` it is 0, since the edge of a file is no onset.
    pub fn contour(&self, present: &Range<usize>) -> Track {
        const SMOOTHED_STEPS: usize = 6;
        let level = |from: usize| (self.running[from + SMOOTHED_STEPS] - self.running[from]).sqrt();
        let mut contour = vec![0.0; self.running.len() - 1];
        let first = present.start.div_ceil(self.step) + SMOOTHED_STEPS;
        let end = (present.end / self.step).saturating_sub(SMOOTHED_STEPS);
        for (step, change) in contour.iter_mut().enumerate().take(end).skip(first) {
            *change = (level(step) - level(step - SMOOTHED_STEPS)) as f32;
        }
        Track::new(contour, LANES)
    }
}
