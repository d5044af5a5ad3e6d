//! A file without its tags, as symphonia reads it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

pub(super) struct Part {
    input: File,
    bytes: Range<u64>,
    /// In the file.
    position: u64,
}

impl Part {
    pub fn new(mut input: File, bytes: Range<u64>) -> io::Result<Self> {
        let position = input.seek(SeekFrom::Start(bytes.start))?;
        Ok(Self { input, bytes, position })
    }
}

impl Read for Part {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = (&self.input).take(self.bytes.end.saturating_sub(self.position)).read(out)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Part {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => self.bytes.start.checked_add(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.bytes.end.checked_add_signed(offset),
        };
        let position = position.filter(|&position| position >= self.bytes.start);
        self.position =
            self.input.seek(SeekFrom::Start(position.ok_or(io::ErrorKind::InvalidInput)?))?;
        Ok(self.position - self.bytes.start)
    }
}

impl MediaSource for Part {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.bytes.end - self.bytes.start)
    }
}
