//! Bjøntegaard's delta rate: the bitrate that one codec needs beside another, at equal quality.

use crate::sample::{check, rounding_noise};
use crate::{Result, Undefined};

/// The share by which `codec` needs more bitrate than `baseline`, over the scores that both reach.
/// Each has points of (bitrate, score), where a higher score is better.
pub fn delta_rate(codec: &[(f64, f64)], baseline: &[(f64, f64)]) -> Result<f64> {
    let (codec, baseline) = (Curve::new(codec)?, Curve::new(baseline)?);
    let low = codec.scores[0].max(baseline.scores[0]);
    let high = codec.highest().min(baseline.highest());
    if high - low <= rounding_noise(&[low, high]) {
        return Err(Undefined::NoOverlap);
    }
    Ok(((codec.area(low, high) - baseline.area(low, high)) / (high - low)).exp_m1())
}

/// The logarithm of the bitrate over the score, as Fritsch and Butland's monotone cubic (PCHIP).
struct Curve {
    scores: Vec<f64>,
    log_rates: Vec<f64>,
    slopes: Vec<f64>,
}

impl Curve {
    fn new(points: &[(f64, f64)]) -> Result<Self> {
        let mut points = points.to_vec();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (log_rates, scores): (Vec<f64>, Vec<f64>) =
            points.into_iter().map(|(bitrate, score)| (bitrate.ln(), score)).unzip();
        check(&log_rates, 3, "bitrates")?;
        check(&scores, 3, "bitrates")?;
        let steps = |values: &[f64]| Vec::from_iter(values.windows(2).map(|two| two[1] - two[0]));
        let (widths, rises) = (steps(&scores), steps(&log_rates));
        if widths.iter().chain(&rises).any(|&step| step <= rounding_noise(&scores)) {
            return Err(Undefined::NotRising);
        }

        let secant = |at: usize| rises[at] / widths[at];
        let at_end = |end: usize, next: usize| {
            let share = widths[end] / (widths[end] + widths[next]);
            (secant(end) + share * (secant(end) - secant(next))).max(0.0)
        };
        let within = |at: usize| {
            let (before, after) =
                (2.0 * widths[at] + widths[at - 1], widths[at] + 2.0 * widths[at - 1]);
            (before + after) / (before / secant(at - 1) + after / secant(at))
        };
        let last = widths.len() - 1;
        let mut slopes = vec![at_end(0, 1)];
        slopes.extend((1..=last).map(within).chain([at_end(last, last - 1)]));
        Ok(Self { scores, log_rates, slopes })
    }

    fn highest(&self) -> f64 {
        self.scores[self.scores.len() - 1]
    }

    /// By Simpson's rule on each piece, which is exact for a cubic.
    fn area(&self, low: f64, high: f64) -> f64 {
        let piece = |at: usize| {
            let (start, end) = (self.scores[at], self.scores[at + 1]);
            let height = |score: f64| {
                let t = (score - start) / (end - start);
                let bend = (1.0 - t) * self.slopes[at] - t * self.slopes[at + 1];
                let rise = self.log_rates[at + 1] - self.log_rates[at];
                self.log_rates[at] + t * t * (3.0 - 2.0 * t) * rise + t * (end - score) * bend
            };
            let (from, to) = (low.clamp(start, end), high.clamp(start, end));
            (to - from) / 6.0 * (height(from) + 4.0 * height(from.midpoint(to)) + height(to))
        };
        (0..self.scores.len() - 1).map(piece).sum()
    }
}
