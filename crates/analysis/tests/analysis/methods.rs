use earwitness_analysis::Options;

use crate::{abx, check, json, mushra, warns};

#[test]
fn mushra_has_quartiles_and_validates_without_its_controls() {
    let plain = json(&mushra(), Options::default());
    check(&plain["items"][0], &[("mean", 59.0), ("q1", 50.0), ("median", 55.0), ("q3", 60.0)]);
    assert_eq!(plain["systems"][0]["audible"], true);
    check(&plain["validation"][0], &[("n", 2.0)]);
    check(&plain["anova"][0], &[("df1", 1.0)]);
    warns(&plain, "no grades of the 7 kHz anchor");

    let with_anchors = json(&mushra(), Options { with_anchors: true, ..Options::default() });
    check(&with_anchors["validation"][0], &[("n", 3.0)]);
}

#[test]
fn abx_has_exact_binomial_figures_by_listener_and_pooled() {
    let json = json(&abx(), Options::default());
    check(&json["items"][0], &[("mean", 21.0 / 32.0), ("trials", 32.0), ("p", 0.055_092)]);
    check(&json["items"][0], &[("ci95_low", 0.468_069), ("ci95_high", 0.814_281)]);
    assert_eq!(json["systems"][0]["audible"], false);
    assert!(json["abx"][0]["excerpt"].is_null() && json["abx"][1]["excerpt"] == "e");
    check(&json["abx"][1], &[("correct", 12.0), ("p", 2517.0 / 65536.0)]);
}
