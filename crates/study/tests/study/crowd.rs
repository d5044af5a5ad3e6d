//! Dealing by votes, to listeners who come, give up and fail.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use study::Admission;

use super::opinions::any_answer;
use super::*;

/// How many of the listeners who are kept have judged each item or pair.
fn votes(lab: &Lab) -> Vec<usize> {
    let snapshot = lab.open().snapshot().expect("a snapshot");
    let verdicts = snapshot.screening(true, |_| true).verdicts;
    let mut votes: BTreeMap<BTreeSet<usize>, usize> = BTreeMap::new();
    for trial in snapshot.grades.chunk_by(|a, b| a.trial == b.trial) {
        let items = trial.iter().map(|grade| grade.item).collect();
        *votes.entry(items).or_default() += usize::from(verdicts[trial[0].listener].kept);
    }
    votes.into_values().collect()
}

fn lacking(lab: &Lab) -> Option<usize> {
    lab.open().workload().expect("a workload").listeners_lacking
}

#[test]
fn everything_gets_its_votes_and_nobody_hears_an_excerpt_twice() {
    // With the reference, three systems make three items or three pairs of each excerpt.
    for method in [Method::Mos, Method::Preference] {
        let lab = Lab::new(method, 8, 2);
        lab.design(|design| {
            (design.votes, design.share, design.checks.attention_trials) = (Some(2), Some(6), 2);
            design.checks.tolerated_percent = 99;
        });
        let workload = lab.open().workload().unwrap();
        assert_eq!((workload.trials, workload.listeners_to_cover), (8, 8));

        for number in 0..8 {
            assert_eq!(lacking(&lab), Some(8 - number));
            let mut excerpts = HashSet::new();
            lab.sit(&format!("L{number}"), 99, |booth| {
                assert!(excerpts.insert(lab.behind(booth).remove(0).0));
                lab.honest_answer(booth)
            });
        }
        assert_eq!((votes(&lab), lacking(&lab)), (vec![2; 24], Some(0)));
    }
}

#[test]
fn without_a_share_each_listener_gets_one_listening_session() {
    let lab = Lab::with_checks(Method::Mos, 5, 2, 1);
    lab.design(|design| (design.votes, design.trials_per_session) = (Some(4), 9));

    let workload = lab.open().workload().unwrap();
    assert_eq!((workload.trials, workload.listening_sessions), (9, 1));
    assert_eq!(workload.listeners_to_cover, 15 * 4 / 6);
}

#[test]
fn newcomers_make_up_for_those_who_leave_fail_or_are_excluded() {
    let lab = Lab::with_checks(Method::Mos, 4, 2, 0);
    lab.design(|design| (design.votes, design.share) = (Some(1), Some(4)));
    let honest = |booth: &Booth| lab.honest_answer(booth);
    let link = lab.open_link(3);
    for worker in ["ann", "bob", "cy"] {
        lab.admit(&link, worker);
    }
    lab.sit("V001", 99, honest);
    lab.sit("V002", 99, any_answer);
    assert_eq!(lacking(&lab), Some(2));
    lab.sit("V003", 0, honest);
    assert_eq!(lacking(&lab), Some(1));

    lab.let_time_pass(61);
    assert_eq!(lacking(&lab), Some(2));
    assert!(matches!(lab.admit(&link, "di"), Admission::Admitted(_)));
    assert_eq!(lacking(&lab), Some(2));
    lab.sit("V004", 99, honest);
    lab.sit("extra", 99, honest);
    assert_eq!(votes(&lab), [1; 12]);

    let exclude =
        |writer: &Writer| writer.set_exclusion(writer.listener("V001", false)?, Some("ill"));
    lab.open().write(exclude).unwrap();
    lab.sit("stand-in", 99, honest);
    assert_eq!((votes(&lab), lacking(&lab)), (vec![1; 12], Some(0)));
}
