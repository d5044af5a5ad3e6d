//! The part of an MP4 track that is meant to be heard (ISO/IEC 14496-12, 8.6.6).
//!
//! symphonia decodes the whole track, the encoder's priming included.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

/// The frames to keep, if the file is MP4 and the track has one plain edit.
pub fn audible(file: &Path, track_id: u32, rate: u32) -> Option<Range<u64>> {
    let mut mp4 = Boxes(File::open(file).ok()?);
    let whole = 0..mp4.0.metadata().ok()?.len();
    let movie = mp4.find(&whole, &[b"moov"])?;
    let movie_scale = mp4.after_dates(&movie, &[b"mvhd"])?;
    let mut rest = movie;
    let track = loop {
        let track = mp4.find(&rest, &[b"trak"])?;
        if mp4.after_dates(&track, &[b"tkhd"])? == u64::from(track_id) {
            break track;
        }
        rest.start = track.end;
    };
    let media_scale = mp4.after_dates(&track, &[b"mdia", b"mdhd"])?;

    let list = mp4.find(&track, &[b"edts", b"elst"])?.start;
    let width = mp4.time_width(list)?;
    if mp4.number(list + 4, 4)? != 1 {
        return None;
    }
    let (duration, start) = (mp4.number(list + 8, width)?, mp4.number(list + 8 + width, width)?);
    let is_pause = start >> (8 * width - 1) == 1;
    let frames = |time: u64, scale| time.checked_mul(u64::from(rate))?.checked_div(scale);
    let start = frames(start, media_scale).filter(|_| !is_pause)?;
    // A fragmented file does not know its duration, and says 0.
    let length = if duration == 0 { u64::MAX } else { frames(duration, movie_scale)? };
    Some(start..start.saturating_add(length))
}

struct Boxes(File);

impl Boxes {
    /// The contents of the first box along `path`, each name lying inside the one before.
    fn find(&mut self, within: &Range<u64>, path: &[&[u8; 4]]) -> Option<Range<u64>> {
        let Some((name, deeper)) = path.split_first() else { return Some(within.clone()) };
        let mut at = within.start;
        while at < within.end {
            let (header, size) = match self.number(at, 4)? {
                0 => (8, within.end - at),
                1 => (16, self.number(at + 8, 8)?),
                size => (8, size),
            };
            let end = at.checked_add(size).filter(|_| size >= header)?;
            if self.number(at + 4, 4)? == u64::from(u32::from_be_bytes(**name)) {
                return self.find(&(at + header..end), deeper);
            }
            at = end;
        }
        None
    }

    /// The field after a header box's two dates: a time scale or a track's id.
    fn after_dates(&mut self, within: &Range<u64>, path: &[&[u8; 4]]) -> Option<u64> {
        let at = self.find(within, path)?.start;
        let width = self.time_width(at)?;
        self.number(at + 4 + 2 * width, 4)
    }

    /// Version 1 of a box has 64-bit times.
    fn time_width(&mut self, contents: u64) -> Option<u64> {
        Some(if self.number(contents, 1)? == 1 { 8 } else { 4 })
    }

    fn number(&mut self, at: u64, width: u64) -> Option<u64> {
        let mut bytes = [0; 8];
        self.0.seek(SeekFrom::Start(at)).ok()?;
        self.0.read_exact(&mut bytes[8 - width as usize..]).ok()?;
        Some(u64::from_be_bytes(bytes))
    }
}
