//! A study, opened anew for each call, so that nothing is shared between threads or across a fork.

use std::path::PathBuf;

use analysis::Report;
use audio::Audio;
use exchange::{ExportOptions, Part};
use material::columns::{REFERENCE, TEST};
use material::{Hints, Span};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use progress::Progress;
use pyo3::prelude::*;
use serde::Deserialize;
use study::{ItemId, Method, Stimulus, Store, Study};

use crate::errors::raise;
use crate::model::Model;
use crate::scorer::reach;
use crate::work::{self, Reporter};

#[pyclass(frozen, module = "earwitness._native")]
pub struct Folder(PathBuf);

#[derive(Deserialize)]
struct AddOptions {
    reference: Option<String>,
    pattern: Option<String>,
    span: Option<Span>,
    match_loudness: bool,
    loudness: Option<f64>,
    max_delay: Option<f64>,
}

#[derive(Deserialize)]
struct ReportOptions {
    advanced: bool,
    no_screening: bool,
    group: Option<String>,
    with_anchors: bool,
    margin: Option<f64>,
    baseline: Option<String>,
}

#[pymethods]
impl Folder {
    #[new]
    fn new(path: PathBuf) -> Self {
        Self(path)
    }

    /// Gives the warnings, as `add` and `add_grades` do.
    #[pyo3(signature = (method))]
    fn open_or_create(&self, py: Python, method: Option<&str>) -> PyResult<Vec<String>> {
        let method = method.map(str::parse::<Method>).transpose();
        let method = method.map_err(|known| raise(known.to_owned()))?;
        work::run(py, None, |_| {
            let study = match Study::create(&self.0, method.unwrap_or(Method::Bs1116)) {
                Err(study::Error::AlreadyAStudy(_)) => self.open()?,
                created => created.map_err(raise)?,
            };
            let found = study.method().map_err(raise)?;
            if method.is_some_and(|method| method != found) {
                let (folder, found) = (self.0.display(), found.name());
                return Err(raise(format!("{folder} is a {found} study. Leave the method out")));
            }
            Ok(Vec::from_iter(study::sync_warning(&self.0)))
        })
    }

    fn method(&self, py: Python) -> PyResult<String> {
        work::run(py, None, |_| Ok(self.open()?.method().map_err(raise)?.to_string()))
    }

    fn add(
        &self,
        py: Python,
        files: Vec<PathBuf>,
        options: &str,
        reporter: Reporter,
    ) -> PyResult<Vec<String>> {
        let AddOptions { reference, pattern, span, match_loudness, loudness, max_delay } =
            serde_json::from_str(options).map_err(raise)?;
        let max_delay = reach(max_delay)?;
        let hints = Hints { reference, pattern, max_delay };
        let options =
            material::Options { match_loudness, loudness, max_delay, ..Default::default() };
        work::run_in_parallel(py, &reporter, |progress| {
            let mut study = self.open()?;
            let layout = material::guess_layout(&study, &files, &hints, progress).map_err(raise)?;
            let mut warnings = layout.notes.clone();
            let rows = layout.settled(span).map_err(raise)?;
            let outcome = material::add(&mut study, &rows, options, progress).map_err(raise)?;
            warnings.extend(outcome.warnings.brief().into_iter().chain(outcome.refusals.brief()));
            Ok(warnings)
        })
    }

    fn add_grades(
        &self,
        py: Python,
        files: Vec<PathBuf>,
        options: &str,
        reporter: Reporter,
    ) -> PyResult<Vec<String>> {
        let options = serde_json::from_str(options).map_err(raise)?;
        work::run_in_parallel(py, &reporter, |progress| {
            Ok(exchange::import(&self.0, &files, &options, progress).map_err(raise)?.brief_notes)
        })
    }

    fn grades(&self, py: Python, no_screening: bool, reporter: Reporter) -> PyResult<String> {
        let options = ExportOptions { advanced: false, no_screening };
        work::run_in_parallel(py, &reporter, |progress| self.table(Part::Grades, options, progress))
    }

