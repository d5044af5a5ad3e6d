use ::booth::{Request, Sound, Tone};
use progress::Progress;
use study::{OnClash, Question};

use super::*;

fn lab_with_a_reception() -> Lab {
    let lab = Lab::new(Method::Bs1116, 1, 2);
    let question = |text: &str, choices: &[&str], required| Question {
        text: text.into(),
        choices: choices.iter().map(|&choice| choice.into()).collect(),
        required,
    };
    lab.design(|design| {
        design.reception.consent = "abc".into();
        design.reception.questions =
            vec![question("Age?", &["young", "old"], true), question("Headphones?", &[], false)];
    });
    lab
}

fn consent(booth: &mut Booth) {
    booth.ask(Request::Consent { at: booth.programme().at }, None).expect("consent is stored");
}

fn reply(booth: &mut Booth, replies: &[&str]) -> study::Result<::booth::Reply> {
    let replies = replies.iter().map(|&reply| reply.into()).collect();
    booth.ask(Request::Replies { at: booth.programme().at, replies }, None)
}

#[test]
fn consent_and_replies_come_first_and_a_new_text_needs_consent_again() {
    let lab = lab_with_a_reception();
    let mut booth = lab.booth("L01");
    booth.go_on().unwrap();
    assert_eq!(booth.step().unwrap(), Step::Consent { text: "abc".into() });
    assert!(booth.programme_ahead().is_none());
    consent(&mut booth);
    for unfit in [&["", "x"][..], &["ancient", ""], &["old"], &["old", &"x".repeat(1001)]] {
        assert_refused(reply(&mut booth, unfit), "Answer each question");
    }
    reply(&mut booth, &["old", ""]).unwrap();
    assert_eq!(trial(&lab.booth("L01")).number, 1);

    let intake = lab.open().listeners().unwrap().remove(0).intake;
    // The SHA-256 of "abc" is the first example of FIPS 180.
    assert!(intake.consents[0].text_hash.starts_with("ba7816bf8f01cfea414140de5dae2223"));
    assert_eq!(intake.replies, [("Age?".into(), "old".into()), ("Headphones?".into(), "".into())]);

    lab.design(|design| design.reception.consent = "abd".into());
    let seen = Request::Consent { at: lab.booth("L01").programme().at };
    lab.design(|design| design.reception.consent = "abe".into());
    let mut booth = lab.booth("L01");
    booth.ask(seen, None).unwrap();
    assert_eq!(booth.step().unwrap(), Step::Consent { text: "abe".into() });
}

#[test]
fn replies_are_merged_and_go_with_an_erased_listener() {
    let lab = lab_with_a_reception();
    let copy = lab.copy();
    let mut booth = copy.booth("L01");
    consent(&mut booth);
    reply(&mut booth, &["young", "a telltale brand"]).unwrap();

    let mut study = lab.open();
    study.merge(&[copy.path().to_owned()], OnClash::Report, &Progress::default()).unwrap();
    let listener = study.listeners().unwrap().remove(0);
    assert_eq!(listener.intake, copy.open().listeners().unwrap()[0].intake);

    let is_in_file = || {
        let file = fs::read(lab.path().join("study.sqlite")).unwrap();
        file.windows(8).any(|bytes| bytes == b"telltale")
    };
    assert!(is_in_file());
    study.write(|writer| writer.erase_listener(listener.id)).unwrap();
    assert!(!is_in_file());
}

#[test]
fn the_headphone_check_needs_five_of_six() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    lab.design(|design| design.reception.headphone_check = true);
    let mut booth = lab.booth("L01");
    for right in [4, 5] {
        for round in 0..6 {
            let step = booth.step().unwrap();
            assert!(
                matches!(step, Step::HeadphoneCheck { failed_before, .. } if failed_before == (right == 5))
            );
            let chosen = if round < right { Tone::Quiet } else { Tone::Antiphase };
            let is_chosen =
                |sound: &Sound| matches!(sound, Sound::Tone { tone, .. } if *tone == chosen);
            let programme = booth.programme();
            let button = programme.buttons.iter().position(is_chosen).unwrap();
            booth.ask(Request::Quietest { at: programme.at, button }, None).unwrap();
        }
    }
    assert_eq!(trial(&lab.booth("L01")).number, 1);
    let intake = lab.open().listeners().unwrap().remove(0).intake;
    assert_eq!((intake.headphone_attempts, intake.passed_headphone_check), (2, true));
}
