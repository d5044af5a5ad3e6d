//! Input for which a score has no value, or is outside what the networks know.

use earwitness_metrics::OutOfRange::{HeavyDamage, Transparent};
use earwitness_metrics::Undefined::{self, *};
use earwitness_metrics::{Scores, Settings, score};

use crate::signals::A;
use crate::{advanced, named};

const GRADES: [&str; 4] = ["di", "odg", "advanced_di", "advanced_odg"];

fn mono(settings: Settings, reference: &[f32], test: &[f32]) -> Scores {
    score(settings, &[reference], &[test]).expect("the call is valid")
}

/// White noise with this peak.
fn noise(peak: f32) -> Vec<f32> {
    let states = std::iter::successors(Some(1_u32), |x| {
        Some(x.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    states.take(100_000).map(|x| peak * (x.cast_signed() as f32 / i32::MAX as f32)).collect()
}

/// Fails unless just the scores that `lost` picks are undefined, with this cause.
#[track_caller]
fn check_lost(scores: &Scores, cause: Undefined, lost: impl Fn(&str) -> bool) {
    for (name, value) in named(scores) {
        assert_eq!(
            value.map(f64::is_finite),
            if lost(name) { Err(cause) } else { Ok(true) },
            "{name}"
        );
    }
}

#[test]
fn a_silent_or_empty_reference_has_no_scores() {
    for reference in [vec![], vec![0.0; 50_000], noise(39.0 / 32768.0)] {
        check_lost(&mono(advanced(), &reference, &A.test[0]), SilentReference, |_| true);
    }
}

#[test]
fn a_short_pair_has_no_modulation_or_loudness() {
    let scores = |length| mono(advanced(), &A.reference[0][..length], &A.test[0]);
    check_lost(&scores(20_000), TooShort, |name| {
        GRADES.contains(&name)
            || ["Mod", "Loud", "LinDist", "two_f"].iter().any(|part| name.contains(part))
    });
    check_lost(&scores(28_671), TooShort, |name| ["WinModDiff1B", "di", "odg"].contains(&name));
    check_lost(&scores(28_672), TooShort, |_| false);
}

#[test]
fn a_silent_test_has_no_loudness() {
    let scores = mono(advanced(), &A.reference[0], &vec![0.0; 100_000]);
    check_lost(&scores, NeverAudibleTogether, |name| {
        GRADES.contains(&name) || name.contains("Loud") || name == "AvgLinDistA"
    });
}

#[test]
fn a_click_in_the_first_hop_has_no_harmonic_structure() {
    let mut click = vec![0.0; 50_000];
    click[500] = 0.5;
    let scores = mono(advanced(), &click, &click);
    assert!(named(&scores).contains(&("EHSB", Err(TooQuiet))));
}

#[test]
fn added_noise_loses_the_basic_grade_but_not_the_others() {
    let test: Vec<_> = A.reference[0].iter().zip(noise(0.2)).map(|(x, noise)| x + noise).collect();
    check_lost(&mono(advanced(), &A.reference[0], &test), NoBandwidth, |name| {
        ["di", "odg"].contains(&name) || name.starts_with("Bandwidth")
    });
}

#[test]
fn one_silent_channel_loses_the_bandwidths() {
    let silence = vec![0.0; 100_000];
    let scores = score(advanced(), &[&A.reference[0], &silence], &[&A.test[0], &silence]).unwrap();
    check_lost(&scores, NoBandwidth, |name| {
        ["di", "odg"].contains(&name) || name.starts_with("Bandwidth")
    });
}

#[test]
fn one_wild_sample_in_either_signal_loses_every_score() {
    for (sample, cause) in [
        (f32::NAN, NotFinite),
        (f32::NEG_INFINITY, NotFinite),
        (f32::MAX, TooLoud),
        (-800.0, TooLoud),
    ] {
        let mut wild = A.test[0].clone();
        wild[70_000] = sample;
        check_lost(&mono(advanced(), &A.reference[0], &wild), cause, |_| true);
        check_lost(&mono(advanced(), &wild, &A.reference[0]), cause, |_| true);
    }
}

#[test]
fn no_extreme_signal_gives_a_number_that_is_not_finite() {
    for level in [*Settings::LEVELS_DB.start(), 92.0, *Settings::LEVELS_DB.end()] {
        let top = 10_f32.powf((149.9 - level as f32) / 20.0);
        let wave = |period: usize| {
            (0..32_000).map(|t| if t % period < period / 2 { top } else { -top }).collect()
        };
        let mut click = vec![0.0; 32_000];
        click[30_000] = top;
        let signals: [Vec<f32>; 9] = [
            wave(2),
            wave(14),
            wave(480),
            vec![top; 32_000],
            click,
            noise(top),
            noise(1e-14),
            noise(1e-40),
            vec![0.0; 32_000],
        ];
        for (r, reference) in signals.iter().enumerate() {
            for (t, test) in signals.iter().enumerate() {
                let scores = mono(advanced().with_level_db(level), &reference[..32_000], test);
                for (name, value) in named(&scores) {
                    let fine = value.map_or_else(|cause| cause != TooLoud, f64::is_finite);
                    assert!(fine, "{name} is {value:?} for signals {r} and {t} at {level} dB");
                }
            }
        }
    }
}

#[test]
fn identical_signals_are_out_of_range_but_harmless() {
    let scores = mono(advanced(), &A.reference[0], &A.reference[0]);
    for peaq in [&scores.basic, scores.advanced.as_ref().unwrap()] {
        assert!(peaq.out_of_range(Transparent).any(|name| name == "EHSB"));
        assert_eq!(peaq.out_of_range(HeavyDamage).count(), 0);
    }
}

#[test]
fn loud_noise_is_flagged_as_heavy_damage() {
    let scores = mono(advanced(), &A.reference[0], &noise(1.0));
    assert!(scores.basic.out_of_range(HeavyDamage).any(|name| name == "TotalNMRB"));
    assert!(scores.advanced.unwrap().out_of_range(HeavyDamage).any(|name| name == "SegmentalNMRB"));
}
