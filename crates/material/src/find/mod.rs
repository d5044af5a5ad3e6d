//! Finds the passages of long recordings that come out worst from some encoders.
//!
//! A recording is coded whole, as it would be in use, and each coded stream is scored in one pass
//! that also yields the scores of its windows. The audio stays in temporary files.

mod choice;
mod quiet;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use audio::{AudioFile, Encoder, Original, Signal};
use progress::Progress;
use rayon::prelude::*;
use scoring::{Input, Window, Windowing};
use serde::{Deserialize, Serialize};
use tables::Warnings;

use crate::ladder::{note_refusal, system_of};
use crate::prepared::brief;
use crate::{Error, Ladder, MAX_MINUTES, Result, Row, Span, layout};

/// PEAQ needs most of this to settle.
const SHORTEST_SECONDS: f64 = 1.0;
/// A passage is tried at this many starts within its own length.
const STARTS_PER_LENGTH: f64 = 12.0;

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Search {
    /// Audio files, and folders of them.
    pub recordings: Vec<PathBuf>,
    pub ladder: Ladder,
    /// The length of a passage.
    pub seconds: f64,
    /// How many passages to give.
    pub top: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Passage {
    pub file: PathBuf,
    /// What was scored.
    pub span: Span,
    /// The same, with each end moved to a quiet point nearby.
    pub cut: Span,
    /// The system through which it comes out worst, and its scores there.
    pub system: String,
    pub odg: Option<f64>,
    pub two_f: Option<f64>,
}

#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Findings {
    /// The worst first.
    pub passages: Vec<Passage>,
    #[serde(with = "brief")]
    #[cfg_attr(feature = "ts", ts(as = "Vec<String>"))]
    pub warnings: Warnings,
    /// What could not be read or encoded, and why.
    #[serde(with = "brief")]
    #[cfg_attr(feature = "ts", ts(as = "Vec<String>"))]
    pub refusals: Warnings,
}

/// A recording or an encoder that fails is in [`Findings::refusals`], and the others go on.
pub fn find(search: &Search, progress: &Progress) -> Result<Findings> {
    if !(SHORTEST_SECONDS..=f64::from(60 * MAX_MINUTES - 1)).contains(&search.seconds) {
        return Err(Error::PassageLength(search.seconds));
    }
    let files = recordings(&search.recordings, progress)?;
    let mut findings = Findings::default();
    let steps = search.ladder.steps(&mut findings.refusals, progress)?;
    let hunt = Hunt { search, steps, findings: Mutex::new(findings), progress };

    progress.begin("Coding and scoring", files.len() * hunt.stages());
    let mut passages = Vec::new();
    // In batches, since each recording that is under way has a copy on disk.
    for batch in files.chunks(rayon::current_num_threads()) {
        let found = batch.par_iter().map(|file| hunt.passages_of(file));
        passages.extend(found.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        passages.sort_by(|a, b| choice::worse_first((a.odg, a.two_f), (b.odg, b.two_f)));
        passages.truncate(search.top);
    }
    let mut findings = hunt.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
    findings.warnings.sort();
    findings.refusals.sort();
    Ok(Findings { passages, ..findings })
}

/// The passages as references to [`add`](crate::add), each named for its recording and its start.
pub fn excerpts(passages: &[Passage]) -> Vec<Row> {
    let mut names = HashSet::new();
    let row = |passage: &Passage| {
        let stem = passage.file.file_stem().unwrap_or_default().to_string_lossy();
        let start = passage.span.start as u64;
        let plain = format!("{stem} {}m{:02}s", start / 60, start % 60);
        let mut name = plain.clone();
        for number in 2.. {
            if names.insert(name.clone()) {
                break;
            }
            name = format!("{plain} ({number})");
        }
        Row { span: Some(passage.cut), ..Row::reference(name, &passage.file) }
    };
    passages.iter().map(row).collect()
}

/// Each file once, under the name that the user gave it.
fn recordings(paths: &[PathBuf], progress: &Progress) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            let mut within = BTreeSet::new();
            layout::collect_audio(path, &mut within, progress)?;
            files.extend(within);
        } else {
            files.push(path.clone());
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    if files.is_empty() {
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Error::NoAudio(names.join(", ")));
    }
    Ok(files)
}

