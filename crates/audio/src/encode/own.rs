//! The user's own encoder.

use std::fs;
use std::path::{Path, PathBuf};

use progress::Progress;
use serde::Deserialize;

use super::original::Original;
use super::program::{self, Limits};
use super::template::Template;
use crate::{Error, Result, ffmpeg};

/// Room for a decoder that writes float at a higher rate, and for a talkative one.
const MOST_GROWTH: u64 = 32;
const SPARE_BYTES: u64 = 64 << 20;

/// An encoder as the user describes it. It is never read from a study.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct OwnEncoder {
    /// The codec's name in the study.
    pub name: String,
    /// With `{input}`, `{output}` and perhaps `{bitrate}`.
    pub command: String,
    /// Of the file that it writes.
    pub suffix: String,
    /// A command that turns that file into WAV.
    pub decoder: Option<String>,
    /// The seconds for which either may neither print nor write.
    pub timeout: Option<f64>,
}

/// An [`OwnEncoder`] that was found sound.
#[derive(Debug, Clone)]
pub struct Program {
    pub(super) name: String,
    encoder: Template,
    decoder: Option<Template>,
    suffix: String,
    timeout: Option<f64>,
}

impl OwnEncoder {
    pub fn check(&self, has_bitrates: bool) -> Result<Program> {
        let wrong = |what: &str, fault: &str| Error::OwnEncoder(format!("{what} {fault}"));
        let parse = |what, text: &str| match Template::parse(text) {
            Ok(template) if template.takes_bitrate() && !has_bitrates => {
                Err(wrong(what, "has {bitrate}, so give the bitrates to put there"))
            }
            parsed => parsed.map_err(|fault| wrong(what, &fault)),
        };
        let (name, suffix) = (self.name.trim(), self.suffix.trim().trim_start_matches('.'));
        let is_plain = |letter: char| letter.is_alphanumeric() || "._-+".contains(letter);
        if name.is_empty() {
            return Err(wrong("the encoder", "needs a name"));
        }
        if suffix.is_empty() || !suffix.chars().all(is_plain) {
            return Err(wrong("the suffix", "must be the end of a file's name, such as mp3"));
        }
        if self.timeout.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0) {
            return Err(wrong("the timeout", "must be more than 0 seconds"));
        }
        Ok(Program {
            name: name.into(),
            encoder: parse("the command", &self.command)?,
            decoder: self.decoder.as_deref().map(|text| parse("the decoder", text)).transpose()?,
            suffix: suffix.into(),
            timeout: self.timeout,
        })
    }
}

impl Program {
    pub fn command(&self) -> &str {
        &self.encoder.text
    }

    pub fn decoder(&self) -> Option<&str> {
        self.decoder.as_ref().map(|decoder| decoder.text.as_str())
    }

    /// Gives the coded file, and the decoded one if there is a decoder.
    pub(super) fn run(
        &self,
        original: &Original,
        kbps: Option<u32>,
        folder: &Path,
        progress: &Progress,
    ) -> Result<(PathBuf, Option<PathBuf>)> {
        // Under a name of its own, since some programs delete their input or write beside it.
        let input = folder.join("input.wav");
        let size = fs::hard_link(original.file(), &input)
            .or_else(|_| fs::copy(original.file(), &input).map(drop))
            .and_then(|()| fs::metadata(&input))
            .map_err(|cause| Error::Unwritable { file: input.clone(), cause })?;
        let limits = Limits {
            patience: self.timeout.unwrap_or(ffmpeg::patience() + original.seconds()),
            bytes: MOST_GROWTH * size.len() + SPARE_BYTES,
        };
        let run = |template: &Template, input: &Path, output: PathBuf| {
            let command = template.command(input, &output, kbps);
            match program::run(command, &output, limits, progress)? {
                Ok(()) => Ok(output),
                Err(fault) => Err(Error::OwnEncoder(format!("{} {fault}", template.program()))),
            }
        };
        let coded = run(&self.encoder, &input, folder.join(format!("coded.{}", self.suffix)))?;
        let decode = |decoder| run(decoder, &coded, folder.join("decoded.wav"));
        let decoded = self.decoder.as_ref().map(decode).transpose()?;
        Ok((coded, decoded))
    }
}
