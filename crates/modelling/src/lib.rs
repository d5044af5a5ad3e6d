//! A model from studies: `examples` gathers what there is to learn from, the `training` crate
//! learns it, and a [`Training`] holds the outcome.

mod examples;
mod json;

use std::path::PathBuf;

use progress::Progress;
use serde::{Deserialize, Serialize};
use study::Method;
use training::{Candidate, HeldOut, Kind, Model, Outcome, TrainError};

use self::examples::Sources;

/// The size of the paper's training set.
const AMPLE_ITEMS: usize = 80;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct TrainingOptions {
    #[cfg_attr(feature = "ts", ts(type = r#""network" | "linear""#))]
    pub kind: Kind,
    /// Averages a network for each weight decay instead of choosing one, and clamps their inputs.
    pub steady: bool,
    /// Decides the folds, the first weights and the clustering's starts.
    pub seed: u32,
    /// Refits FQI's input sets to the items, instead of keeping the paper's.
    pub refit_fqi: bool,
    /// Trains on simulated grades too. The model then says so.
    pub force: bool,
    /// Keeps the listeners who fail the method's rule.
    pub no_screening: bool,
    /// Learns from MUSHRA's anchors too.
    pub with_anchors: bool,
}

impl Default for TrainingOptions {
    fn default() -> Self {
        Self {
            kind: Kind::Network,
            steady: false,
            seed: 1,
            refit_fqi: false,
            force: false,
            no_screening: false,
            with_anchors: false,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "{} is {}, not how bad an item is, so it has no grades to train on. \
         Use BS.1116, MUSHRA, MOS or DMOS studies",
        folder.display(),
        match method {
            Method::Preference => "a preference study: it shows which of two is the better",
            _ => "an ABX study: it shows whether a difference is heard",
        }
    )]
    NoGrades { folder: PathBuf, method: Method },
    #[error(
        "{} has no references, and the model compares each item with one. Add them, or leave the \
         study out",
        folder.display()
    )]
    NoReferences { folder: PathBuf },
    #[error(
        "{} holds simulated grades, and a model of them says nothing about listeners. \
         To try training all the same, allow simulated grades (--force)",
        folder.display()
    )]
    Simulated { folder: PathBuf },
    #[error(
        "{} and {} are the same study, or copies of it. Name it once, merging the copies first",
        first.display(),
        second.display()
    )]
    SameStudy { first: PathBuf, second: PathBuf },
    #[error("{cause}.{}", left_out.iter().map(|line| format!(" {line}")).collect::<String>())]
    Refused { cause: TrainError, left_out: Vec<String> },
    #[error(transparent)]
    Cancelled(progress::Cancelled),
    #[error(transparent)]
    Study(#[from] study::Error),
    #[error(transparent)]
    Report(#[from] analysis::Error),
}

/// A model that has just been trained, with all that its validation found.
#[derive(Debug)]
pub struct Training {
    pub outcome: Outcome,
    pub sources: Sources,
    pub options: TrainingOptions,
}

impl Training {
    /// Opens the studies, computes the scores that they lack, and trains on their items' means.
    pub fn of(
        studies: &[PathBuf],
        options: TrainingOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (data, sources) = examples::gather(studies, options, progress)?;
        let TrainingOptions { kind, steady, seed, refit_fqi, .. } = options;
        let recipe = training::Options { kind, steady, seed: seed.into(), refit_fqi };
        match training::train(&data, recipe, progress) {
            Ok(outcome) => Ok(Self { outcome, sources, options }),
            Err(TrainError::Cancelled(cancelled)) => Err(Error::Cancelled(cancelled)),
            Err(cause) => Err(Error::Refused { cause, left_out: sources.left_out_sentences() }),
        }
    }

    pub fn model(&self) -> &Model {
        &self.outcome.model
    }

    /// What was left out, and what else a reader should know.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.sources.left_out_sentences();
        warnings.extend_from_slice(&self.sources.cautions);
        let studies = &self.sources.studies;
        if studies.iter().any(|study| study.method != studies[0].method) {
            warnings.push(
                "The studies use different methods, whose scales agree only roughly.".to_owned(),
            );
        }
        if studies.iter().any(|study| study.method == Method::Mos) {
            warnings.push(
                "A MOS also judges the recording itself, which the model cannot see. DMOS suits it better."
                    .to_owned(),
            );
        }
        let items = self.outcome.held_out.len();
        if items < AMPLE_ITEMS && self.options.kind == Kind::Network {
            warnings.push(format!(
                "{items} items are few for this network, so its figures are uncertain. \
                 The paper trained on {AMPLE_ITEMS}."
            ));
        }
        warnings
    }

    /// The item whose FQI is nearest to one half, where the most rules have a say.
    pub fn typical_item(&self) -> usize {
        let distances = self.outcome.held_out.iter().map(|item| {
            let [i1, i2] = item.example.scores.fuzzy_inputs();
            (self.model().fuzzy_sets().infer(i1, i2).fqi - 0.5).abs()
        });
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(item, _)| item)
    }

    pub fn simulated(&self) -> bool {
        self.model().trained_on().simulated
    }
}

/// The mean of a candidate's predictions, or without one of the grades.
pub fn mean_of(items: &[&HeldOut], candidate: Option<Candidate>) -> f64 {
    let value = |item: &&HeldOut| candidate.map_or(item.example.grade, |one| one.prediction(item));
    items.iter().map(value).sum::<f64>() / items.len() as f64
}
