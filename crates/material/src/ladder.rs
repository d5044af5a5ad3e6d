//! The encoders to run, and their bitrates.

use audio::{Codec, Encoder, Ffmpeg, OwnEncoder};
use progress::Progress;
use serde::Deserialize;
use tables::Warnings;

use crate::{BITRATES_KBPS, Error, Result, system_name};

/// Every one of these encoders at every one of these bitrates.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Ladder {
    pub codecs: Vec<Codec>,
    /// Without bitrates it is run once.
    pub own: Option<OwnEncoder>,
    pub bitrates_kbps: Vec<u32>,
}

impl Ladder {
    /// Each step once. A codec that this ffmpeg lacks goes to `refusals`.
    pub(crate) fn steps(
        &self,
        refusals: &mut Warnings,
        progress: &Progress,
    ) -> Result<Vec<Encoder>> {
        if let Some(&kbps) = self.bitrates_kbps.iter().find(|kbps| !BITRATES_KBPS.contains(kbps)) {
            return Err(Error::Bitrate(kbps));
        }
        let bitrates = || self.bitrates_kbps.iter().copied();
        let mut all = Vec::new();
        if let Some(own) = &self.own {
            let program = own.check(bitrates().len() > 0)?;
            all.extend(bitrates().map(|kbps| Encoder::Own(program.clone(), Some(kbps))));
            all.extend(all.is_empty().then_some(Encoder::Own(program, None)));
        }
        if !self.codecs.is_empty() {
            let ffmpeg = Ffmpeg::find(progress)?;
            for &codec in &self.codecs {
                if ffmpeg.codecs().contains(&codec) {
                    all.extend(bitrates().map(|kbps| Encoder::Ffmpeg(ffmpeg.clone(), codec, kbps)));
                } else {
                    refusals.note(codec.missing().to_string());
                }
            }
        }
        let mut names = std::collections::HashSet::new();
        all.retain(|step| names.insert(system_of(step)));
        Ok(all)
    }
}

pub(crate) fn system_of(step: &Encoder) -> String {
    step.kbps().map_or(step.name().into(), |kbps| system_name(step.name(), kbps))
}

/// Notes a fault of one step on one excerpt or recording, after which the others go on.
/// Any other fault is given back.
pub(crate) fn note_refusal(
    refusals: &mut Warnings,
    (noun, name): (&'static str, &str),
    step: &Encoder,
    fault: Error,
) -> Result<()> {
    match fault {
        Error::Audio(refusal @ audio::Error::Refused { .. }) => {
            refusals.add(noun, &[name], refusal.to_string());
        }
        Error::Audio(audio::Error::OwnEncoder(reason)) | Error::Unfit(reason) => {
            refusals.add("item", &[name, &system_of(step)], reason);
        }
        other => return Err(other),
    }
    Ok(())
}
