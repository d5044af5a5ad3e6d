//! What a file is, by its first bytes.
//!
//! symphonia's own probe searches a megabyte for anything that it knows, and so finds FLAC inside
//! Matroska, MP3 inside MPEG streams, and the header of the WAV file that WavPack was made from.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::frame::Frame;

pub(super) const ASF_MAGIC: &[u8] = b"\x30\x26\xB2\x75\x8E\x66\xCF\x11";
pub(super) const OGG_MAGIC: &[u8] = b"OggS\0";
/// Taggers leave up to this many zeros after a tag, beyond its stated size.
const LONGEST_PADDING: u64 = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    Wav,
    Aiff,
    Flac,
    Mp4,
    Ogg,
    OggOpus,
    /// Bare frames of MP3, or of layer I or II.
    Mpeg,
    /// Bare frames of AAC.
    Adts,
    Asf,
    Other,
}

impl Container {
    /// The container, and where it lies in the file once tags at either end are left out.
    pub fn of(input: &mut File) -> io::Result<(Self, Range<u64>)> {
        let size = input.metadata()?.len();
        let start = after_tags(input, 0)?;
        let head = bytes_at(input, start, 64)?;
        let has = |at: usize, magic: &[u8]| head.get(at..).is_some_and(|it| it.starts_with(magic));
        let container = match Frame::parse(&head) {
            _ if has(0, b"RIFF") && has(8, b"WAVE") => Self::Wav,
            _ if has(0, b"FORM") && has(8, b"AIF") => Self::Aiff,
            _ if has(0, b"fLaC") => Self::Flac,
            _ if has(4, b"ftyp") => Self::Mp4,
            _ if has(0, OGG_MAGIC) && has(28, b"OpusHead") => Self::OggOpus,
            _ if has(0, OGG_MAGIC) => Self::Ogg,
            _ if has(0, ASF_MAGIC) => Self::Asf,
            Some(frame) => Self::holding(frame),
            None => Self::Other,
        };
        let is_bare = matches!(container, Self::Flac | Self::Mpeg | Self::Adts | Self::Other);
        let end = if is_bare { before_tags(input, size)? } else { size };
        Ok((container, start.min(end)..end))
    }

    pub fn holding(frame: Frame) -> Self {
        if frame.is_adts() { Self::Adts } else { Self::Mpeg }
    }
}

/// Steps over ID3v2 tags.
pub(super) fn after_tags(input: &mut File, mut at: u64) -> io::Result<u64> {
    while let [b'I', b'D', b'3', _, _, flags, ref size @ ..] = bytes_at(input, at, 10)?[..] {
        let size = size.iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7F));
        at += size + if flags & 0x10 == 0 { 10 } else { 20 };
        let next = bytes_at(input, at, LONGEST_PADDING)?;
        // An MP4 file begins with zeros of its own.
        if next.get(4..8) != Some(b"ftyp") {
            at += next.iter().take_while(|&&byte| byte == 0).count() as u64;
        }
    }
    Ok(at)
}

/// Steps back over ID3v1, Lyrics3 and APE tags.
fn before_tags(input: &mut File, mut end: u64) -> io::Result<u64> {
    while let Some(from) = end.checked_sub(128) {
        let tail = bytes_at(input, from, 128)?;
        let Ok(tail) = <[u8; 128]>::try_from(tail) else { break };
        let size = match tail[96..] {
            [b'A', b'P', b'E', b'T', b'A', b'G', b'E', b'X', _, _, _, _, a, b, c, d, ..] => {
                let has_header = tail[119] & 0x80 != 0;
                u64::from(u32::from_le_bytes([a, b, c, d])) + if has_header { 32 } else { 0 }
            }
            _ if tail.ends_with(b"LYRICS200") => {
                String::from_utf8_lossy(&tail[113..119]).parse().map_or(0, |size: u64| size + 15)
            }
            _ if tail.starts_with(b"TAG") => 128,
            _ => 0,
        };
        if size == 0 || size > end {
            break;
        }
        end -= size;
    }
    Ok(end)
}

/// Up to `count` bytes.
pub(super) fn bytes_at(input: &mut File, at: u64, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count as usize);
    input.seek(SeekFrom::Start(at))?;
    input.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}
