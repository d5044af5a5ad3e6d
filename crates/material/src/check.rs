//! What each item is checked for before anyone listens, and loudness matching.

use audio::{Alignment, Audio, Finding, decibels};
use study::Preparation;

/// A difference in loudness that listeners begin to hear, and so would grade.
const AUDIBLE_LU: f64 = 0.5;
/// Matching leaves the samples alone for less than this.
const NEGLIGIBLE_DB: f64 = 0.05;
/// The highest peak that matching may raise a stimulus to: just under 16-bit full scale.
pub(crate) const CEILING: f64 = 0.999;
/// Two stimuli are the same if only rounding parts them: 120 dB below full scale.
const ROUNDING: f32 = 1e-6;

/// A reference with its measures, taken once for all its items.
pub(crate) struct Reference {
    pub audio: Audio,
    pub loudness: Option<f64>,
}

impl Reference {
    pub fn new(audio: Audio) -> Self {
        Self { loudness: audio.loudness(), audio }
    }

    /// What the experimenter should know about the reference itself.
    pub fn warnings(&self) -> Vec<String> {
        let clipped = self.audio.clipped_samples();
        let silent = self.audio.levels().peak() == 0.0;
        let clipping = format!("the reference clips in {clipped} samples; lower its level");
        let silence = "the reference is digital silence; check the file and the span".to_owned();
        (clipped > 0).then_some(clipping).into_iter().chain(silent.then_some(silence)).collect()
    }

    pub fn check(&self, stimulus: &Audio, preparation: &mut Preparation) {
        measure(stimulus, Some(self), preparation);
    }

    /// The gain in dB that gives `stimulus` this loudness, or as much of it as does not clip.
    pub fn matching_gain(&self, stimulus: &Audio) -> Option<f64> {
        let headroom = decibels(CEILING / stimulus.levels().peak()).max(0.0);
        let gain = (-self.loudness_difference(stimulus)?).min(headroom);
        (gain.abs() >= NEGLIGIBLE_DB).then_some(gain)
    }

    fn loudness_difference(&self, stimulus: &Audio) -> Option<f64> {
        Some(stimulus.loudness()? - self.loudness?)
    }
}

/// Measures `stimulus`, and brings the warnings that follow from the measures up to date.
pub(crate) fn measure(
    stimulus: &Audio,
    reference: Option<&Reference>,
    preparation: &mut Preparation,
) {
    let outdated = warnings_from_measures(preparation);
    preparation.warnings.retain(|warning| !outdated.contains(warning));
    preparation.loudness_difference_lu = reference.and_then(|it| it.loudness_difference(stimulus));
    preparation.clipped_samples = stimulus.clipped_samples().try_into().unwrap_or(u32::MAX);
    preparation.identical = reference.is_some_and(|reference| *stimulus == reference.audio);
    preparation.warnings.extend(warnings_from_measures(preparation));
}

pub(crate) fn apply_gain(stimulus: &mut Audio, gain_db: f64) {
    stimulus.amplify(10f64.powf(gain_db / 20.0) as f32);
}

pub(crate) fn is_same(a: &Audio, b: &Audio) -> bool {
    (a.rate, a.channels, a.frames()) == (b.rate, b.channels, b.frames())
        && a.samples.iter().zip(&b.samples).all(|(a, b)| (a - b).abs() <= ROUNDING)
}

/// The record of an item, as far as its alignment tells it.
pub(crate) fn aligned(alignment: &Alignment) -> Preparation {
    Preparation {
        revision: Preparation::REVISION,
        doubtful_delay: is_doubtful(alignment),
        delay_samples: alignment.delay.clamp(i32::MIN.into(), i32::MAX.into()) as i32,
        drifts: alignment.findings.iter().any(|finding| matches!(finding, Finding::Drift { .. })),
        warnings: alignment.findings.iter().map(Finding::to_string).collect(),
        ..Preparation::default()
    }
}

pub(crate) fn is_doubtful(alignment: &Alignment) -> bool {
    let doubt = |it: &Finding| matches!(it, Finding::Unrelated | Finding::WeakMatch { .. });
    alignment.findings.iter().any(doubt)
}

fn warnings_from_measures(preparation: &Preparation) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(difference) = preparation.loudness_difference_lu.filter(|lu| lu.abs() > AUDIBLE_LU)
    {
        let way = if difference > 0.0 { "louder" } else { "quieter" };
        warnings.push(format!(
            "it is {:.1} LU {way} than the reference, which can give it away; \
             loudness matching corrects that as far as it can without clipping",
            difference.abs()
        ));
    }
    if preparation.clipped_samples > 0 {
        let cure = match preparation.unaligned {
            true => "make it again at a lower level",
            false => "lower the reference's level and code it again",
        };
        warnings.push(format!("it clips in {} samples; {cure}", preparation.clipped_samples));
    }
    if preparation.identical {
        warnings.push("it is identical to the reference; check that it is the right file".into());
    }
    warnings
}
