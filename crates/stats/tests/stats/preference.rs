//! Expected values are from SciPy 1.17, and from a binomial GLM in statsmodels 0.15 whose strengths
//! choix 0.4.1 confirms. Its errors are the plain ones, and those clustered by listener times √(9/8).

use earwitness_stats::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use testkit::assert_close;

/// Nine listeners with tastes of their own choose among four systems, by a formula that Python was
/// given too.
fn choices(with_ties: bool) -> Vec<Choice> {
    let cells = (0..576).map(|at: usize| (at / 64, at / 16 % 4, at / 4 % 4, at % 4));
    let choice = |(l, a, b, e): (usize, usize, usize, usize)| {
        let luck = (l * l * 7 + a * 13 + b * b * 5 + e * e * 11 + l * e * 3 + a * e) % 20;
        let [fond, averse] = [l % 3 == 0 && a == 1, l % 2 == 1 && b == 3].map(usize::from);
        let bar = 10 + 2 * (b - a) + 8 * fond - 9 * averse;
        let first_won = if with_ties && luck == bar { 0.5 } else { f64::from(luck < bar) };
        Choice { listener: l, systems: [a, b], first_won }
    };
    cells.filter(|&(l, a, b, _)| a < b && (l + a * 2 + b) % 5 != 0).map(choice).collect()
}

#[test]
fn the_binomial_figures_of_31_in_44_are_exact() -> Result<()> {
    assert_close(binomial_p_two_sided(31, 44)?, 0.009560, 5e-7);
    assert_close(binomial_p_two_sided(13, 44)?, 0.009560, 5e-7);
    assert_eq!(binomial_p_two_sided(22, 44), Ok(1.0));
    assert_eq!(binomial_p_two_sided(45, 44), Err(Undefined::OutOfRange));
    let Interval { low, high } = clopper_pearson(31, 44)?;
    assert_close(low, 0.54798, 5e-6);
    assert_close(high, 0.83236, 5e-6);
    Ok(())
}

#[test]
fn listeners_who_differ_are_judged_by_the_t_test_of_their_shares() -> Result<()> {
    let lead = lead_over_half(&[[9, 1], [8, 0], [2, 6], [0, 0], [7, 3], [5, 3]])?;
    assert_close(lead.test().p_two_sided(), 0.208, 1e-9);
    assert_close(0.5 + lead.interval().low, 0.334_062_136, 1e-8);
    Ok(())
}

/// The plain t-test would give 0.020 for the first, and nothing for the second.
#[test]
fn listeners_who_agree_by_luck_prove_no_more_than_their_trials() -> Result<()> {
    let seven_of_eight = [[1, 0], [1, 0], [1, 0], [1, 0], [1, 0], [1, 0], [1, 0], [0, 1]];
    assert_close(lead_over_half(&seven_of_eight)?.test().p_two_sided(), 0.071_581_8, 1e-7);
    assert_close(lead_over_half(&[[2, 0]; 2])?.se, 0.25, 1e-12);
    let lone = lead_over_half(&[[5, 0], [0, 0]]).unwrap_err();
    assert_eq!(lone.to_string(), "needs at least 2 listeners, has 1");
    Ok(())
}

#[test]
fn the_ranking_matches_an_independent_fit() -> Result<()> {
    // The four systems, and then the first less the last. Each error is the larger of the two.
    let decided = [
        [0.68464281, 0.20641144, -0.62330485, -0.2677494, 0.95239221],
        [0.17824874, 0.17409465, 0.18029791, 0.24247998, 0.34434569],
    ];
    let with_ties = [
        [0.72986237, 0.22704829, -0.62819926, -0.3287114, 1.05857377],
        [0.18065199, 0.17964973, 0.18110385, 0.24567713, 0.34967117],
    ];
    for (has_ties, [values, errors]) in [(false, decided), (true, with_ties)] {
        let ranking = Ranking::fit(&choices(has_ties), 4)?;
        let found = (0..4).map(|system| ranking.estimate(system)).chain([ranking.difference(0, 3)]);
        for ((found, value), se) in found.zip(values).zip(errors) {
            assert_close(found?.value, value, 1e-7);
            assert_close(found?.se, se, 1e-7);
            assert_eq!(found?.df, 8.0);
        }
    }
    Ok(())
}

fn won(listener: usize, winner: usize, loser: usize) -> Choice {
    Choice { listener, systems: [winner, loser], first_won: 1.0 }
}

#[test]
fn a_ranking_that_the_choices_do_not_define_is_absent() -> Result<()> {
    let two_pairs = [won(0, 0, 1), won(1, 1, 0), won(0, 2, 3), won(1, 3, 2)];
    assert_eq!(Ranking::fit(&two_pairs, 4).unwrap_err(), Undefined::Unconnected);
    for one_way in [won(0, 1, 2), won(0, 2, 1)] {
        let choices = [&two_pairs[..], &[one_way]].concat();
        assert_eq!(Ranking::fit(&choices, 4).unwrap_err(), Undefined::Unbeaten);
    }
    let alone = Ranking::fit(&[won(0, 0, 1), won(0, 1, 2), won(0, 2, 0)], 3)?;
    assert_eq!(alone.strengths, [0.0; 3]);
    assert!(alone.estimate(0).is_err());
    Ok(())
}

/// Along a chain, each lead is the log of its own pair's odds.
#[test]
fn lopsided_pairs_converge() -> Result<()> {
    let pair =
        |at| (0..=2000).map(move |n| if n == 0 { won(0, at + 1, at) } else { won(n, at, at + 1) });
    let ranking = Ranking::fit(&Vec::from_iter((0..9).flat_map(pair)), 10)?;
    assert_close(ranking.difference(0, 9)?.value, 9.0 * 2000_f64.ln(), 1e-6);
    Ok(())
}

/// The systems are equal on average, but each listener has strong tastes.
#[test]
fn the_intervals_hold_their_level_when_listeners_have_tastes() -> Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut misses = [0; 2];
    for _ in 0..400 {
        let mut choices = Vec::new();
        for listener in 0..12 {
            let tastes: [f64; 3] = std::array::from_fn(|_| random.random_range(-2.0..2.0));
            for systems in [[0, 1], [0, 2], [1, 2]].repeat(10) {
                let first_won = random.random_bool(chance(tastes[systems[0]] - tastes[systems[1]]));
                choices.push(Choice { listener, systems, first_won: first_won.into() });
            }
        }
        let strangers = choices.iter().zip(0..).map(|(&one, listener)| Choice { listener, ..one });
        for (misses, choices) in misses.iter_mut().zip([&choices, &strangers.collect()]) {
            let p = Ranking::fit(choices, 3)?.estimate(0)?.test().p_two_sided();
            *misses += usize::from(p < SIGNIFICANCE);
        }
    }
    assert!((8..=32).contains(&misses[0]) && misses[1] > 100, "{misses:?}");
    Ok(())
}

#[test]
fn the_difference_of_independent_estimates_is_welchs() {
    let first = Estimate { value: 3.5, se: 1.322_875_655_532, df: 3.0 };
    let second = Estimate { value: 5.416_666_666_667, se: 1.704_976_376_506, df: 5.0 };
    assert_close(first.less(&second).df, 7.999_979_08, 1e-7);
    assert_close(first.less(&second).test().p_two_sided(), 0.400_364_451, 1e-8);
}
