//! From an item's scores to a model's inputs: FQI by the model's sets, then the scaling.

use metrics::fqi::InputSets;
use serde::{Deserialize, Serialize};

use crate::data::{MOVS, Scores};
use crate::network::{INPUTS, Inputs};

/// FQI is the network's last input.
pub(crate) const FQI: usize = INPUTS - 1;

/// The share of an input's range by which it may lie outside unflagged. Machines differ a little in
/// their MOVs, which must not flag the very items that the model was trained on.
const RANGE_MARGIN: f64 = 0.01;

/// The linear model has the network's inputs, and then these two.
pub(crate) const FURTHER: [&str; 2] = ["odg", "two_f"];

pub(crate) fn input_name(input: usize) -> &'static str {
    MOVS.into_iter().chain(["fqi"]).chain(FURTHER).nth(input).unwrap_or_default()
}

/// The MOVs and FQI, not yet scaled.
pub(crate) fn raw_inputs(scores: &Scores, sets: &InputSets) -> Inputs {
    let mut inputs = [sets.infer(scores.i1, scores.i2).fqi; INPUTS];
    inputs[..FQI].copy_from_slice(&scores.movs);
    inputs
}

/// How one input was spread over the training items.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scale {
    pub name: String,
    pub mean: f64,
    /// 0 for an input that never varied. The model has learnt nothing of it, and is given 0.
    pub deviation: f64,
    pub min: f64,
    pub max: f64,
}

impl Scale {
    pub fn fit<const N: usize>(rows: &[[f64; N]]) -> [Self; N] {
        std::array::from_fn(|input| {
            let values: Vec<f64> = rows.iter().map(|row| row[input]).collect();
            Self {
                name: input_name(input).to_owned(),
                mean: values.iter().sum::<f64>() / values.len() as f64,
                deviation: stats::standard_deviation(&values).unwrap_or(0.0),
                min: values.iter().copied().fold(f64::INFINITY, f64::min),
                max: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            }
        })
    }

    pub fn covers(&self, value: f64) -> bool {
        let margin = RANGE_MARGIN * (self.max - self.min) + 1e-6 * self.mean.abs();
        (self.min - margin..=self.max + margin).contains(&value)
    }
}

/// Each input held to its range in training, beyond which a model knows nothing.
pub(crate) fn clamp<const N: usize>(raw: &[f64; N], scales: &[Scale]) -> [f64; N] {
    std::array::from_fn(|input| raw[input].max(scales[input].min).min(scales[input].max))
}

pub(crate) fn standardise<const N: usize>(raw: &[f64; N], scales: &[Scale]) -> [f64; N] {
    std::array::from_fn(|input| {
        let Scale { mean, deviation, .. } = scales[input];
        if deviation == 0.0 { 0.0 } else { (raw[input] - mean) / deviation }
    })
}
