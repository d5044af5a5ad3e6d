//! The crate as its users see it.

mod check_values;
mod recordings;
mod signals;
mod streaming;
mod undefined;

use earwitness_metrics::{Score, Scorer, Scores, Settings};

fn advanced() -> Settings {
    Settings::default().with_advanced(true)
}

/// The scores of a pair under each instruction set that this processor has, and a name for that.
fn on_every_instruction_set(
    case: &str,
    settings: Settings,
    [reference, test]: [&[Vec<f32>]; 2],
) -> impl Iterator<Item = (String, Scores)> {
    simd::levels().map(move |level| {
        let scorer = Scorer::new(settings, reference.len(), 1).expect("mono or stereo");
        let mut scorer = scorer.with_instruction_set(level);
        scorer.push(reference, &[test]).expect("the channels agree");
        (format!("{case} on {level:?}"), scorer.finish().remove(0))
    })
}

/// Every score and MOV under its name.
fn named(scores: &Scores) -> Vec<(&'static str, Score)> {
    let mut all = vec![
        ("di", scores.basic.di),
        ("odg", scores.basic.odg),
        ("i1", scores.i1),
        ("i2", scores.i2),
        ("fqi", scores.fqi),
        ("two_f", scores.two_f),
    ];
    all.extend(scores.basic.movs.iter().map(|mov| (mov.name, mov.value)));
    if let Some(advanced) = &scores.advanced {
        all.extend([("advanced_di", advanced.di), ("advanced_odg", advanced.odg)]);
        all.extend(advanced.movs.iter().map(|mov| (mov.name, mov.value)));
    }
    all
}

/// Fails unless the named score is within the tolerance that the crate promises.
#[track_caller]
fn check(case: &str, scores: &Scores, name: &str, expected: f64) {
    let tolerance = match name {
        "di" | "odg" | "advanced_di" | "advanced_odg" => 0.001,
        "fqi" | "i1" | "i2" => 0.0005,
        _ => (0.001 * expected.abs()).max(0.001),
    };
    let found = named(scores).into_iter().find(|&(other, _)| other == name);
    let Some((_, Ok(actual))) = found else { panic!("{case}: {name} is {found:?}") };
    let share = (actual - expected).abs() / tolerance;
    println!("{share:.4} of the tolerance: {case} {name}");
    assert!(share <= 1.0, "{case}: {name} is {actual}, expected {expected} ± {tolerance}");
}
