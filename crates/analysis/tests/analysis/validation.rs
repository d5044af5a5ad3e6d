use earwitness_analysis::{Options, method_hint};
use study::{Method, Snapshot, Stimulus};
use training::Model;

use crate::*;

/// A metric that rises with the damage.
const DISTANCE: [f64; 8] = [10.0, 35.0, 20.0, 60.0, 30.0, 80.0, 55.0, 70.0];

/// Worked out from the formulas of ITU-T P.1401 and ITU-R BS.1387.
const RAW_AGREEMENT: [(&str, f64); 6] = [
    ("pearson", 0.94302),
    ("spearman", 0.88095),
    ("rmse", 0.39821),
    ("rmse_star", 0.16147),
    ("outlier_ratio", 0.5),
    ("aes", 2.61459),
];

#[test]
fn each_codec_is_judged_under_the_mapping_of_the_whole_study() {
    let json = json(&scored(), Options::default());
    let (all, x) = (&json["validation"][0], &json["validation"][1]);
    assert!(all["codec"].is_null() && x["codec"] == "x");
    check(all, &RAW_AGREEMENT);
    check(all, &[("n", 8.0), ("mse_mapped", 0.125_382)]);
    check(x, &[("n", 4.0), ("pearson", 0.794_461), ("mse", 0.0975), ("mse_mapped", 0.102_669)]);
}

#[test]
fn mos_mushra_and_2f_are_brought_to_the_odg_scale() {
    let mut mos = means(Method::Mos, &SDG.map(|sdg| sdg + 5.0), &CI95);
    let mushra_grades = SDG.map(|sdg| 100.0 + 25.0 * sdg);
    let mut mushra = means(Method::Mushra, &mushra_grades, &CI95.map(|ci95| 25.0 * ci95));
    set_scores(&mut mos, "two_f", &ODG.map(|odg| 100.0 + 25.0 * odg));
    set_scores(&mut mushra, "odg", &ODG);
    for snapshot in [mos, mushra] {
        check(&json(&snapshot, Options::default())["validation"][0], &RAW_AGREEMENT);
    }
}

#[test]
fn an_imported_metric_may_run_either_way_on_any_scale() {
    let mut snapshot = scored();
    set_imported(&mut snapshot, "distance", &DISTANCE);
    let json = json(&snapshot, Options::default());
    let row = &json["validation"][3];
    assert!(row["metric"] == "distance" && row["mse"].is_null());
    check(row, &[("pearson", -0.750_546), ("mse_mapped", 0.494_540)]);
    check(&json["williams"][0], &[("t", 1.808_869)]);
}

#[test]
fn an_imported_name_never_hides_a_built_in_score() {
    let mut snapshot = scored();
    set_imported(&mut snapshot, "odg", &SDG);
    set_imported(&mut snapshot, "imported_odg", &DISTANCE);
    let expected = [("odg", -0.3), ("imported_odg", 10.0), ("imported_imported_odg", -0.2)];
    check(&json(&snapshot, Options::default())["items"][0]["scores"], &expected);
}

#[test]
fn too_few_items_and_undefined_scores_give_reasons() {
    let mut snapshot = scored();
    for scores in &mut snapshot.scores[..2] {
        scores.computed.insert("odg".into(), Err("the reference is silent".into()));
    }
    let json = json(&snapshot, Options::default());
    assert!(json["validation"][1]["pearson"].is_null());
    assert_eq!(json["validation"][1]["undefined"]["pearson"], "needs at least 3 items, has 2");
    assert_eq!(json["items"][0]["undefined"]["odg"], "the reference is silent");
    warns(&json, "ODG is undefined for 2 items");
}

#[test]
fn stored_advanced_scores_show_only_when_asked_for() {
    let mut snapshot = scored();
    set_scores(&mut snapshot, "advanced_odg", &SDG);
    let score = |advanced| {
        let options = Options { advanced, ..Options::default() };
        json(&snapshot, options)["items"][0]["scores"]["advanced_odg"].as_f64()
    };
    assert_eq!([score(false), score(true)], [None, Some(-0.2)]);
}

#[test]
fn a_model_is_judged_apart_on_what_it_has_not_seen() {
    let file = include_bytes!("../../../training/tests/fixtures/model-v1.json");
    let model = Model::from_json(file).unwrap();
    let mut snapshot = graded(Method::Bs1116, &panel());
    let seen = model.trained_on();
    let hashes = [seen.audio_hashes.first().unwrap().clone(), "f".repeat(64)];
    for (excerpt, hash) in snapshot.grid.excerpts.iter_mut().zip(hashes) {
        excerpt.reference =
            Some(Stimulus { hash, sample_rate: 48_000, channels: 1, frames: 480_000 });
    }
    for (listener, uid) in snapshot.listeners.iter_mut().zip(&seen.listener_ids) {
        listener.uid.clone_from(uid);
    }
    // No bandwidth is as low as these.
    scoring::keys(false)
        .for_each(|key| set_scores(&mut snapshot, key, &[0.1, 0.2, 0.4, 0.3, 0.5, 0.6]));
    set_scores(&mut snapshot, "odg", &[0.0, -1.0, -2.0, 0.0, -1.0, -2.0]);

    let json = json(&snapshot, Options { model: Some(model), ..unscreened() });
    let counts = [("excerpts_seen", 1.0), ("listeners_seen", 2.0), ("items_outside_range", 6.0)];
    check(&json["model"], &counts);
    assert_eq!(json["model"]["simulated"], true);
    let overall = |part: &str, metric: &str| {
        let mut rows = json["model"]["unseen"].as_array().unwrap().iter();
        rows.find(|row| row["part"] == part && row["metric"] == metric && row["codec"].is_null())
            .unwrap()
    };
    // On e2, L3 and L4 have the means 0.1, −1.55 and −2.65.
    check(overall("both", "odg"), &[("n", 3.0), ("mse", (0.01 + 0.3025 + 0.4225) / 3.0)]);
    check(overall("excerpts", "modified_odg"), &[("n", 3.0)]);
    check(overall("listeners", "modified_odg"), &[("n", 6.0)]);
    warns(&json, "trained on 1 of the 2 excerpts and 2 of the 4 listeners");
    warns(&json, "outside the model's training range");
}

#[test]
fn scores_suggest_a_better_suited_method() {
    let hint = |method, odgs: &[f64]| {
        let mut snapshot = Snapshot { method, ..scored() };
        set_scores(&mut snapshot, "odg", odgs);
        method_hint(&snapshot).map(|hint| hint.method)
    };
    assert_eq!(hint(Method::Bs1116, &[-3.0; 8]), Some(Method::Mushra));
    assert_eq!(hint(Method::Mushra, &[-0.4; 8]), Some(Method::Bs1116));
    assert_eq!(hint(Method::Mushra, &[-3.0; 8]), None);
    assert_eq!(hint(Method::Bs1116, &ODG), None);
}
