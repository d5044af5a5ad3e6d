//! Intervals, tests, ANOVA and agreement. Numbers in, numbers out.
//!
//! A statistic that the data do not define is an [`Undefined`] with its reason, never NaN or 0.
//! Every interval is at 95 %. Slices that are paired up must be of one length.

mod agreement;
mod anova;
mod binomial;
mod cholesky;
mod correlation;
mod delta_rate;
mod distributions;
mod jackknife;
mod mapping;
mod mixed;
mod preference;
mod reliability;
mod resampling;
mod sample;
mod shape;
mod t_test;

pub use agreement::{
    Outlier, absolute_error_score, bs1387_outlier, mse, outlier_ratio, rmse, rmse_star,
};
pub use anova::{Anova, Effect, Multivariate, repeated_measures_anova};
pub use binomial::{binomial_p, binomial_p_two_sided, clopper_pearson, highest_rate};
pub use correlation::{pearson, pearson_interval, spearman, williams_test};
pub use delta_rate::delta_rate;
pub use jackknife::{correlation_difference, pearson_interval_over_excerpts};
pub use mapping::Mapping;
pub use mixed::{MixedModel, Observation, Term};
pub use preference::{Choice, Ranking, chance, lead_over_half};
pub use reliability::{SplitHalf, split_half};
pub use resampling::{MedianTest, bootstrap_interval, permutation_test};
pub use sample::{ci95, lower_bound, mean, standard_deviation};
pub use shape::{BoxPlot, MULTIMODAL_ABOVE, Quartiles, box_plot, multimodality, quartiles};
pub use t_test::{Estimate, TTest, holm, t_test};

/// The level of every test.
pub const SIGNIFICANCE: f64 = 0.05;

/// Why a statistic has no value. The text completes "undefined: …".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Undefined {
    #[error("needs at least {needed} {what}, has {found}")]
    TooFew { what: &'static str, needed: usize, found: usize },
    #[error("takes at most {limit} {what}, has {found}")]
    TooMany { what: &'static str, limit: usize, found: usize },
    #[error("the values do not vary")]
    NoVariance,
    #[error("the two metrics agree perfectly with each other")]
    SameMetric,
    #[error("a value is not a number, or is too large")]
    OutOfRange,
    #[error("the correlation is perfect, or is without one of the excerpts")]
    Perfect,
    #[error("the values vary only because of one excerpt")]
    OneExcerptVaries,
    #[error("some differences between the grades follow exactly from the others")]
    Singular,
    #[error("the model's terms explain the grades exactly, which leaves no scatter to estimate")]
    NoResidual,
    #[error("the fit does not converge")]
    NoConvergence,
    #[error("the quality does not rise with the bitrate")]
    NotRising,
    #[error("the two codecs have no range of quality in common")]
    NoOverlap,
    #[error("no chain of compared pairs connects all systems")]
    Unconnected,
    #[error("some systems never lost to the rest, so their lead has no finite size")]
    Unbeaten,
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
