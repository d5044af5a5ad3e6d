//! Opens one side of a pair.

use std::path::Path;

use audio::{Audio, AudioFile, Damage, RATES, Signal, vectorised};
use progress::Progress;

use crate::Error;

/// As for files: 120 dB over full scale.
const LARGEST_SAMPLE: f32 = 1e6;

/// A reference or a test signal. Audio in memory scores as a file with the same samples does.
#[derive(Debug, Clone, Copy)]
pub enum Input<'a> {
    File(&'a Path),
    Memory(Samples<'a>),
}

/// Borrowed audio.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    pub rate: u32,
    pub channels: usize,
    /// Interleaved. Full scale is ±1.
    pub samples: &'a [f32],
}

impl<'a> From<&'a Audio> for Input<'a> {
    fn from(audio: &'a Audio) -> Self {
        Self::Memory(Samples {
            rate: audio.rate,
            channels: audio.channels,
            samples: &audio.samples,
        })
    }
}

/// Equal for two inputs that are one file, or one piece of memory.
#[derive(PartialEq, Eq, Hash)]
pub enum Identity<'a> {
    File(&'a Path),
    Memory(u32, usize, *const [f32]),
}

impl<'a> Input<'a> {
    pub(crate) fn identity(self) -> Identity<'a> {
        match self {
            Self::File(file) => Identity::File(file),
            Self::Memory(audio) => Identity::Memory(audio.rate, audio.channels, audio.samples),
        }
    }
}

pub enum Source<'a> {
    File(Box<AudioFile>),
    Memory(Samples<'a>, Progress),
}

impl<'a> Source<'a> {
    /// A long compressed file seems to end where it has been [explored](Self::explore) to.
    pub fn open(input: Input<'a>, role: &'static str, progress: &Progress) -> Result<Self, Error> {
        match input {
            Input::File(file) if file.as_os_str().is_empty() => Err(Error::Unnamed),
            Input::File(file) => Ok(Self::File(Box::new(AudioFile::begin(file, progress)?))),
            Input::Memory(audio) => match fault(audio) {
                Some(fault) => Err(Error::Samples { role, fault }),
                None => Ok(Self::Memory(audio, progress.clone())),
            },
        }
    }

    /// Makes it known up to a time, which may be infinite, or to its end.
    pub fn explore(&mut self, seconds: f64) -> audio::Result<()> {
        let frames = (seconds * f64::from(self.rate())).ceil() as usize;
        if let Self::File(file) = self { file.explore(frames) } else { Ok(()) }
    }

    /// If each pass over it means decoding it, how many seconds it can step back.
    pub fn window(&self) -> Option<f64> {
        let Self::File(file) = self else { return None };
        Some(file.window()? as f64 / f64::from(file.rate()))
    }

    pub fn damage(&self) -> Option<&Damage> {
        if let Self::File(file) = self { file.damage() } else { None }
    }

    /// How much decoded audio it keeps.
    pub fn bytes_in_memory(&self) -> usize {
        if let Self::File(file) = self { file.bytes_in_memory() } else { 0 }
    }
}

/// What a file would be refused for.
fn fault(audio: Samples) -> Option<String> {
    let (lowest, highest) = RATES.into_inner();
    if !RATES.contains(&audio.rate) {
        return Some(format!("its rate of {} Hz is outside {lowest} to {highest} Hz", audio.rate));
    }
    if audio.samples.is_empty() {
        return Some("it has no samples".into());
    }
    if !audio.samples.len().is_multiple_of(audio.channels) {
        let (count, channels) = (audio.samples.len(), audio.channels);
        return Some(format!("its {count} samples do not divide among {channels} channels"));
    }
    let is_sound = |sample: &f32| sample.abs() <= LARGEST_SAMPLE;
    // Without an early exit the usual case vectorises.
    if vectorised(
        #[inline(always)]
        || audio.samples.iter().fold(true, |all, sample| all & is_sound(sample)),
    ) {
        return None;
    }
    let index = audio.samples.iter().position(|sample| !is_sound(sample))?;
    let seconds = (index / audio.channels) as f64 / f64::from(audio.rate);
    Some(format!("the sample at {seconds:.3} s is {}, where full scale is 1", audio.samples[index]))
}

impl Signal for Source<'_> {
    fn rate(&self) -> u32 {
        match self {
            Self::File(file) => file.rate(),
            Self::Memory(audio, _) => audio.rate,
        }
    }

    fn channels(&self) -> usize {
        match self {
            Self::File(file) => file.channels(),
            Self::Memory(audio, _) => audio.channels,
        }
    }

    fn frames(&self) -> usize {
        match self {
            Self::File(file) => file.frames(),
            Self::Memory(audio, _) => audio.samples.len() / audio.channels,
        }
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> audio::Result<()> {
        match self {
            Self::File(file) => file.read_within(start, out),
            Self::Memory(audio, progress) => {
                progress.check()?;
                out.copy_from_slice(&audio.samples[start * audio.channels..][..out.len()]);
                Ok(())
            }
        }
    }
}
