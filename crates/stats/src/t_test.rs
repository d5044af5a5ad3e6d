//! Student's t-tests, and the correction for making many of them.

use crate::sample::{mean, order, standard_deviation};
use crate::{Interval, Result, Undefined, distributions};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TTest {
    pub t: f64,
    pub df: f64,
}

impl TTest {
    /// One-sided, for the alternative that the true value is below 0.
    pub fn p_below(&self) -> f64 {
        distributions::t_below(self.t, self.df)
    }

    pub fn p_two_sided(&self) -> f64 {
        2.0 * distributions::t_below(-self.t.abs(), self.df)
    }
}

/// A value whose error, over its standard error, follows Student's t.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub se: f64,
    pub df: f64,
}

impl Estimate {
    /// Half the width of its interval.
    pub fn ci95(&self) -> f64 {
        self.se * distributions::t_quantile(0.975, self.df)
    }

    pub fn interval(&self) -> Interval {
        Interval { low: self.value - self.ci95(), high: self.value + self.ci95() }
    }

    /// Less an estimate that is independent of it, with Welch's degrees of freedom.
    pub fn less(&self, other: &Self) -> Self {
        let se = self.se.hypot(other.se);
        let doubt = |one: &Self| (one.se / se).powi(4) / one.df;
        Self { value: self.value - other.value, se, df: 1.0 / (doubt(self) + doubt(other)) }
    }

    /// Against 0.
    pub fn test(&self) -> TTest {
        TTest { t: self.value / self.se, df: self.df }
    }
}

/// Tests whether the mean is 0.
pub fn t_test(values: &[f64]) -> Result<TTest> {
    let deviation = standard_deviation(values)?;
    if deviation == 0.0 {
        return Err(Undefined::NoVariance);
    }
    let n = values.len() as f64;
    Ok(TTest { t: mean(values)? / deviation * n.sqrt(), df: n - 1.0 })
}

/// Holm's adjusted p-values, in the order given.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut adjusted = vec![0.0; p_values.len()];
    let mut largest = 0.0_f64;
    for (rank, index) in order(p_values).into_iter().enumerate() {
        largest = largest.max(p_values[index] * (p_values.len() - rank) as f64);
        adjusted[index] = largest.min(1.0);
    }
    adjusted
}
