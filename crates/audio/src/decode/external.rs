//! Decoding through ffmpeg, which writes 32-bit float WAV to a pipe.

use std::path::{Path, PathBuf};

use progress::Progress;

use super::Stream;
use crate::ffmpeg::{Call, Ending, Process};
use crate::wav::Header;
use crate::{Damage, Error, Result};

const LONGEST_HEADER: usize = 4096;

pub(crate) struct Decoding {
    file: PathBuf,
    process: Process,
    header: Header,
    /// Received and not yet converted.
    bytes: Vec<u8>,
    damage: Option<Damage>,
}

impl Decoding {
    /// `obstacle` says why the file needs ffmpeg, as in "which is HE-AAC".
    pub fn start(file: &Path, obstacle: &str, progress: &Progress) -> Result<Self> {
        let task = format!("decoding {}", file.display());
        let call = Call::reading(file).options("-codec:a pcm_f32le -f wav pipe:1");
        let mut process = call.start(task, progress).map_err(|error| match error {
            Error::NeedsFfmpeg { task } => {
                Error::NeedsFfmpeg { task: format!("{task}, {obstacle},") }
            }
            other => other,
        })?;
        let mut bytes = Vec::new();
        while bytes.len() < LONGEST_HEADER {
            let Some(block) = process.next_block()? else {
                if let Ending::Refused { reason } = process.finish()? {
                    return Err(refusal(file, &reason));
                }
                break;
            };
            bytes.extend(block);
            if let Ok(Some(header)) = Header::read(&mut &*bytes) {
                bytes.drain(..header.start as usize);
                return Ok(Self { file: file.into(), process, header, bytes, damage: None });
            }
        }
        Err(process.failure("gave no audio".into()))
    }
}

fn refusal(file: &Path, reason: &str) -> Error {
    if reason.contains("matches no streams") {
        Error::unsupported(file, "it has no audio track")
    } else if reason.contains("whitelist") {
        Error::unsupported(file, "it is not in an audio format")
    } else if reason.contains("moov atom not found") {
        Error::malformed(file, "its index is missing, as in a download that was cut off")
    } else {
        Error::unsupported(file, format!("it is not audio, or is badly damaged (ffmpeg: {reason})"))
    }
}

impl Stream for Decoding {
    fn rate(&self) -> u32 {
        self.header.rate
    }

    fn channels(&self) -> usize {
        self.header.channels
    }

    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool> {
        while self.bytes.len() < self.header.frame_bytes() {
            if let Some(block) = self.process.next_block()? {
                self.bytes.extend(block);
                continue;
            }
            return match self.process.finish()? {
                Ending::Done { complaints } => {
                    self.damage =
                        complaints.map(|complaint| Damage::ReportedByFfmpeg { complaint });
                    Ok(false)
                }
                Ending::Refused { reason } => {
                    Err(Error::malformed(&self.file, format!("ffmpeg stopped part-way ({reason})")))
                }
            };
        }
        let (before, frames) = (out.len(), self.bytes.len() / self.header.frame_bytes());
        out.resize(before + frames * self.header.channels, 0.0);
        self.header.encoding.decode(&self.bytes, &mut out[before..]);
        self.bytes.drain(..frames * self.header.frame_bytes());
        Ok(true)
    }

    fn damage(&self) -> Option<Damage> {
        self.damage.clone()
    }
}
