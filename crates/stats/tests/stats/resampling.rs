use earwitness_stats::*;
use testkit::assert_close;

/// Against R's count of every possible split. 10,000 draws have a standard error of 0.005 at most.
#[test]
fn the_permutation_test_agrees_with_the_exact_one() -> Result<()> {
    let cases: [(&[f64], &[f64], f64); 3] = [
        (&[40., 50., 55., 60., 90.], &[20., 25., 27.5, 30., 45.], 0.047619),
        (&[10., 35., 35., 50., 62., 71., 80., 80.], &[20., 35., 41., 44., 50., 58., 66.], 0.467754),
        (&[70., 90.], &[10., 20., 30., 40., 50., 60., 75., 80., 85.], 0.309091),
    ];
    for (first, second, exact) in cases {
        let error = (exact * (1.0 - exact) / 10_000.0_f64).sqrt();
        assert_close(permutation_test(first, second, 1)?.p, exact, 3.0 * error);
        assert_close(permutation_test(second, first, 2)?.p, exact, 3.0 * error);
        assert_eq!(permutation_test(first, second, 1), permutation_test(first, second, 1));
    }
    assert_eq!(
        permutation_test(&[50.0; 6], &[50.0; 4], 1)?,
        MedianTest { difference: 0.0, p: 1.0 }
    );
    Ok(())
}

/// Of all 3,125 resamples, R puts the 2.5 % and 97.5 % points at 46 and 76, with 47 and 75 next.
#[test]
fn the_bootstrap_agrees_with_the_exact_one() -> Result<()> {
    let found = bootstrap_interval(&[40.0, 50.0, 55.0, 60.0, 90.0], 1)?;
    assert!((46.0..=47.0).contains(&found.low) && (75.0..=76.0).contains(&found.high), "{found:?}");
    Ok(())
}

const SDG: [f64; 12] = [-0.2, -1.1, -2.3, -0.6, -1.9, -3.1, -0.1, -0.7, -1.6, -0.9, -2.0, -2.8];
const FIRST: [f64; 12] = [-0.4, -1.3, -2.2, -0.3, -1.2, -2.4, -0.8, -1.5, -2.5, -0.7, -1.6, -3.0];
const SECOND: [f64; 12] = [-0.3, -1.0, -2.0, -0.8, -1.6, -3.3, -0.4, -0.6, -1.9, -0.6, -2.2, -2.5];
const EXCERPTS: [usize; 12] = [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3];

#[test]
fn the_jackknife_over_excerpts_matches_scipy() -> Result<()> {
    let interval = pearson_interval_over_excerpts(&FIRST, &SDG, &EXCERPTS)?;
    assert_close(interval.low, -0.15664, 1e-5);
    assert_close(interval.high, 0.98837, 1e-5);
    let difference = correlation_difference([&SECOND, &FIRST], &SDG, &EXCERPTS)?;
    assert_close(difference.value, 0.85081, 1e-5);
    assert_close(difference.se, 0.41525, 1e-5);
    assert_close(difference.test().p_two_sided(), 0.13291, 1e-5);
    Ok(())
}

#[test]
fn the_jackknife_refuses_what_it_cannot_know() {
    let of = |x: &[f64]| pearson_interval_over_excerpts(x, &SDG[..x.len()], &EXCERPTS[..x.len()]);
    assert_eq!(of(&FIRST[..9]).unwrap_err().to_string(), "needs at least 4 excerpts, has 3");
    assert_eq!(of(&SDG), Err(Undefined::Perfect));
    assert_eq!(of(&[&FIRST[..3], &[-4.0; 9]].concat()), Err(Undefined::OneExcerptVaries));
    let twins = correlation_difference([&FIRST, &FIRST], &SDG, &EXCERPTS);
    assert_eq!(twins, Err(Undefined::SameMetric));
}