    fn items(
        &self,
        py: Python,
        advanced: bool,
        no_screening: bool,
        reporter: Reporter,
    ) -> PyResult<String> {
        let options = ExportOptions { advanced, no_screening };
        work::run_in_parallel(py, &reporter, |progress| self.table(Part::Items, options, progress))
    }

    /// The items that have their audio, and whether each has a score of `metric`.
    #[pyo3(signature = (metric))]
    fn heard_items(&self, py: Python, metric: Option<&str>) -> PyResult<Vec<Item>> {
        work::run(py, None, |_| {
            let study = self.open()?;
            let grid = study.grid().map_err(raise)?;
            let scored = metric.map(|metric| study.items_scored_by(metric)).transpose();
            let scored = scored.map_err(raise)?.unwrap_or_default();
            let heard = grid.items.iter().filter_map(|item| {
                Some(Item {
                    id: item.id,
                    excerpt: grid.excerpt_of(item).name.clone(),
                    system: grid.system_of(item).name.clone(),
                    has_score: scored.contains(&item.id),
                    pair: grid.pair(item).map(|(one, other)| [one.clone(), other.clone()])?,
                    store: study.store().clone(),
                })
            });
            Ok(heard.collect())
        })
    }

    /// With `alone`, the metric's scores of other items go.
    fn keep_score(
        &self,
        py: Python,
        item: &Item,
        metric: &str,
        score: f64,
        alone: bool,
    ) -> PyResult<()> {
        work::run(py, None, |_| {
            let kept = self.open()?.write(|writer| {
                if alone {
                    writer.forget_imported_scores(metric)?;
                }
                writer.measure(item.id, &item.pair[1], metric, score)
            });
            kept.map_err(raise)
        })
    }

    /// As JSON and as HTML.
    #[pyo3(signature = (options, model, reporter))]
    fn report(
        &self,
        py: Python,
        options: &str,
        model: Option<PyRef<Model>>,
        reporter: Reporter,
    ) -> PyResult<(String, String)> {
        let asked: ReportOptions = serde_json::from_str(options).map_err(raise)?;
        let options = analysis::Options {
            advanced: asked.advanced,
            model: model.map(|model| model.0.clone()),
            no_screening: asked.no_screening,
            group: asked.group,
            with_anchors: asked.with_anchors,
            margin: asked.margin,
            baseline: asked.baseline,
            ..Default::default()
        };
        work::run_in_parallel(py, &reporter, |progress| {
            let report = Report::of(&mut self.open()?, options, progress).map_err(raise)?;
            Ok((report.json(), report::document(&report).html()))
        })
    }
}

impl Folder {
    fn open(&self) -> PyResult<Study> {
        Study::open(&self.0).map_err(raise)
    }

    fn table(&self, part: Part, options: ExportOptions, progress: &Progress) -> PyResult<String> {
        let table = exchange::frame(&mut self.open()?, part, options, progress).map_err(raise)?;
        serde_json::to_string(&table).map_err(raise)
    }
}

#[pyclass(frozen, module = "earwitness._native")]
pub struct Item {
    id: ItemId,
    #[pyo3(get)]
    excerpt: String,
    #[pyo3(get)]
    system: String,
    #[pyo3(get)]
    has_score: bool,
    pair: [Stimulus; 2],
    store: Store,
}

type Frames<'py> = Bound<'py, PyArray2<f32>>;

#[pymethods]
impl Item {
    fn audio<'py>(&self, py: Python<'py>) -> PyResult<(Frames<'py>, Frames<'py>, u32)> {
        let load = |stimulus| self.store.load(stimulus).map_err(raise);
        let (reference, test) =
            work::run(py, None, |_| Ok((load(&self.pair[0])?, load(&self.pair[1])?)))?;
        let frames = |audio: Audio| {
            let shape = [audio.frames(), audio.channels];
            PyArray1::from_vec(py, audio.samples).reshape(shape)
        };
        Ok((frames(reference)?, frames(test)?, self.pair[0].sample_rate))
    }
}

/// Whether a table's column of this heading holds paths.
#[pyfunction]
pub fn names_audio(heading: &str) -> bool {
    REFERENCE.matches(heading) || TEST.matches(heading)
}
