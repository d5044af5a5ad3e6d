use earwitness_stats::*;
use testkit::assert_close;

const SDG: [f64; 8] = [-0.2, -0.5, -0.9, -1.3, -1.8, -2.2, -2.9, -3.4];
const ODG: [f64; 8] = [-0.3, -0.2, -1.4, -1.1, -1.2, -2.6, -2.5, -3.6];
const CI: [f64; 8] = [0.15, 0.20, 0.30, 0.35, 0.25, 0.45, 0.30, 0.25];

#[test]
fn agreement_of_a_worked_example() -> Result<()> {
    let r = pearson(&ODG, &SDG)?;
    assert_close(r, 0.94302, 5e-6);
    assert_close(pearson_interval(r, 8)?.low, 0.7105, 5e-5);
    assert_close(pearson_interval(r, 8)?.high, 0.9899, 5e-5);
    assert_close(spearman(&ODG, &SDG)?, 0.88095, 5e-6);
    assert_close(mse(&ODG, &SDG)?, 1.11 / 8.0, 1e-12);
    assert_close(rmse(&ODG, &SDG, 1.0)?, 0.39821, 5e-6);
    assert_close(rmse_star(&ODG, &SDG, &CI, 1.0)?, 0.16147, 5e-6);
    assert_close(outlier_ratio(&ODG, &SDG, &CI)?, 0.5, 0.0);
    assert_close(absolute_error_score(&ODG, &SDG, &CI)?, 2.61459, 5e-6);
    let outliers: Vec<_> =
        (0..8).filter_map(|i| Some((i, bs1387_outlier(ODG[i], SDG[i], CI[i])?))).collect();
    assert_eq!(outliers, [(4, Outlier::Insensitive)]);
    Ok(())
}

#[test]
fn spearman_with_ties_matches_scipy() -> Result<()> {
    let rho = spearman(&[1., 2., 2., 3., 5., 5., 5.], &[2., 1., 4., 4., 6., 5., 9.])?;
    assert_close(rho, 0.8779838352573822, 1e-12);
    Ok(())
}

#[test]
fn williams_test_of_a_worked_example() -> Result<()> {
    let test = williams_test(0.9, 0.8, 0.85, 30)?;
    assert_close(test.t, 2.1783, 5e-5);
    assert_close(test.p_two_sided(), 0.0383, 5e-5);
    assert_eq!(williams_test(0.9, 0.9, 1.0, 30), Err(Undefined::SameMetric));
    Ok(())
}

#[test]
fn too_few_items_give_a_reason() {
    let reason = pearson(&ODG[..2], &SDG[..2]).unwrap_err();
    assert_eq!(reason.to_string(), "needs at least 3 items, has 2");
    assert!(pearson_interval(0.9, 3).is_err() && williams_test(0.9, 0.8, 0.8, 3).is_err());
    assert!(rmse(&ODG[..4], &SDG[..4], 4.0).is_err());
    assert!(Mapping::monotonic_cubic(&ODG[..4], &SDG[..4]).is_err());
}

fn mapped_mse(mapping: Mapping, scores: &[f64], grades: &[f64]) -> Result<f64> {
    mse(&scores.iter().map(|&score| mapping.apply(score)).collect::<Vec<_>>(), grades)
}

/// From SciPy's SLSQP with the slope held non-negative at 4001 points. The cases are: a free fit,
/// flat inside (twice), flat at one end, and flat at both. Each is tried mirrored too.
#[test]
fn monotonic_cubics_match_scipy() -> Result<()> {
    let cases = [
        ([0.0, 0.5, 1.2, 1.6, 2.4, 2.9, 3.3, 4.1, 4.4, 5.0], 0.00744662),
        ([0.0, 3.0, 4.0, 3.5, 2.0, 1.5, 2.0, 3.0, 4.5, 7.0], 0.82242310),
        ([0.0, 2.0, 3.5, 4.4, 5.0, 5.2, 5.3, 5.1, 4.9, 4.6], 0.07037983),
        ([1.0, 0.5, 0.0, 0.2, 0.6, 1.5, 2.5, 3.4, 4.4, 5.5], 0.12960267),
        ([0.5, 0.0, 0.0, 0.5, 2.0, 3.5, 4.8, 5.2, 5.0, 4.5], 0.33497082),
    ];
    for (grades, expected) in cases {
        for direction in [1.0, -1.0] {
            let scores: Vec<f64> = (0..10).map(|x| f64::from(x) * direction).collect();
            let cubic = Mapping::monotonic_cubic(&scores, &grades)?;
            assert_close(mapped_mse(cubic, &scores, &grades)?, expected, 1e-6);
        }
    }
    let scores: Vec<f64> = (0..10).map(f64::from).collect();
    let found = Mapping::monotonic_cubic(&scores, &cases[0].0)?;
    for x in [0.0, 0.5, 1.0, 2.0] {
        let expected = -0.0201399 + x * (0.5647436 + x * (0.0072844 - x * 0.0009324));
        assert_close(found.apply(x), expected, 1e-6);
    }
    Ok(())
}

#[test]
fn a_cubic_through_two_distinct_scores_meets_their_means() -> Result<()> {
    let cubic = Mapping::monotonic_cubic(&[1., 1., 1., 3., 3., 3.], &[0., 1., 2., 4., 5., 6.])?;
    assert_close(cubic.apply(1.0), 1.0, 1e-9);
    assert_close(cubic.apply(3.0), 5.0, 1e-9);
    Ok(())
}

#[test]
fn a_line_explains_r_squared_of_the_variance() -> Result<()> {
    let variance = standard_deviation(&SDG)?.powi(2) * 7.0 / 8.0;
    let left = mapped_mse(Mapping::linear(&ODG, &SDG)?, &ODG, &SDG)?;
    assert_close(left, variance * (1.0 - 0.94302_f64.powi(2)), 2e-5);
    Ok(())
}
