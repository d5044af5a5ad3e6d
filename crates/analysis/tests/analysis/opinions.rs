//! MOS, DMOS and preference. Expected figures are worked by hand, or are from SciPy 1.17.

use earwitness_analysis::Options;
use serde_json::json;
use study::{Ends, Grade, Item, Method};

use crate::{chain, check, chosen, graded, json, new_over_old, rated, report, row, set_imported};

#[test]
fn a_pair_has_its_exact_figures_and_those_of_its_listeners() {
    let json = json(&chosen(&new_over_old()), Options::default());
    let pair = &json["preference"][0];
    assert_eq!([&pair["first"], &pair["second"]], ["new", "old"]);
    check(pair, &[("first_wins", 31.0), ("second_wins", 13.0), ("ties", 2.0)]);
    check(pair, &[("p", 0.009_560), ("p_holm", 0.009_560), ("share", 31.0 / 44.0)]);
    check(pair, &[("ci95_low", 0.547_98), ("ci95_high", 0.832_36)]);
    check(
        pair,
        &[("listeners", 11.0), ("listener_share", 31.0 / 44.0), ("p_listeners", P_LISTENERS)],
    );
    assert_eq!(json["undefined"]["ranking"], "needs at least 3 systems, has 2");
    assert!(json["mixed_model"].is_null());
}

/// t = (31/44 − ½) / √(¼ / 44) with 10 degrees of freedom: the shares vary less than chance would.
const P_LISTENERS: f64 = 0.021_798_4;

/// Along a chain each lead is the log of its own pair's odds, here 32 to 14 with the ties shared.
#[test]
fn three_systems_are_ranked_unless_one_never_wins() {
    let ranked = json(&chosen(&chain()), Options::default());
    let lead = (32.0_f64 / 14.0).ln();
    for (at, (name, strength)) in
        [("new", lead), ("old", 0.0), ("worst", -lead)].into_iter().enumerate()
    {
        assert_eq!(ranked["ranking"][at]["system"], name);
        check(&ranked["ranking"][at], &[("strength", strength), ("df", 10.0)]);
    }
    check(
        &ranked["preference"][1],
        &[("p_holm", 2.0 * 0.009_560), ("p_listeners_holm", 2.0 * P_LISTENERS)],
    );

    let hopeless = [&new_over_old()[..], &[(0, ["noise", "old"], 0.0)]].concat();
    let json = json(&chosen(&hopeless), Options::default());
    assert_eq!(json["ranking"], json!([]));
    assert_eq!(json["undefined"]["ranking"], "noise never won, so the gap has no finite size");
}

#[test]
fn a_metric_is_judged_by_how_often_it_sides_with_the_listeners() {
    let mut snapshot = chosen(&new_over_old());
    let grid = &snapshot.grid;
    let is_old = |item: &Item| f64::from(grid.system_of(item).name == "old");
    let errors = Vec::from_iter(grid.items.iter().map(is_old));
    set_imported(&mut snapshot, "error", &errors);
    let json = json(&snapshot, Options::default());
    check(&json["preference_validation"][0], &[("higher_wins", 13.0), ("lower_wins", 31.0)]);
}

#[test]
fn opinion_scores_count_the_reference_as_a_system_and_leave_out_who_failed() {
    for method in [Method::Mos, Method::Dmos] {
        let snapshot = rated(method);
        let json = json(&snapshot, Options::default());
        assert_eq!(json["listeners"][5]["reason"], "missed 3 of 3 attention trials");
        let missed = json["checks"].as_array().unwrap().iter().filter(|one| one["passed"] == false);
        assert!(missed.map(|one| &one["listener"]).eq(["L5"; 3].iter()));

        let of_a = snapshot.grades.iter().filter(|one| one.listener < 5 && one.item % 4 == 1);
        let fours = of_a.filter(|one| one.value == 4.0).count() as f64;
        let votes = &json["votes"][5 + 3];
        assert_eq!(votes["system"], "a");
        check(votes, &[("low", 4.0), ("votes", fours), ("share", fours / 20.0)]);
        let estimates = &json["mixed_model"]["systems"];
        assert_eq!(estimates[0]["system"], "reference");
        check(&estimates[1], &[("estimate", 3.0 + fours / 20.0)]);
        assert_eq!(json["systems"][1]["audible"], true);
        assert_eq!(report(&snapshot, Options::default()).standings()[0].ranked[0].0, "a");
    }
}

#[test]
fn votes_on_a_slider_are_counted_in_bands() {
    let rows = [1.0, 1.7, 1.8, 5.0].map(|grade| row("L1", "e", "a", grade));
    let mut snapshot = graded(Method::Mos, &rows);
    let counts = |snapshot: &study::Snapshot| {
        report(snapshot, Options::default()).votes.unwrap().systems.remove(0).counts
    };
    assert_eq!(counts(&snapshot), [2, 1, 0, 0, 1]);
    snapshot.design.scale = Some(Ends { low: 1.0, high: 7.0 });
    snapshot.grades.iter_mut().for_each(|grade| grade.value = grade.value.round());
    assert_eq!(counts(&snapshot), [1, 2, 0, 0, 1, 0, 0]);
}

#[test]
fn metrics_are_validated_on_whole_systems() {
    let rows = [("a", 1.0, 2.0), ("b", 2.0, 3.0), ("c", 4.0, 3.0), ("d", 5.0, 4.0)];
    let rows = rows.map(|(system, x, y)| [row("L", "x", system, x), row("L", "y", system, y)]);
    let mut snapshot = graded(Method::Mos, rows.as_flattened());
    set_imported(&mut snapshot, "m", &[0.0, 2.0, 4.0, 2.0, 1.0, 3.0, 4.0, 4.0]);
    // The means are 1, 3, 2 and 4, against 1.5, 2.5, 3.5 and 4.5.
    let json = json(&snapshot, Options::default());
    check(&json["system_validation"][0], &[("n", 4.0), ("pearson", 0.8), ("mse_mapped", 0.45)]);
}

/// 60 listeners each rate 45 of 60 excerpts, each through another of 45 systems.
#[test]
fn a_crowd_too_large_for_one_fit_has_one_for_each_system() {
    let cells = (0..2700_usize).map(|at| (at / 45, at % 45));
    let grade = |(listener, system): (usize, usize)| {
        let scatter = (listener * listener * 7 + system * listener * 3) % 11;
        let grade = 1.5 + 0.05 * system as f64 + 0.1 * scatter as f64;
        let excerpt = format!("e{}", (listener + system) % 60);
        row(&format!("L{listener}"), &excerpt, &format!("s{system}"), grade)
    };
    let snapshot = graded(Method::Mos, &Vec::from_iter(cells.map(grade)));
    let json = json(&snapshot, Options::default());
    let is_first = |one: &&Grade| snapshot.grid.items[one.item].system == 0;
    let own = Vec::from_iter(snapshot.grades.iter().filter(is_first).map(|one| one.value));
    let mean = own.iter().sum::<f64>() / 60.0;
    let variance = own.iter().map(|grade| (grade - mean).powi(2)).sum::<f64>() / 59.0;
    let model = &json["mixed_model"];
    check(
        &model["systems"][0],
        &[("estimate", mean), ("se", (variance / 60.0).sqrt()), ("df", 59.0)],
    );
    assert!(model["undefined"]["residual"].as_str().unwrap().contains("its own fit"));
}
