//! From a file to samples. The content decides which decoder reads a file, never its name.
//!
//! Uncompressed WAV is `plain`. For any other file `route` learns the `container`, has lost frames
//! replaced (`mend`), and chooses between symphonia (`native`) and ffmpeg (`external`).

mod container;
mod edit_list;
mod ending;
mod external;
mod flac;
mod frame;
mod he_aac;
mod mend;
mod native;
mod ogg;
mod part;
mod plain;
mod route;

use std::fs::{self, File};
use std::io::Seek;
use std::path::{Path, PathBuf};

use progress::Progress;

use crate::limits::{check_finite, check_format};
use crate::{Damage, Error, Result, Speakers};
use container::Container;
use external::Decoding;
pub(crate) use plain::PlainWav;
use route::Route;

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
    fn speakers(&self) -> Option<Speakers>;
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
            None => Box::new(Route::open(file, progress)?),
        };
        Self::new(file, stream, progress)
    }

    /// For a file that ffmpeg wrote, so that an item's samples stay the same from release to release.
    pub fn through_ffmpeg(file: &Path, progress: &Progress) -> Result<Self> {
        let decoding = Decoding::start_as(file, file, container_of(file)?, None, progress)?;
        Self::new(file, Box::new(decoding), progress)
    }

    fn new(file: &Path, stream: Box<dyn Stream>, progress: &Progress) -> Result<Self> {
        check_format(file, stream.rate(), stream.channels())?;
        Ok(Self { file: file.into(), stream, progress: progress.clone(), position: 0 })
    }

    pub fn rate(&self) -> u32 {
        self.stream.rate()
    }

    pub fn channels(&self) -> usize {
        self.stream.channels()
    }

    pub fn speakers(&self) -> Option<Speakers> {
        self.stream.speakers()
    }

    pub fn claimed_samples(&self) -> Option<usize> {
        self.stream.claimed_frames().map(|frames| frames.saturating_mul(self.channels()))
    }

    pub fn damage(&self) -> Option<Damage> {
        let has_no_ending = ending::is_missing(&self.file).unwrap_or(false);
        match self.stream.damage() {
            Some(Damage::Lost { parts, is_cut_off }) => {
                Some(Damage::Lost { parts, is_cut_off: is_cut_off || has_no_ending })
            }
            other => has_no_ending.then_some(Damage::NoEnding).or(other),
        }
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

pub(crate) fn is_known_container(file: &Path) -> bool {
    container_of(file).is_ok_and(|container| container != Container::Other)
}

fn container_of(file: &Path) -> Result<Container> {
    let found = Container::of(&mut open_file(file)?.0);
    Ok(found.map_err(|cause| Error::reading(file, cause))?.0)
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
