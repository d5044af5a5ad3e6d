use audio::Codec;
use earwitness_material::{Ladder, Span, encode, match_loudness, set_span};
use testkit::assert_close;

use super::*;

const MIDDLE: Span = Span { start: 0.5, end: 1.5 };

fn amplified(mut audio: Audio, gain: f32) -> Audio {
    audio.amplify(gain);
    audio
}

#[test]
fn a_span_narrows_until_there_are_grades_and_widens_from_the_files() {
    let mut lab = Lab::new(Method::Bs1116);
    let test = coded(&harp(), 1);
    let rows = [lab.reference_row(&harp()), lab.test_row("mp3", &test)];
    lab.add(&rows);
    let harp_id = lab.grid().excerpts[0].id;
    set_span(&mut lab.study, harp_id, MIDDLE, &Progress::default()).unwrap();
    assert_eq!(lab.reference(), harp().cut(8000, 16_000));
    assert_eq!(lab.stimulus("mp3"), test.cut(8000, 16_000));
    assert_eq!(lab.add(&rows), Outcome::default());

    let whole = Row { span: Some(Span { start: 0.0, end: 2.0 }), ..rows[0].clone() };
    assert_warns(&lab.add(std::slice::from_ref(&whole)), "cannot be wider");
    lab.add(&[whole, rows[1].clone()]);
    assert_eq!((lab.reference(), lab.stimulus("mp3")), (harp(), test));

    lab.grade("mp3");
    let refusal = set_span(&mut lab.study, harp_id, MIDDLE, &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("harp has grades"));
    assert!(lab.refusal(&[Row { span: Some(MIDDLE), ..rows[0].clone() }]).contains("has grades"));
}

#[test]
fn loudness_is_matched_without_clipping_and_recorded() {
    let mut lab = Lab::new(Method::Bs1116);
    let mut spiky = amplified(harp(), 0.25);
    spiky.samples[100] = 0.5;
    let rows = [
        lab.reference_row(&harp()),
        lab.test_row("loud", &amplified(coded(&harp(), 1), 2.0)),
        lab.test_row("spiky", &spiky),
        lab.test_row("graded", &amplified(harp(), 0.5)),
    ];
    lab.add(&rows);
    lab.grade("graded");
    let excerpts = [lab.grid().excerpts[0].id];
    let outcome = match_loudness(&mut lab.study, &excerpts, &Progress::default()).unwrap();

    let loud = lab.check("loud");
    assert_close(loud.gain_db, -6.02, 0.05);
    assert_close(loud.loudness_difference_lu.unwrap(), 0.0, 0.001);
    assert_eq!(loud.warnings, [""; 0]);
    assert_close(lab.check("spiky").gain_db, 6.02, 0.02);
    assert!(lab.stimulus("spiky").levels().peak() < 1.0);
    assert_warns(&outcome, "spiky: it is 6.0 LU quieter");
    assert_eq!((lab.reference(), lab.check("graded").gain_db), (harp(), 0.0));
    assert_eq!(lab.add(&rows), Outcome::default());
}

#[test]
fn loudness_can_be_matched_on_the_way_in() {
    let mut lab = Lab::new(Method::Bs1116);
    let rows = [lab.reference_row(&harp()), lab.test_row("quiet", &amplified(harp(), 0.1))];
    let options = Options { match_loudness: true, ..Options::default() };
    add(&mut lab.study, &rows, options, &Progress::default()).unwrap();
    assert_close(lab.check("quiet").gain_db, 20.0, 0.01);
}

#[test]
fn encoding_again_mends_a_graded_item_whose_loudness_was_matched() {
    let mut lab = Lab::new(Method::Bs1116);
    let rows = [lab.reference_row(&harp())];
    lab.add(&rows);
    let ladder = Ladder { codecs: vec![Codec::Mp3], own: None, bitrates_kbps: vec![16] };
    let options = Options { match_loudness: true, ..Options::default() };
    encode(&mut lab.study, &ladder, options, &Progress::default()).unwrap();
    lab.grade("mp3 16k");
    assert!(lab.check("mp3 16k").gain_db > 0.1);
    let graded = lab.stimulus("mp3 16k");
    fs::remove_file(lab.study.store().path(&lab.item("mp3 16k").stimulus.unwrap())).unwrap();

    let outcome =
        encode(&mut lab.study, &ladder, Options::default(), &Progress::default()).unwrap();
    assert_eq!((outcome.refusals.all(), lab.stimulus("mp3 16k")), (vec![], graded));
}

#[test]
fn encoding_into_a_system_from_files_is_warned_of() {
    let mut lab = Lab::new(Method::Bs1116);
    let flute = Row::reference("flute", lab.file("flute.wav", &noise(7, FRAMES, 0.25)));
    let rows = [lab.reference_row(&harp()), lab.test_row("mp3 64k", &coded(&harp(), 1)), flute];
    lab.add(&rows);
    let ladder = Ladder { codecs: vec![Codec::Mp3], own: None, bitrates_kbps: vec![64] };
    let outcome =
        encode(&mut lab.study, &ladder, Options::default(), &Progress::default()).unwrap();
    assert_warns(&outcome, "flute, mp3 64k: this system also has items from files");
}
