//! From a file to samples. The content decides which decoder reads a file, never its name.

mod edit_list;
mod ending;
mod he_aac;
mod native;
mod plain;

use std::fmt;
use std::fs::{self, File};
use std::io::Seek;
use std::path::{Path, PathBuf};
use std::time::Duration;

use progress::Progress;

use crate::{Audio, Error, MAX_CHANNELS, RATES, Result, ffmpeg, vectorised};
pub(crate) use plain::PlainWav;

const EXTENSIONS: &str = "aac ac3 aif aifc aiff alac amr ape au bwf caf eac3 flac m4a m4b mka mp2 \
    mp3 mp4 mpc oga ogg opus rf64 spx tta w64 wav wave webm wma wv";
/// 120 dB over full scale. No sound is meant by more, and its square would soon overflow.
const LARGEST_SAMPLE: f32 = 1e6;

/// A whole file in memory.
#[derive(Debug, Clone, PartialEq)]
pub struct Decoded {
    pub audio: Audio,
    /// What the user should be told about the file.
    pub damage: Option<Damage>,
}

/// A fault in a file that still leaves audio to decode. Its text reads on from the file's name.
#[derive(Debug, Clone, PartialEq)]
pub enum Damage {
    CutOff {
        seconds: f64,
        claimed_seconds: f64,
    },
    /// Cut off, by how much nobody knows.
    NoEnding,
    BadPackets {
        count: usize,
    },
    ReportedByFfmpeg {
        complaint: String,
    },
}

impl Damage {
    pub(crate) fn cut_off(frames: u64, claimed: u64, rate: u32) -> Option<Self> {
        let seconds = |frames| frames as f64 / f64::from(rate);
        (frames < claimed)
            .then(|| Self::CutOff { seconds: seconds(frames), claimed_seconds: seconds(claimed) })
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::CutOff { seconds, claimed_seconds } => write!(
                f,
                "is cut off or has lost a part: it holds {seconds:.2} s of the \
                 {claimed_seconds:.2} s that its header claims"
            ),
            Self::NoEnding => write!(f, "is cut off: its stream has no ending"),
            Self::BadPackets { count } => {
                write!(f, "is damaged: {count} of its packets could not be decoded and are silent")
            }
            Self::ReportedByFfmpeg { complaint } => {
                write!(f, "may be cut off or damaged, as ffmpeg reports ({complaint})")
            }
        }?;
        write!(f, "; copy or download it again")
    }
}

/// Whether a file in a folder is worth decoding. Hidden files such as `._harp.wav` are not.
pub fn has_audio_extension(file: &Path) -> bool {
    let hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let known = |extension: &std::ffi::OsStr| {
        EXTENSIONS.split(' ').any(|known| extension.eq_ignore_ascii_case(known))
    };
    !hidden && file.extension().is_some_and(known)
}

/// Decodes a whole file. One that lasts more than `longest` is refused as soon as that is known.
/// `progress` is only asked whether to stop.
pub fn decode(file: &Path, longest: Option<Duration>, progress: &Progress) -> Result<Decoded> {
    Decoder::open(file, progress)?.read_to_end(longest)
}

/// One of the ways to decode a file from start to end.
pub(crate) trait Stream: Send {
    fn rate(&self) -> u32;
    fn channels(&self) -> usize;
    /// Appends the next frames to `out`, or returns `false` at the end.
    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool>;
    /// Known once the end is reached.
    fn damage(&self) -> Option<Damage>;
    /// The length, where it is certain before decoding.
    fn known_frames(&self) -> Option<usize> {
        None
    }
    /// The length that the header gives, which may be false.
    fn claimed_frames(&self) -> Option<usize> {
        None
    }
}

/// A [`Stream`] with the checks that every file gets.
pub(crate) struct Decoder {
    file: PathBuf,
    stream: Box<dyn Stream>,
    progress: Progress,
    /// How many frames it has given.
    pub position: usize,
}

impl Decoder {
    pub fn open(file: &Path, progress: &Progress) -> Result<Self> {
        let stream: Box<dyn Stream> = match PlainWav::open(file)? {
            Some(wav) => Box::new(wav),
            None => match native::Native::open(file)? {
                Ok(native) if native.may_lack_upper_band() => {
                    match ffmpeg::Decoding::start(file, "which is AAC", progress) {
                        Err(Error::NeedsFfmpeg { .. }) => Box::new(native),
                        started => Box::new(started?),
                    }
                }
                Ok(native) => Box::new(native),
                Err(obstacle) => Box::new(ffmpeg::Decoding::start(file, &obstacle, progress)?),
            },
        };
        Self::new(file, stream, progress)
    }

