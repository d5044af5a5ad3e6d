//! Uncompressed WAV files on disk.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::{Stream, holds_no_audio, open_file};
use crate::limits::{check_finite, check_format};
use crate::wav::Header;
use crate::{Damage, Error, Result, Speakers};

/// Small enough to stay in the processor's cache between reading and converting.
const BLOCK_FRAMES: usize = 8192;

pub(crate) struct PlainWav {
    file: PathBuf,
    input: File,
    header: Header,
    pub frames: usize,
    damage: Option<Damage>,
    bytes: Vec<u8>,
    /// The frame at which `input` stands.
    position: usize,
}

impl PlainWav {
    /// `None` means that the file is of another kind.
    pub fn open(file: &Path) -> Result<Option<Self>> {
        let unreadable = |cause| Error::reading(file, cause);
        let (mut input, file_bytes) = open_file(file)?;
        let Some(header) = Header::read(&mut BufReader::new(&input)).map_err(unreadable)? else {
            return Ok(None);
        };
        check_format(file, header.rate, header.channels)?;
        let (frames, damage) = header.extent(file_bytes);
        if frames == 0 {
            return Err(holds_no_audio(file));
        }
        input.seek(SeekFrom::Start(header.start)).map_err(unreadable)?;
        let bytes = vec![0; BLOCK_FRAMES * header.frame_bytes()];
        Ok(Some(Self { file: file.into(), input, header, frames, damage, bytes, position: 0 }))
    }

    pub fn read(&mut self, start: usize, out: &mut [f32]) -> Result<()> {
        let unreadable = |cause| Error::reading(&self.file, cause);
        let Header { rate, channels, encoding, .. } = self.header;
        // Until this read succeeds, nobody knows where the file stands.
        if std::mem::replace(&mut self.position, usize::MAX) != start {
            let offset = self.header.start + start as u64 * self.header.frame_bytes() as u64;
            self.input.seek(SeekFrom::Start(offset)).map_err(unreadable)?;
        }
        for block in out.chunks_mut(BLOCK_FRAMES * channels) {
            let bytes = &mut self.bytes[..block.len() * encoding.bytes()];
            self.input.read_exact(bytes).map_err(unreadable)?;
            self.header.decode(bytes, block);
        }
        self.position = start + out.len() / channels;
        if encoding.is_float() {
            check_finite(&self.file, out, start, rate, channels)
        } else {
            Ok(())
        }
    }
}

impl Stream for PlainWav {
    fn rate(&self) -> u32 {
        self.header.rate
    }

    fn channels(&self) -> usize {
        self.header.channels
    }

    fn speakers(&self) -> Option<Speakers> {
        self.header.speakers
    }

    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool> {
        let frames = self.frames.saturating_sub(self.position).min(BLOCK_FRAMES);
        let before = out.len();
        out.resize(before + frames * self.header.channels, 0.0);
        self.read(self.position, &mut out[before..])?;
        Ok(frames > 0)
    }

    fn damage(&self) -> Option<Damage> {
        self.damage.clone()
    }
}
