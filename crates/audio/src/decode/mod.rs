//! From a file to samples. The content decides which decoder reads a file, never its name.

mod edit_list;
mod ending;
mod external;
mod he_aac;
mod native;
mod plain;

use std::fs::{self, File};
use std::io::Seek;
use std::path::{Path, PathBuf};

use progress::Progress;

use crate::limits::{check_finite, check_format};
use crate::{Damage, Error, Result};
pub(crate) use external::Decoding;
pub(crate) use plain::PlainWav;

const EXTENSIONS: &str = "aac ac3 aif aifc aiff alac amr ape au bwf caf eac3 flac m4a m4b mka mp2 \
    mp3 mp4 mpc oga ogg opus rf64 spx tta w64 wav wave webm wma wv";

/// Whether a file in a folder is worth decoding. Hidden files such as `._harp.wav` are not.
pub fn has_audio_extension(file: &Path) -> bool {
    let hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let known = |extension: &std::ffi::OsStr| {
        EXTENSIONS.split(' ').any(|known| extension.eq_ignore_ascii_case(known))
    };
    !hidden && file.extension().is_some_and(known)
}

/// One of the ways to decode a file from start to end.
pub(crate) trait Stream: Send {
    fn rate(&self) -> u32;
    fn channels(&self) -> usize;
    /// Appends the next frames to `out`, or returns `false` at the end.
    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool>;
    /// Known once the end is reached.
    fn damage(&self) -> Option<Damage>;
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
                    match Decoding::start(file, "which is AAC", progress) {
                        Err(Error::NeedsFfmpeg { .. }) => Box::new(native),
                        started => Box::new(started?),
                    }
                }
                Ok(native) => Box::new(native),
                Err(obstacle) => Box::new(Decoding::start(file, &obstacle, progress)?),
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
