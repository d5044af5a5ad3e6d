//! The codecs that ffmpeg encodes for us.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use progress::Progress;
use serde::{Deserialize, Serialize};

use super::original::Original;
use crate::ffmpeg::{Call, Ending};
use crate::{Error, Result, Speakers};

const MP3_RATES: &[u32] = &[8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const AAC_RATES: &[u32] = &[
    8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000,
];
const OPUS_RATES: &[u32] = &[8_000, 12_000, 16_000, 24_000, 48_000];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Codec {
    Mp3,
    Aac,
    Vorbis,
    Wma,
    Opus,
}

impl Codec {
    pub const ALL: [Self; 5] = [Self::Mp3, Self::Aac, Self::Vorbis, Self::Wma, Self::Opus];

    /// As the command line and tables spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mp3 => "mp3",
            Self::Aac => "aac",
            Self::Vorbis => "vorbis",
            Self::Wma => "wma",
            Self::Opus => "opus",
        }
    }

    /// ffmpeg's name for the encoder.
    pub fn encoder(self) -> &'static str {
        match self {
            Self::Mp3 => "libmp3lame",
            Self::Aac => "aac",
            Self::Vorbis => "libvorbis",
            Self::Wma => "wmav2",
            Self::Opus => "libopus",
        }
    }

    pub fn missing(self) -> Error {
        Error::MissingEncoder { codec: self.name(), encoder: self.encoder() }
    }

    /// The options that keep the whole band, and every channel in its place.
    fn shape(self, original: &Original) -> String {
        let rates = match self {
            Self::Mp3 => MP3_RATES,
            Self::Aac => AAC_RATES,
            Self::Opus => OPUS_RATES,
            Self::Vorbis | Self::Wma => &[],
        };
        // ffmpeg would take the nearest rate that the codec has, even a lower one.
        let rate = rates.iter().find(|&&rate| rate >= original.rate).or(rates.last());
        let rate = rate.unwrap_or(&original.rate);
        // Naming the layout forbids a silent mix into another.
        let layout = Speakers::usual_name(original.channels);
        // ffmpeg's own mapping mixes up the channels of Opus in 5.0 and 6.1.
        let is_mixed_up = self == Self::Opus && matches!(original.channels, 5 | 7);
        let mapping = if is_mixed_up { "-mapping_family 1" } else { "" };
        format!("-ar {rate} -channel_layout {layout} {mapping}")
    }

    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Aac => "m4a",
            Self::Vorbis => "ogg",
            other => other.name(),
        }
    }
}

impl fmt::Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Codec {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|codec| name.eq_ignore_ascii_case(codec.name()));
        known.ok_or_else(|| format!("the codecs are {}", Self::ALL.map(Self::name).join(", ")))
    }
}

/// An ffmpeg that was found and answers.
#[derive(Debug, Clone)]
pub struct Ffmpeg {
    version: String,
    codecs: Vec<Codec>,
}

impl Ffmpeg {
    /// Asks the program that `EARWITNESS_FFMPEG` names, or else `ffmpeg` on the PATH, what it can do.
    pub fn find(progress: &Progress) -> Result<Self> {
        let ask = |options| Call::new().options(options).answer("encoding".into(), progress);
        let version = ask("-version")?;
        let version = version.split_whitespace().nth(2).unwrap_or("of unknown version");
        let encoders = ask("-hide_banner -encoders")?;
        let is_listed = |codec: &Codec| {
            encoders.lines().any(|line| line.split_whitespace().nth(1) == Some(codec.encoder()))
        };
        let codecs = Codec::ALL.into_iter().filter(is_listed).collect();
        Ok(Self { version: format!("ffmpeg {version}"), codecs })
    }

    /// The codecs whose encoders are present.
    pub fn codecs(&self) -> &[Codec] {
        &self.codecs
    }

    /// Such as `ffmpeg 5.1.9`.
    pub fn version(&self) -> &str {
        &self.version
    }

    pub(super) fn encode(
        &self,
        original: &Original,
        (codec, kbps): (Codec, u32),
        output: &Path,
        progress: &Progress,
    ) -> Result<()> {
        if !self.codecs.contains(&codec) {
            return Err(codec.missing());
        }
        // The progress lines are a sign of life.
        let (encoder, shape) = (codec.encoder(), codec.shape(original));
        let options = format!("-codec:a {encoder} -b:a {kbps}k {shape} -progress pipe:1");
        let call = Call::reading("", &original.file()).options(&options).file(output);
        let task = format!("encoding {codec} at {kbps} kbit/s");
        if let (_, Ending::Refused { reason }) = call.start(task, progress)?.run_to_end()? {
            // What follows the encoder's own words is the same advice for every fault.
            let reason =
                reason.split("; Error initializing output").next().unwrap_or(&reason).into();
            return Err(Error::Refused { codec: codec.name(), kbps, reason });
        }
        Ok(())
    }
}
