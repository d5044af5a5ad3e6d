//! Uncompressed WAV, RF64, BW64 and big-endian RIFX.
//!
//! symphonia reads neither RF64 nor WAV of unknown length, and scoring needs to read any part of a
//! file at the speed of the disk cache, so these are read here. Compressed WAV goes to symphonia.

use std::io::{self, Read};
use std::path::Path;

use crate::limits::{check_finite, check_format};
use crate::pcm::Encoding;
use crate::{Audio, Damage, Error, Result, Speakers};

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// What follows the format tag in an extensible header's GUID.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Header {
    pub rate: u32,
    pub channels: usize,
    pub encoding: Encoding,
    pub speakers: Option<Speakers>,
    is_big_endian: bool,
    /// Where the samples begin, in bytes.
    pub start: u64,
    /// How many bytes of samples it claims. A program that writes to a pipe cannot know.
    claimed: Option<u64>,
}

impl Header {
    /// Reads up to the first sample. `None` means that this is not plain uncompressed WAV.
    pub fn read(input: &mut impl Read) -> io::Result<Option<Self>> {
        let mut riff = Vec::new();
        input.take(12).read_to_end(&mut riff)?;
        let is_riff =
            [b"RIFF", b"RF64", b"BW64", b"RIFX"].iter().any(|magic| riff.starts_with(*magic));
        if !is_riff || riff.get(8..) != Some(b"WAVE") {
            return Ok(None);
        }
        let is_big_endian = riff.starts_with(b"RIFX");
        let number = |bytes: &[u8]| number(bytes, is_big_endian);
        let (mut format, mut long_size, mut start) = (None, None, 12);
        loop {
            let mut chunk = [0; 8];
            input.read_exact(&mut chunk)?;
            let size = number(&chunk[4..]);
            start += 8;
            if chunk.starts_with(b"data") {
                // An empty data chunk is truly empty only if the file's own size was filled in.
                let unfinished =
                    size == 0 && !(start + 1..0x7FFF_0000).contains(&number(&riff[4..8]));
                let unknown = unfinished || matches!(size, 0x7FFF_0000..=0x8000_0000 | 0xFFFF_FFFF);
                let claimed = if unknown { long_size.filter(|&size| size > 0) } else { Some(size) };
                return Ok(format.map(|header| Self { start, claimed, ..header }));
            }
            let padded = size + size % 2;
            let mut body = [0; 40];
            let kept = padded.min(body.len() as u64);
            input.read_exact(&mut body[..kept as usize])?;
            io::copy(&mut input.take(padded - kept), &mut io::sink())?;
            start += padded;
            match &chunk[..4] {
                b"fmt " => format = sample_format(&body, is_big_endian),
                b"ds64" => long_size = Some(number(&body[8..16])),
                _ => {}
            }
        }
    }

    pub fn frame_bytes(&self) -> usize {
        self.channels * self.encoding.bytes()
    }

    pub fn decode(&self, bytes: &[u8], out: &mut [f32]) {
        if self.is_big_endian {
            let samples = bytes.chunks_exact(self.encoding.bytes()).take(out.len());
            let swapped: Vec<u8> = samples.flat_map(|it| it.iter().rev().copied()).collect();
            self.encoding.decode(&swapped, out);
        } else {
            self.encoding.decode(bytes, out);
        }
    }

    /// How many frames a file of `file_bytes` really holds, and whether it claims more.
    pub fn extent(&self, file_bytes: u64) -> (usize, Option<Damage>) {
        let frames_in = |bytes: u64| bytes / self.frame_bytes() as u64;
        let present = frames_in(file_bytes.saturating_sub(self.start));
        let claimed = self.claimed.map_or(present, frames_in);
        (present.min(claimed) as usize, Damage::cut_off(present, claimed, self.rate))
    }
}

fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number, &byte| number << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

