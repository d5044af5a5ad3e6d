//! Scores files, and arrays where they lie.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use audio::MaxDelay;
use metrics::Settings;
use numpy::{PyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use progress::Cancelled;
use pyo3::prelude::*;
use scoring::{Input, Names, NoiseMap, Options, Outcome, Preparation, Samples, Scored};

use crate::errors::raise;
use crate::model::Model;
use crate::work::{self, Reporter};

/// A file, or contiguous frames and their rate.
#[derive(FromPyObject)]
enum Source<'py> {
    Array(PyReadonlyArray2<'py, f32>, u32),
    File(PathBuf),
}

impl Source<'_> {
    fn input(&self) -> PyResult<Input<'_>> {
        Ok(match self {
            Self::File(file) => Input::File(file),
            Self::Array(array, rate) => {
                let (channels, samples) = (array.shape()[1], array.as_slice()?);
                Input::Memory(Samples { rate: *rate, channels, samples })
            }
        })
    }
}

fn names((reference, test): (Input, Input)) -> Names {
    let name = |input: Input| match input {
        Input::File(file) => file.display().to_string(),
        Input::Memory(_) => "<array>".to_owned(),
    };
    Names { reference: name(reference), test: name(test) }
}

#[pyclass(frozen, module = "earwitness._native")]
pub struct Scorer {
    options: Options,
    model: Option<training::Model>,
}

#[pymethods]
impl Scorer {
    #[new]
    #[pyo3(signature = (as_is, advanced, model, max_delay, level, match_level))]
    fn new(
        as_is: bool,
        advanced: bool,
        model: Option<PyRef<Model>>,
        max_delay: Option<f64>,
        level: Option<f64>,
        match_level: bool,
    ) -> PyResult<Self> {
        let (levels, usual) = (Settings::LEVELS_DB, Options::default());
        if level.is_some_and(|level| !levels.contains(&level)) {
            let (lowest, highest) = levels.into_inner();
            return Err(raise(format!("level: give a number from {lowest} to {highest}")));
        }
        if as_is && max_delay.is_some() {
            return Err(raise("as_is seeks no delay, so leave max_delay out".to_owned()));
        }
        let options = Options {
            preparation: if as_is { Preparation::AsIs } else { Preparation::Align },
            max_delay: reach(max_delay)?,
            level_db: level.unwrap_or(usual.level_db),
            advanced,
            match_level,
            noise_map: true,
            ..usual
        };
        Ok(Self { options, model: model.map(|model| model.0.clone()) })
    }

    fn score(&self, py: Python, pair: (Source, Source)) -> PyResult<Row> {
        let pair = (pair.0.input()?, pair.1.input()?);
        work::run(py, None, |progress| {
            let outcome = scoring::score(pair.0, pair.1, &self.options, progress).map_err(raise)?;
            self.row(&names(pair), Ok(outcome.map_err(raise)?), None)
        })
    }

    #[pyo3(signature = (pairs, threads, reporter))]
    fn score_pairs(
        &self,
        py: Python,
        pairs: Vec<(Source, Source)>,
        threads: Option<NonZeroUsize>,
        reporter: Reporter,
    ) -> PyResult<Vec<Row>> {
        let pairs = pairs.iter().map(|(reference, test)| Ok((reference.input()?, test.input()?)));
        let pairs: Vec<_> = pairs.collect::<PyResult<_>>()?;
        work::run(py, Some(&reporter), |progress| {
            let (options, mut rows) = (Options { threads, ..self.options }, Vec::new());
            let keep = |index: usize, outcome| {
                rows.push(self.row(&names(pairs[index]), outcome, None));
                Ok::<_, Cancelled>(())
            };
            scoring::score_inputs(&pairs, &options, progress, keep).map_err(raise)?;
            rows.into_iter().collect()
        })
    }

    /// The row of a pair that could not be handed over.
    fn refusal(&self, cause: String) -> PyResult<Row> {
        let names = Names { reference: String::new(), test: String::new() };
        self.row(&names, Ok(Scored::default()), Some(cause))
    }
}

impl Scorer {
    fn row(&self, names: &Names, outcome: Outcome, error: Option<String>) -> PyResult<Row> {
        let mut row = scoring::Row::new(names, outcome, &self.options, self.model.as_ref());
        row.error = error.or(row.error);
        let undefined =
            row.scored.scores.iter().filter_map(|(key, score)| {
                score.as_ref().err().map(|reason| (*key, reason.clone()))
            });
        let mut reasons: BTreeMap<_, _> = undefined.collect();
        if let Some(error) = row.error.as_ref().filter(|_| reasons.is_empty()) {
            reasons.extend(scoring::keys(self.options.advanced).map(|key| (key, error.clone())));
        }
        let (times, nmr) = row.scored.noise_map.iter().flat_map(NoiseMap::over_time).unzip();
        Ok(Row { json: serde_json::to_string(&row).map_err(raise)?, reasons, times, nmr })
    }
}

pub fn reach(max_delay: Option<f64>) -> PyResult<MaxDelay> {
    let reach = max_delay.map(MaxDelay::from_seconds).transpose();
    Ok(reach.map_err(|cure| raise(format!("max_delay: {cure}")))?.unwrap_or_default())
}

#[pyclass(frozen, module = "earwitness._native")]
pub struct Row {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    reasons: BTreeMap<&'static str, String>,
    times: Vec<f64>,
    nmr: Vec<f32>,
}

#[pymethods]
impl Row {
    #[getter]
    fn nmr<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f32>> {
        PyArray1::from_slice(py, &self.nmr)
    }

    #[getter]
    fn nmr_times<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, &self.times)
    }
}
