//! Trains and applies Modified PEAQ.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use modelling::Training;
use pyo3::prelude::*;

use crate::errors::raise;
use crate::work::{self, Reporter};

#[pyclass(frozen, module = "earwitness._native")]
pub struct Model(pub training::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        training::Model::load(path).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        let model = training::Model::from_json(text.as_bytes());
        model.map(Self).map_err(|fault| raise(format!("the pickle {fault}")))
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        Ok(report::save(&path, &self.0.to_json())?)
    }

    /// The prediction for each row of scores, and each warning once.
    fn predict(&self, rows: Vec<HashMap<String, f64>>) -> (Vec<Option<f64>>, BTreeSet<String>) {
        let level_db = scoring::Options::default().level_db;
        let mut warnings = BTreeSet::from_iter(self.0.warnings(scoring::METRIC_VERSION, level_db));
        let predict = |row: &HashMap<String, f64>| match self
            .0
            .predict(|key| row.get(key).copied().filter(|score| score.is_finite()))
        {
            Ok(prediction) => {
                warnings.extend(prediction.warning());
                Some(prediction.odg)
            }
            Err(missing) => {
                warnings.insert(missing.to_string());
                None
            }
        };
        (rows.iter().map(predict).collect(), warnings)
    }
}

/// The model, the outcome as JSON and as HTML, and the warnings.
#[pyfunction]
pub fn train(
    py: Python,
    studies: Vec<PathBuf>,
    options: &str,
    reporter: Reporter,
) -> PyResult<(Model, String, String, Vec<String>)> {
    let options = serde_json::from_str(options).map_err(raise)?;
    work::run_in_parallel(py, &reporter, |progress| {
        let training = Training::of(&studies, options, progress).map_err(raise)?;
        let page = report::trained::document(&training).html();
        Ok((Model(training.model().clone()), training.json(), page, training.warnings()))
    })
}
