//! Expected values are from lme4 1.1.31 and lmerTest 3.1.3.

use earwitness_stats::*;
use rand::distr::Distribution;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use testkit::assert_close;

/// Irregular grades of 8 listeners, 6 excerpts and 3 systems, by a formula that R was given too.
fn grades(keep: impl Fn(usize, usize, usize) -> bool) -> Vec<Observation> {
    let scatter = |a: usize, b: usize, c: usize| {
        let products = a * a * 31 + b * b * 17 + c * c * 7 + a * b * 13 + a * c * 5 + b * c * 23;
        ((products + a * b * c * 3 + a * 11 + b * 29 + c * 19) % 37) as f64 / 37.0
    };
    let cells = (0..144).map(|at| (at / 18, at / 3 % 6, at % 3));
    let observation = |(l, e, s): (usize, usize, usize)| {
        let main = -0.5 * s as f64 + 0.9 * scatter(l, 1, 2) + 1.3 * scatter(3, e, 4);
        let joint = 0.8 * scatter(l, 9, s) + 0.7 * scatter(11, e, s) + 0.6 * scatter(l, e, 5);
        Observation {
            listener: l,
            excerpt: e,
            system: s,
            grade: main + joint + scatter(l, e, s + 6),
        }
    };
    cells.filter(|&(l, e, s)| keep(l, e, s)).map(observation).collect()
}

fn with_gaps(l: usize, e: usize, s: usize) -> bool {
    !(l * 5 + e * 3 + s * 7 + l * e).is_multiple_of(4)
}

fn fit(grades: &[Observation]) -> Result<MixedModel> {
    MixedModel::fit(grades, &|| true)
}

#[track_caller]
fn check(found: Estimate, [value, se, df]: [f64; 3]) {
    assert_close(found.value, value, 1e-5);
    assert_close(found.se, se, 1e-4 * se);
    assert_close(found.df, df, 1e-3 * df);
}

#[track_caller]
fn check_variances(model: &MixedModel, expected: [f64; 6]) {
    let found = Term::ALL.map(|term| model.variance(term).expect("every term is estimable"));
    for (found, expected) in found.into_iter().chain([model.residual_variance]).zip(expected) {
        assert_close(found, expected, 1e-3 * expected);
    }
}

#[test]
fn a_grid_with_gaps_matches_lmertest() -> Result<()> {
    let model = fit(&grades(with_gaps))?;
    check_variances(&model, [0.1695054, 0.2049782, 0.0364154, 0.023343, 0.0481411, 0.0600675]);
    check(model.estimate(0), [2.5486507, 0.25762743, 12.045021]);
    check(model.estimate(1), [1.9315516, 0.26676059, 13.579135]);
    check(model.difference(0, 2), [1.1703936, 0.14181982, 12.898675]);
    Ok(())
}

/// The blocks are then the excerpts.
#[test]
fn fewer_listeners_than_excerpts_match_lmertest() -> Result<()> {
    let model = fit(&grades(|l, e, s| l < 3 && with_gaps(l, e, s)))?;
    check_variances(&model, [0.134175, 0.2447556, 0.0834021, 0.1082896, 0.0298879, 0.0378231]);
    check(model.estimate(1), [1.9885931, 0.4022328, 9.0883256]);
    check(model.difference(0, 2), [1.0877964, 0.31286737, 6.6181582]);
    Ok(())
}

#[test]
fn a_latin_square_loses_a_term_and_has_a_variance_of_zero() -> Result<()> {
    let model = fit(&grades(|l, e, s| (l + e) % 3 == s))?;
    assert_eq!(model.variance(Term::ListenerExcerpt), None);
    assert_eq!(model.variance(Term::ExcerptSystem), Some(0.0));
    check(model.estimate(0), [2.5027172, 0.24672746, 11.360968]);
    check(model.difference(0, 2), [1.1072276, 0.16029616, 11.611717]);
    Ok(())
}

