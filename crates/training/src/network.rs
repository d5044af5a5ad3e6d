//! The 12-12-1 network, and its training by resilient propagation (iRprop⁻).

use fearless_simd::{Level, dispatch};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::logistic::logistic;

pub(crate) const INPUTS: usize = 12;
const HIDDEN: usize = 12;

/// The output spans the same grades as PEAQ's.
const LOWEST_ODG: f64 = -3.98;
const ODG_SPAN: f64 = 4.2;

const FIRST_STEP: f64 = 0.1;
const LARGEST_STEP: f64 = 50.0;
const SMALLEST_STEP: f64 = 1e-6;
const STEP_GROWTH: f64 = 1.2;
const STEP_SHRINKAGE: f64 = 0.5;

pub(crate) type Inputs = [f64; INPUTS];

/// Standardised inputs, and the grade that they should give.
pub(crate) type Pattern = (Inputs, f64);

/// One number for each weight and bias: their values, or their gradients, or their steps.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Network {
    /// A row for each input, so that the inner loops run along the hidden units and vectorise.
    hidden_weights: [[f64; HIDDEN]; INPUTS],
    hidden_biases: [f64; HIDDEN],
    output_weights: [f64; HIDDEN],
    output_bias: f64,
}

impl Network {
    pub fn random(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        Self::filled_with(|| random.random_range(-0.3..0.3))
    }

    fn filled_with(mut value: impl FnMut() -> f64) -> Self {
        let mut network = Self::default();
        network.numbers_mut().for_each(|number| *number = value());
        network
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        (self.hidden_weights.as_flattened().iter())
            .chain(&self.hidden_biases)
            .chain(&self.output_weights)
            .chain([&self.output_bias])
            .copied()
    }

    fn numbers_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        (self.hidden_weights.as_flattened_mut().iter_mut())
            .chain(&mut self.hidden_biases)
            .chain(&mut self.output_weights)
            .chain([&mut self.output_bias])
    }

    pub fn odg(&self, inputs: &Inputs) -> f64 {
        let hidden = self.hidden_sums(inputs).map(logistic);
        LOWEST_ODG + ODG_SPAN * logistic(self.output_sum(&hidden))
    }

    #[inline(always)]
    fn hidden_sums(&self, inputs: &Inputs) -> [f64; HIDDEN] {
        let mut sums = self.hidden_biases;
        for (weights, &input) in self.hidden_weights.iter().zip(inputs) {
            add_scaled(&mut sums, input, weights);
        }
        sums
    }

    #[inline(always)]
    fn output_sum(&self, hidden: &[f64; HIDDEN]) -> f64 {
        let mut sum = self.output_bias;
        for (weight, activation) in self.output_weights.iter().zip(hidden) {
            sum += weight * activation;
        }
        sum
    }

    /// Of the summed squared error plus `decay` × the summed squared weights, biases left out.
    ///
    /// Nearly all of training's time goes here. It works layer by layer in plain, inlined loops, so
    /// that they are compiled for the caller's vector instructions.
    #[inline(always)]
    fn gradient(&self, patterns: &[Pattern], decay: f64) -> Self {
        let mut hidden = Vec::with_capacity(patterns.len());
        for (inputs, _) in patterns {
            hidden.push(self.hidden_sums(inputs));
        }
        activate(hidden.as_flattened_mut());
        let mut outputs = Vec::with_capacity(patterns.len());
        for hidden in &hidden {
            outputs.push(self.output_sum(hidden));
        }
        activate(&mut outputs);

        let mut gradient = Self {
            hidden_weights: self.hidden_weights.map(|row| row.map(|weight| 2.0 * decay * weight)),
            output_weights: self.output_weights.map(|weight| 2.0 * decay * weight),
            ..Self::default()
        };
        for (((inputs, grade), hidden), output) in patterns.iter().zip(&hidden).zip(outputs) {
            let error = LOWEST_ODG + ODG_SPAN * output - grade;
            let at_output = 2.0 * error * ODG_SPAN * output * (1.0 - output);
            let mut at_hidden = self.output_weights;
            for unit in 0..HIDDEN {
                at_hidden[unit] *= at_output * hidden[unit] * (1.0 - hidden[unit]);
            }
            gradient.output_bias += at_output;
            add_scaled(&mut gradient.output_weights, at_output, hidden);
            add_scaled(&mut gradient.hidden_biases, 1.0, &at_hidden);
            for (row, &input) in gradient.hidden_weights.iter_mut().zip(inputs) {
                add_scaled(row, input, &at_hidden);
            }
        }
        gradient
    }
}

