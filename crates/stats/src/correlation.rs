//! Correlations, and the comparison of two that share their grades.

use crate::distributions::Z_975;
use crate::sample::{at_least, centred, check_pairs, dot, is_constant, order, rounding_noise};
use crate::{Interval, Result, TTest, Undefined};

/// Needs three items: a line passes through any two.
pub fn pearson(x: &[f64], y: &[f64]) -> Result<f64> {
    check_pairs(x, y, 3, "items")?;
    if is_constant(x) || is_constant(y) {
        return Err(Undefined::NoVariance);
    }
    let (x, y) = (centred(x), centred(y));
    Ok((dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt()).clamp(-1.0, 1.0))
}

/// The interval of a correlation `r` over `n` items, by Fisher's transformation.
pub fn pearson_interval(r: f64, n: usize) -> Result<Interval> {
    check_correlations(&[r], n)?;
    let reach = Z_975 / ((n - 3) as f64).sqrt();
    Ok(Interval { low: (r.atanh() - reach).tanh(), high: (r.atanh() + reach).tanh() })
}

/// Ties take their mean rank.
pub fn spearman(x: &[f64], y: &[f64]) -> Result<f64> {
    check_pairs(x, y, 3, "items")?;
    pearson(&ranks(x), &ranks(y))
}

/// Williams' test of whether two metrics correlate equally well with the same `n` grades.
///
/// `r1` and `r2` are their correlations with the grades, and `r12` that with each other. Orient both
/// metrics so that higher is better. A positive t favours the first.
pub fn williams_test(r1: f64, r2: f64, r12: f64, n: usize) -> Result<TTest> {
    check_correlations(&[r1, r2, r12], n)?;
    if 1.0 - r12.abs() < 1e-12 {
        return Err(Undefined::SameMetric);
    }
    let n = n as f64;
    let determinant = (1.0 - r1 * r1 - r2 * r2 - r12 * r12 + 2.0 * r1 * r2 * r12).max(0.0);
    let variance = 2.0 * determinant * (n - 1.0) / (n - 3.0)
        + f64::midpoint(r1, r2).powi(2) * (1.0 - r12).powi(3);
    if variance == 0.0 {
        return Err(Undefined::NoVariance);
    }
    Ok(TTest { t: (r1 - r2) * ((n - 1.0) * (1.0 + r12) / variance).sqrt(), df: n - 3.0 })
}

fn check_correlations(correlations: &[f64], n: usize) -> Result<()> {
    at_least(4, n, "items")?;
    if correlations.iter().all(|r| r.abs() <= 1.0) { Ok(()) } else { Err(Undefined::OutOfRange) }
}

/// Equal means that were summed in different orders still tie.
fn ranks(values: &[f64]) -> Vec<f64> {
    let noise = rounding_noise(values);
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order(values).chunk_by(|&a, &b| values[b] - values[a] <= noise) {
        for &index in tied {
            ranks[index] = below as f64 + (tied.len() + 1) as f64 / 2.0;
        }
        below += tied.len();
    }
    ranks
}