/// The header as far as the format chunk tells it.
fn sample_format(fmt: &[u8; 40], is_big_endian: bool) -> Option<Header> {
    let number = |bytes: &[u8]| number(bytes, is_big_endian);
    let field = |at: usize| number(&fmt[at..at + 2]) as u16;
    // Writers of RIFX disagree on which half of the GUID's first field holds the tag.
    let (tag, mask) = match field(0) {
        EXTENSIBLE => (field(24) | field(26), number(&fmt[20..24]) as u32),
        tag => (tag, 0),
    };
    let (channels, frame_bytes, bits) = (field(2), field(12), field(14));
    // Fewer bits than the container has stand at its top, so only the container counts.
    let sample_bytes = frame_bytes.checked_div(channels)?;
    if sample_bytes * channels != frame_bytes || sample_bytes < bits.div_ceil(8) {
        return None;
    }
    let encoding = match (tag, sample_bytes) {
        (PCM, 1) => Encoding::U8,
        (PCM, 2) => Encoding::I16,
        (PCM, 3) => Encoding::I24,
        (PCM, 4) => Encoding::I32,
        (FLOAT, 4) => Encoding::F32,
        (FLOAT, 8) => Encoding::F64,
        _ => return None,
    };
    let (rate, channels) = (number(&fmt[4..8]) as u32, usize::from(channels));
    let speakers = Speakers::unusual(mask, channels);
    Some(Header { rate, channels, encoding, speakers, is_big_endian, start: 0, claimed: None })
}

/// What comes before the samples. Past 4 GiB the sizes are written as unknown.
pub(crate) fn header(rate: u32, channels: usize, frames: usize, encoding: Encoding) -> Vec<u8> {
    let tag = if encoding.is_float() { FLOAT } else { PCM };
    let extensible = channels > 2;
    let bits = 8 * encoding.bytes() as u16;
    let frame_bytes = (channels * encoding.bytes()) as u16;

    let mut fmt = Vec::new();
    fmt.extend(if extensible { EXTENSIBLE } else { tag }.to_le_bytes());
    fmt.extend((channels as u16).to_le_bytes());
    fmt.extend(rate.to_le_bytes());
    fmt.extend((rate * u32::from(frame_bytes)).to_le_bytes());
    fmt.extend(frame_bytes.to_le_bytes());
    fmt.extend(bits.to_le_bytes());
    if extensible {
        fmt.extend(22_u16.to_le_bytes());
        fmt.extend(bits.to_le_bytes());
        fmt.extend(Speakers::usual_mask(channels).to_le_bytes());
        fmt.extend(tag.to_le_bytes());
        fmt.extend(GUID_TAIL);
    } else if encoding.is_float() {
        fmt.extend(0_u16.to_le_bytes());
    }

    let size = |bytes: usize| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
    let data_bytes = frames * channels * encoding.bytes();
    let file_bytes = 28 + fmt.len() + data_bytes.next_multiple_of(2);
    let parts: [&[u8]; 7] = [
        b"RIFF",
        &size(file_bytes - 8),
        b"WAVEfmt ",
        &size(fmt.len()),
        &fmt,
        b"data",
        &size(data_bytes),
    ];
    parts.concat()
}

impl Audio {
    /// A WAV file in the smallest of 16-bit, 24-bit and 32-bit float that is exact.
    /// Equal audio gives equal bytes.
    pub fn to_wav(&self) -> Vec<u8> {
        let encoding = Encoding::smallest_exact(&self.samples);
        let mut wav = header(self.rate, self.channels, self.frames(), encoding);
        wav.reserve_exact(self.samples.len() * encoding.bytes() + 1);
        encoding.encode(&self.samples, &mut wav);
        wav.resize(wav.len().next_multiple_of(2), 0);
        wav
    }

    /// Reads back what [`Self::to_wav`] wrote, or any other whole uncompressed WAV file.
    /// `file` only names the bytes in errors.
    pub fn from_wav(bytes: &[u8], file: &Path) -> Result<Self> {
        let header = Header::read(&mut &*bytes)
            .map_err(|cause| Error::reading(file, cause))?
            .ok_or_else(|| Error::unsupported(file, "it is not uncompressed WAV"))?;
        check_format(file, header.rate, header.channels)?;
        let (frames, None) = header.extent(bytes.len() as u64) else {
            return Err(Error::malformed(file, "it is cut off"));
        };
        let mut samples = vec![0.0; frames * header.channels];
        header.decode(&bytes[header.start as usize..], &mut samples);
        check_finite(file, &samples, 0, header.rate, header.channels)?;
        Ok(Self::new(header.rate, header.channels, samples))
    }
}
