//! What scoring a pair gives.

use std::sync::Arc;

use metrics::{BASIC_MOV_NAMES, Scores};

use crate::metric::{Metric, asked_for, keys};
use crate::timeline::{NoiseMap, Window};

pub type Outcome = Result<Scored, Error>;

/// A pair that could not be scored. Trying again may help once the files are mended.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Error {
    /// Shared, because a bad reference fails all of its tests.
    #[error(transparent)]
    File(Arc<audio::Error>),
    #[error("the pair lacks the name of its reference or of its test file")]
    Unnamed,
    #[error("the {role} cannot be scored: {fault}")]
    Samples { role: &'static str, fault: String },
    #[error(transparent)]
    Settings(#[from] metrics::Error),
}

impl From<audio::Error> for Error {
    fn from(error: audio::Error) -> Self {
        Self::File(Arc::new(error))
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Scored {
    /// The delay that was removed, in frames at the reference's rate and positive when the test
    /// file is late. Absent if none was looked for.
    pub delay: Option<i64>,
    /// A delay was looked for, and the test seems another rendition, with a timing of its own.
    pub out_of_step: bool,
    /// For each of [`keys`], a finite value or the reason why there is none.
    pub scores: Vec<(&'static str, Result<f64, String>)>,
    pub warnings: Vec<String>,
    /// If the options ask for it, and the metrics are defined for the pair.
    pub noise_map: Option<NoiseMap>,
    /// If the options ask for them, in order of time. A pair shorter than a window has one.
    pub windows: Vec<Window>,
}

/// The scores that users ask for, with the ODGs first.
fn headlines() -> Vec<&'static Metric> {
    let mut metrics = Vec::from_iter(asked_for(true, false).filter(|one| one.scale.is_some()));
    metrics.sort_by_key(|metric| metric.scale);
    metrics
}

impl Scored {
    pub(crate) fn new(scores: &Scores, delay: Option<i64>, warnings: Vec<String>) -> Self {
        let Scores { basic, advanced, .. } = scores;
        let read = |metric: &Metric| Some((metric.key, (metric.read)(scores)?));
        let mut named = Vec::from_iter(asked_for(true, false).filter_map(read));
        let further_movs = advanced
            .iter()
            .flat_map(|peaq| &peaq.movs)
            .filter(|mov| !BASIC_MOV_NAMES.contains(&mov.name));
        named.extend(basic.movs.iter().chain(further_movs).map(|mov| (mov.name, mov.value)));
        let scores =
            named.into_iter().map(|(key, score)| (key, score.map_err(|why| why.to_string())));
        Self { delay, scores: scores.collect(), warnings, ..Self::default() }
    }

    pub(crate) fn surround(channels: usize, advanced: bool) -> Self {
        let reason = format!(
            "PEAQ and FQI are defined for mono and stereo only, and this pair has {channels} \
             channels. Mix both files down, or score their channels in pairs."
        );
        Self::absent(&reason, advanced)
    }

    pub(crate) fn absent(reason: &str, advanced: bool) -> Self {
        let scores = keys(advanced).map(|key| (key, Err(reason.to_owned()))).collect();
        Self { scores, ..Self::default() }
    }

    pub fn get(&self, key: &str) -> Option<f64> {
        self.score(key)?.as_ref().ok().copied()
    }

    /// Whether any of ODG, FQI and 2f has a value.
    pub fn has_any(&self) -> bool {
        headlines().iter().any(|metric| self.get(metric.key).is_some())
    }

    /// For each reason that leaves ODG, FQI or 2f without a value, a sentence.
    pub fn absences(&self) -> Vec<String> {
        let mut causes: Vec<(&str, Vec<&str>)> = Vec::new();
        for &Metric { key, label: name, .. } in headlines() {
            let Some(Err(reason)) = self.score(key) else { continue };
            match causes.iter_mut().find(|(known, _)| known == reason) {
                Some((_, names)) => names.push(name),
                None => causes.push((reason, vec![name])),
            }
        }
        causes
            .iter()
            .map(|(reason, names)| format!("no {}. {reason}", names.join(" or ")))
            .collect()
    }

    fn score(&self, key: &str) -> Option<&Result<f64, String>> {
        self.scores.iter().find(|(known, _)| *known == key).map(|(_, score)| score)
    }
}
