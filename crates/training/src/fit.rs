//! Fits the network to some examples: sets, scaling, decay and weights, from those examples alone.

use metrics::fqi::InputSets;
use progress::Progress;
use rayon::prelude::*;

use crate::folds::{Split, splits};
use crate::inputs::{FQI, Scale, clamp, raw_inputs, standardise};
use crate::network::{INPUTS, Inputs, Network, Pattern, Rprop, squared_error};
use crate::{Example, Options, Refit, TrainError};

pub(crate) const EPOCHS: usize = 500;
const DECAYS: [f64; 7] = [0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];
/// The folds that choose the decay. Even the least data leaves this many recordings to split.
const INNER_FOLDS: usize = 3;

/// How many networks are trained for one fit: the unit of progress.
pub(crate) fn networks_per_fit(options: Options) -> usize {
    if options.steady { DECAYS.len() } else { INNER_FOLDS * DECAYS.len() + 1 }
}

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
        let sets = sets(&split.training, options)?;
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
        let mut raw_held_out = raw(&split.held_out);
        if options.steady {
            raw_held_out.iter_mut().for_each(|raw| *raw = clamp(raw, &scales));
        }
        let held_out = patterns(&raw_held_out, &split.held_out);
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

/// The sets by which a model of these examples computes its FQI.
pub(crate) fn sets(examples: &[&Example], options: Options) -> Result<InputSets, TrainError> {
    if !options.refit_fqi {
        return Ok(InputSets::PAPER);
    }
    Ok(refit(examples, options.seed).ok_or(TrainError::TooFewPoints)?.sets)
}

pub(crate) fn refit(examples: &[&Example], seed: u64) -> Option<Refit> {
    let points: Vec<_> = examples.iter().map(|example| example.scores.fuzzy_inputs()).collect();
    Refit::of(&points, seed)
}

/// A split, and the inner splits of its training side.
pub(crate) struct Problem {
    pub outer: Prepared,
    inner: Vec<Prepared>,
    options: Options,
}

pub(crate) struct Fit {
    /// Their mean is the prediction. The paper's recipe has one.
    pub networks: Vec<Network>,
    /// The one that was chosen, if any was.
    pub decay: Option<f64>,
}

impl Problem {
    pub fn new(split: &Split, options: Options) -> Result<Self, TrainError> {
        let inner = if options.steady {
            Vec::new()
        } else {
            splits(&split.training, INNER_FOLDS, options.seed)
        };
        Ok(Self {
            outer: Prepared::new(split, options)?,
            inner: inner.iter().map(|s| Prepared::new(s, options)).collect::<Result<_, _>>()?,
            options,
        })
    }

    pub fn without_fqi(&self) -> Self {
        Self {
            outer: self.outer.without_fqi(),
            inner: self.inner.iter().map(Prepared::without_fqi).collect(),
            options: self.options,
        }
    }

    /// `watch` sees the networks of the fit before their first epoch and after each.
    pub fn solve(
        &self,
        progress: &Progress,
        watch: impl FnMut(usize, &[Network]),
    ) -> Result<Fit, TrainError> {
        let decay = (!self.options.steady).then(|| self.best_decay(progress)).transpose()?;
        let decays = if decay.is_some() { decay.as_slice() } else { &DECAYS };
        Ok(Fit { networks: self.descend(&self.outer.training, decays, progress, watch)?, decay })
    }

    fn best_decay(&self, progress: &Progress) -> Result<f64, TrainError> {
        let inner_error = |&decay: &f64| -> Result<(f64, f64), TrainError> {
            let mut error = 0.0;
            for split in &self.inner {
                let networks = self.descend(&split.training, &[decay], progress, |_, _| ())?;
                error += squared_error(&networks, &split.held_out);
            }
            Ok((decay, error))
        };
        let errors: Vec<_> = DECAYS.par_iter().map(inner_error).collect::<Result<_, _>>()?;
        let best = errors.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        Ok(best.expect("there are decays to try").0)
    }

    /// A network for each of the `decays`, all from the same start.
    fn descend(
        &self,
        patterns: &[Pattern],
        decays: &[f64],
        progress: &Progress,
        mut watch: impl FnMut(usize, &[Network]),
    ) -> Result<Vec<Network>, TrainError> {
        let mut networks = vec![Network::random(self.options.seed); decays.len()];
        let mut descents: Vec<_> = decays.iter().map(|&decay| (Rprop::new(), decay)).collect();
        watch(0, &networks);
        for epoch in 1..=EPOCHS {
            progress.check()?;
            for (network, (rprop, decay)) in networks.iter_mut().zip(&mut descents) {
                rprop.epoch(network, patterns, *decay);
            }
            watch(epoch, &networks);
        }
        progress.advance(decays.len());
        Ok(networks)
    }
}
