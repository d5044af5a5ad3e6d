//! What training learns from.

/// PEAQ Basic's MOVs, in the order of the network's inputs. Model files fix this order for ever.
pub(crate) const MOVS: [&str; 11] = [
    "BandwidthRefB",
    "BandwidthTestB",
    "TotalNMRB",
    "WinModDiff1B",
    "ADBB",
    "EHSB",
    "AvgModDiff1B",
    "AvgModDiff2B",
    "RmsNoiseLoudB",
    "MFPDB",
    "RelDistFramesB",
];

/// No MOV comes near this. Under it, the network's sums cannot overflow.
pub(crate) const LARGEST_NUMBER: f64 = 1e30;

/// A score that Modified PEAQ needs is undefined for an item.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0} is undefined")]
pub struct MissingScore(pub &'static str);

/// The scores of one item that Modified PEAQ is computed from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scores {
    pub(crate) movs: [f64; 11],
    pub(crate) i1: f64,
    pub(crate) i2: f64,
}

impl Scores {
    /// Asks `score` for each Basic MOV by its name, and for `i1` and `i2`.
    pub fn look_up(score: impl Fn(&str) -> Option<f64>) -> Result<Self, MissingScore> {
        let get = |key| defined(&score, key);
        let mut movs = [0.0; 11];
        for (mov, key) in movs.iter_mut().zip(MOVS) {
            *mov = get(key)?;
        }
        Ok(Self { movs, i1: get("i1")?, i2: get("i2")? })
    }

    /// I1 and I2.
    pub fn fuzzy_inputs(&self) -> [f64; 2] {
        [self.i1, self.i2]
    }
}

pub(crate) fn defined(
    score: impl Fn(&str) -> Option<f64>,
    key: &'static str,
) -> Result<f64, MissingScore> {
    score(key).filter(|value| value.abs() <= LARGEST_NUMBER).ok_or(MissingScore(key))
}

/// One graded item.
#[derive(Debug, Clone, PartialEq)]
pub struct Example {
    /// What the excerpt is, whatever its name. Examples that share it are never split by a fold.
    pub recording: String,
    pub excerpt: String,
    pub system: String,
    pub codec: String,
    /// In kbit/s.
    pub bitrate: Option<f64>,
    /// The panel's mean, on the ODG scale.
    pub grade: f64,
    /// Standard PEAQ's grade.
    pub odg: f64,
    /// The 2f-model's grade, from 0 to 100.
    pub two_f: f64,
    pub scores: Scores,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct DataSet {
    pub examples: Vec<Example>,
    /// The version of the metrics that gave the scores.
    pub metric_version: String,
    /// The playback level that they were scored at, in dB SPL.
    pub level_db: f64,
    /// The hashes of the examples' references.
    pub audio_hashes: Vec<String>,
    /// The listeners whose grades are in the means.
    pub listener_ids: Vec<String>,
    /// Whether any grade is simulated.
    pub simulated: bool,
}

/// What was predicted for an example by fits that never met its recording.
#[derive(Debug, Clone, PartialEq)]
pub struct HeldOut {
    pub example: Example,
    pub fold: usize,
    /// The mean grade of the training side: the guess that takes no skill.
    pub mean_grade: f64,
    pub peaq_line: f64,
    pub two_f_line: f64,
    pub linear: f64,
    pub without_fqi: f64,
    pub modified_peaq: f64,
}
