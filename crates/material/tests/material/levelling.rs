//! One loudness for all excerpts, and a wider search for the delay.

use audio::MaxDelay;
use testkit::assert_close;

use super::*;

impl Lab {
    fn add_at(&mut self, rows: &[Row], lufs: f64) -> Result<Outcome> {
        let options = Options { loudness: Some(lufs), ..Options::default() };
        add(&mut self.study, rows, options, &Progress::default())
    }
}

/// BS.1770: a full-scale sine of 997 Hz in one channel reads −3.01 LUFS.
fn sine(peak: f32) -> Audio {
    let sample =
        |frame| peak * (std::f64::consts::TAU * 997.0 * f64::from(frame) / 48e3).sin() as f32;
    Audio::new(48_000, 1, (0..48_000).map(sample).collect())
}

#[test]
fn every_excerpt_gets_the_loudness_and_its_items_the_same_gain() {
    let mut lab = Lab::new(Method::Mushra);
    lab.add(&[lab.reference_row(&harp()), lab.test_row("first", &coded(&harp(), 1))]);
    let tone = Row::reference("tone", lab.file("tone.wav", &sine(0.5)));
    lab.add_at(&[tone], -23.0).unwrap();
    lab.add(&[lab.test_row("later", &coded(&harp(), 2))]);

    let grid = lab.grid();
    assert_close(grid.excerpts[1].gain_db, -23.0 + 3.01 + 6.02, 0.02);
    assert_close(lab.reference().loudness().unwrap(), -23.0, 0.001);
    let gain = lab.reference().levels().rms() / harp().levels().rms();
    assert_close(audio::decibels(gain), grid.excerpts[0].gain_db, 1e-4);
    for (system, seed) in [("first", 1), ("later", 2)] {
        let own = lab.stimulus(system).levels().rms() / coded(&harp(), seed).levels().rms();
        assert_close(own, gain, 1e-5);
    }
    assert_eq!(lab.stimulus("anchor35"), audio::Anchor::Low.of(&lab.reference()));
}

#[test]
fn the_same_files_add_nothing_after_any_number_of_gains() {
    let mut lab = Lab::new(Method::Bs1116);
    let rows = [lab.reference_row(&harp()), lab.test_row("first", &coded(&harp(), 1))];
    for lufs in [-27.0, -19.5] {
        lab.add_at(&rows, lufs).unwrap();
        assert_close(lab.reference().loudness().unwrap(), lufs, 0.001);
        assert_eq!(lab.add_at(&rows, lufs).unwrap(), Outcome::default());
        assert_eq!(lab.add(&rows), Outcome::default());
    }
}

#[test]
fn a_gain_that_would_clip_an_item_is_refused_with_the_loudness_that_fits() {
    let mut lab = Lab::new(Method::Bs1116);
    let mut spiky = sine(0.1);
    spiky.samples[100] = 0.5;
    let rows = [lab.reference_row(&sine(0.1)), lab.test_row("spiky", &spiky)];
    // The sine has −23.01 LUFS, and the spike 6.02 dB of room.
    let message = lab.add_at(&rows, -10.0).unwrap_err().to_string();
    assert!(message.contains("harp would clip") && message.contains("allows -17."), "{message}");
    assert!(lab.add_at(&rows, 23.0).unwrap_err().to_string().contains("such as -23"));
    assert_eq!(lab.grid(), study::Grid::default());
    lab.add_at(&rows, -17.1).unwrap();
    assert_close(lab.stimulus("spiky").levels().peak(), 0.99, 0.009);
}

#[test]
fn what_was_graded_keeps_its_level() {
    let mut lab = Lab::new(Method::Bs1116);
    lab.add(&[lab.reference_row(&harp()), lab.test_row("first", &coded(&harp(), 1))]);
    lab.grade("first");
    assert_warns(&lab.add_at(&[], -30.0).unwrap(), "harp: it has grades, so it stays at");
    assert_eq!(lab.reference(), harp());
}

#[test]
fn a_wider_search_mends_an_item_that_was_too_late() {
    let mut lab = Lab::new(Method::Bs1116);
    let (item, delay) = (coded(&harp(), 1), 3 * RATE as usize);
    let late = item.cut(-(delay as i64), delay + FRAMES);
    let late = coded(&late, 2);
    let rows = [lab.reference_row(&harp()), lab.test_row("late", &late)];
    assert_warns(&lab.add(&rows), "--max-delay");

    let options = Options { max_delay: MaxDelay::from_seconds(4.0).unwrap(), ..Options::default() };
    let outcome = add(&mut lab.study, &rows, options, &Progress::default()).unwrap();
    assert_eq!((lab.check("late").delay_samples, outcome.warnings.all()), (48_000, vec![]));
    assert_eq!(lab.stimulus("late"), late.cut(delay as i64, FRAMES));
}
