//! Modified PEAQ from studies: `examples` gathers what there is to learn from, the `training` crate
//! learns it, and `sections` and `plots` show the outcome.

mod examples;
mod fuzzy_plots;
mod json;
mod plots;
mod sections;

use std::path::{Path, PathBuf};

use progress::Progress;
use serde::{Deserialize, Serialize};
use training::{Model, Outcome, TrainError};

use self::examples::Sources;
use crate::HtmlSection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct TrainingOptions {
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
        Self { seed: 1, refit_fqi: false, force: false, no_screening: false, with_anchors: false }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "{} is an {method} study: it shows whether a difference is heard, not how bad it is, so it \
         has no grades to train on. Use BS.1116, MUSHRA or MOS studies",
        folder.display()
    )]
    NoGrades { folder: PathBuf, method: &'static str },
    #[error(
        "{} holds simulated grades, and a model of them says nothing about listeners. \
         To try training all the same, force it (--force)",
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
    Report(#[from] crate::Error),
}

/// A model that has just been trained, with all that its validation found.
#[derive(Debug)]
pub struct Training {
    outcome: Outcome,
    sources: Sources,
}

/// What the app shows of a [`Training`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct TrainingPage {
    pub verdict: String,
    pub sections: Vec<HtmlSection>,
    /// The names of the items. [`Training::inference`] takes an index into these.
    pub items: Vec<String>,
    /// The item that the section `inference` shows.
    pub shown_item: usize,
}

impl Training {
    /// Opens the studies, computes the scores that they lack, and trains on their items' means.
    pub fn of(
        studies: &[PathBuf],
        options: TrainingOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (data, sources) = examples::gather(studies, options, progress)?;
        let options = training::Options { seed: options.seed.into(), refit_fqi: options.refit_fqi };
        match training::train(&data, options, progress) {
            Ok(outcome) => Ok(Self { outcome, sources }),
            Err(TrainError::Cancelled(cancelled)) => Err(Error::Cancelled(cancelled)),
            Err(cause) => Err(Error::Refused { cause, left_out: sources.left_out_sentences() }),
        }
    }

    pub fn model(&self) -> &Model {
        &self.outcome.model
    }

    /// Writes the model's file, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        Ok(crate::save(path, &self.model().to_json())?)
    }

    pub fn page(&self) -> TrainingPage {
        TrainingPage {
            verdict: self.model().held_out().verdict.clone(),
            sections: self.document().sections(),
            items: self.outcome.held_out.iter().map(|item| plots::name(&item.example)).collect(),
            shown_item: self.typical_item(),
        }
    }

    fn simulated(&self) -> bool {
        self.model().trained_on().simulated
    }
}
