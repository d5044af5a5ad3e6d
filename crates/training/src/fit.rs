//! Fits one network to some examples: sets, scaling, decay and weights, from those examples alone.

use metrics::fqi::InputSets;
use progress::Progress;
use rayon::prelude::*;

use crate::folds::{Split, splits};
use crate::inputs::{FQI, Scale, raw_inputs, standardise};
use crate::network::{INPUTS, Inputs, Network, Pattern, Rprop};
use crate::{Example, Options, Refit, TrainError};

pub(crate) const EPOCHS: usize = 500;
const DECAYS: [f64; 7] = [0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];
/// The folds that choose the decay. Even the least data leaves this many recordings to split.
const INNER_FOLDS: usize = 3;
/// How many networks are trained to get one: the unit of progress.
pub(crate) const NETWORKS_PER_FIT: usize = INNER_FOLDS * DECAYS.len() + 1;

/// A split as the network sees it, with sets and scaling from its training side.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub sets: InputSets,
    pub scales: [Scale; INPUTS],
    pub training: Vec<Pattern>,
    pub held_out: Vec<Pattern>,
}

impl Prepared {
    fn new(split: &Split, options: Options) -> Result<Self, TrainError> {
        let sets = if options.refit_fqi {
            refit(&split.training, options.seed).ok_or(TrainError::TooFewPoints)?.sets
        } else {
            InputSets::PAPER
        };
        let raw = |examples: &[&Example]| -> Vec<Inputs> {
            examples.iter().map(|example| raw_inputs(&example.scores, &sets)).collect()
        };
        let raw_training = raw(&split.training);
        let scales = Scale::fit(&raw_training);
        let patterns = |raw: &[Inputs], examples: &[&Example]| {
            let pairs = raw.iter().zip(examples);
            pairs.map(|(raw, example)| (standardise(raw, &scales), example.grade)).collect()
        };
        let training = patterns(&raw_training, &split.training);
        let held_out = patterns(&raw(&split.held_out), &split.held_out);
        Ok(Self { sets, scales, training, held_out })
    }

    /// An input held at 0 has no effect, so this trains an 11-12-1 network from the same start.
    fn without_fqi(&self) -> Self {
        let mut twin = self.clone();
        for (inputs, _) in twin.training.iter_mut().chain(&mut twin.held_out) {
            inputs[FQI] = 0.0;
        }
        twin
    }
}

pub(crate) fn refit(examples: &[&Example], seed: u64) -> Option<Refit> {
    let points: Vec<_> = examples.iter().map(|example| example.scores.fuzzy_inputs()).collect();
    Refit::of(&points, seed)
}

/// A split, and the inner splits of its training side.
pub(crate) struct Problem {
    pub outer: Prepared,
    inner: Vec<Prepared>,
    seed: u64,
}

pub(crate) struct Fit {
    pub network: Network,
    pub decay: f64,
}

impl Problem {
    pub fn new(split: &Split, options: Options) -> Result<Self, TrainError> {
        let inner = splits(&split.training, INNER_FOLDS, options.seed);
        Ok(Self {
            outer: Prepared::new(split, options)?,
            inner: inner.iter().map(|s| Prepared::new(s, options)).collect::<Result<_, _>>()?,
            seed: options.seed,
        })
    }

    pub fn without_fqi(&self) -> Self {
        Self {
            outer: self.outer.without_fqi(),
            inner: self.inner.iter().map(Prepared::without_fqi).collect(),
            seed: self.seed,
        }
    }

    /// Chooses the decay on the inner splits, then trains with it. `watch` sees that last network
    /// before its first epoch and after each.
    pub fn solve(
        &self,
        progress: &Progress,
        watch: impl FnMut(usize, &Network),
    ) -> Result<Fit, TrainError> {
        let inner_error = |&decay: &f64| -> Result<(f64, f64), TrainError> {
            let mut error = 0.0;
            for split in &self.inner {
                let network = self.descend(&split.training, decay, progress, |_, _| ())?;
                error += network.squared_error(&split.held_out);
            }
            Ok((decay, error))
        };
        let errors: Vec<_> = DECAYS.par_iter().map(inner_error).collect::<Result<_, _>>()?;
        let best = errors.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let (decay, _) = best.expect("there are decays to try");
        Ok(Fit { network: self.descend(&self.outer.training, decay, progress, watch)?, decay })
    }

    fn descend(
        &self,
        patterns: &[Pattern],
        decay: f64,
        progress: &Progress,
        mut watch: impl FnMut(usize, &Network),
    ) -> Result<Network, TrainError> {
        let (mut network, mut rprop) = (Network::random(self.seed), Rprop::new());
        watch(0, &network);
        for epoch in 1..=EPOCHS {
            progress.check()?;
            rprop.epoch(&mut network, patterns, decay);
            watch(epoch, &network);
        }
        progress.advance(1);
        Ok(network)
    }
}
