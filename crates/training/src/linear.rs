//! Ridge regression on the MOVs, FQI, ODG and 2f.

use metrics::fqi::InputSets;
use serde::{Deserialize, Serialize};

use crate::data::{MOVS, Scores};
use crate::inputs::{FURTHER, Scale, clamp, raw_inputs, standardise};
use crate::{Example, network};

pub(crate) const INPUTS: usize = network::INPUTS + FURTHER.len();
/// The three scores each sum up the damage, and are trusted more than any one MOV.
const SCORE_PENALTY: f64 = 1.0;
/// The weights are the mean of a fit with each. So few items cannot choose among them: a penalty
/// picked by cross-validation is mostly chance.
const MOV_PENALTIES: [f64; 4] = [1.0, 10.0, 100.0, 1000.0];
const LOWEST_GRADE: f64 = -4.0;

pub(crate) type Inputs = [f64; INPUTS];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Linear {
    /// Of the standardised inputs.
    weights: Inputs,
    intercept: f64,
}

/// `further` is the ODG and 2f.
pub(crate) fn inputs(scores: &Scores, further: [f64; 2], sets: &InputSets) -> Inputs {
    let mut inputs = [0.0; INPUTS];
    inputs[..network::INPUTS].copy_from_slice(&raw_inputs(scores, sets));
    inputs[network::INPUTS..].copy_from_slice(&further);
    inputs
}

pub(crate) fn inputs_of(example: &Example, sets: &InputSets) -> Inputs {
    inputs(&example.scores, [example.odg, example.two_f], sets)
}

impl Linear {
    pub fn fit(examples: &[&Example], sets: &InputSets) -> (Self, [Scale; INPUTS]) {
        let count = examples.len() as f64;
        let rows: Vec<_> = examples.iter().map(|example| inputs_of(example, sets)).collect();
        let mut scales = Scale::fit(&rows);
        // Ridge is customarily stated for the deviation that divides by n.
        scales.iter_mut().for_each(|scale| scale.deviation *= ((count - 1.0) / count).sqrt());
        let intercept = examples.iter().map(|example| example.grade).sum::<f64>() / count;

        let (mut products, mut moments) = ([[0.0; INPUTS]; INPUTS], [0.0; INPUTS]);
        for (row, example) in rows.iter().zip(examples) {
            let z = standardise(row, &scales);
            for i in 0..INPUTS {
                moments[i] += z[i] * (example.grade - intercept);
                (0..INPUTS).for_each(|j| products[i][j] += z[i] * z[j]);
            }
        }
        let fits = MOV_PENALTIES.map(|mov_penalty| {
            let mut matrix = products;
            for (input, row) in matrix.iter_mut().enumerate() {
                row[input] += if input < MOVS.len() { mov_penalty } else { SCORE_PENALTY };
            }
            solve(matrix, moments)
        });
        let mean =
            |input: usize| fits.iter().map(|fit| fit[input]).sum::<f64>() / fits.len() as f64;
        (Self { weights: std::array::from_fn(mean), intercept }, scales)
    }

    pub fn odg(&self, raw: &Inputs, scales: &[Scale]) -> f64 {
        let z = standardise(&clamp(raw, scales), scales);
        let sum: f64 = self.weights.iter().zip(z).map(|(weight, input)| weight * input).sum();
        (self.intercept + sum).clamp(LOWEST_GRADE, 0.0)
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.weights.into_iter().chain([self.intercept])
    }
}

/// Gauss–Jordan elimination. The penalties keep every pivot at 1 or more, so none need be sought.
fn solve(mut matrix: [Inputs; INPUTS], mut right: Inputs) -> Inputs {
    for pivot in 0..INPUTS {
        let (own, own_right) = (matrix[pivot], right[pivot]);
        for row in (0..INPUTS).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / own[pivot];
            matrix[row].iter_mut().zip(own).for_each(|(value, own)| *value -= factor * own);
            right[row] -= factor * own_right;
        }
    }
    std::array::from_fn(|row| right[row] / matrix[row][row])
}
