//! What the tests of several crates share.
//!
//! Tests on outside data carry `#[ignore = "needs EARWITNESS_TEST_DATA"]`, so that they are reported
//! as skipped. `scripts/test` includes them when the variable is set.

use std::fs;
use std::path::{Path, PathBuf};

/// A file or folder of the outside test data.
pub fn outside_data(relative: &str) -> PathBuf {
    let root = std::env::var_os("EARWITNESS_TEST_DATA")
        .expect("EARWITNESS_TEST_DATA must name the folder of outside test data");
    PathBuf::from(root).join(relative)
}

/// Fails unless `actual` is within `tolerance` of `expected`. NaN always fails.
#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "got {actual}, expected {expected} ± {tolerance}"
    );
}

/// The configuration of a property test that runs the same cases every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1116);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// Copies a folder with all that it holds, as a user would copy a study.
pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).expect("the copy's folder is made");
    for entry in fs::read_dir(from).expect("the folder is read").flatten() {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).expect("the file is copied");
        }
    }
}

/// SQL that gives each place in a listener's plan another trial, and swaps the items of a pair.
pub const OTHER_ORDER_AND_SIDES: &str = "
    UPDATE trials SET position = position + 1000 WHERE NOT practice;
    UPDATE trials SET position = 1 + (position - 1000) % (SELECT count(*) FROM trials WHERE NOT practice)
        WHERE NOT practice;
    CREATE TEMP TABLE old AS SELECT * FROM trial_stimuli;
    UPDATE trial_stimuli SET item_id = old.item_id FROM old
        WHERE old.trial_id = trial_stimuli.trial_id AND old.slot = 1 - trial_stimuli.slot
        AND old.role = 'item' AND trial_stimuli.role = 'item'";

/// Takes the keyed hash out of each name of a trial, such as `trial-3-9f86d081`.
pub fn without_trial_hashes(text: &str) -> String {
    let shortened = text.split("trial-").enumerate().map(|(index, part)| {
        let name = part.split_once('-').filter(|(number, _)| number.parse::<u32>().is_ok());
        match name.and_then(|(number, rest)| Some((number, rest.get(8..)?))) {
            Some((number, rest)) if index > 0 => format!("{number}{rest}"),
            _ => part.to_owned(),
        }
    });
    shortened.collect::<Vec<_>>().join("trial-")
}
