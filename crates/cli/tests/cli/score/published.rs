//! From file to score, against other implementations' figures for public recordings.

use std::collections::HashMap;
use std::path::Path;

use serde_json::{Value, json};
use testkit::{assert_close, outside_data};

use super::{assert_says, number};
use crate::run;

fn read_table(file: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(file).expect("the table is there").deserialize().flatten().collect()
}

#[track_caller]
fn check(key: &str, actual: &Value, expected: &str) {
    let expected: f64 = expected.parse().expect("a number");
    let tolerance = match key {
        "di" | "advanced_di" => 0.001,
        // The grade's slope is at most 1.05 for each unit of DI.
        "odg" | "advanced_odg" => 0.00105,
        "fqi" | "i1" | "i2" => 0.0005,
        _ => (0.001 * expected.abs()).max(0.001),
    };
    assert_close(number(actual), expected, tolerance);
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn the_itu_pairs_score_as_published() {
    let folder = outside_data("itu");
    let call = ["score", "--pairs", "expected.csv", "--advanced", "--format", "json"];
    let rows = run(&folder, &call).succeeds().json();
    let table = read_table(&folder.join("expected.csv"));
    assert_eq!(table.len(), 8);
    for (row, expected) in rows.as_array().unwrap().iter().zip(&table) {
        assert_eq!((&row["delay_samples"], &row["warnings"]), (&json!(0), &json!([])));
        for key in ["di", "odg", "fqi", "i1", "i2", "advanced_di", "advanced_odg"] {
            check(key, &row[key], &expected[key]);
        }
        for (name, value) in row["movs"].as_object().unwrap() {
            check(name, value, &expected[name]);
        }
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn tcd_voip_scores_as_published_and_its_insertions_are_noticed() {
    let folder = outside_data("tcd-voip");
    let table = read_table(&folder.join("expected.csv"));
    assert_eq!(table.len(), 96);
    let list = tempfile::NamedTempFile::new().unwrap();
    let mut writer = csv::Writer::from_writer(&list);
    writer.write_record(["reference", "test"]).unwrap();
    for expected in &table {
        let file = |role| folder.join(format!("audio/{role}_{}.flac", expected["excerpt"]));
        writer.serialize(["R", "C"].map(|role| std::path::absolute(file(role)).unwrap())).unwrap();
    }
    writer.flush().unwrap();
    let call = ["score", "--pairs", list.path().to_str().unwrap(), "--format", "json"];
    let rows = run(&folder, &call).succeeds().json();
    for (index, expected) in table.iter().enumerate() {
        let row = &rows[index];
        println!("{row}");
        if !["0", "1"].contains(&&*expected["delay_samples"]) {
            assert_says(&row["warnings"], "drifts or jumps");
            continue;
        }
        assert!([json!(0), json!(1)].contains(&row["delay_samples"]));
        for doubt in ["drifts", "unrelated", "ambiguous"] {
            assert!(!row["warnings"].to_string().contains(doubt));
        }
        if row["delay_samples"] == expected["delay_samples"].parse::<i64>().unwrap() {
            for key in ["odg", "fqi", "i1", "i2"] {
                check(key, &row[key], &expected[key]);
            }
        }
    }
}