pub(crate) fn mean_odg(networks: &[Network], inputs: &Inputs) -> f64 {
    networks.iter().map(|network| network.odg(inputs)).sum::<f64>() / networks.len() as f64
}

/// Of the networks' mean.
pub(crate) fn squared_error(networks: &[Network], patterns: &[Pattern]) -> f64 {
    patterns.iter().map(|(inputs, grade)| (mean_odg(networks, inputs) - grade).powi(2)).sum()
}

#[inline(always)]
fn activate(sums: &mut [f64]) {
    for sum in sums {
        *sum = logistic(*sum);
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [f64; HIDDEN], factor: f64, values: &[f64; HIDDEN]) {
    for unit in 0..HIDDEN {
        sums[unit] += factor * values[unit];
    }
}

/// Igel and Hüsken's iRprop⁻: each weight moves against the sign of its gradient, by its own step.
pub(crate) struct Rprop {
    steps: Network,
    last_gradient: Network,
}

impl Rprop {
    pub fn new() -> Self {
        Self { steps: Network::filled_with(|| FIRST_STEP), last_gradient: Network::default() }
    }

    pub fn epoch(&mut self, network: &mut Network, patterns: &[Pattern], decay: f64) {
        // Wider vectors change no result: the compiler neither fuses nor reorders the arithmetic.
        let gradient = dispatch!(Level::new(), _simd => network.gradient(patterns, decay));
        self.follow(network, &gradient);
    }

    fn follow(&mut self, network: &mut Network, gradient: &Network) {
        let memory = self.steps.numbers_mut().zip(self.last_gradient.numbers_mut());
        for ((weight, slope), (step, last)) in
            network.numbers_mut().zip(gradient.numbers()).zip(memory)
        {
            let agreement = slope * *last;
            if agreement < 0.0 {
                *step = (*step * STEP_SHRINKAGE).max(SMALLEST_STEP);
                *last = 0.0;
                continue;
            }
            if agreement > 0.0 {
                *step = (*step * STEP_GROWTH).min(LARGEST_STEP);
            }
            if slope != 0.0 {
                *weight -= step.copysign(slope);
            }
            *last = slope;
        }
    }
}

#[cfg(test)]
mod tests {
    use testkit::assert_close;

    use super::*;

    #[test]
    fn gradients_agree_with_finite_differences() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let mut draw = |low, high| random.random_range(low..high);
        let patterns: Vec<Pattern> =
            (0..20).map(|_| (std::array::from_fn(|_| draw(-2.0, 2.0)), draw(-4.0, 0.0))).collect();
        let network = Network::filled_with(|| draw(-1.0, 1.0));
        let (decay, nudge) = (0.3, 1e-5);
        let cost = |index: usize, by: f64| {
            let mut moved = network.clone();
            *moved.numbers_mut().nth(index).unwrap() += by;
            let weights = moved.hidden_weights.as_flattened().iter().chain(&moved.output_weights);
            squared_error(std::slice::from_ref(&moved), &patterns)
                + decay * weights.map(|w| w * w).sum::<f64>()
        };
        let gradient: Vec<f64> = network.gradient(&patterns, decay).numbers().collect();
        assert_eq!(gradient.len(), 169);
        for (index, slope) in gradient.into_iter().enumerate() {
            assert_close(slope, (cost(index, nudge) - cost(index, -nudge)) / (2.0 * nudge), 1e-6);
        }
    }

    #[test]
    fn a_step_grows_while_the_sign_holds_and_rests_after_a_flip() {
        let (mut network, mut rprop) = (Network::default(), Rprop::new());
        let path = [(3.0, -0.1), (0.01, -0.22), (-5.0, -0.22), (-5.0, -0.16), (-1.0, -0.088)];
        for (slope, weight) in path {
            rprop.follow(&mut network, &Network { output_bias: slope, ..Network::default() });
            assert_close(network.output_bias, weight, 1e-12);
        }
        assert_eq!(network.hidden_biases, [0.0; HIDDEN]);
    }
}
