//! What a user should know before trusting a score.

use audio::{Signal, decibels};
use metrics::{OutOfRange, Scores};

use crate::Options;
use crate::feed::Measures;
use crate::source::Source;

/// Encoders' own scaling stays under this: LAME's is 0.45 dB.
const NOTABLE_LEVEL_DB: f64 = 1.0;
/// Codec delay and padding stay under this.
const NOTABLE_SECONDS: f64 = 0.25;
const ROLES: [&str; 2] = ["the reference", "the test file"];

pub fn of_files(reference: &Source, test: &Source) -> Vec<String> {
    let mut warnings = Vec::new();
    for (role, file) in ROLES.into_iter().zip([reference, test]) {
        warnings.extend(file.damage().map(|damage| format!("{role} {damage}")));
        if file.channels() < reference.channels().max(test.channels()) {
            warnings.push(format!(
                "{role} is mono and the other is stereo, so it was copied to both channels; to \
                 leave the stereo image out of the score, mix the other down"
            ));
        }
    }
    warnings
}

/// `common` counts frames of the reference.
pub fn of_lengths(reference: &Source, test: &Source, common: usize) -> Option<String> {
    let seconds = |frames: usize, file: &Source| frames as f64 / f64::from(file.rate());
    let common = seconds(common, reference);
    let [reference, test] = [reference, test].map(|file| seconds(file.frames(), file));
    (reference.max(test) - common > NOTABLE_SECONDS).then(|| {
        format!(
            "only the {common:.2} s that both files share was scored: the reference lasts \
             {reference:.2} s and the test file {test:.2} s"
        )
    })
}

pub fn of_levels(reference: &Measures, test: &Measures, options: &Options) -> Vec<String> {
    let mut warnings = Vec::new();
    let difference = decibels(test.levels.rms() / reference.levels.rms());
    if !options.match_level && difference.is_finite() && difference.abs() >= NOTABLE_LEVEL_DB {
        warnings.push(format!(
            "the test signal's RMS level is {:.1} dB {} the reference's, which counts as \
             distortion; match the levels unless that is meant",
            difference.abs(),
            if difference > 0.0 { "above" } else { "below" }
        ));
    }
    for (role, measures) in ROLES.into_iter().zip([reference, test]) {
        if measures.levels.peak() > 1.0 {
            warnings.push(format!(
                "{role} peaks {:.2} dB above full scale; it was scored unclipped, but would clip \
                 when played unless both files are turned down",
                decibels(measures.levels.peak())
            ));
        }
        let silent = match measures.sounded[..] {
            [false] | [false, false] => "",
            [false, true] => "the left channel of ",
            [true, false] => "the right channel of ",
            _ => continue,
        };
        warnings.push(format!("{silent}{role} is silent; check how it was exported"));
    }
    warnings
}

pub fn of_scores(scores: &Scores) -> Vec<String> {
    let mut warnings = Vec::new();
    for (name, peaq) in [("ODG", Some(&scores.basic)), ("Advanced ODG", scores.advanced.as_ref())] {
        let Some(peaq) = peaq.filter(|peaq| peaq.odg.is_ok()) else { continue };
        let heavy: Vec<_> = peaq.out_of_range(OutOfRange::HeavyDamage).collect();
        if !heavy.is_empty() {
            warnings.push(format!(
                "the damage is outside the range of PEAQ's network ({}), where {name} can turn \
                 back up as the damage grows; do not rank such pairs by it",
                heavy.join(", ")
            ));
        }
        if peaq.out_of_range(OutOfRange::NarrowReference).next().is_some() {
            warnings.push(format!(
                "the reference's bandwidth is below the range of PEAQ's network, so {name} is an \
                 extrapolation"
            ));
        }
    }
    warnings
}
