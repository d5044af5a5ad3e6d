use earwitness_training::{Fault, MissingScore, Model};
use serde_json::{Value, json};
use testkit::assert_close;

use crate::{FIRST_RELEASE, scores};

fn model() -> Model {
    Model::from_json(FIRST_RELEASE.as_bytes()).expect("the first release's model opens")
}

fn edited(pointer: &str, value: Value) -> Result<Model, Fault> {
    let mut file: Value = serde_json::from_str(FIRST_RELEASE).expect("the fixture is JSON");
    *file.pointer_mut(pointer).expect("the fixture has this field") = value;
    Model::from_json(file.to_string().as_bytes())
}

/// The expected values come from a NumPy program that read the same file.
#[test]
fn the_first_releases_model_still_predicts_the_same() {
    for (damage, i1, i2, odg) in [
        (0.15, 0.85, 0.26, -0.6294574296923439),
        (0.5, 0.7, 0.45, -1.6176061523429395),
        (0.85, 0.58, 0.6, -2.7446884887361565),
        (0.3, 0.6, 0.3, -1.2199194222704546),
    ] {
        let prediction = model().predict(scores(damage, i1, i2)).unwrap();
        assert_close(prediction.odg, odg, 1e-9);
        assert_eq!(prediction.warning(), None);
    }
}

#[test]
fn a_model_knows_what_it_has_seen() {
    let model = model();
    let hash = |number: u32| format!("{number:064x}");
    assert!(
        model.has_seen_excerpt("renamed", &hash(7))
            && model.has_seen_excerpt("excerpt 7", &hash(8))
    );
    assert!(!model.has_seen_excerpt("excerpt 8", &hash(8)));
    assert!(model.has_seen_listener("simulated-2") && !model.has_seen_listener("simulated-3"));
}

#[test]
fn simulated_grades_and_another_metric_version_or_level_are_warned_of() {
    let warnings = model().warnings("2", 80.0);
    assert!(warnings[2].contains("at 92 dB SPL, and these are at 80"));
    assert!(warnings[0].contains("simulated grades") && warnings[1].contains("metric version"));
    let real = edited("/trained_on/simulated", json!(false)).unwrap();
    assert!(real.warnings(real.metric_version(), 92.0).is_empty());
}

#[test]
fn inputs_outside_the_training_range_are_flagged_and_missing_ones_named() {
    let with_ehs = |ehs: Option<f64>| {
        model().predict(|key| if key == "EHSB" { ehs } else { scores(0.5, 0.7, 0.45)(key) })
    };
    assert_eq!(with_ehs(Some(9.0)).unwrap().outside_range, ["EHSB"]);
    assert!(with_ehs(Some(-9.0)).unwrap().warning().unwrap().contains("EHSB"));
    assert_eq!(with_ehs(None), Err(MissingScore("EHSB")));
    assert_eq!(with_ehs(Some(f64::NAN)), Err(MissingScore("EHSB")));
}

#[test]
fn foreign_and_newer_files_are_told_from_damaged_ones() {
    let nested = "[".repeat(100_000);
    for foreign in ["", "RIFF\0\0WAVE", "{}", "[1]", r#"{"format":"x","version":1}"#, &nested] {
        assert_eq!(Model::from_json(foreign.as_bytes()), Err(Fault::Foreign));
    }
    let newer = br#"{"format": "earwitness-model", "version": 3, "layers": []}"#;
    assert_eq!(Model::from_json(newer), Err(Fault::Newer(3)));
    let cut_off = Model::from_json(&FIRST_RELEASE.as_bytes()[..5000]);
    assert!(matches!(cut_off, Err(Fault::Damaged(_))));
}

#[test]
fn each_kind_of_damage_is_named() {
    for (pointer, value, words) in [
        ("/version", json!(0), "version is 0"),
        ("/network/output_bias", json!(0.25), "checksum"),
        ("/network/output_bias", json!(null), "invalid type"),
        ("/network/output_bias", json!(1e300), "too large"),
        ("/network/hidden_biases", json!([1.0, 2.0]), "length 12"),
        ("/network", json!({ "layers": 3 }), "unknown field"),
        ("/inputs/2/name", json!("ADBB"), "input 3 should be TotalNMRB"),
        ("/inputs/2/deviation", json!(1e-320), "scaling of TotalNMRB"),
        ("/inputs/2/min", json!(1e6), "scaling of TotalNMRB"),
        ("/fuzzy_sets/i1/0/sigma", json!(0.0), "no width"),
        ("/fuzzy_sets/i2/0/centre", json!(0.99), "out of order"),
        ("/held_out/overall/peaq/pearson", json!(1.5), "impossible"),
    ] {
        let message = edited(pointer, value).unwrap_err().to_string();
        assert!(message.contains("damaged") && message.contains(words), "{pointer}: {message}");
    }
}

#[test]
fn a_file_that_an_editor_saved_again_still_opens() {
    let saved = format!("\u{feff}{}", FIRST_RELEASE.replace('\n', "\r\n"));
    assert_eq!(Model::from_json(saved.as_bytes()), Ok(model()));
}

#[test]
fn errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my model.json");
    let error = Model::load(&path).unwrap_err().to_string();
    assert!(error.contains("cannot read") && error.contains("my model.json"), "{error}");

    std::fs::write(&path, "older").unwrap();
    assert!(Model::load(&path).unwrap_err().to_string().contains("my model.json is not an"));
    std::fs::write(&path, FIRST_RELEASE).unwrap();
    assert_eq!(Model::load(&path).unwrap(), model());
}
