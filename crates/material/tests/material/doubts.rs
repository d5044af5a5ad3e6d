use audio::Codec;
use earwitness_material::{Ladder, encode};
use study::Doubt;

use super::*;

impl Lab {
    /// Leaves of each record what the first release wrote.
    fn age(&self) {
        let sql = "UPDATE excerpts SET revision = 0, damage = NULL;
                   UPDATE items SET preparation =
                       json_remove(preparation, '$.revision', '$.damage', '$.doubtful_delay')";
        rusqlite::Connection::open(self.study.folder().join("study.sqlite"))
            .and_then(|connection| connection.execute_batch(sql))
            .expect("the study is writable");
    }

    fn is_outdated(&self, system: &str) -> bool {
        self.item(system).doubts.iter().any(|doubt| matches!(doubt, Doubt::Outdated { .. }))
    }
}

#[test]
fn damage_and_a_doubtful_delay_stay_with_the_item() {
    let mut lab = Lab::new(Method::Bs1116);
    let cut = lab.test_row("cut", &coded(&harp(), 1));
    let bytes = fs::read(&cut.file).unwrap();
    fs::write(&cut.file, &bytes[..bytes.len() * 9 / 10]).unwrap();
    let stray = lab.test_row("stray", &noise(9, FRAMES, 0.25));
    lab.add(&[lab.reference_row(&harp()), lab.test_row("good", &coded(&harp(), 2)), cut, stray]);

    assert_eq!(lab.item("good").doubts, []);
    assert_eq!(lab.item("stray").doubts, [Doubt::Misaligned]);
    let Item { doubts, warnings, .. } = lab.item("cut");
    assert!(matches!(&doubts[..], [Doubt::Damaged(text)] if text.starts_with("cut.wav is cut")));
    assert_eq!(warnings.iter().filter(|warning| warning.contains("is cut off")).count(), 1);

    lab.age();
    assert!(lab.item("stray").doubts.contains(&Doubt::Misaligned));
    assert!(lab.item("cut").doubts.contains(&doubts[0]));
    assert_eq!(lab.item("good").doubts, []);
}

#[test]
fn a_damaged_reference_puts_all_its_items_in_doubt() {
    let mut lab = Lab::new(Method::Bs1116);
    let reference = lab.reference_row(&harp());
    let bytes = fs::read(&reference.file).unwrap();
    fs::write(&reference.file, &bytes[..bytes.len() * 9 / 10]).unwrap();
    lab.add(&[reference, lab.test_row("good", &coded(&harp(), 2))]);
    let doubts = lab.item("good").doubts;
    assert!(matches!(&doubts[..], [Doubt::Damaged(text)] if text.starts_with("harp.wav is cut")));
}

#[test]
fn two_systems_with_the_same_samples_are_named() {
    let mut lab = Lab::new(Method::Bs1116);
    lab.add(&[lab.reference_row(&harp()), lab.test_row("first", &coded(&harp(), 1))]);
    let outcome = lab.add(&[lab.test_row("second", &coded(&harp(), 1))]);
    assert_warns(&outcome, "the same samples as \"first\"");
    assert_eq!(lab.item("second").doubts, [Doubt::SameAs("first".into())]);
}

#[test]
fn what_the_first_release_may_have_misread_is_in_doubt_until_it_is_added_again() {
    let mut lab = Lab::new(Method::Bs1116);
    let row = |lab: &Lab, system: &str, audio: &Audio| {
        Row::test("harp", system, lab.file(&format!("{system}.wv"), audio))
    };
    let [right, wrong, graded] = [("right", 1), ("wrong", 2), ("graded", 3)]
        .map(|(system, seed)| row(&lab, system, &coded(&harp(), seed)));
    lab.add(&[lab.reference_row(&harp()), right.clone(), wrong, graded]);
    lab.grade("graded");
    lab.age();
    assert!(["right", "wrong", "graded"].iter().all(|system| lab.is_outdated(system)));

    let mended = coded(&harp(), 4);
    let outcome = lab.add(&[right, row(&lab, "wrong", &mended)]);
    assert_eq!(outcome.items, [lab.item("wrong").id]);
    assert_eq!(lab.stimulus("wrong"), mended);
    assert!(!lab.is_outdated("right") && !lab.is_outdated("wrong"));

    assert!(lab.refusal(&[row(&lab, "graded", &coded(&harp(), 5))]).contains("has grades"));
    assert!(lab.is_outdated("graded"));
}

#[test]
fn encoding_again_checks_what_the_first_release_may_have_encoded_wrongly() {
    let mut lab = Lab::new(Method::Bs1116);
    lab.add(&[lab.reference_row(&harp())]);
    let ladder =
        Ladder { codecs: vec![Codec::Opus, Codec::Mp3], own: None, bitrates_kbps: vec![32] };
    let run = |lab: &mut Lab| {
        encode(&mut lab.study, &ladder, Options::default(), &Progress::default()).unwrap()
    };
    run(&mut lab);
    lab.age();
    assert!(lab.is_outdated("opus 32k") && !lab.is_outdated("mp3 32k"));
    assert_eq!(run(&mut lab).items, []);
    assert!(!lab.is_outdated("opus 32k"));
}
