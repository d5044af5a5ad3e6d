use earwitness_stats::*;
use testkit::assert_close;

/// Irregular grades for 3 systems and 4 excerpts, by a formula that R was given too.
fn grades(listeners: u32) -> Vec<f64> {
    let grade = |l: u32, s: u32, e: u32| {
        let scatter = (l * 7 + s * 13 + e * 5 + l * s * 3 + l * e * e + s * e * l * l * 2) % 11;
        f64::from(scatter) / 4.0 - f64::from(s) * 0.6 + f64::from(e * s) * 0.2
    };
    (0..listeners * 12).map(|cell| grade(cell / 12, cell / 4 % 3, cell % 4)).collect()
}

#[track_caller]
fn check(effect: Result<Effect>, [f, p, greenhouse_geisser, huynh_feldt, p_corrected]: [f64; 5]) {
    let effect = effect.expect("the effect is defined");
    assert_close(effect.f, f, 1e-7);
    assert_close(effect.p, p, p * 1e-6);
    assert_close(effect.greenhouse_geisser, greenhouse_geisser, 5e-5);
    assert_close(effect.huynh_feldt, huynh_feldt, 5e-5);
    assert_close(effect.p_corrected, p_corrected, p_corrected * 1e-6);
}

/// From `anova.mlm(test = "Spherical")`, with fewer listeners than items and with more.
#[test]
fn two_way_matches_r() -> Result<()> {
    let few = repeated_measures_anova(&grades(6), 3, 4)?;
    check(few.system, [8.286474501, 0.007547467121, 0.6910, 0.8695, 0.011159038118]);
    check(few.excerpt, [1.5964183753, 0.2320009096, 0.7363, 1.0, 0.2320009096]);
    check(few.interaction, [4.769335142, 0.00159908525, 0.4222, 0.8917, 0.002600820043]);
    assert_close(few.system?.partial_eta_squared, 10.38111111 / (10.38111111 + 6.26388889), 1e-8);
    assert_eq!((few.interaction?.df1, few.interaction?.df2), (6.0, 30.0));

    let many = repeated_measures_anova(&grades(20), 3, 4)?;
    check(many.system, [37.8509175, 9.042870992e-10, 0.8678, 0.9473, 2.29249917e-9]);
    check(many.interaction, [10.50021659, 2.964713583e-9, 0.6680, 0.8689, 2.65768976e-8]);
    Ok(())
}

#[test]
fn one_excerpt_leaves_a_one_way_anova() -> Result<()> {
    let means: Vec<f64> = grades(6).chunks(4).map(mean).collect::<Result<_>>()?;
    let anova = repeated_measures_anova(&means, 3, 1)?;
    check(anova.system, [8.286474501, 0.007547467121, 0.6910, 0.8695, 0.011159038118]);
    assert_eq!(anova.excerpt.unwrap_err().to_string(), "needs at least 2 excerpts, has 1");
    assert!(anova.interaction.is_err());
    Ok(())
}

#[test]
fn listeners_who_differ_by_an_offset_leave_no_error_term() -> Result<()> {
    let shifted: Vec<f64> = [0.1, 0.7, 1.3]
        .iter()
        .flat_map(|offset| grades(1).into_iter().map(move |grade| grade + offset))
        .collect();
    assert_eq!(repeated_measures_anova(&shifted, 3, 4)?.system, Err(Undefined::NoVariance));
    Ok(())
}

#[test]
fn two_listeners_are_the_least() -> Result<()> {
    assert!(repeated_measures_anova(&grades(1), 3, 4).is_err());
    let effect = repeated_measures_anova(&grades(2), 3, 4)?.excerpt?;
    assert_close(effect.huynh_feldt, 1.0 / 3.0, 1e-12);
    Ok(())
}

/// From `anova.mlm(test = "Hotelling-Lawley")`, whose statistic is T² / (n − 1).
#[test]
fn the_multivariate_test_matches_r() -> Result<()> {
    let many = repeated_measures_anova(&grades(20), 3, 4)?;
    let (system, interaction) = (many.system?.multivariate?, many.interaction?.multivariate?);
    assert_close(system.t_squared, 19.0 * 6.5229945, 1e-5);
    assert_close(system.f, 58.706951, 1e-6);
    assert_close(interaction.f, 11.795953, 1e-6);
    assert_close(interaction.p, 8.8295e-5, 1e-9);
    assert_eq!((system.df2, interaction.df2), (18.0, 14.0));

    let few = repeated_measures_anova(&grades(6), 3, 4)?.interaction?.multivariate;
    assert_eq!(few.unwrap_err().to_string(), "needs at least 7 listeners, has 6");
    let two_kinds = repeated_measures_anova(&grades(2).repeat(4), 3, 4)?;
    assert_eq!(two_kinds.system?.multivariate, Err(Undefined::Singular));
    Ok(())
}
