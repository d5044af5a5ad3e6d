//! The way in: signals, whole or block by block.

use std::fmt;

use fearless_simd::{Level, dispatch};

use crate::chunk::{CHUNK, MAX_CHANNELS};
use crate::pair::{End, Reference, Test, Watch};
use crate::{Ending, Scores, Settings};

/// A call that cannot be carried out. It leaves a [`Scorer`] as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The playback level is outside [`Settings::LEVELS_DB`].
    #[error(
        "the playback level must be from {least} to {greatest} dB SPL, not {0}",
        least = Settings::LEVELS_DB.start(),
        greatest = Settings::LEVELS_DB.end()
    )]
    Level(f64),
    /// The audio is neither mono nor stereo.
    #[error("the metrics are defined for mono and stereo, not for {0} channels")]
    UnsupportedChannels(usize),
    /// A block has the wrong number of channels.
    #[error("expected {expected} channels, but got {actual}")]
    ChannelCount {
        /// The number that the scorer was made for.
        expected: usize,
        /// The number in the block.
        actual: usize,
    },
    /// There is not one block for each test.
    #[error("expected blocks of {expected} test signals, but got {actual}")]
    TestCount {
        /// The number that the scorer was made for.
        expected: usize,
        /// The number of blocks.
        actual: usize,
    },
    /// The channels of one block differ in length.
    #[error("the channels of a signal differ in length")]
    RaggedChannels,
    /// A signal had a short block, which ended it, and now has more samples.
    #[error("a signal went on after a block that was shorter than the others had ended it")]
    AfterEnd,
}

/// Scores a whole test signal against its reference. Each is a list of channels.
///
/// # Errors
///
/// If the level is out of range, or the signals are not both mono or both stereo.
pub fn score<C: AsRef<[f32]>>(
    settings: Settings,
    reference: &[C],
    test: &[C],
) -> Result<Scores, Error> {
    let mut scorer = Scorer::new(settings, reference.len(), 1)?;
    scorer.push(reference, &[test])?;
    Ok(scorer.finish().remove(0))
}

/// Scores several test signals against one reference, block by block.
///
/// Memory does not grow with the length of the signals. Each test gets exactly the scores that
/// [`score`] would give it, whatever the block sizes and the other tests.
///
/// ```
/// use earwitness_metrics::{Scorer, Settings};
///
/// let reference: Vec<f32> = (0..48_000).map(|t| (t % 100) as f32 / 200.0 - 0.25).collect();
/// let quantised = |steps: f32, block: &[f32]| -> Vec<f32> {
///     block.iter().map(|x| (x * steps).round() / steps).collect()
/// };
///
/// let mut scorer = Scorer::new(Settings::default(), 1, 2)?;
/// for block in reference.chunks(4096) {
///     scorer.push(&[block], &[[quantised(2048.0, block)], [quantised(8.0, block)]])?;
/// }
/// let scores = scorer.finish();
/// assert!(scores[0].i1? > scores[1].i1?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scorer {
    settings: Settings,
    channels: usize,
    instruction_set: Level,
    /// The length of the longest signal so far.
    position: u64,
    /// The length so far of the reference, and then of each test.
    lengths: Vec<u64>,
    reference: Reference,
    /// The tests whose pairs have not ended, in order.
    running: Vec<Test>,
    /// For each test, the scores once its pair has ended.
    scores: Vec<Option<Scores>>,
}

