//! Simulated items: made-up scores, and grades that follow from them by a known rule.

use earwitness_training::{DataSet, Example, Scores};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each MOV with its value for no damage and for the worst.
pub const MOVS: [(&str, f64, f64); 11] = [
    ("BandwidthRefB", 900.0, 850.0),
    ("BandwidthTestB", 880.0, 400.0),
    ("TotalNMRB", -20.0, 5.0),
    ("WinModDiff1B", 2.0, 40.0),
    ("ADBB", 0.0, 2.5),
    ("EHSB", 0.2, 3.0),
    ("AvgModDiff1B", 2.0, 30.0),
    ("AvgModDiff2B", 3.0, 90.0),
    ("RmsNoiseLoudB", 0.05, 1.5),
    ("MFPDB", 0.6, 1.0),
    ("RelDistFramesB", 0.0, 1.0),
];

/// The MOVs show one kind of damage and I1 and I2 another; `fuzzy_share` of a grade is from that.
/// The ODG follows the first kind, but loosely.
pub fn data_set(excerpts: usize, systems: usize, fuzzy_share: f64, seed: u64) -> DataSet {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let examples = (0..excerpts * systems).map(|item| {
        let (excerpt, system) = (item / systems, item % systems);
        let (damage, fuzzy_damage): (f64, f64) = random.random();
        let mut noise = |size: f64| random.random_range(-size..size);
        let mut scores: Vec<(&str, f64)> = (MOVS.iter())
            .map(|&(key, best, worst)| (key, best + (worst - best) * (damage + noise(0.1))))
            .collect();
        scores.push(("i1", 0.9 - 0.4 * fuzzy_damage + noise(0.02)));
        scores.push(("i2", 0.2 + 0.5 * fuzzy_damage + noise(0.02)));
        let score = |key: &str| Some(scores.iter().find(|score| score.0 == key)?.1);
        let heard = (1.0 - fuzzy_share) * damage * damage + fuzzy_share * fuzzy_damage;
        Example {
            recording: format!("{excerpt:064x}"),
            excerpt: format!("excerpt {excerpt}"),
            system: format!("system {system}"),
            codec: ["first", "second"][system % 2].to_owned(),
            bitrate: None,
            grade: -0.2 - 3.5 * heard + noise(0.2),
            odg: -0.8 - 2.4 * damage + noise(0.7),
            two_f: 95.0 - 70.0 * damage * damage,
            scores: Scores::look_up(score).expect("every score is there"),
        }
    });
    let examples: Vec<Example> = examples.collect();
    DataSet {
        audio_hashes: examples.iter().map(|example| example.recording.clone()).collect(),
        examples,
        metric_version: "simulated".to_owned(),
        level_db: 92.0,
        listener_ids: vec!["simulated-1".to_owned(), "simulated-2".to_owned()],
        simulated: true,
    }
}
