//! Exact statistics of right and wrong answers.

use statrs::function::beta::{beta_reg, inv_beta_reg};

use crate::sample::at_least;
use crate::{Interval, Result, Undefined};

/// The chance of `correct` or more right answers in `trials` by guessing between two choices.
pub fn binomial_p(correct: usize, trials: usize) -> Result<f64> {
    let (right, wrong) = counts(correct, trials)?;
    Ok(if correct == 0 { 1.0 } else { beta_reg(right, wrong + 1.0, 0.5) })
}

/// The chance of a split at least as uneven, either way round.
pub fn binomial_p_two_sided(wins: usize, trials: usize) -> Result<f64> {
    Ok((2.0 * binomial_p(wins.max(trials.saturating_sub(wins)), trials)?).min(1.0))
}

/// Clopper and Pearson's interval for the share of right answers.
pub fn clopper_pearson(correct: usize, trials: usize) -> Result<Interval> {
    let (right, wrong) = counts(correct, trials)?;
    Ok(Interval {
        low: if correct == 0 { 0.0 } else { inv_beta_reg(right, wrong + 1.0, 0.025) },
        high: if correct == trials { 1.0 } else { inv_beta_reg(right + 1.0, wrong, 0.975) },
    })
}

/// The exact one-sided 95 % upper bound of the share of right answers.
pub fn highest_rate(correct: usize, trials: usize) -> Result<f64> {
    let (right, wrong) = counts(correct, trials)?;
    Ok(if correct == trials { 1.0 } else { inv_beta_reg(right + 1.0, wrong, 0.95) })
}

fn counts(correct: usize, trials: usize) -> Result<(f64, f64)> {
    at_least(1, trials, "trial")?;
    let wrong = trials.checked_sub(correct).ok_or(Undefined::OutOfRange)?;
    Ok((correct as f64, wrong as f64))
}
