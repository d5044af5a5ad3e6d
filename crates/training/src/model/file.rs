//! The model's JSON file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use metrics::fqi::InputSets;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::data::LARGEST_NUMBER;
use crate::inputs::{Scale, input_name};
use crate::linear::{self, Linear};
use crate::network::{self, Network};
use crate::{Candidate, Evaluation, Model, Provenance, Row};

pub(crate) const FORMAT: &str = "earwitness-model";
/// The newest. A model is written in the oldest version that can hold it.
const VERSION: u64 = 2;

/// Room for some 200 000 hashes and ids. Whatever is larger is not read to its end.
const LARGEST_FILE: u64 = 16 << 20;

#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    #[error("cannot read the model {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{} {fault}", path.display())]
    Unusable { path: PathBuf, fault: Fault },
}

/// What is wrong with a file's contents. The text follows the file's name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("is not an Earwitness model; `earwitness train` makes one")]
    Foreign,
    #[error(
        "is a model of format version {0}, and this Earwitness reads up to version {VERSION}; \
         update Earwitness to use it"
    )]
    Newer(u64),
    #[error("is a damaged model: {0}; restore it from a copy, or train it again")]
    Damaged(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contents {
    pub format: String,
    pub version: u64,
    pub metric_version: String,
    pub trained_on: Provenance,
    pub held_out: Evaluation,
    pub fuzzy_sets: InputSets,
    pub inputs: Vec<Scale>,
    #[serde(flatten)]
    pub weights: Weights,
    pub checksum: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Weights {
    Network(Box<Network>),
    /// The prediction is their mean.
    Networks(Vec<Network>),
    Linear(Linear),
}

impl Weights {
    pub fn version(&self) -> u64 {
        if matches!(self, Self::Network(_)) { 1 } else { 2 }
    }

    fn inputs(&self) -> usize {
        if matches!(self, Self::Linear(_)) { linear::INPUTS } else { network::INPUTS }
    }

    fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Network(network) => network.numbers().collect(),
            Self::Networks(networks) => networks.iter().flat_map(Network::numbers).collect(),
            Self::Linear(linear) => linear.numbers().collect(),
        }
    }
}

/// What every version of the format begins with.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

impl Model {
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        let path = path.as_ref().to_owned();
        let mut bytes = Vec::new();
        match File::open(&path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes)) {
            Ok(_) => Self::from_json(&bytes).map_err(|fault| ModelError::Unusable { path, fault }),
            Err(cause) => Err(ModelError::Read { path, cause }),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.0).expect("every key is text") + "\n"
    }

    pub fn from_json(bytes: &[u8]) -> Result<Self, Fault> {
        // Some editors add a byte-order mark.
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        let damaged = |error: serde_json::Error| Fault::Damaged(error.to_string());
        match serde_json::from_slice::<Header>(bytes) {
            Ok(header) if header.format != FORMAT => return Err(Fault::Foreign),
            Ok(header) if header.version > VERSION => return Err(Fault::Newer(header.version)),
            Ok(_) => {}
            Err(error) if names_the_format(bytes) => return Err(damaged(error)),
            Err(_) => return Err(Fault::Foreign),
        }
        let contents: Box<Contents> = serde_json::from_slice(bytes).map_err(damaged)?;
        contents.validate().map_err(Fault::Damaged)?;
        Ok(Self(contents))
    }
}

/// Tells a cut-off model from a file that never was one.
fn names_the_format(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(bytes).contains(&format!("\"{FORMAT}\""))
}

impl Contents {
    /// Every number that a prediction depends on.
    fn numbers(&self) -> impl Iterator<Item = f64> {
        let sets = self.fuzzy_sets.i1.iter().chain(&self.fuzzy_sets.i2);
        sets.flat_map(|set| [set.centre, set.sigma])
            .chain(self.inputs.iter().flat_map(|s| [s.mean, s.deviation, s.min, s.max]))
            .chain(self.weights.numbers())
    }

    /// Of the numbers and not of the text, so that reformatting the file does no harm.
    pub(crate) fn digest(&self) -> String {
        // Adding 0 turns −0 into 0, as some JSON tools do.
        let bytes: Vec<u8> = self.numbers().flat_map(|x| (x + 0.0).to_le_bytes()).collect();
        sha256(bytes)
    }

    fn validate(&self) -> Result<(), String> {
        let require = |holds: bool, fault: &str| if holds { Ok(()) } else { Err(fault.to_owned()) };
        let can_divide = |width: f64| width >= 1.0 / LARGEST_NUMBER;
        let (version, inputs) = (self.version, self.weights.inputs());
        require(version >= self.weights.version(), &format!("its format version is {version}"))?;
        require(self.inputs.len() == inputs, &format!("it should have {inputs} inputs"))?;
        require(!self.weights.numbers().is_empty(), "it has no weights")?;
        require(self.numbers().all(|x| x.abs() <= LARGEST_NUMBER), "a number is far too large")?;
        for (input, scale) in self.inputs.iter().enumerate() {
            let name = input_name(input);
            require(scale.name == name, &format!("input {} should be {name}", input + 1))?;
            let sound =
                scale.min <= scale.max && (scale.deviation == 0.0 || can_divide(scale.deviation));
            require(sound, &format!("the scaling of {name} is impossible"))?;
        }
        for sets in [&self.fuzzy_sets.i1, &self.fuzzy_sets.i2] {
            require(sets.iter().all(|set| can_divide(set.sigma)), "a fuzzy set has no width")?;
            require(sets.is_sorted_by_key(|set| set.centre), "its fuzzy sets are out of order")?;
        }
        require(self.held_out.rows().all(is_possible), "a held-out figure is impossible")?;
        require(self.checksum == self.digest(), "its numbers do not match its checksum")
    }
}

pub(crate) fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn is_possible(row: &Row) -> bool {
    let figures = Candidate::ALL.into_iter().filter_map(|it| row.figures(it)).all(|figures| {
        figures.mse >= 0.0 && figures.pearson.is_none_or(|r| (-1.0..=1.0).contains(&r))
    });
    let tests = row.comparisons.iter().zip(Candidate::OF_THE_PAPER).all(|(test, rival)| {
        let mut p_values = test.p.iter().chain(&test.p_holm);
        test.against == rival && p_values.all(|p| (0.0..=1.0).contains(p))
    });
    figures && tests && row.excerpts <= row.items
}
