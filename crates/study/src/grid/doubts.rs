//! Finds each item's doubts from what the study has stored of it.

use std::collections::HashMap;
use std::path::Path;

use super::{Excerpt, Grid, Item, Preparation, Stimulus, System};
use crate::Doubt;

/// Revision 0 kept these findings only as warnings.
const WORDS_OF_DAMAGE: &str = "; copy or download it again";
const WORDS_OF_MISALIGNMENT: [&str; 2] = ["seem unrelated", "match with the reference is weak"];

/// Revision 0 knew these containers. In any other it could take stray bytes for MP3, AAC or FLAC.
const SOUND_EXTENSIONS: &str =
    "aac aif aifc aiff alac bwf flac m4a m4b mp3 mp4 oga ogg opus rf64 wav wave";
/// Below this, ffmpeg's own Opus decoder can differ audibly from libopus.
const SOUND_OPUS_KBPS: f64 = 96.0;
/// The rates that libopus takes. Revision 0 used the nearest, and so could lose the top of the band.
const OPUS_RATES: [u32; 5] = [8_000, 12_000, 16_000, 24_000, 48_000];

const ADD_ALL: &str = "add the excerpt's files again, under another name if that is refused";
const ADD: &str = "add its file again";
const ENCODE: &str = "encode it again";

impl Grid {
    /// Fills in [`Item::doubts`] and [`Item::warnings`].
    pub(crate) fn with_doubts(mut self) -> Self {
        let mut first_with = HashMap::new();
        for item in &mut self.items {
            let (excerpt, system) = (&self.excerpts[item.excerpt], &self.systems[item.system]);
            let mut doubts = doubts(excerpt, system, item);
            let is_own = |stimulus: &&Stimulus| Some(*stimulus) != excerpt.reference.as_ref();
            if let Some(stimulus) = item.stimulus.as_ref().filter(is_own) {
                let key = (item.excerpt, stimulus.hash.clone());
                let first = *first_with.entry(key).or_insert(&system.name);
                doubts.extend((*first != system.name).then(|| Doubt::SameAs(first.clone())));
            }

            item.warnings = item.preparation.iter().flat_map(|it| it.warnings.clone()).collect();
            // Damage is told by the doubts, which know when a file was wrongly called damaged.
            item.warnings.retain(|warning| !warning.ends_with(WORDS_OF_DAMAGE));
            // The warnings have the alignment's findings in more detail.
            for doubt in doubts.iter().filter(|doubt| **doubt != Doubt::Misaligned) {
                if !item.warnings.contains(&doubt.to_string()) {
                    item.warnings.push(doubt.to_string());
                }
            }
            item.doubts = doubts;
        }
        self
    }
}

fn doubts(excerpt: &Excerpt, system: &System, item: &Item) -> Vec<Doubt> {
    let (Some(stimulus), Some(made)) = (&item.stimulus, &item.preparation) else {
        return Vec::new();
    };
    let saying = |words: &[&str]| {
        made.warnings.iter().find(|warning| words.iter().any(|word| warning.contains(word)))
    };
    let own_damage =
        if made.revision > 0 { made.damage.as_ref() } else { saying(&[WORDS_OF_DAMAGE]) };
    let is_misaligned =
        made.drifts || made.doubtful_delay || saying(&WORDS_OF_MISALIGNMENT).is_some();

    let outdated = excerpt.outdated().or_else(|| {
        let (fault, cure) = match &made.source {
            _ if made.revision > 0 => return None,
            // A dropped frame showed as drift, and bytes read wrongly as an unrelated file.
            Some(_) if own_damage.is_some() || is_misaligned => {
                ("dropped damaged frames and misread some files", ADD)
            }
            Some(file) => (decoding_fault(file, stimulus, system.bitrate_kbps)?, ADD),
            None => (encoding_fault(made, stimulus, system.bitrate_kbps)?, ENCODE),
        };
        Some(Doubt::Outdated { fault, cure })
    });
    let damage = excerpt.damage.iter().chain(own_damage).cloned().map(Doubt::Damaged);
    damage.chain(is_misaligned.then_some(Doubt::Misaligned)).chain(outdated).collect()
}

impl Excerpt {
    /// Why the reference itself may have been stored wrongly.
    fn outdated(&self) -> Option<Doubt> {
        let file = self.source.as_ref().filter(|_| self.revision == 0)?;
        let fault = decoding_fault(file, self.reference.as_ref()?, None)?;
        Some(Doubt::Outdated { fault, cure: ADD_ALL })
    }
}

fn decoding_fault(file: &str, stimulus: &Stimulus, kbps: Option<f64>) -> Option<&'static str> {
    let extension = Path::new(file).extension().unwrap_or_default();
    let is = |names: &str| names.split(' ').any(|name| extension.eq_ignore_ascii_case(name));
    if !is(SOUND_EXTENSIONS) {
        Some("could misread files of this kind")
    } else if matches!(stimulus.channels, 3 | 4 | 7) {
        Some("ignored a file's channel layout")
    } else {
        opus_decoder_fault(kbps).filter(|_| is("opus"))
    }
}

fn encoding_fault(
    made: &Preparation,
    stimulus: &Stimulus,
    kbps: Option<f64>,
) -> Option<&'static str> {
    let rate = stimulus.sample_rate;
    let coded_rate = OPUS_RATES.into_iter().min_by_key(|coded| coded.abs_diff(rate))?;
    match (made.encoding.as_ref()?.encoder.as_str(), stimulus.channels) {
        ("aac" | "libvorbis", 3 | 4) | ("libopus", 5 | 7) => {
            Some("moved or mixed the channels of this layout")
        }
        ("libopus", _) if coded_rate < rate.min(48_000) => Some("coded Opus at too low a rate"),
        ("libopus", _) => opus_decoder_fault(kbps),
        _ => None,
    }
}

fn opus_decoder_fault(kbps: Option<f64>) -> Option<&'static str> {
    kbps.is_none_or(|kbps| kbps < SOUND_OPUS_KBPS).then_some("did not decode Opus with libopus")
}
