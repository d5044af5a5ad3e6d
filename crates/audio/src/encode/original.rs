//! What an encoder is given.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::pcm::Encoding;
use crate::{Error, Result, Signal, wav};

const BLOCK_FRAMES: usize = 16_384;

/// Audio of any length as a temporary WAV file, in the smallest of 16-bit, 24-bit and 32-bit float
/// that is exact. It is a copy, so no encoder can harm a recording.
pub struct Original {
    folder: TempDir,
    pub(super) rate: u32,
    pub(super) channels: usize,
    frames: usize,
}

impl Original {
    pub fn write(mut signal: impl Signal) -> Result<Self> {
        let (rate, channels, frames) = (signal.rate(), signal.channels(), signal.frames());
        let original = Self { folder: temporary_folder()?, rate, channels, frames };
        let mut encoding = Encoding::I16;
        while let Some(wider) = original.write_as(encoding, &mut signal)? {
            encoding = wider;
        }
        Ok(original)
    }

    pub fn file(&self) -> PathBuf {
        self.folder.path().join("original.wav")
    }

    pub(super) fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate)
    }

    /// Stops at samples that need a wider encoding, and gives that.
    fn write_as(&self, encoding: Encoding, signal: &mut dyn Signal) -> Result<Option<Encoding>> {
        let unwritable = |cause| Error::Unwritable { file: self.file(), cause };
        let mut output = File::create(self.file()).map_err(unwritable)?;
        let mut bytes = wav::header(self.rate, self.channels, self.frames, encoding);
        let mut block = Vec::new();
        for start in (0..self.frames).step_by(BLOCK_FRAMES) {
            block.resize(BLOCK_FRAMES.min(self.frames - start) * self.channels, 0.0);
            signal.read_within(start, &mut block)?;
            let needed = Encoding::smallest_exact(&block);
            if needed.bytes() > encoding.bytes() {
                return Ok(Some(needed));
            }
            encoding.encode(&block, &mut bytes);
            output.write_all(&bytes).map_err(unwritable)?;
            bytes.clear();
        }
        // A chunk has an even length.
        bytes.resize(bytes.len() + self.frames * self.channels * encoding.bytes() % 2, 0);
        output.write_all(&bytes).map_err(unwritable)?;
        Ok(None)
    }
}

pub(super) fn temporary_folder() -> Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("earwitness-").tempdir();
    folder.map_err(|cause| Error::Unwritable { file: std::env::temp_dir(), cause })
}