impl Scorer {
    /// Prepares for a reference and `tests` test signals, each with `channels` channels.
    ///
    /// # Errors
    ///
    /// If the level is out of range, or `channels` is neither 1 nor 2.
    pub fn new(settings: Settings, channels: usize, tests: usize) -> Result<Self, Error> {
        if !Settings::LEVELS_DB.contains(&settings.level_db) {
            return Err(Error::Level(settings.level_db));
        }
        if !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(Error::UnsupportedChannels(channels));
        }
        Ok(Self {
            settings,
            channels,
            instruction_set: simd::level(),
            position: 0,
            lengths: vec![0; 1 + tests],
            reference: Reference::new(&settings, channels),
            running: (0..tests).map(|index| Test::new(index, &settings, channels)).collect(),
            scores: vec![None; tests],
        })
    }

    /// For tests of the code that other processors run.
    #[doc(hidden)]
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: Level) -> Self {
        Self { instruction_set, ..self }
    }

    /// Takes the next block of the reference and of every test. A block is a list of channels.
    ///
    /// The blocks of one call have the same length, which may change from call to call. A block
    /// that is shorter than another ends its signal, whose later blocks must have empty channels.
    /// A pair ends with its shorter signal, as [`Settings::ending`] says.
    ///
    /// # Errors
    ///
    /// If the blocks do not have that shape.
    pub fn push<R, T, C>(&mut self, reference: &[R], tests: &[T]) -> Result<(), Error>
    where
        R: AsRef<[f32]>,
        T: AsRef<[C]>,
        C: AsRef<[f32]>,
    {
        self.push_watching(reference, tests, &mut |_, _| ())
    }

    /// Like [`push`](Self::push), and shows `watch` each frame with the index of its test.
    #[doc(hidden)]
    pub fn push_watching<R, T, C>(
        &mut self,
        reference: &[R],
        tests: &[T],
        watch: Watch<'_>,
    ) -> Result<(), Error>
    where
        R: AsRef<[f32]>,
        T: AsRef<[C]>,
        C: AsRef<[f32]>,
    {
        if tests.len() != self.scores.len() {
            return Err(Error::TestCount { expected: self.scores.len(), actual: tests.len() });
        }
        let mut longest = self.check(0, reference)?;
        for (index, test) in tests.iter().enumerate() {
            longest = longest.max(self.check(1 + index, test.as_ref())?);
        }
        self.lengths[0] += reference[0].as_ref().len() as u64;
        for (length, test) in self.lengths[1..].iter_mut().zip(tests) {
            *length += test.as_ref()[0].as_ref().len() as u64;
        }

        let mut start = 0;
        while start < longest && !self.running.is_empty() {
            let room = CHUNK - ((self.position + start as u64) % CHUNK as u64) as usize;
            let range = start..longest.min(start + room);
            self.reference.chunk.append(reference, range.clone());
            let blocks = tests.iter().zip(&self.scores).filter(|(_, scores)| scores.is_none());
            for (test, (block, _)) in self.running.iter_mut().zip(blocks) {
                test.chunk.append(block.as_ref(), range.clone());
            }
            start = range.end;
            if range.len() == room {
                self.process_chunk(watch);
            }
        }
        self.position += longest as u64;
        Ok(())
    }

    /// Ends all signals, and returns the scores of each test in order.
    #[must_use]
    pub fn finish(self) -> Vec<Scores> {
        self.finish_watching(&mut |_, _| ())
    }

    /// Like [`finish`](Self::finish), and shows `watch` the last frames.
    #[doc(hidden)]
    pub fn finish_watching(mut self, watch: Watch<'_>) -> Vec<Scores> {
        self.process_chunk(watch);
        self.scores.into_iter().flatten().collect()
    }

    /// The length of a block that is fit to follow what signal number `signal` has had.
    fn check(&self, signal: usize, block: &[impl AsRef<[f32]>]) -> Result<usize, Error> {
        if block.len() != self.channels {
            return Err(Error::ChannelCount { expected: self.channels, actual: block.len() });
        }
        let length = block[0].as_ref().len();
        if block.iter().any(|channel| channel.as_ref().len() != length) {
            return Err(Error::RaggedChannels);
        }
        if length > 0 && self.lengths[signal] < self.position {
            return Err(Error::AfterEnd);
        }
        Ok(length)
    }

    fn process_chunk(&mut self, watch: Watch<'_>) {
        let mut slot = 0;
        for index in 0..self.scores.len() {
            if self.scores[index].is_some() {
                continue;
            }
            if self.reference.chunk.filled().min(self.running[slot].chunk.filled()) == CHUNK {
                slot += 1;
            } else {
                let test = self.running.remove(slot);
                self.scores[index] = Some(self.end_pair(test, self.lengths[1 + index], watch));
            }
        }
        if !self.running.is_empty() {
            dispatch!(self.instruction_set, simd => self.reference.process(simd, &mut self.running, watch));
        }
    }

    /// Runs a pair's last chunk on a copy of the reference, which the other tests may need uncut.
    fn end_pair(&self, mut test: Test, test_length: u64, watch: Watch<'_>) -> Scores {
        let mut reference = self.reference.clone();
        let length = test_length.min(self.lengths[0]);
        let cut = self.settings.ending == Ending::Cut;
        if cut {
            let common = reference.chunk.filled().min(test.chunk.filled());
            reference.chunk.truncate(common);
            test.chunk.truncate(common);
        }
        test.end = Some(End { length, uneven: !cut && test_length != self.lengths[0] });
        dispatch!(self.instruction_set, simd => reference.process(simd, std::slice::from_mut(&mut test), watch));
        test.scores()
    }
}

impl fmt::Debug for Scorer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Scorer")
            .field("settings", &self.settings)
            .field("channels", &self.channels)
            .field("lengths", &self.lengths)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signals::B;

    #[test]
    fn every_instruction_set_of_this_processor_agrees() {
        let values = |instruction_set| {
            let scorer = Scorer::new(Settings::default().with_advanced(true), 2, 1).unwrap();
            let mut scorer = scorer.with_instruction_set(instruction_set);
            scorer.push(&B.reference, &[&B.test]).unwrap();
            let Scores { basic, advanced, i1, i2, .. } = scorer.finish().remove(0);
            let advanced = advanced.unwrap();
            let movs = basic.movs.iter().chain(&advanced.movs).map(|mov| mov.value);
            movs.chain([basic.di, advanced.di, i1, i2]).map(Result::unwrap).collect::<Vec<_>>()
        };
        let expected = values(Level::new());
        for level in simd::levels() {
            for (actual, &expected) in values(level).into_iter().zip(&expected) {
                testkit::assert_close(actual, expected, 5e-5 * expected.abs().max(1.0));
            }
        }
    }
}
