//! Real recordings, against GstPEAQ and a separate implementation of FQI.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use earwitness_metrics::Settings;
use testkit::outside_data;

use crate::signals::Signal;
use crate::{advanced, check, named, on_every_instruction_set};

/// Decodes with ffmpeg, so that these tests depend on no other crate of ours.
fn decode(path: &Path, channels: usize) -> Signal {
    let mut ffmpeg = Command::new("ffmpeg");
    let output = ffmpeg.args(["-v", "error", "-i"]).arg(path).args(["-f", "f32le", "-"]).output();
    let output = output.expect("ffmpeg runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let samples = output.stdout.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    (0..channels).map(|channel| samples.clone().skip(channel).step_by(channels).collect()).collect()
}

fn rows(table: &str) -> Vec<HashMap<String, String>> {
    let rows = csv::Reader::from_path(outside_data(table)).expect("the table opens");
    rows.into_deserialize().collect::<Result<_, _>>().expect("the table is well formed")
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn itu_pairs() {
    let rows = rows("itu/expected.csv");
    assert_eq!(rows.len(), 8);
    for row in rows {
        let signal = |column: &str| decode(&outside_data("itu").join(&row[column]), 2);
        let [reference, test] = ["reference", "test"].map(signal);
        for (case, scores) in
            on_every_instruction_set(&row["test"], advanced(), [&reference, &test])
        {
            for (name, _) in named(&scores).into_iter().filter(|&(name, _)| name != "two_f") {
                check(&case, &scores, name, row[name].parse().unwrap());
            }
        }
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn tcd_voip_pairs() {
    let mut checked = 0;
    for row in rows("tcd-voip/expected.csv") {
        // The others have audio inserted in mid-file, so that no one delay aligns them.
        let Ok(delay @ 0..=1) = row["delay_samples"].parse::<usize>() else { continue };
        let [reference, mut test] = ["R", "C"].map(|role| {
            let file = format!("tcd-voip/audio/{role}_{}.flac", row["excerpt"]);
            decode(&outside_data(&file), 1)
        });
        test[0].drain(..delay);
        let (case, settings) = (&row["excerpt"], Settings::default());
        for (case, scores) in on_every_instruction_set(case, settings, [&reference, &test]) {
            for name in ["odg", "i1", "i2", "fqi"] {
                check(&case, &scores, name, row[name].parse().unwrap());
            }
        }
        checked += 1;
    }
    assert!(checked >= 72, "only {checked} pairs");
}
