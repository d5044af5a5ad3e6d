//! Known answers and attention trials.

use std::ops::RangeInclusive;

use progress::Progress;
use study::{CheckKind, Known, OnClash, Snapshot};

use super::opinions::{METHODS, choice};
use super::*;

impl Lab {
    /// Adds a system to those with a known answer, and sets the numbers of checks.
    pub fn expect(&self, system: &str, grades: RangeInclusive<f64>, known: u32, attention: u32) {
        self.design(|design| {
            let (low, high) = grades.into_inner();
            design.checks.known.push(Known { system: system.into(), low, high });
            (design.checks.known_trials, design.checks.attention_trials) = (known, attention);
        });
    }

    /// `s0` is dreadful and `s1` flawless, and both are known to be.
    pub fn with_checks(method: Method, excerpts: usize, known: u32, attention: u32) -> Self {
        let lab = Self::new(method, excerpts, 4);
        let (bad, good) = if method == Method::Preference {
            (0.0..=0.0, 1.0..=1.0)
        } else {
            (1.0..=2.0, 4.0..=5.0)
        };
        lab.expect("s0", bad, known, attention);
        lab.expect("s1", good, known, attention);
        lab
    }

    /// The answer of a listener who reads the screen and listens.
    pub fn honest_answer(&self, booth: &Booth) -> Response {
        let quality = |(_, system): &(String, String)| match system.as_str() {
            "s0" => 1.2,
            "s1" | "reference" => 4.8,
            _ => 3.0,
        };
        let qualities: Vec<f64> = self.behind(booth).iter().map(quality).collect();
        let told = trial(booth).attention.map(|phrase| phrase.to_string());
        let told = told.as_deref().and_then(|text| text.trim_end_matches('.').rsplit(' ').next());
        match (booth.briefing().rating, told) {
            (None, Some(label)) => choice(label),
            (None, None) => choice(if qualities[0] > qualities[1] { "A" } else { "B" }),
            (Some(_), told) => {
                let heard = qualities[qualities.len() - 1].round();
                let grade = told.map_or(heard, |told| told.parse().expect("a grade"));
                Response::Grades { grades: vec![grade] }
            }
        }
    }

    /// Has a listener answer up to `trials` of those that they have left.
    pub fn sit(&self, code: &str, trials: usize, mut answer: impl FnMut(&Booth) -> Response) {
        let mut booth = self.booth(code);
        for _ in 0..trials {
            if matches!(booth.step(), Ok(Step::Trial(_))) {
                let response = answer(&booth);
                respond(&mut booth, &response).expect("the answer is accepted");
            }
        }
    }
}

#[test]
fn screening_says_what_was_missed_and_the_checks_enter_no_grade() {
    let lab = Lab::with_checks(Method::Mos, 3, 4, 1);
    lab.sit("deaf", 99, |booth| match trial(booth).attention {
        Some(_) => lab.honest_answer(booth),
        None => Response::Grades { grades: vec![5.0] },
    });
    lab.sit("good", 99, |booth| lab.honest_answer(booth));

    let snapshot = lab.open().snapshot().unwrap();
    assert_eq!((snapshot.trials.len(), snapshot.checks.len()), (2 * (9 + 5), 2 * 5));
    assert_eq!(lab.grades().len(), 2 * 9);
    assert!(lab.grades().iter().all(|row| !["s0", "s1"].contains(&row.2.as_str())));
    let attention = snapshot.checks.iter().filter(|it| it.expected.kind == CheckKind::Attention);
    assert_eq!(attention.filter(|check| check.passed()).count(), 2);
    let verdicts = snapshot.screening(true, |_| true).verdicts;
    assert_eq!(verdicts[0].reason.as_deref(), Some("missed 2 of 4 known answers"));
    assert_eq!((verdicts[0].hit_rate, verdicts[1].hit_rate), (Some(0.6), Some(1.0)));

    lab.design(|design| design.checks.tolerated_percent = 40);
    assert!(lab.open().snapshot().unwrap().screening(true, |_| true).verdicts[0].kept);
    assert_refused(lab.try_design(|design| design.checks.known.clear()), "known");
    for sql in ["UPDATE checks SET low = 1, high = 5", "DELETE FROM checks"] {
        assert!(lab.sql().execute(sql, []).is_err(), "{sql}");
    }
}

#[test]
fn a_check_that_cannot_be_made_is_refused() {
    let lab = Lab::new(Method::Mos, 1, 1);
    let known = |low, high| vec![Known { system: "hiss".into(), low, high }];
    assert_refused(lab.try_design(|it| it.checks.known_trials = 1), "Name one");
    assert_refused(lab.try_design(|it| it.checks.known = known(0.0, 2.0)), "from 1 to 5");
    assert_refused(lab.try_design(|it| it.checks.known = known(1.0, 5.0)), "Any grade");
    lab.expect("hiss", 1.0..=2.0, 1, 0);
    assert_refused(Booth::enter(lab.open(), "L01", true), "hiss is to have a known answer");

    let lab = Lab::empty(Method::Mushra);
    assert_refused(lab.try_design(|it| it.checks.attention_trials = 1), "cannot have checks");
}

#[test]
fn checks_go_with_their_listener_through_merge_backup_and_erasure() {
    let answers = |snapshot: Snapshot| (snapshot.design, snapshot.grades, snapshot.checks);
    let rows = |lab: &Lab| lab.sql().query_row("SELECT count(*) FROM checks", [], |row| row.get(0));
    for method in METHODS {
        let home = Lab::with_checks(method, 1, 4, 2);
        let away = home.copy();
        away.sit("L01", 6, |booth| away.honest_answer(booth));
        let progress = Progress::default();
        home.open().merge(&[away.path().into()], OnClash::Report, &progress).unwrap();
        let backup = Lab { folder: tempfile::tempdir().unwrap() };
        home.open().back_up(backup.path(), &progress).unwrap();
        assert_eq!(
            answers(backup.open().snapshot().unwrap()),
            answers(away.open().snapshot().unwrap())
        );

        home.sit("L01", 99, |booth| home.honest_answer(booth));
        let snapshot = home.open().snapshot().unwrap();
        assert_eq!(snapshot.checks.iter().filter(|check| check.passed()).count(), 6);
        assert_eq!((snapshot.trials.len(), rows(&home)), (9, Ok(6)));
        home.open().write(|writer| writer.erase_listener(snapshot.listeners[0].id)).unwrap();
        assert_eq!(rows(&home), Ok(0));
    }
}
