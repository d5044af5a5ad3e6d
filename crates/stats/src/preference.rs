//! Choices between two, where each listener chooses several times.
//!
//! A listener's choices hang together, so every error here is taken from how the listeners differ.
//! A few listeners can agree by luck, so none is smaller than independent trials would make it.

use ndarray::{Array1, Array2, Axis};

use crate::cholesky::Cholesky;
use crate::sample::{at_least, at_most, mean, standard_deviation};
use crate::{Estimate, Result, Undefined};

/// Each listener costs the square of this.
const MOST_SYSTEMS: usize = 200;
const MOST_STEPS: usize = 200;
/// In log odds. Newton's method can overshoot where a share lies near 0 or 1.
const LONGEST_STEP: f64 = 1.0;
const TOLERANCE: f64 = 1e-10;

/// The mean of the listeners' own shares, less a half. Each gives their wins and their losses, and
/// one who has neither does not count.
pub fn lead_over_half(listeners: &[[usize; 2]]) -> Result<Estimate> {
    let decided = listeners.iter().map(|&[wins, losses]| (wins as f64, (wins + losses) as f64));
    let (shares, by_chance): (Vec<f64>, Vec<f64>) =
        decided.filter(|&(_, n)| n > 0.0).map(|(wins, n)| (wins / n, 0.25 / n)).unzip();
    at_least(2, shares.len(), "listeners")?;
    let n = shares.len() as f64;
    let variance = standard_deviation(&shares)?.powi(2).max(mean(&by_chance)?);
    Ok(Estimate { value: mean(&shares)? - 0.5, se: (variance / n).sqrt(), df: n - 1.0 })
}

/// One trial.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub listener: usize,
    /// Two different ones.
    pub systems: [usize; 2],
    /// 1 if the first was chosen, 0 if the second was, and a half for neither.
    pub first_won: f64,
}

/// Bradley and Terry's model, by maximum likelihood: the log odds that one system is preferred to
/// another are the difference of their strengths.
#[derive(Debug, Clone)]
pub struct Ranking {
    /// Their mean is 0.
    pub strengths: Vec<f64>,
    /// The strengths' covariance if all trials were independent, and the sandwich over listeners.
    covariances: [Array2<f64>; 2],
    /// How many listeners met each system.
    listeners: Vec<usize>,
}

impl Ranking {
    /// The systems are numbered from 0, up to below `systems`.
    pub fn fit(choices: &[Choice], systems: usize) -> Result<Self> {
        at_least(2, systems, "systems")?;
        at_most(MOST_SYSTEMS, systems, "systems")?;
        let mut wins = Array2::zeros((systems, systems));
        for &Choice { systems: [first, second], first_won, .. } in choices {
            wins[[first, second]] += first_won;
            wins[[second, first]] += 1.0 - first_won;
        }
        let trials = &wins + &wins.t();
        if !reaches_all(&trials) {
            return Err(Undefined::Unconnected);
        }
        // Ford's condition. Without it the likelihood rises for ever as some strengths part.
        if !reaches_all(&wins) || !reaches_all(&wins.t().to_owned()) {
            return Err(Undefined::Unbeaten);
        }

        let mut strengths = Array1::<f64>::zeros(systems);
        for _ in 0..MOST_STEPS {
            let chances = Array2::from_shape_fn(trials.raw_dim(), |(first, second)| {
                chance(strengths[first] - strengths[second])
            });
            let expected = &trials * &chances;
            let inverse = inverse_information(&(&expected * &chances.t()))?;
            let step = inverse.dot(&(&wins - &expected).sum_axis(Axis(1)));
            let length = step.fold(0.0, |longest: f64, one| longest.max(one.abs()));
            if length < TOLERANCE {
                return Ok(Self::with_errors(strengths.to_vec(), inverse, choices));
            }
            strengths.scaled_add((LONGEST_STEP / length).min(1.0), &step);
        }
        Err(Undefined::NoConvergence)
    }

    fn with_errors(strengths: Vec<f64>, inverse: Array2<f64>, choices: &[Choice]) -> Self {
        let mut choices = choices.to_vec();
        choices.sort_by_key(|choice| choice.listener);
        let panel = Vec::from_iter(choices.chunk_by(|a, b| a.listener == b.listener));
        let mut surprises = Array2::<f64>::zeros((panel.len(), strengths.len()));
        let mut listeners = vec![0; strengths.len()];
        for (own, mut surprise) in panel.iter().zip(surprises.rows_mut()) {
            let mut met = vec![0; strengths.len()];
            for &Choice { systems: [first, second], first_won, .. } in *own {
                let excess = first_won - chance(strengths[first] - strengths[second]);
                surprise[first] += excess;
                surprise[second] -= excess;
                (met[first], met[second]) = (1, 1);
            }
            listeners.iter_mut().zip(met).for_each(|(count, met)| *count += met);
        }
        let pulls = surprises.dot(&inverse);
        let n = panel.len() as f64;
        let sandwich = pulls.t().dot(&pulls) * (n / (n - 1.0).max(1.0));
        Self { strengths, covariances: [inverse, sandwich], listeners }
    }

    /// Against the mean of all systems.
    pub fn estimate(&self, system: usize) -> Result<Estimate> {
        self.contrast(&[(system, 1.0)])
    }

    /// The first less the second.
    pub fn difference(&self, first: usize, second: usize) -> Result<Estimate> {
        self.contrast(&[(first, 1.0), (second, -1.0)])
    }

    fn contrast(&self, weights: &[(usize, f64)]) -> Result<Estimate> {
        let listeners = weights.iter().map(|&(at, _)| self.listeners[at]).min().unwrap_or(0);
        at_least(2, listeners, "listeners")?;
        let [independent, over_listeners] = self.covariances.each_ref().map(|matrix| {
            let row = |&(i, a): &(usize, f64)| weights.iter().map(move |&(j, b)| (i, j, a * b));
            weights.iter().flat_map(row).map(|(i, j, weight)| weight * matrix[[i, j]]).sum::<f64>()
        });
        Ok(Estimate {
            value: weights.iter().map(|&(at, weight)| weight * self.strengths[at]).sum(),
            se: independent.max(over_listeners).sqrt(),
            df: (listeners - 1) as f64,
        })
    }
}

/// That a system with such a lead in strength is preferred.
pub fn chance(lead: f64) -> f64 {
    1.0 / (1.0 + (-lead).exp())
}

/// Whether every system can be reached from the first, by steps from a row to a column above 0.
fn reaches_all(steps: &Array2<f64>) -> bool {
    let (mut reached, mut open) = (vec![false; steps.nrows()], vec![0]);
    while let Some(from) = open.pop() {
        if !std::mem::replace(&mut reached[from], true) {
            open.extend((0..steps.ncols()).filter(|&to| steps[[from, to]] > 0.0));
        }
    }
    !reached.contains(&false)
}

/// The information is the Laplacian of the pairs' `weights`, and blind to a shift of all strengths.
/// Adding that direction, and taking it out of the inverse again, fixes their mean.
fn inverse_information(weights: &Array2<f64>) -> Result<Array2<f64>> {
    let shift = 1.0 / weights.nrows() as f64;
    let information = Array2::from_diag(&weights.sum_axis(Axis(1))) - weights + shift;
    Ok(Cholesky::new(information).ok_or(Undefined::NoConvergence)?.inverse() - shift)
}
