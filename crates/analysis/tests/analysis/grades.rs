use earwitness_analysis::{Options, Report};
use study::Method;

use crate::{check, graded, json, panel, row, unscreened, warns};

#[test]
fn systems_are_summed_up_and_compared_over_listeners() {
    let json = json(&graded(Method::Bs1116, &panel()), unscreened());
    check(&json["systems"][0], &[("mean", -0.075), ("ci95", 0.200_225), ("p_audible", 0.159_466)]);
    check(&json["systems"][1], &[("mean", -1.25), ("ci95", 0.373_175), ("n", 4.0)]);
    assert_eq!([0, 1].map(|at| json["systems"][at]["audible"].clone()), [false, true]);
    check(&json["codecs"][2], &[("mean", -2.575), ("ci95", 0.624_779)]);
    check(&json["pairs"][0], &[("t", 9.800_178), ("p_holm", 0.004_516)]);
    check(&json["pairs"][1], &[("t", 18.257_419), ("p_holm", 0.001_075)]);
    check(&json["pairs"][2], &[("t", 6.411_499), ("p_holm", 0.007_688)]);
}

#[test]
fn repeats_are_averaged_first() {
    let rows = [("L1", -1.0), ("L1", -2.0), ("L1", -3.0), ("L2", -1.0)];
    let rows = rows.map(|(listener, sdg)| row(listener, "e", "a", sdg));
    let json = json(&graded(Method::Bs1116, &rows), unscreened());
    check(&json["items"][0], &[("n", 2.0), ("mean", -1.5), ("ci95", 6.353_102)]);
}

#[test]
fn a_missing_grade_costs_the_anova_one_listener_and_a_pair_one_excerpt() {
    let mut rows = panel();
    rows.remove(22);
    let json = json(&graded(Method::Bs1116, &rows), unscreened());
    check(&json["anova"][0], &[("f", 79.964_01), ("df1", 2.0), ("df2", 4.0), ("p", 0.000_595)]);
    check(&json["anova"][1], &[("f", 0.633_91)]);
    check(&json["anova"][2], &[("f", 1.268_48)]);
    check(&json["pairs"][0], &[("n", 4.0), ("t", 4.303_404)]);
    warns(&json, "The ANOVA leaves out L4");
}

#[test]
fn a_system_with_gaps_is_left_out_of_the_anova() {
    let mut rows = panel();
    rows.retain(|row| row.0 != "L4");
    rows.push(row("L1", "e1", "late", -1.0));
    let json = json(&graded(Method::Bs1116, &rows), unscreened());
    check(&json["anova"][0], &[("f", 79.964_01)]);
    warns(&json, "1 item of systems or excerpts with gaps");
}

#[test]
fn balanced_shares_get_a_one_way_anova() {
    let mut rows = panel();
    rows.retain(|(listener, excerpt, ..)| ["L1", "L3"].contains(&&**listener) == (excerpt == "e1"));
    let json = json(&graded(Method::Bs1116, &rows), unscreened());
    check(&json["anova"][0], &[("f", 41.577_39), ("df2", 6.0)]);
    assert!(json["anova"][1]["f"].is_null() && json["anova"][1]["undefined"]["f"].is_string());
    warns(&json, "tests the systems alone");
}

#[test]
fn screening_and_exclusion_take_a_listener_out_of_every_mean() {
    let mut rows = Vec::new();
    for (index, luck) in [0.5, -0.5, 0.3, -0.3].into_iter().enumerate() {
        let excerpt = format!("e{index}");
        rows.push(row("guesser", &excerpt, "a", luck));
        rows.push(row("keen", &excerpt, "a", -1.0 + luck / 10.0));
        rows.push(row("ill", &excerpt, "a", -1.5 + luck / 10.0));
    }
    let mut snapshot = graded(Method::Bs1116, &rows);
    snapshot.listeners[1].exclusion_reason = Some("had a cold".into());

    let screened = json(&snapshot, Options::default());
    check(&screened["items"][0], &[("n", 1.0), ("mean", -0.95)]);
    check(&screened["listeners"][0], &[("t", 0.0), ("p", 0.5), ("hit_rate", 0.5)]);
    warns(&screened, "guesser is left out");
    warns(&screened, "had a cold");
    check(&json(&snapshot, unscreened())["items"][0], &[("n", 2.0), ("mean", -0.225)]);
}

#[test]
fn a_group_is_analysed_alone() {
    let mut snapshot = graded(Method::Bs1116, &panel());
    snapshot.listeners[2..].iter_mut().for_each(|listener| listener.profile.group = "new".into());
    let group = |name: &str| Options { group: Some(name.into()), ..unscreened() };

    let json = json(&snapshot, group("new"));
    check(&json["items"][0], &[("n", 2.0), ("mean", -0.3)]);
    assert_eq!(json["listeners"].as_array().unwrap().len(), 2);
    let error = Report::new(snapshot, group("old")).unwrap_err().to_string();
    assert_eq!(error, r#"no listener is in the group "old". The study has "new""#);
}

/// Two of these twenty guessers pass the screening by luck.
#[test]
fn screening_does_not_make_a_transparent_system_audible() {
    let sdg = |listener: i32, excerpt: i32| match listener {
        0 | 1 => -0.3 - 0.01 * f64::from(listener + excerpt),
        _ => 0.1 * f64::from((listener + excerpt) % 5 - 2) + 0.03,
    };
    let cells = (0..20).flat_map(|listener| (0..5).map(move |excerpt| (listener, excerpt)));
    let rows: Vec<_> =
        cells.map(|(l, e)| row(&format!("L{l}"), &format!("e{e}"), "a", sdg(l, e))).collect();
    let system = &json(&graded(Method::Bs1116, &rows), Options::default())["systems"][0];
    assert!(system["n"] == 2 && system["audible"] == false, "{system}");
}

#[test]
fn listeners_who_all_agree_get_the_sign_test() {
    for (listeners, p, audible) in [(2, 0.25, serde_json::Value::Null), (5, 0.03125, true.into())] {
        let rows: Vec<_> = (0..listeners).map(|l| row(&format!("L{l}"), "e", "a", -0.1)).collect();
        let system = &json(&graded(Method::Bs1116, &rows), unscreened())["systems"][0];
        check(system, &[("p_audible", p)]);
        assert_eq!(system["audible"], audible);
    }
}
