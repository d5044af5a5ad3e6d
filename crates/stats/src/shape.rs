//! The shape of a set of grades, as ITU-R BS.1534-3 describes it.

use crate::sample::{centred, check, rounding_noise, sorted, standard_deviation};
use crate::{Result, Undefined};

/// A [`multimodality`] coefficient above this, a uniform distribution's, suggests several modes.
pub const MULTIMODAL_ABOVE: f64 = 5.0 / 9.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quartiles {
    pub q1: f64,
    pub median: f64,
    pub q3: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BoxPlot {
    pub quartiles: Quartiles,
    /// The lowest value that is not an outlier.
    pub low_whisker: f64,
    /// The highest value that is not an outlier.
    pub high_whisker: f64,
    /// The values more than 1.5 interquartile ranges outside the quartiles, in rising order.
    pub outliers: Vec<f64>,
}

/// The medians of the lower and upper halves; with odd n both halves include the middle value.
pub fn quartiles(values: &[f64]) -> Result<Quartiles> {
    check(values, 1, "value")?;
    let values = sorted(values);
    let median = |part: &[f64]| f64::midpoint(part[(part.len() - 1) / 2], part[part.len() / 2]);
    Ok(Quartiles {
        q1: median(&values[..values.len().div_ceil(2)]),
        median: median(&values),
        q3: median(&values[values.len() / 2..]),
    })
}

pub fn box_plot(values: &[f64]) -> Result<BoxPlot> {
    let quartiles = quartiles(values)?;
    let reach = 1.5 * (quartiles.q3 - quartiles.q1) + rounding_noise(values);
    let fences = quartiles.q1 - reach..=quartiles.q3 + reach;
    let (inside, outliers): (Vec<f64>, _) =
        sorted(values).into_iter().partition(|value| fences.contains(value));
    Ok(BoxPlot {
        quartiles,
        low_whisker: inside[0],
        high_whisker: inside[inside.len() - 1],
        outliers,
    })
}

/// The multimodality coefficient, from the sample skewness and excess kurtosis corrected for bias.
pub fn multimodality(values: &[f64]) -> Result<f64> {
    check(values, 4, "values")?;
    let deviation = standard_deviation(values)?;
    if deviation == 0.0 {
        return Err(Undefined::NoVariance);
    }
    let n = values.len() as f64;
    let deviations = centred(values);
    let moment = |power| deviations.iter().map(|d| (d / deviation).powi(power)).sum::<f64>();
    let skewness = moment(3) * n / ((n - 1.0) * (n - 2.0));
    // The formula's 3(n−1)²/((n−2)(n−3)) cancels the term that makes this kurtosis an excess.
    let kurtosis = moment(4) * n * (n + 1.0) / ((n - 1.0) * (n - 2.0) * (n - 3.0));
    Ok((skewness * skewness + 1.0) / kurtosis)
}
