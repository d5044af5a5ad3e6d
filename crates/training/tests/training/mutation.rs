//! Seeded fuzzing of the model's parser. `EARWITNESS_FUZZ_ROUNDS` makes it run for longer.

use earwitness_training::Model;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::simulated::data_set;
use crate::{FIRST_RELEASE, scores};

const AWKWARD_NUMBERS: [f64; 10] =
    [0.0, -0.0, -1.0, 5e-324, 1e-30, 1e-29, 1e30, -1e30, 1e308, -1e308];

#[test]
fn a_mutated_file_is_refused_or_predicts_on_the_scale() {
    mutate(FIRST_RELEASE, "network");
    mutate(&crate::linear::trained(&data_set(5, 6, 0.3, 1)).to_json(), "linear");
}

/// `weights` is the key that the file has them under.
fn mutate(text: &str, weights: &str) {
    let rounds =
        std::env::var("EARWITNESS_FUZZ_ROUNDS").map_or(400, |text| text.parse().expect("a count"));
    let original: Value = serde_json::from_str(text).expect("it is JSON");
    assert_eq!(checksum(&original), original["checksum"]);
    let (lowest, highest) = if weights == "linear" { (-4.0, 0.0) } else { (-3.981, 0.221) };
    let mut accepted = 0;
    for seed in 0..rounds {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let bytes = if seed % 2 == 0 {
            with_other_bytes(text, &mut random)
        } else {
            with_other_values(original.clone(), weights, &mut random)
        };
        let Ok(model) = Model::from_json(&bytes) else { continue };
        accepted += 1;
        for (damage, i1, i2) in [(0.5, 0.7, 0.45), (1e26, 0.0, 1.0), (-1e26, 1e30, -1e30)] {
            let odg = model.predict(scores(damage, i1, i2)).expect("every score is there").odg;
            assert!((lowest..=highest).contains(&odg), "seed {seed} gave {odg}");
        }
        assert_eq!(Model::from_json(model.to_json().as_bytes()), Ok(model), "seed {seed}");
    }
    assert!(accepted > rounds / 20, "only {accepted} files reached the model");
}

fn with_other_bytes(text: &str, random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..bytes.len());
        let span = start..(start + random.random_range(1..200)).min(bytes.len());
        match random.random_range(0..4) {
            0 => bytes[start] = random.random(),
            1 => bytes.insert(start, b"0123456789e-.\"\\{}[],"[random.random_range(0..20)]),
            2 => drop(bytes.drain(span)),
            _ => drop(bytes.splice(start..start, bytes[span].to_vec())),
        }
    }
    bytes
}

/// The checksum is put right, or it would shield every other check.
fn with_other_values(mut file: Value, weights: &str, random: &mut ChaCha8Rng) -> Vec<u8> {
    for _ in 0..random.random_range(1..6) {
        let part = ["fuzzy_sets", "inputs", weights, "held_out", "trained_on"];
        replace_a_value(&mut file[part[random.random_range(0..part.len())]], random);
    }
    file["checksum"] = json!(checksum(&file));
    file.to_string().into_bytes()
}

fn replace_a_value(value: &mut Value, random: &mut ChaCha8Rng) {
    let inner = match value {
        Value::Array(values) => values.iter_mut().choose(random),
        Value::Object(fields) => fields.values_mut().choose(random),
        _ => None,
    };
    match inner {
        Some(inner) if random.random_bool(0.98) => replace_a_value(inner, random),
        _ if random.random_bool(0.9) => *value = json!(AWKWARD_NUMBERS.choose(random)),
        _ => *value = json!([null, "", [], {}, true])[random.random_range(0..5)].take(),
    }
}

/// As the manual defines it.
fn checksum(file: &Value) -> String {
    fn hash(value: &Value, keys: &[&str], digest: &mut Sha256) {
        match value {
            Value::Array(values) => values.iter().for_each(|value| hash(value, keys, digest)),
            Value::Object(_) => keys.iter().for_each(|&key| hash(&value[key], keys, digest)),
            _ => value.as_f64().iter().for_each(|x| digest.update((x + 0.0).to_le_bytes())),
        }
    }
    let mut digest = Sha256::new();
    hash(&file["fuzzy_sets"], &["i1", "i2", "centre", "sigma"], &mut digest);
    hash(&file["inputs"], &["mean", "deviation", "min", "max"], &mut digest);
    let layers = ["hidden_weights", "hidden_biases", "output_weights", "output_bias"];
    hash(&file["network"], &layers, &mut digest);
    hash(&file["linear"], &["weights", "intercept"], &mut digest);
    digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