#[test]
fn terms_that_the_design_cannot_tell_apart_are_left_out() -> Result<()> {
    use Term::*;
    let terms = |keep: fn(usize, usize, usize) -> bool| {
        let model = fit(&grades(keep))?;
        Ok(Vec::from_iter(Term::ALL.into_iter().filter(|&term| model.variance(term).is_some())))
    };
    assert_eq!(terms(|_, e, _| e == 0)?, [Listener]);
    assert_eq!(terms(|_, _, s| s == 0)?, [Listener, Excerpt]);
    assert_eq!(terms(|_, e, s| e == 0 && s == 0)?, []);
    assert_eq!(terms(|_, e, s| e == s)?, [Listener]);
    assert_eq!(terms(|_, e, s| e % 3 == s)?, [Listener, Excerpt, ListenerSystem]);
    assert_eq!(terms(|l, _, s| l % 3 == s)?, [Listener, Excerpt, ExcerptSystem]);
    Ok(())
}

#[test]
fn one_item_gives_students_interval() -> Result<()> {
    let item = grades(|_, e, s| e == 0 && s == 0);
    let values = Vec::from_iter(item.iter().map(|one| one.grade));
    assert_close(fit(&item)?.estimate(0).ci95(), ci95(&values)?, 1e-6);
    Ok(())
}

#[test]
fn what_cannot_be_fitted_gives_its_reason() {
    let reason = |grades: &[Observation]| fit(grades).unwrap_err().to_string();
    assert_eq!(reason(&grades(|l, _, _| l == 0)), "needs at least 2 listeners, has 1");
    let with = |grade: fn(&Observation) -> usize| {
        let all = grades(with_gaps).into_iter();
        Vec::from_iter(all.map(|one| Observation { grade: grade(&one) as f64, ..one }))
    };
    assert_eq!(reason(&with(|one| one.system)), "the values do not vary");
    assert!(reason(&with(|one| one.listener + one.excerpt)).contains("no scatter"));
    let spread = |at| Observation { listener: at, excerpt: at, system: 0, grade: at as f64 };
    assert!(reason(&Vec::from_iter((0..9000).map(spread))).ends_with("items, has 9000"));
    assert!(MixedModel::fit(&grades(with_gaps), &|| false).is_err());
}

/// Ten simulated listeners, six excerpts of unequal difficulty and four systems. A fifth of the
/// grades is missing at random, and the last system has not met the two hardest excerpts.
#[test]
fn intervals_cover_the_truth_93_to_97_times_in_100() -> Result<()> {
    const PANELS: usize = 1000;
    let truth = [-0.4, -0.9, -1.5, -1.1];
    let mut random = ChaCha8Rng::seed_from_u64(1534);
    let (mut estimates, mut differences) = (0, 0);
    for _ in 0..PANELS {
        let mut draw = |count: usize, deviation: f64| -> Vec<f64> {
            let uniform = rand::distr::OpenClosed01;
            let mut normal = || {
                let [radius, turn]: [f64; 2] = [(); 2].map(|()| uniform.sample(&mut random));
                (-2.0 * radius.ln()).sqrt() * (std::f64::consts::TAU * turn).cos()
            };
            (0..count).map(|_| deviation * normal()).collect()
        };
        let (listener, mut excerpt) = (draw(10, 0.5), draw(6, 0.45));
        excerpt.sort_by(f64::total_cmp);
        let (tastes, fits, moods) = (draw(40, 0.25), draw(24, 0.35), draw(60, 0.3));
        let mut panel = Vec::new();
        for (at, residual) in draw(240, 0.45).into_iter().enumerate() {
            let (l, e, s) = (at / 24, at / 4 % 6, at % 4);
            let joint = tastes[l * 4 + s] + fits[e * 4 + s] + moods[l * 6 + e];
            let grade = truth[s] + listener[l] + excerpt[e] + joint + residual;
            if random.random_bool(0.8) && (s < 3 || e >= 2) {
                panel.push(Observation { listener: l, excerpt: e, system: s, grade });
            }
        }
        let model = fit(&panel)?;
        let covers =
            |found: Estimate, truth: f64| usize::from((found.value - truth).abs() <= found.ci95());
        for s in 0..4 {
            let next = (s + 1) % 4;
            estimates += covers(model.estimate(s), truth[s]);
            differences += covers(model.difference(s, next), truth[s] - truth[next]);
        }
    }
    let shares = [estimates, differences].map(|covered| covered as f64 / (4 * PANELS) as f64);
    println!("estimates and differences covered: {shares:?}");
    assert!(shares.iter().all(|share| (0.93..=0.97).contains(share)), "{shares:?}");
    Ok(())
}
