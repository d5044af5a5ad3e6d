//! Systems compared by their scores. The delta rate is from SciPy's PCHIP.

use earwitness_analysis::Options;
use serde_json::json as value;

use crate::*;

fn against_old() -> Options {
    Options { baseline: Some("old".into()), ..Options::default() }
}

#[test]
fn a_study_without_grades_has_means_worst_items_and_the_bitrate_saved() {
    let json = json(&ladders(), against_old());
    let first = &json["objective"][0];
    assert!(
        first["system"] == "new 48" && first["metric"] == "odg" && first["worst_excerpt"] == "e0"
    );
    check(first, &[("bitrate", 48.0), ("n", 2.0), ("mean", -2.9), ("worst", -3.7)]);
    assert!(json["delta_rate"][0]["codec"] == "new" && json["delta_rate"][0]["baseline"] == "old");
    testkit::assert_close(json["delta_rate"][0]["percent"].as_f64().unwrap(), -29.874, 5e-4);

    let worse = json["worse"].as_array().unwrap().iter();
    let worse = worse.map(|row| value!([row["excerpt"], row["system"], row["baseline_system"]]));
    assert_eq!(Value::from_iter(worse), value!([["e0", "new 128", "old 128"]]));
}

#[test]
fn the_bitrate_really_reached_counts() {
    let mut snapshot = ladders();
    for item in &mut snapshot.grid.items[..8] {
        let bitrate_kbps = 1.1 * snapshot.grid.systems[item.system].bitrate_kbps.unwrap();
        let encoding = value!({ "encoder": "", "version": "", "bitrate_kbps": bitrate_kbps });
        item.preparation = serde_json::from_value(value!({ "encoding": encoding })).unwrap();
    }
    let json = json(&snapshot, against_old());
    check(&json["objective"][0], &[("bitrate", 52.8)]);
    let percent = json["delta_rate"][0]["percent"].as_f64().unwrap();
    testkit::assert_close(percent, 1.1 * (100.0 - 29.874) - 100.0, 1e-3);
}

#[test]
fn a_missing_score_takes_its_excerpt_off_both_curves() {
    let percent = |missing: &[usize]| {
        let mut snapshot = ladders();
        missing.iter().for_each(|&item| snapshot.scores[item].computed.clear());
        json(&snapshot, against_old())["delta_rate"][0]["percent"].as_f64().unwrap()
    };
    assert_eq!(percent(&[2]), percent(&[0, 2, 4, 6, 8, 10, 12, 14]));
}

#[test]
fn an_imported_metric_has_no_worst_item_until_grades_show_its_direction() {
    let mut snapshot = ladders();
    set_imported(&mut snapshot, "distance", &[1.0; 16]);
    let ungraded = json(&snapshot, against_old());
    assert!(ungraded["objective"][1]["mean"] == 1.0 && ungraded["objective"][1]["worst"].is_null());
    assert!(ungraded["delta_rate"][1]["undefined"]["percent"].as_str().unwrap().contains("better"));

    let mut snapshot = scored();
    set_imported(&mut snapshot, "distance", &ODG.map(|odg| -odg));
    check(&json(&snapshot, Options::default())["objective"][1], &[("worst", 1.4)]);
}

#[test]
fn a_mistyped_baseline_is_refused_with_the_codecs_there_are() {
    let options = Options { baseline: Some("olf".into()), ..Options::default() };
    let error = Report::new(ladders(), options).unwrap_err().to_string();
    assert!(error.ends_with(r#"The study has "new" and "old""#), "{error}");
}
