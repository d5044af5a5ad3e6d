use earwitness_stats::*;
use testkit::assert_close;

const SDGS: [f64; 8] = [-0.8, -1.2, 0.3, -0.5, -1.0, 0.4, -0.6, -1.4];

#[test]
fn a_listeners_mean_interval_and_t_test() -> Result<()> {
    assert_close(mean(&SDGS)?, -0.6, 1e-12);
    assert_close(standard_deviation(&SDGS)?, 0.65683, 5e-6);
    assert_close(ci95(&SDGS)?, 0.54913, 5e-6);
    let test = t_test(&SDGS)?;
    assert_close(test.t, -2.5837, 5e-5);
    assert_close(test.p_below(), 0.01814, 5e-6);
    Ok(())
}

#[test]
fn intervals_use_the_t_quantiles_of_r() -> Result<()> {
    for (n, quantile) in [(2, 12.706204736), (200, 1.971956544), (100_001, 1.959987708)] {
        let values: Vec<f64> = (0..n).map(f64::from).collect();
        let standard_error = standard_deviation(&values)? / f64::from(n).sqrt();
        assert_close(ci95(&values)? / standard_error, quantile, 1e-6);
    }
    Ok(())
}

#[test]
fn paired_test_and_holm_match_r() -> Result<()> {
    let others = [-0.2, -0.9, 0.1, -0.6, -0.3, 0.5, 0.0, -1.0];
    let test = t_test(&SDGS.iter().zip(others).map(|(a, b)| a - b).collect::<Vec<_>>())?;
    assert_close(test.t, -2.5099800796, 1e-9);
    assert_close(test.p_two_sided(), 0.04039809549, 1e-9);
    let adjusted = holm(&[0.01, 0.04, 0.03, 0.005, 0.6, 0.7]);
    for (adjusted, expected) in adjusted.into_iter().zip([0.05, 0.12, 0.12, 0.03, 1.0, 1.0]) {
        assert_close(adjusted, expected, 1e-12);
    }
    Ok(())
}

#[test]
fn variance_from_rounding_alone_is_no_variance() {
    let same = [4.7 - 5.0, 4.6 - 4.9, -0.3, 1.0 - 1.3];
    assert_ne!(same[0], same[2]);
    assert_eq!(ci95(&same), Ok(0.0));
    assert_eq!(t_test(&same), Err(Undefined::NoVariance));
    assert_eq!(t_test(&[0.1 + 0.2 - 0.3, 0.0, 0.0]), Err(Undefined::NoVariance));
    assert_eq!(multimodality(&same), Err(Undefined::NoVariance));
    assert_eq!(pearson(&same, &SDGS[..4]), Err(Undefined::NoVariance));
    assert_eq!(spearman(&SDGS[..4], &same), Err(Undefined::NoVariance));
    assert_eq!(Mapping::linear(&same, &SDGS[..4]), Err(Undefined::NoVariance));
}

#[test]
fn too_few_or_unusable_values_give_a_reason() {
    assert_eq!(ci95(&[1.0]).unwrap_err().to_string(), "needs at least 2 values, has 1");
    assert!(mean(&[]).is_err() && quartiles(&[]).is_err() && binomial_p(0, 0).is_err());
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        assert_eq!(ci95(&[1.0, bad]), Err(Undefined::OutOfRange));
        assert_eq!(pearson(&[1.0, 2.0, 3.0], &[1.0, bad, 2.0]), Err(Undefined::OutOfRange));
    }
}

#[test]
fn box_plots_match_r() -> Result<()> {
    let expected = BoxPlot {
        quartiles: Quartiles { q1: 60.0, median: 65.0, q3: 71.0 },
        low_whisker: 55.0,
        high_whisker: 75.0,
        outliers: vec![20.0, 100.0],
    };
    assert_eq!(box_plot(&[100.0, 55.0, 60.0, 62.0, 65.0, 70.0, 71.0, 75.0, 20.0])?, expected);
    let even = quartiles(&[1.0, 2.0, 4.0, 8.0, 16.0, 32.0])?;
    assert_eq!(even, Quartiles { q1: 2.0, median: 6.0, q3: 16.0 });
    assert_eq!(box_plot(&[7.0])?.high_whisker, 7.0);
    Ok(())
}

#[test]
fn multimodality_matches_scipy() -> Result<()> {
    let two_camps = [10.0, 15.0, 12.0, 80.0, 85.0, 90.0, 20.0, 88.0, 14.0, 95.0, 11.0];
    assert_close(multimodality(&two_camps)?, 0.5805795017647545, 1e-12);
    Ok(())
}

#[test]
fn abx_statistics_match_r() -> Result<()> {
    for (correct, trials, p) in
        [(7, 8, 0.0352), (12, 16, 0.0384), (18, 25, 0.0216), (0, 5, 1.0), (5100, 10_000, 0.0233)]
    {
        assert_close(binomial_p(correct, trials)?, p, 5e-5);
    }
    for (correct, trials, low, high) in [
        (12, 16, 0.4762291801, 0.9273379617),
        (0, 10, 0.0, 0.3084971078),
        (10, 10, 0.6915028922, 1.0),
        (5100, 10_000, 0.5001504268, 0.5198437463),
    ] {
        let interval = clopper_pearson(correct, trials)?;
        assert_close(interval.low, low, 1e-8);
        assert_close(interval.high, high, 1e-8);
    }
    Ok(())
}

#[test]
fn split_half_finds_a_planted_reliability_despite_missing_cells() -> Result<()> {
    use rand::{RngExt, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
    // Items have variance 1/3 and a listener's noise 3; a half has about 18 grades for an item.
    let truth: Vec<f64> = (0..1000).map(|_| random.random_range(-1.0..1.0)).collect();
    let mut listen = |(item, truth): (usize, &f64)| {
        random.random_bool(0.9).then(|| (item, truth + random.random_range(-3.0..3.0)))
    };
    let panel: Vec<Vec<_>> =
        (0..40).map(|_| truth.iter().enumerate().filter_map(&mut listen).collect()).collect();
    let found = split_half(&panel, 1)?;
    assert_close(found.r, 2.0 / 3.0, 0.03);
    assert_close(found.whole_panel.unwrap(), 0.8, 0.02);
    assert_eq!(split_half(&panel, 1)?, found);
    Ok(())
}

#[test]
fn split_half_needs_shared_items() {
    let apart = [vec![(0, 1.0), (1, 2.0), (2, 4.0)], vec![(3, 1.0), (4, 2.0), (5, 3.0)]];
    assert!(split_half(&apart, 1).unwrap_err().to_string().contains("both halves"));
    assert!(split_half(&apart[..1], 1).unwrap_err().to_string().contains("2 listeners"));
}
