use std::collections::HashMap;

use proptest::prelude::*;

use super::*;

/// Each planned trial of a listener as (excerpt, system, the item's label), in order.
fn plan(lab: &Lab, code: &str) -> Vec<(String, String, String)> {
    let sql = "SELECT excerpts.name, systems.name, label FROM trials
               JOIN listeners ON listeners.id = listener_id
               JOIN trial_stimuli ON trial_id = trials.id
               JOIN items ON items.id = item_id
               JOIN excerpts ON excerpts.id = items.excerpt_id
               JOIN systems ON systems.id = system_id
               WHERE code = ? AND NOT practice ORDER BY position, slot";
    let connection = lab.sql();
    let mut statement = connection.prepare(sql).expect("valid SQL");
    statement.query_map([code], |row| row.try_into()).expect("rows").flatten().collect()
}

/// The draws come from the operating system and cannot be seeded, so the bounds are set where a
/// fair generator passes all but once in a billion runs.
#[test]
fn over_many_plans_the_draws_are_fair_and_the_orders_uniform() {
    let lab = Lab::new(Method::Bs1116, 3, 2);
    let listeners = 300;
    let mut item_is_b = 0_i32;
    let mut at_place: HashMap<_, i32> = HashMap::new();
    for code in (0..listeners).map(|number| format!("L{number}")) {
        lab.booth(&code);
        for (place, (excerpt, system, label)) in plan(&lab, &code).into_iter().enumerate() {
            item_is_b += i32::from(label == "B");
            *at_place.entry((place, excerpt, system)).or_default() += 1;
        }
    }

    // 1800 draws have a standard deviation of 21.2; each count of 300 × 1/6 has one of 6.5.
    assert!((item_is_b - 900).abs() < 135, "the item was B in {item_is_b} of 1800 trials");
    assert_eq!(at_place.len(), 36);
    assert!(at_place.values().all(|count| (count - 50).abs() < 48), "{at_place:?}");
}

#[test]
fn a_resumed_listener_has_the_same_trial_and_draw_even_after_a_system_is_added() {
    let lab = Lab::new(Method::Bs1116, 3, 3);
    lab.take("L01", 4, 3.0);
    let before = plan(&lab, "L01");
    assert_eq!(trial(&lab.booth("L01")).number, 5);
    assert_eq!(plan(&lab, "L01"), before);

    lab.add_system("later");
    assert_eq!(trial(&lab.booth("L01")).total, 12);
    assert_eq!(plan(&lab, "L01")[..5], before[..5]);
}

#[test]
fn too_many_systems_for_one_mushra_trial_are_dealt_over_several() {
    let lab = Lab::new(Method::Mushra, 1, 10);
    let booth = lab.booth("L01");

    assert_eq!((trial(&booth).total, trial(&booth).labels.len()), (2, 1 + 5 + 3));
    let systems: Vec<_> = plan(&lab, "L01").into_iter().map(|row| row.1).collect();
    assert_eq!(systems.iter().filter(|name| *name == "reference").count(), 2);
    assert!((0..10).all(|index| systems.contains(&format!("s{index}"))));
}

#[test]
fn the_workload_counts_trials_sessions_and_rests() {
    let lab = Lab::new(Method::Bs1116, 4, 10);
    lab.design(|design| (design.share, design.rest_seconds) = (Some(16), 600));

    let workload = lab.open().workload().unwrap();
    assert_eq!(
        (workload.trials, workload.listening_sessions, workload.listeners_to_cover),
        (16, 2, 3)
    );
    // The excerpts here take no time: 16 × 10 s of grading, and one rest.
    testkit::assert_close(workload.minutes, 10.0 + 160.0 / 60.0, 0.01);
}

proptest! {
    #![proptest_config(testkit::seeded(12))]

    #[test]
    fn shares_are_balanced(excerpts in 1usize..5, systems in 1usize..5, share in 1u32..8, repeats in 1u32..3) {
        let lab = Lab::new(Method::Bs1116, excerpts, systems);
        lab.design(|design| (design.share, design.repeats) = (Some(share), repeats));
        let mut listeners_of_item: HashMap<_, usize> = HashMap::new();
        for code in (0..5).map(|number| format!("L{number}")) {
            lab.booth(&code);
            let mut times: HashMap<_, u32> = HashMap::new();
            for (excerpt, system, _) in plan(&lab, &code) {
                *times.entry((excerpt, system)).or_default() += 1;
            }
            prop_assert_eq!(times.len(), (share as usize).min(excerpts * systems));
            for (item, times) in times {
                prop_assert_eq!(times, repeats);
                *listeners_of_item.entry(item).or_default() += 1;
            }
        }

        let everyone_has_come = listeners_of_item.len() == excerpts * systems;
        let fewest = if everyone_has_come { *listeners_of_item.values().min().unwrap() } else { 0 };
        prop_assert!(listeners_of_item.values().all(|&listeners| listeners <= fewest + 1));
    }
}
