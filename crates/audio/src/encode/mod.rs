//! Audio through a real encoder and back: one of ffmpeg's (`codec`), or the user's (`own`).

mod codec;
mod original;
mod own;
mod program;
mod template;

use std::fs;
use std::path::{Path, PathBuf};

use progress::Progress;
use tempfile::TempDir;

use crate::decode::{Decoder, PlainWav, is_known_container};
use crate::ffmpeg::Call;
use crate::{Audio, Damage, Error, Result};
pub use codec::{Codec, Ffmpeg};
pub use original::Original;
pub use own::{OwnEncoder, Program};

/// What a decoder gives beyond the original's length and this is not kept.
const SPARE_SECONDS: f64 = 120.0;

/// An encoder, with the bitrate to ask of it in kbit/s.
#[derive(Debug, Clone)]
pub enum Encoder {
    Ffmpeg(Ffmpeg, Codec, u32),
    Own(Program, Option<u32>),
}

/// What an encoder wrote, in temporary files.
pub struct Coded {
    coded: PathBuf,
    /// By the user's own decoder.
    decoded: Option<PathBuf>,
    _folder: TempDir,
}

/// What came back from an encoder.
#[derive(Debug, Clone, PartialEq)]
pub struct Encoded {
    /// As decoded: not aligned, and at another rate if the codec does not have the original's.
    pub audio: Audio,
    pub damage: Option<Damage>,
    /// The bitrate really reached in kbit/s. Unknown if the encoder wrote uncompressed audio.
    pub kbps: Option<f64>,
}

impl Encoder {
    /// The codec's.
    pub fn name(&self) -> &str {
        match self {
            Self::Ffmpeg(_, codec, _) => codec.name(),
            Self::Own(program, _) => &program.name,
        }
    }

    pub fn kbps(&self) -> Option<u32> {
        match *self {
            Self::Ffmpeg(_, _, kbps) => Some(kbps),
            Self::Own(_, kbps) => kbps,
        }
    }

    /// `progress` is only asked whether to stop.
    pub fn code(&self, original: &Original, progress: &Progress) -> Result<Coded> {
        let folder = original::temporary_folder()?;
        let (coded, decoded) = match self {
            Self::Ffmpeg(ffmpeg, codec, kbps) => {
                let coded = folder.path().join("coded").with_extension(codec.extension());
                ffmpeg.encode(original, (*codec, *kbps), &coded, progress)?;
                (coded, None)
            }
            Self::Own(program, kbps) => program.run(original, *kbps, folder.path(), progress)?,
        };
        Ok(Coded { coded, decoded, _folder: folder })
    }

    /// Encodes and decodes again, into memory. `progress` is only asked whether to stop.
    pub fn round_trip(&self, original: &Original, progress: &Progress) -> Result<Encoded> {
        let coded = self.code(original, progress)?;
        let decode = || {
            let mut decoder = match self {
                Self::Ffmpeg(..) => Decoder::through_ffmpeg(coded.sound(), progress)?,
                Self::Own(..) => Decoder::open(coded.sound(), progress)?,
            };
            let mut audio = Audio::new(decoder.rate(), decoder.channels(), Vec::new());
            while audio.seconds() < original.seconds() + SPARE_SECONDS
                && decoder.append(&mut audio.samples)?
            {}
            Ok((audio, decoder.damage()))
        };
        let (audio, damage) = decode().map_err(|fault| match (self, fault) {
            (Self::Ffmpeg(..), fault) | (_, fault @ Error::Cancelled(_)) => fault,
            (Self::Own(..), fault) => coded.unreadable(&fault),
        })?;
        let kbps = coded.kbps(audio.seconds(), progress)?;
        Ok(Encoded { audio, damage, kbps })
    }
}

impl Coded {
    /// The file to listen to.
    pub fn sound(&self) -> &Path {
        self.decoded.as_ref().unwrap_or(&self.coded)
    }

    /// Tells a fault in reading [`Self::sound`] without that temporary name.
    pub fn unreadable(&self, fault: &Error) -> Error {
        let fault = fault.to_string().replace(&*self.sound().to_string_lossy(), "what it wrote");
        let fault = fault.rsplit_once("; ").map_or(&*fault, |(cause, _cure)| cause);
        let cure = if self.decoded.is_some() {
            "its decoder must write WAV"
        } else {
            "if its format is its own, give it a decoder"
        };
        Error::OwnEncoder(format!("{fault}; {cure}"))
    }

    /// Without the container's overhead, where ffmpeg can tell the packets from that.
    fn kbps(&self, seconds: f64, progress: &Progress) -> Result<Option<f64>> {
        if PlainWav::open(&self.coded).is_ok_and(|wav| wav.is_some()) {
            return Ok(None);
        }
        // ffmpeg can take a format that it does not know for one that it does.
        if self.decoded.is_none() || is_known_container(&self.coded) {
            match packet_kbps(&self.coded, seconds, progress) {
                Ok(kbps) if kbps > 0.0 => return Ok(Some(kbps)),
                _ => progress.check()?,
            }
        }
        Ok(fs::metadata(&self.coded).ok().map(|file| 8.0 * file.len() as f64 / seconds / 1000.0))
    }
}

/// The packets' bits over the packets' time.
fn packet_kbps(coded: &Path, decoded_seconds: f64, progress: &Progress) -> Result<f64> {
    let call = Call::reading("", coded).options("-codec:a copy -f framecrc pipe:1");
    let (mut tick, mut ticks, mut bytes) = (0.0, 0.0, 0.0);
    let number = |text: &str| text.trim().parse().unwrap_or(0.0);
    // "#tb 0: 1/44100" gives the unit of time, and a packet is "stream, dts, pts, duration, size, …".
    for line in call.answer("measuring a bitrate".into(), progress)?.lines() {
        if let Some((above, below)) = line.strip_prefix("#tb 0:").and_then(|tb| tb.split_once('/'))
        {
            tick = number(above) / number(below);
        } else if let ["0", _, _, duration, size, ..] = line.split(',').collect::<Vec<_>>()[..] {
            ticks += number(duration);
            bytes += number(size);
        }
    }
    Ok(8.0 * bytes / decoded_seconds.max(ticks * tick) / 1000.0)
}
