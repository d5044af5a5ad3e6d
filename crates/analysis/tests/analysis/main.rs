//! Expected figures are from R 4, unless a test names another source.

mod beyond;
mod conduct;
mod grades;
mod methods;
mod objective;
mod opinions;
mod studies;
mod validation;

use earwitness_analysis::{Options, Report};
use serde_json::Value;
use studies::*;
use study::Snapshot;

fn unscreened() -> Options {
    Options { no_screening: true, ..Options::default() }
}

fn report(snapshot: &Snapshot, options: Options) -> Report {
    Report::new(snapshot.clone(), options).expect("a report")
}

fn json(snapshot: &Snapshot, options: Options) -> Value {
    serde_json::from_str(&report(snapshot, options).json()).expect("JSON")
}

#[track_caller]
fn check(row: &Value, expected: &[(&str, f64)]) {
    for &(key, expected) in expected {
        let actual = row[key].as_f64().unwrap_or_else(|| panic!("no {key} in {row}"));
        testkit::assert_close(actual, expected, 1e-5);
    }
}

#[track_caller]
fn warns(json: &Value, words: &str) {
    assert!(json["warnings"].to_string().contains(words), "no {words:?} in {:#}", json["warnings"]);
}
