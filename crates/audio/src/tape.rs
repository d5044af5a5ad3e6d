//! The latest part of a compressed file, decoded.

use std::path::{Path, PathBuf};

use progress::Progress;

use crate::decode::Decoder;
use crate::{Error, Result};

/// 6.5 MiB, or 17 s of stereo at 48 kHz: what the search for the delay looks at in one go.
const KEPT_SAMPLES: usize = 1_700_000;

/// Reading before the part that it keeps makes it decode the file again.
pub(crate) struct Tape {
    file: PathBuf,
    channels: usize,
    progress: Progress,
    /// Absent at the end of the file.
    decoder: Option<Decoder>,
    /// A decoder that has failed cannot go on.
    has_failed: bool,
    /// Sample `n` of the file stands at `n` modulo [`KEPT_SAMPLES`].
    ring: Vec<f32>,
    /// How many samples have been decoded.
    end: usize,
    packet: Vec<f32>,
}

impl Tape {
    pub fn new(file: &Path, decoder: Decoder, progress: &Progress) -> Self {
        let channels = decoder.channels();
        // Growing would copy it all, several times over. What is not written takes no memory.
        let claimed = decoder.claimed_samples().map(|claimed| claimed.saturating_add(1 << 16));
        let ring = Vec::with_capacity(claimed.unwrap_or(usize::MAX).min(KEPT_SAMPLES));
        let (file, progress, decoder) = (file.into(), progress.clone(), Some(decoder));
        Self { file, channels, progress, decoder, has_failed: false, ring, end: 0, packet: vec![] }
    }

    /// The most frames that it keeps.
    pub fn room(&self) -> usize {
        KEPT_SAMPLES / self.channels
    }

    pub fn decoded_frames(&self) -> usize {
        self.end / self.channels
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.ring[..])
    }

    /// Decodes until it has passed `frames` frames. If the file ends first, it gives up its decoder.
    pub fn wind_to(&mut self, frames: usize) -> Result<Option<Decoder>> {
        if self.has_failed {
            self.rewind()?;
        }
        while self.end < frames.saturating_mul(self.channels)
            && let Some(decoder) = &mut self.decoder
        {
            self.packet.clear();
            if !decoder.append(&mut self.packet).inspect_err(|_| self.has_failed = true)? {
                return Ok(self.decoder.take());
            }
            let mut rest = &self.packet[..];
            while !rest.is_empty() {
                let at = self.end % KEPT_SAMPLES;
                let (now, later) = rest.split_at(rest.len().min(KEPT_SAMPLES - at));
                if self.end < KEPT_SAMPLES {
                    self.ring.extend_from_slice(now);
                } else {
                    self.ring[at..][..now.len()].copy_from_slice(now);
                }
                (self.end, rest) = (self.end + now.len(), later);
            }
        }
        Ok(None)
    }

    /// `out` lies within what the file is known to hold.
    pub fn read(&mut self, start: usize, mut out: &mut [f32]) -> Result<()> {
        let mut next = start * self.channels;
        if next + self.ring.len() < self.end {
            self.rewind()?;
        }
        while !out.is_empty() {
            self.wind_to(next / self.channels + 1)?;
            if !(self.end - self.ring.len()..self.end).contains(&next) {
                return Err(self.changed());
            }
            let at = next % KEPT_SAMPLES;
            let count = out.len().min(self.end - next).min(KEPT_SAMPLES - at);
            let (now, later) = out.split_at_mut(count);
            now.copy_from_slice(&self.ring[at..][..count]);
            (next, out) = (next + count, later);
        }
        Ok(())
    }

    fn rewind(&mut self) -> Result<()> {
        let decoder = Decoder::open(&self.file, &self.progress)?;
        if decoder.channels() != self.channels {
            return Err(self.changed());
        }
        self.ring.clear();
        (self.decoder, self.has_failed, self.end) = (Some(decoder), false, 0);
        Ok(())
    }

    fn changed(&self) -> Error {
        Error::malformed(&self.file, "it changed while it was being read")
    }
}
