use study::Screening;
use testkit::assert_close;

use super::*;

/// One listener's SDGs with t = −2.5837 and one-sided p = 0.01814, as SciPy gives them.
const DISCERNING: [f64; 8] = [-0.8, -1.2, 0.3, -0.5, -1.0, 0.4, -0.6, -1.4];
const GUESSING: [f64; 8] = [0.5, -0.4, 0.3, -0.6, 0.2, -0.1, 0.4, -0.2];

fn panel(listeners: &[(&str, &[f64])]) -> Lab {
    let lab = Lab::empty(Method::Bs1116);
    let names: Vec<String> = (0..20).map(|index| format!("e{index}")).collect();
    for &(code, sdgs) in listeners {
        lab.import(
            &sdgs
                .iter()
                .zip(&names)
                .map(|(&sdg, name)| (code, name.as_str(), "mp3", sdg))
                .collect::<Vec<_>>(),
        );
    }
    lab
}

fn screen(lab: &Lab, automatic: bool) -> Screening {
    lab.open().snapshot().expect("a snapshot").screening(automatic, |_| true)
}

fn kept(screening: &Screening) -> Vec<bool> {
    screening.verdicts.iter().map(|verdict| verdict.kept).collect()
}

#[test]
fn a_guesser_is_dropped_even_if_they_hear_the_easy_items() {
    let with_easy_items = |sdgs: [f64; 8]| [&sdgs[..], &[-3.5; 8]].concat();
    let lab = panel(&[("A", &with_easy_items(DISCERNING)), ("B", &with_easy_items(GUESSING))]);

    let screening = screen(&lab, true);
    assert_eq!(kept(&screening), [true, false]);
    assert_close(screening.verdicts[0].t.unwrap(), -2.5837, 5e-5);
    assert_close(screening.verdicts[0].p.unwrap(), 0.01814, 5e-6);
    assert_eq!(screening.verdicts[0].hit_rate, Some(0.75));
    assert_eq!(kept(&screen(&lab, false)), [true, true]);
}

#[test]
fn screening_never_removes_a_lone_listener_or_a_whole_panel() {
    for lab in [panel(&[("A", &GUESSING)]), panel(&[("A", &GUESSING), ("B", &GUESSING)])] {
        let screening = screen(&lab, true);
        assert!(kept(&screening).iter().all(|&kept| kept));
        assert!(screening.warning.unwrap().contains("cannot judge"));
    }
}

#[test]
fn too_few_or_identical_grades_give_no_t() {
    let screening = screen(&panel(&[("A", &[-1.0]), ("B", &[-0.3; 4]), ("C", &[0.0; 4])]), true);

    let passed: Vec<_> =
        screening.verdicts.iter().map(|verdict| (verdict.passed, verdict.t)).collect();
    assert_eq!(passed, [(None, None), (Some(true), None), (Some(false), None)]);
    assert_eq!(kept(&screening), [true, true, false]);
}

#[test]
fn an_exclusion_needs_a_reason_and_holds_without_screening() {
    let lab = panel(&[("A", &DISCERNING), ("B", &DISCERNING)]);
    let exclude = |reason| {
        lab.open().write(|writer| writer.set_exclusion(writer.listener("B", false)?, Some(reason)))
    };
    assert_refused(exclude(" "), "cannot be empty");
    exclude("had a cold").unwrap();

    let screening = screen(&lab, false);
    assert_eq!(kept(&screening), [true, false]);
    assert!(screening.verdicts[1].reason.as_ref().unwrap().contains("had a cold"));
}

#[test]
fn mushra_drops_those_who_miss_the_reference_or_the_anchor_in_over_15_percent() {
    let lab = Lab::empty(Method::Mushra);
    let names: Vec<String> = (0..20).map(|index| format!("e{index}")).collect();
    // (code, excerpts with the reference at 89, excerpts with the anchor at 91). More than a quarter
    // of the panel fall for the anchor of e16 to e19, which therefore count against nobody.
    let panel = [
        ("A", 0..3, 16..20),
        ("B", 0..4, 0..0),
        ("C", 0..0, 0..4),
        ("D", 0..0, 13..20),
        ("E", 0..0, 0..0),
    ];
    for (code, misses, falls) in panel {
        let rows = names.iter().enumerate().flat_map(|(index, name)| {
            [
                (
                    code,
                    name.as_str(),
                    "reference",
                    if misses.contains(&index) { 89.0 } else { 90.0 },
                ),
                (code, name.as_str(), "anchor70", if falls.contains(&index) { 91.0 } else { 90.0 }),
            ]
        });
        lab.import(&rows.collect::<Vec<_>>());
    }

    assert_eq!(kept(&screen(&lab, true)), [true, false, false, true, true]);
}
