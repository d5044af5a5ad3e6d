//! Real recordings, against GstPEAQ and a separate implementation of FQI.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use earwitness_metrics::{Settings, score};
use testkit::outside_data;

use crate::signals::Signal;
use crate::{advanced, check, named};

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
        let scores = score(advanced(), &signal("reference"), &signal("test")).unwrap();
        for (name, _) in named(&scores).into_iter().filter(|&(name, _)| name != "two_f") {
            check(&row["test"], &scores, name, row[name].parse().unwrap());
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
        let [reference, test] = ["R", "C"].map(|role| {
            let file = format!("tcd-voip/audio/{role}_{}.flac", row["excerpt"]);
            decode(&outside_data(&file), 1).remove(0)
        });
        let scores = score(Settings::default(), &[&reference[..]], &[&test[delay..]]).unwrap();
        for name in ["odg", "i1", "i2", "fqi"] {
            check(&row["excerpt"], &scores, name, row[name].parse().unwrap());
        }
        checked += 1;
    }
    assert!(checked >= 72, "only {checked} pairs");
}
