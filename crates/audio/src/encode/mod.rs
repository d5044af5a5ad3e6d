//! Audio through a real encoder and back.

use std::path::Path;
use std::str::FromStr;
use std::{env, fmt, fs};

use progress::Progress;
use serde::{Deserialize, Serialize};

use crate::decode::{Decoder, Decoding};
use crate::ffmpeg::{Call, Ending};
use crate::{Audio, Error, Result};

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

    fn extension(self) -> &'static str {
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

/// What came back from an encoder.
#[derive(Debug, Clone, PartialEq)]
pub struct Encoded {
    /// As decoded: not aligned, and at another rate if the codec does not have the original's.
    pub audio: Audio,
    /// Such as `libmp3lame`.
    pub encoder: String,
    /// Such as `ffmpeg 5.1.9`.
    pub version: String,
    /// The bitrate really reached in kbit/s, without the container's overhead.
    pub kbps: f64,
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
        let ask = |options| answer(Call::new().options(options), "encoding".into(), progress);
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

    /// Encodes `audio` at `kbps` kbit/s and decodes it again. `progress` is only asked whether to stop.
    pub fn encode(
        &self,
        audio: &Audio,
        codec: Codec,
        kbps: u32,
        progress: &Progress,
    ) -> Result<Encoded> {
        if !self.codecs.contains(&codec) {
            return Err(codec.missing());
        }
        let folder = tempfile::tempdir()
            .map_err(|cause| Error::Unwritable { file: env::temp_dir(), cause })?;
        let original = folder.path().join("original.wav");
        let coded = folder.path().join("coded").with_extension(codec.extension());
        fs::write(&original, audio.to_wav())
            .map_err(|cause| Error::Unwritable { file: original.clone(), cause })?;

        // Naming the channel count forbids a silent downmix; the progress lines are a sign of life.
        let (encoder, channels) = (codec.encoder(), audio.channels);
        let options = format!("-codec:a {encoder} -b:a {kbps}k -ac {channels} -progress pipe:1");
        let task = format!("encoding {codec} at {kbps} kbit/s");
        let call = Call::reading(&original).options(&options).file(&coded);
        if let (_, Ending::Refused { reason }) = call.start(task.clone(), progress)?.run_to_end()? {
            // What follows the encoder's own words is the same advice for every fault.
            let reason =
                reason.split("; Error initializing output").next().unwrap_or(&reason).into();
            return Err(Error::Refused { codec: codec.name(), kbps, reason });
        }

        let decoding = Decoding::start(&coded, "which it encoded", progress)?;
        let mut decoder = Decoder::new(&coded, Box::new(decoding), progress)?;
        let mut audio = Audio::new(decoder.rate(), decoder.channels(), Vec::new());
        while decoder.append(&mut audio.samples)? {}
        let kbps = bitrate(&coded, audio.seconds(), task, progress)?;
        Ok(Encoded { audio, encoder: encoder.into(), version: self.version.clone(), kbps })
    }
}

/// The output of a run that has no reason to be refused.
fn answer(call: Call, task: String, progress: &Progress) -> Result<String> {
    let mut process = call.start(task, progress)?;
    match process.run_to_end()? {
        (output, Ending::Done { .. }) => Ok(output),
        (_, Ending::Refused { reason }) => Err(process.failure(format!("failed ({reason})"))),
    }
}

/// The packets' bits over the packets' time, in kbit/s.
fn bitrate(coded: &Path, decoded_seconds: f64, task: String, progress: &Progress) -> Result<f64> {
    let call = Call::reading(coded).options("-codec:a copy -f framecrc pipe:1");
    let (mut tick, mut ticks, mut bytes) = (0.0, 0.0, 0.0);
    let number = |text: &str| text.trim().parse().unwrap_or(0.0);
    // "#tb 0: 1/44100" gives the unit of time, and a packet is "stream, dts, pts, duration, size, …".
    for line in answer(call, task, progress)?.lines() {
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
