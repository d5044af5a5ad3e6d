//! Intervals, tests, ANOVA and agreement. Numbers in, numbers out.
//!
//! A statistic that the data do not define is an [`Undefined`] with its reason, never NaN or 0.
//! Every interval is at 95 %. Slices that are paired up must be of one length.

mod agreement;
mod anova;
mod binomial;
mod correlation;
mod distributions;
mod mapping;
mod reliability;
mod sample;
mod shape;
mod t_test;

pub use agreement::{
    Outlier, absolute_error_score, bs1387_outlier, mse, outlier_ratio, rmse, rmse_star,
};
pub use anova::{Anova, Effect, repeated_measures_anova};
pub use binomial::{binomial_p, clopper_pearson};
pub use correlation::{pearson, pearson_interval, spearman, williams_test};
pub use mapping::Mapping;
pub use reliability::{SplitHalf, split_half};
pub use sample::{ci95, mean, standard_deviation};
pub use shape::{BoxPlot, MULTIMODAL_ABOVE, Quartiles, box_plot, multimodality, quartiles};
pub use t_test::{TTest, holm, t_test};

/// The level of every test.
pub const SIGNIFICANCE: f64 = 0.05;

/// Why a statistic has no value. The text completes "undefined: …".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Undefined {
    #[error("needs at least {needed} {what}, has {found}")]
    TooFew { what: &'static str, needed: usize, found: usize },
    #[error("the values do not vary")]
    NoVariance,
    #[error("the two metrics agree perfectly with each other")]
    SameMetric,
    #[error("a value is not a number, or is too large")]
    OutOfRange,
}

pub type Result<T> = std::result::Result<T, Undefined>;

/// A 95 % confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        [interval.low, interval.high]
    }
}
