//! Mean and spread, and the checks that every statistic begins with.

use crate::{Result, Undefined, distributions};

/// Squares of anything larger could overflow when summed and multiplied.
const LARGEST_VALUE: f64 = 1e60;

pub fn mean(values: &[f64]) -> Result<f64> {
    check(values, 1, "value")?;
    Ok(values.iter().sum::<f64>() / values.len() as f64)
}

/// With divisor n − 1. Exactly 0 when the values differ by rounding alone.
pub fn standard_deviation(values: &[f64]) -> Result<f64> {
    check(values, 2, "values")?;
    let mean = mean(values)?;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let deviation = (squares / (values.len() - 1) as f64).sqrt();
    Ok(if is_constant(values) { 0.0 } else { deviation })
}

/// Half the width of the mean's 95 % interval, by Student's t.
pub fn ci95(values: &[f64]) -> Result<f64> {
    let n = values.len() as f64;
    Ok(standard_deviation(values)? / n.sqrt() * distributions::t_quantile(0.975, n - 1.0))
}

/// The mean's one-sided 95 % lower bound, by Student's t.
pub fn lower_bound(values: &[f64]) -> Result<f64> {
    let n = values.len() as f64;
    let reach = standard_deviation(values)? / n.sqrt() * distributions::t_quantile(0.95, n - 1.0);
    Ok(mean(values)? - reach)
}

pub(crate) fn at_most(limit: usize, found: usize, what: &'static str) -> Result<()> {
    if found > limit { Err(Undefined::TooMany { what, limit, found }) } else { Ok(()) }
}

pub(crate) fn at_least(needed: usize, found: usize, what: &'static str) -> Result<()> {
    if found < needed { Err(Undefined::TooFew { what, needed, found }) } else { Ok(()) }
}

pub(crate) fn check(values: &[f64], needed: usize, what: &'static str) -> Result<()> {
    at_least(needed, values.len(), what)?;
    let in_range = values.iter().all(|value| value.abs() <= LARGEST_VALUE);
    if in_range { Ok(()) } else { Err(Undefined::OutOfRange) }
}

#[track_caller]
pub(crate) fn check_pairs(a: &[f64], b: &[f64], needed: usize, what: &'static str) -> Result<()> {
    assert_eq!(a.len(), b.len(), "paired values must be equal in number");
    check(a, needed, what)?;
    check(b, needed, what)
}

/// The largest difference among `values` that rounding could explain.
///
/// 4.7 − 5.0 and 4.6 − 4.9 are the same grade but not the same float. Values near 0 may be what is
/// left of larger ones, so the yardstick is never below 1.
pub(crate) fn rounding_noise(values: &[f64]) -> f64 {
    1e-12 * values.iter().fold(1.0, |largest, value| value.abs().max(largest))
}

pub(crate) fn range(values: &[f64]) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), &value| (low.min(value), high.max(value));
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

pub(crate) fn is_constant(values: &[f64]) -> bool {
    let (low, high) = range(values);
    high - low <= rounding_noise(values)
}

pub(crate) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// The indices of `values`, from the smallest value to the largest.
pub(crate) fn order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}
