use progress::Progress;
use study::{Admission, Completion, OnClash, Pass, Terms};

use super::*;

fn terms(places: u32) -> Terms {
    let (worker_parameter, completion) = (Some("PID".into()), Completion::default());
    Terms { places, worker_parameter, completion, abandon_minutes: 60 }
}

fn secret(path: &str) -> String {
    path.strip_prefix("/#").expect("the secret is a fragment").to_owned()
}

impl Lab {
    pub fn open_link(&self, places: u32) -> String {
        secret(&self.open().write(|writer| writer.open_link(&terms(places))).expect("a link").path)
    }

    pub fn admit(&self, link: &str, worker: &str) -> Admission {
        self.open().write(|writer| writer.admit(link, worker)).expect("the study is written")
    }

    pub fn let_time_pass(&self, minutes: u32) {
        let sql = "UPDATE links SET seen_at = datetime(seen_at, ?)";
        self.sql().execute(sql, [format!("-{minutes} minutes")]).expect("the clock is turned");
    }
}

#[test]
fn a_listener_keeps_their_link_until_it_is_withdrawn_or_they_are_erased() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let mut study = lab.open();
    let invite = || secret(&lab.open().write(|writer| writer.invite("L01")).unwrap().path);
    let first = invite();
    assert_eq!((first.len(), &invite()), (128 / 4, &first));

    study.write(|writer| writer.withdraw(&format!("https://lab.example/#{first}"))).unwrap();
    assert_eq!(study.pass(&first).unwrap(), None);
    let second = invite();
    let Some(Pass::Listener(holder)) = study.pass(&second).unwrap() else { panic!("no pass") };
    assert_refused(study.write(|writer| writer.withdraw("L02")), "neither a link");

    study.write(|writer| writer.erase_listener(holder.listener)).unwrap();
    assert_eq!(study.pass(&second).unwrap(), None);
}

#[test]
fn a_worker_takes_one_place_whichever_link_they_come_by() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let (link, other) = (lab.open_link(2), lab.open_link(5));
    let ann = lab.admit(&link, "ann");
    assert_eq!((&lab.admit(&link, "ann"), &lab.admit(&other, "ann")), (&ann, &ann));
    assert!(matches!(lab.admit(&link, "bob"), Admission::Admitted(_)));
    assert_eq!(lab.admit(&link, "cy"), Admission::Full);

    lab.open().write(|writer| writer.withdraw("V002")).unwrap();
    assert_eq!(lab.admit(&link, "bob"), Admission::Withdrawn);
    assert!(matches!(lab.admit(&link, "cy"), Admission::Admitted(_)));
}

#[test]
fn an_abandoned_place_goes_to_a_newcomer_with_its_share_and_a_finished_one_does_not() {
    let lab = Lab::new(Method::Bs1116, 1, 4);
    lab.design(|design| (design.share, design.rest_seconds) = (Some(1), 600));
    let link = lab.open_link(2);
    lab.admit(&link, "ann");
    lab.take("V001", 1, 3.0);
    let Admission::Admitted(bob) = lab.admit(&link, "bob") else { panic!("no place") };
    let abandoned = lab.booth("V002").stimuli();

    lab.let_time_pass(69);
    assert_eq!(lab.admit(&link, "cy"), Admission::Full);
    lab.let_time_pass(2);
    assert_eq!(lab.open().open_links().unwrap()[0].taken, 1);
    assert!(matches!(lab.admit(&link, "cy"), Admission::Admitted(_)));
    assert!(lab.booth("V003").stimuli().iter().all(|stimulus| abandoned.contains(stimulus)));
    assert_eq!(lab.admit(&link, "di"), Admission::Full);

    let comes_back = || lab.open().write(|writer| writer.keep_place(&bob)).unwrap();
    assert!(!comes_back());
    lab.let_time_pass(71);
    assert!(comes_back());
    assert_eq!(lab.booth("V002").stimuli(), abandoned);
}

#[test]
fn links_and_their_withdrawal_are_merged() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let own = secret(&lab.open().write(|writer| writer.invite("L01")).unwrap().path);
    let copy = lab.copy();
    let link = copy.open_link(1);
    let ann = copy.admit(&link, "ann");
    copy.open().write(|writer| writer.withdraw("L01")).unwrap();

    for _ in 0..2 {
        lab.open().merge(&[copy.path().to_owned()], OnClash::Report, &Progress::default()).unwrap();
    }
    assert_eq!(lab.open().pass(&own).unwrap(), None);
    assert_eq!((lab.admit(&link, "ann"), lab.admit(&link, "bob")), (ann, Admission::Full));
}

#[test]
fn a_redirect_goes_to_the_web_only() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let completion = Completion { code: None, redirect: Some("javascript:alert(1)".into()) };
    let made = lab.open().write(|writer| writer.open_link(&Terms { completion, ..terms(1) }));
    assert_refused(made, "not a web address");
}