struct Hunt<'a> {
    search: &'a Search,
    steps: Vec<Encoder>,
    findings: Mutex<Findings>,
    progress: &'a Progress,
}

impl Hunt<'_> {
    /// A recording is read, and then coded and scored for each step.
    fn stages(&self) -> usize {
        1 + 2 * self.steps.len()
    }

    fn note<T>(&self, change: impl FnOnce(&mut Findings) -> T) -> T {
        change(&mut self.findings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn passages_of(&self, file: &Path) -> Result<Vec<Passage>> {
        let name = file.display().to_string();
        let original = match self.copy(file, &name) {
            Ok(original) => original,
            Err(fault @ (Error::Cancelled(_) | Error::Audio(audio::Error::Unwritable { .. }))) => {
                return Err(fault);
            }
            Err(fault) => {
                self.note(|findings| findings.refusals.note(fault.to_string()));
                self.progress.advance(self.stages());
                return Ok(Vec::new());
            }
        };
        self.progress.advance(1);

        let windows = self.steps.par_iter().map(|step| {
            let windows = self.windows(&original, &name, step);
            self.progress.advance(1);
            windows.or_else(|fault| {
                self.note(|it| note_refusal(&mut it.refusals, ("recording", &name), step, fault))?;
                Ok(Vec::new())
            })
        });
        let windows = windows.collect::<Result<Vec<_>>>()?;
        let worst = choice::worst(&windows, self.search.top);
        if worst.is_empty() && windows.iter().any(|of_step| !of_step.is_empty()) {
            let warning = "it has no passage with enough sound to score";
            self.note(|findings| findings.warnings.add("recording", &[&name], warning));
        }

        let spans: Vec<_> =
            worst.iter().map(|(_, it)| Span { start: it.start, end: it.end }).collect();
        let mut sound = AudioFile::open(&original.file(), self.progress)?;
        let passage = |(&(step, window), &span): (&(usize, Window), &Span)| {
            Ok(Passage {
                file: file.into(),
                span,
                cut: quiet::cut(&mut sound, span, &spans)?,
                system: system_of(&self.steps[step]),
                odg: window.odg,
                two_f: window.two_f,
            })
        };
        worst.iter().zip(&spans).map(passage).collect()
    }

    fn copy(&self, file: &Path, name: &str) -> Result<Original> {
        let mut recording = AudioFile::open(file, self.progress)?;
        if recording.channels() > 2 {
            let reason = "has more than the two channels that PEAQ is defined for; mix it down";
            return Err(Error::Unfit(format!("{name} {reason}")));
        }
        let original = Original::write(&mut recording)?;
        if let Some(damage) = recording.damage() {
            self.note(|findings| findings.warnings.note(format!("{name} {damage}")));
        }
        Ok(original)
    }

    fn windows(&self, original: &Original, name: &str, step: &Encoder) -> Result<Vec<Window>> {
        let coded = step.code(original, self.progress);
        self.progress.advance(1);
        let (coded, reference) = (coded?, original.file());
        let seconds = self.search.seconds;
        let windows = Some(Windowing { seconds, step: seconds / STARTS_PER_LENGTH });
        let options = scoring::Options { windows, ..Default::default() };
        let (reference, test) = (Input::File(&reference), Input::File(coded.sound()));
        let scored = match scoring::score(reference, test, &options, self.progress)? {
            Ok(scored) => scored,
            Err(scoring::Error::File(fault)) => return Err(coded.unreadable(&fault).into()),
            Err(other) => return Err(Error::Unfit(other.to_string())),
        };
        let has_no_odg = scored.windows.iter().all(|window| window.odg.is_none());
        let absences = if has_no_odg { scored.absences() } else { Vec::new() };
        self.note(|findings| {
            for warning in scored.warnings.iter().chain(&absences) {
                findings.warnings.add("item", &[name, &system_of(step)], warning);
            }
        });
        Ok(scored.windows)
    }
}
