//! How far scores lie from mean grades: the measures of ITU-T P.1401 and ITU-R BS.1387.
//!
//! `ci95` holds the half-widths of the grades' intervals. `d` is the number of degrees of freedom
//! that the mapping used up: 1 for raw scores, else [`Mapping::parameters`](crate::Mapping), of which
//! a part of the items has its share.

use crate::Result;
use crate::sample::{check_pairs, dot, rounding_noise};

/// BS.1387 raises narrower intervals to this, so that no item dominates the score.
const AES_SMALLEST_INTERVAL: f64 = 0.25;

/// The mean squared error, with divisor n.
pub fn mse(scores: &[f64], grades: &[f64]) -> Result<f64> {
    let errors = errors(scores, grades, 0.0)?;
    Ok(dot(&errors, &errors) / errors.len() as f64)
}

/// The root mean squared error, with divisor n − d.
pub fn rmse(scores: &[f64], grades: &[f64], d: f64) -> Result<f64> {
    let errors = errors(scores, grades, d)?;
    Ok((dot(&errors, &errors) / (errors.len() as f64 - d)).sqrt())
}

/// RMSE*: only the part of each error that lies outside the grade's interval counts.
pub fn rmse_star(scores: &[f64], grades: &[f64], ci95: &[f64], d: f64) -> Result<f64> {
    let squares: f64 = errors_with_intervals(scores, grades, ci95, d)?
        .map(|(error, ci95)| (error - ci95).max(0.0).powi(2))
        .sum();
    Ok((squares / (scores.len() as f64 - d)).sqrt())
}

/// P.1401's outlier ratio: the share of scores outside the grade's interval.
pub fn outlier_ratio(scores: &[f64], grades: &[f64], ci95: &[f64]) -> Result<f64> {
    let noise = rounding_noise(grades);
    let outliers = errors_with_intervals(scores, grades, ci95, 0.0)?
        .filter(|(error, ci95)| *error > ci95 + noise)
        .count();
    Ok(outliers as f64 / scores.len() as f64)
}

/// BS.1387's Absolute Error Score, for values on the ODG scale.
pub fn absolute_error_score(scores: &[f64], grades: &[f64], ci95: &[f64]) -> Result<f64> {
    let squares: f64 = errors_with_intervals(scores, grades, ci95, 0.0)?
        .map(|(error, ci95)| (error / ci95.max(AES_SMALLEST_INTERVAL)).powi(2))
        .sum();
    Ok(2.0 * (squares / scores.len() as f64).sqrt())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outlier {
    /// The metric hears more damage than the listeners.
    Sensitive,
    /// The metric hears less damage than the listeners.
    Insensitive,
}

/// BS.1387's outlier rule: the score is more than twice `ci95` away from the grade.
pub fn bs1387_outlier(score: f64, grade: f64, ci95: f64) -> Option<Outlier> {
    let side = if score < grade { Outlier::Sensitive } else { Outlier::Insensitive };
    ((score - grade).abs() > 2.0 * ci95 + rounding_noise(&[grade])).then_some(side)
}

/// The size of each error.
fn errors(scores: &[f64], grades: &[f64], d: f64) -> Result<Vec<f64>> {
    check_pairs(scores, grades, d as usize + 1, if d < 1.0 { "item" } else { "items" })?;
    Ok(scores.iter().zip(grades).map(|(score, grade)| (score - grade).abs()).collect())
}

fn errors_with_intervals(
    scores: &[f64],
    grades: &[f64],
    ci95: &[f64],
    d: f64,
) -> Result<impl Iterator<Item = (f64, f64)>> {
    let errors = errors(scores, grades, d)?;
    check_pairs(grades, ci95, 1, "item")?;
    Ok(errors.into_iter().zip(ci95.iter().copied()))
}
