//! What the report says beyond these listeners and excerpts.

use earwitness_analysis::Options;
use study::{Doubt, Method};

use crate::*;

/// The worse system was heard on the easy excerpts alone, so its plain mean is the best.
#[test]
fn gaps_do_not_pass_for_quality() {
    let report = report(&graded(Method::Bs1116, &favoured()), unscreened());
    assert_eq!(report.ranked_systems()[0].name, "lucky");
    let standing = report.standings().remove(0);
    assert!(standing.is_adjusted && standing.ranked[0].0 == "good" && standing.rivals[0].is_beaten);
    testkit::assert_close(standing.rivals[0].lead.unwrap().0, 0.5, 0.05);
}

#[test]
fn systems_without_a_shared_excerpt_are_not_compared() {
    let apart = |(listener, excerpt, system, grade): Row| {
        let side = if excerpt.as_str() < "e3" { "near" } else { "far" };
        (listener, excerpt, format!("{system} {side}"), grade)
    };
    let snapshot = graded(Method::Bs1116, &Vec::from_iter(favoured().into_iter().map(apart)));
    let model = &json(&snapshot, unscreened())["mixed_model"];
    let pairs = model["pairs"].as_array().unwrap();
    assert!(pairs.len() == 1 && pairs[0]["second"] == "lucky near", "{pairs:?}");
    assert_eq!(report(&snapshot, unscreened()).standings().len(), 2);
}

#[test]
fn an_absent_model_or_term_has_its_reason() {
    let one_excerpt = &json(&mushra(), Options::default())["mixed_model"];
    assert!(one_excerpt["variances"]["excerpt"].is_null());
    assert!(one_excerpt["undefined"]["excerpt"].as_str().unwrap().contains("cannot tell"));
    for snapshot in [abx(), scored()] {
        let json = json(&snapshot, Options::default());
        assert!(json["mixed_model"].is_null() && json["undefined"]["mixed_model"].is_string());
    }
}

#[test]
fn a_margin_is_met_only_if_the_lower_bound_is_within_it() {
    let with = |margin| Options { margin, ..unscreened() };
    let sdgs = graded(Method::Bs1116, &panel());
    for (margin, within) in
        [(Some(0.23), true.into()), (Some(0.22), false.into()), (None, Value::Null)]
    {
        let system = &json(&sdgs, with(margin))["systems"][0];
        check(system, &[("lower_bound", -0.223_063)]);
        assert_eq!(system["within_margin"], within);
    }
    check(&json(&mushra(), with(None))["systems"][0], &[("lower_bound", -58.963_26)]);
    check(&json(&abx(), with(None))["systems"][0], &[("lower_bound", 0.5 - 0.793_817)]);
    let imported = &json(&scored(), with(Some(1.0)))["systems"][0];
    assert!(
        imported["within_margin"].is_null() && imported["undefined"]["within_margin"].is_string()
    );
    for margin in [0.0, -0.5, f64::NAN, f64::INFINITY] {
        assert!(Report::new(sdgs.clone(), with(Some(margin))).is_err());
    }
}

#[test]
fn mushra_has_the_permutation_test_and_the_bootstrap_the_same_each_time() {
    let found = json(&mushra(), Options::default());
    check(&found["pairs"][0], &[("median_difference", 27.5)]);
    testkit::assert_close(found["pairs"][0]["p_permutation"].as_f64().unwrap(), 0.047_619, 0.007);
    testkit::assert_close(found["systems"][0]["bootstrap_low"].as_f64().unwrap(), 46.0, 1.0);
    assert_eq!(found, json(&mushra(), Options::default()));
}

#[test]
fn the_correlation_is_also_given_without_items_in_doubt() {
    let mut snapshot = scored();
    snapshot.scores[0].computed.insert("odg".into(), Ok(-3.9));
    snapshot.grid.items[0].doubts.push(Doubt::Misaligned);
    snapshot.grid.items[1].doubts.push(Doubt::SameAs("y".into()));
    let json = json(&snapshot, Options::default());
    check(&json["validation"][0], &[("n", 8.0), ("n_doubtful", 1.0)]);
    check(&json["validation"][0], &[("pearson_without_doubtful", 0.929_806)]);
    assert!(json["items"][0]["doubts"][0].as_str().unwrap().contains("out of step"));
}

#[test]
fn a_metric_at_its_floor_is_named() {
    let mut snapshot = scored();
    assert!(!json(&snapshot, Options::default())["warnings"].to_string().contains("floor"));
    set_scores(&mut snapshot, "odg", &[-3.9, -3.8, -3.7, -3.9, -3.85, -3.9, -2.0, -0.1]);
    let json = json(&snapshot, Options::default());
    check(&json["validation"][0], &[("at_floor", 0.75), ("at_ceiling", 0.125)]);
    warns(&json, "ODG is at its floor on 75");
    set_scores(&mut snapshot, "fqi", &[0.886, 0.885, 0.88, 0.87, 0.86, 0.7, 0.5, 0.3]);
    warns(&crate::json(&snapshot, Options::default()), "FQI is at its ceiling");
}
