//! What scoring a pair gives.

use std::sync::Arc;

use metrics::{ADVANCED_MOV_NAMES, BASIC_MOV_NAMES, Scores};

use crate::timeline::{NoiseMap, Window};

const BASIC_KEYS: [&str; 6] = ["odg", "di", "fqi", "i1", "i2", "two_f"];
const ADVANCED_KEYS: [&str; 2] = ["advanced_odg", "advanced_di"];
/// The scores that users ask for, and their names in a sentence.
const HEADLINES: [(&str, &str); 4] =
    [("odg", "ODG"), ("advanced_odg", "Advanced ODG"), ("fqi", "FQI"), ("two_f", "2f")];

pub type Outcome = Result<Scored, Error>;

/// A pair that could not be scored. Trying again may help once the files are mended.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Error {
    /// Shared, because a bad reference fails all of its tests.
    #[error(transparent)]
    File(Arc<audio::Error>),
    #[error("the pair lacks the name of its reference or of its test file")]
    Unnamed,
    #[error("the audio in memory cannot be scored: {0}")]
    Samples(String),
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
    /// For each of [`keys`], a finite value or the reason why there is none.
    pub scores: Vec<(&'static str, Result<f64, String>)>,
    pub warnings: Vec<String>,
    /// If the options ask for it, and the metrics are defined for the pair.
    pub noise_map: Option<NoiseMap>,
    /// If the options ask for them, in order of time. A pair shorter than a window has one.
    pub windows: Vec<Window>,
}

/// The key of every score, and then the name of every MOV.
pub fn keys(advanced: bool) -> impl Iterator<Item = &'static str> {
    let if_advanced = move |_: &&str| advanced;
    let advanced_movs =
        ADVANCED_MOV_NAMES.into_iter().filter(|name| !BASIC_MOV_NAMES.contains(name));
    (BASIC_KEYS.into_iter().chain(ADVANCED_KEYS.into_iter().filter(if_advanced)))
        .chain(BASIC_MOV_NAMES)
        .chain(advanced_movs.filter(if_advanced))
}

impl Scored {
    pub(crate) fn new(scores: &Scores, delay: Option<i64>, warnings: Vec<String>) -> Self {
        let Scores { basic, advanced, fqi, i1, i2, two_f, .. } = scores;
        let mut named = Vec::from_iter(
            BASIC_KEYS.into_iter().zip([basic.odg, basic.di, *fqi, *i1, *i2, *two_f]),
        );
        named.extend(
            advanced.iter().flat_map(|peaq| ADVANCED_KEYS.into_iter().zip([peaq.odg, peaq.di])),
        );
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
        let scores = keys(advanced).map(|key| (key, Err(reason.clone()))).collect();
        Self { scores, ..Self::default() }
    }

    pub fn get(&self, key: &str) -> Option<f64> {
        self.score(key)?.as_ref().ok().copied()
    }

    /// Whether any of ODG, FQI and 2f has a value.
    pub fn has_any(&self) -> bool {
        HEADLINES.iter().any(|(key, _)| self.get(key).is_some())
    }

    /// For each reason that leaves ODG, FQI or 2f without a value, a sentence.
    pub fn absences(&self) -> Vec<String> {
        let mut causes: Vec<(&str, Vec<&str>)> = Vec::new();
        for (key, name) in HEADLINES {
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