    pub fn new(file: &Path, stream: Box<dyn Stream>, progress: &Progress) -> Result<Self> {
        check_format(file, stream.rate(), stream.channels())?;
        Ok(Self { file: file.into(), stream, progress: progress.clone(), position: 0 })
    }

    pub fn rate(&self) -> u32 {
        self.stream.rate()
    }

    pub fn channels(&self) -> usize {
        self.stream.channels()
    }

    pub fn claimed_samples(&self) -> Option<usize> {
        self.stream.claimed_frames().map(|frames| frames.saturating_mul(self.channels()))
    }

    pub fn damage(&self) -> Option<Damage> {
        let has_no_ending = ending::is_missing(&self.file).unwrap_or(false);
        has_no_ending.then_some(Damage::NoEnding).or_else(|| self.stream.damage())
    }

    /// Appends the next frames to `out`, or returns `false` at the end.
    pub fn append(&mut self, out: &mut Vec<f32>) -> Result<bool> {
        self.progress.check()?;
        let before = out.len();
        let more = self.stream.append(out)?;
        check_finite(&self.file, &out[before..], self.position, self.rate(), self.channels())?;
        self.position += (out.len() - before) / self.channels();
        if !more && self.position == 0 {
            return Err(holds_no_audio(&self.file));
        }
        Ok(more)
    }

    pub fn read_to_end(mut self, longest: Option<Duration>) -> Result<Decoded> {
        let seconds = longest.map_or(f64::INFINITY, |longest| longest.as_secs_f64());
        let most_frames = (seconds * f64::from(self.rate())) as usize;
        let known_frames = self.stream.known_frames().unwrap_or(0);
        let mut samples = Vec::new();
        while self.position.max(known_frames) <= most_frames {
            if !self.append(&mut samples)? {
                let audio = Audio::new(self.rate(), self.channels(), samples);
                return Ok(Decoded { audio, damage: self.damage() });
            }
        }
        let limit = if seconds >= 120.0 {
            format!("{} minutes", seconds / 60.0)
        } else {
            format!("{seconds} s")
        };
        Err(Error::over_limit(&self.file, format!("it lasts more than {limit}; cut it shorter")))
    }
}

/// Opens a file, refusing at once what cannot be audio.
fn open_file(file: &Path) -> Result<(File, u64)> {
    let unreadable = |cause| Error::reading(file, cause);
    // Asked before opening, because opening a named pipe can wait for ever.
    let metadata = fs::metadata(file).map_err(unreadable)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
        return Err(Error::unsupported(file, format!("it is {kind}")));
    }
    let mut opened = File::open(file).map_err(unreadable)?;
    let mut magic = [0; 8];
    match std::io::Read::read(&mut opened, &mut magic).map_err(unreadable)? {
        0 => return Err(Error::malformed(file, "it is empty")),
        _ if magic.starts_with(b"\0\x05\x16\x07") || &magic == b"\0\0\0\x01Bud1" => {
            return Err(Error::unsupported(file, "it holds macOS's notes on other files"));
        }
        _ => opened.rewind().map_err(unreadable)?,
    }
    Ok((opened, metadata.len()))
}

fn holds_no_audio(file: &Path) -> Error {
    Error::malformed(file, "it has a header but no samples")
}

pub(crate) fn check_format(file: &Path, rate: u32, channels: usize) -> Result<()> {
    let reason = if channels > MAX_CHANNELS {
        format!("it has {channels} channels, and the most is {MAX_CHANNELS}; mix it down")
    } else if !RATES.contains(&rate) {
        let (lowest, highest) = (RATES.start() / 1000, RATES.end() / 1000);
        format!("its sample rate of {rate} Hz is outside {lowest} to {highest} kHz; resample it")
    } else {
        return Ok(());
    };
    Err(Error::over_limit(file, reason))
}

/// `samples` begin at frame `start` of the file.
pub(crate) fn check_finite(
    file: &Path,
    samples: &[f32],
    start: usize,
    rate: u32,
    channels: usize,
) -> Result<()> {
    let is_sound = |sample: &f32| sample.abs() <= LARGEST_SAMPLE;
    // Without an early exit the usual case vectorises.
    if vectorised(
        #[inline(always)]
        || samples.iter().fold(true, |all, sample| all & is_sound(sample)),
    ) {
        return Ok(());
    }
    let index = samples.iter().take_while(|sample| is_sound(sample)).count();
    let seconds = (start + index / channels) as f64 / f64::from(rate);
    let what = match samples[index] {
        sample if sample.is_nan() => "not a number (NaN)".into(),
        sample => format!("{sample:e}, where full scale is 1"),
    };
    Err(Error::malformed(file, format!("the sample at {seconds:.3} s is {what}")))
}
