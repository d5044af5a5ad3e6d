//! Ordinary files from other projects' test sets.

use earwitness_audio::inspect;
use progress::Progress;

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn every_file_decodes_as_ffmpeg_decodes_it() {
    let folder = testkit::outside_data("formats");
    let mut faults = Vec::new();
    let rows: Vec<_> =
        csv::Reader::from_path(folder.join("expected.csv")).unwrap().into_records().collect();
    assert!(!rows.is_empty());
    for row in rows.into_iter().flatten() {
        let number = |column: usize| row[column].parse::<f64>().unwrap();
        let is_lossy = ["aac", "mp3", "opus", "vorbis", "wmav2"].contains(&&row[1]);
        // Lossy decoders differ by up to two packets in the padding that they keep.
        let (frames_off, rms_off) = if is_lossy { (2304.0, 0.03 * number(5)) } else { (0.0, 0.0) };
        let is_right = |summary: &earwitness_audio::Summary| {
            (f64::from(summary.rate), summary.channels as f64) == (number(2), number(3))
                && (summary.frames as f64 - number(4)).abs() <= frames_off
                && (summary.levels.rms() - number(5)).abs() <= rms_off + 1e-6 * number(5).max(1.0)
        };
        let summary = inspect(&folder.join(&row[0]), &Progress::default());
        if !summary.as_ref().is_ok_and(is_right) {
            faults.push(format!("{:?}: {summary:?}", row.iter().take(6).collect::<Vec<_>>()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
