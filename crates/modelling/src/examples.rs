//! From studies to the examples that training learns from.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use analysis::{ItemFigures, Options, Report};
use progress::Progress;
use scoring::metric::ODG;
use serde::Serialize;
use study::{Method, Study};
use tables::words::{agreeing, count, list};
use training::{DataSet, Example, MissingScore, Scores};

use crate::{Error, TrainingOptions};

/// Where the examples came from, and what did not become one.
#[derive(Debug, Default)]
pub struct Sources {
    pub studies: Vec<Source>,
    /// How many items under test were left out, by the reason.
    pub left_out: BTreeMap<String, usize>,
    pub cautions: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Source {
    /// The name of the study's folder.
    pub study: String,
    pub method: Method,
    pub items: usize,
    /// Those whom screening kept.
    pub listeners: usize,
    pub simulated: bool,
}

pub fn gather(
    folders: &[PathBuf],
    options: TrainingOptions,
    progress: &Progress,
) -> Result<(DataSet, Sources), Error> {
    let mut data = DataSet {
        metric_version: study::METRIC_VERSION.into(),
        level_db: scoring::Options::default().level_db,
        ..DataSet::default()
    };
    let mut sources = Sources::default();
    for mut study in open_all(folders, options.force)? {
        let TrainingOptions { no_screening, with_anchors, .. } = options;
        let options =
            Options { no_screening, with_anchors, items_only: true, ..Options::default() };
        let report = Report::of(&mut study, options, progress)?;
        add_study(&mut data, &mut sources, folder_name(study.folder()), &report);
    }
    data.audio_hashes = data.examples.iter().map(|example| example.recording.clone()).collect();
    let namesakes = join_namesakes(&mut data.examples);
    if !namesakes.is_empty() {
        sources.cautions.push(format!(
            "The studies have different audio under the same name ({}). In case it is one recording \
             cut in two ways, each name counts as one excerpt.",
            list(namesakes)
        ));
    }
    Ok((data, sources))
}

/// Scoring can take long, so every study is checked before any is scored.
fn open_all(folders: &[PathBuf], force: bool) -> Result<Vec<Study>, Error> {
    let mut opened: BTreeMap<String, &PathBuf> = BTreeMap::new();
    let open = |folder| {
        let study = Study::open(PathBuf::as_path(folder))?;
        let snapshot = study.snapshot()?;
        if snapshot.scale().as_odg(0.0).is_none() {
            return Err(Error::NoGrades { folder: folder.clone(), method: snapshot.method });
        }
        let grid = &snapshot.grid;
        let has_stimuli = grid.items.iter().any(|item| item.stimulus.is_some());
        if has_stimuli && grid.excerpts.iter().all(|excerpt| excerpt.reference.is_none()) {
            return Err(Error::NoReferences { folder: folder.clone() });
        }
        if snapshot.simulated() && !force {
            return Err(Error::Simulated { folder: folder.clone() });
        }
        match opened.insert(snapshot.uid, folder) {
            Some(first) => Err(Error::SameStudy { first: first.clone(), second: folder.clone() }),
            None => Ok(study),
        }
    };
    folders.iter().map(open).collect()
}

/// Without the path, since what training writes is passed on to others.
fn folder_name(folder: &Path) -> String {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn add_study(data: &mut DataSet, sources: &mut Sources, name: String, report: &Report) {
    let (mut items, mut with_warnings) = (0, 0);
    let all = report.snapshot.grid.items.iter().zip(&report.items);
    for (item, figures) in all.filter(|(_, figures)| figures.under_test) {
        match example(report, item, figures) {
            Ok(example) => {
                data.examples.push(example);
                items += 1;
                with_warnings += usize::from(!figures.warnings.is_empty());
            }
            Err(reason) => *sources.left_out.entry(reason).or_default() += 1,
        }
    }
    if items > 0 {
        data.listener_ids.extend(report.kept_listeners().map(|listener| listener.uid.clone()));
        data.simulated |= report.simulated();
    }
    sources.cautions.extend(report.screening.warning.iter().map(|text| format!("{name}: {text}")));
    if with_warnings > 0 {
        sources.cautions.push(format!(
            "{name}: {} trained on {} a warning about audio or scores. The study's report lists them.",
            count(with_warnings, "item"),
            agreeing(with_warnings, "carries", "carry")
        ));
    }
    sources.studies.push(Source {
        study: name,
        method: report.snapshot.method,
        items,
        listeners: report.kept_listeners().count(),
        simulated: report.simulated(),
    });
}

/// Or else why the item cannot be one.
fn example(report: &Report, item: &study::Item, figures: &ItemFigures) -> Result<Example, String> {
    let (grid, scale) = (&report.snapshot.grid, report.snapshot.scale());
    let grade = figures.grades.mean().and_then(|mean| scale.as_odg(mean));
    let grade = grade.ok_or("no grades that count")?;
    let lack = if item.stimulus.is_some() { "no reference" } else { "no audio" };
    let (reference, _) = grid.pair(item).ok_or(lack)?;
    let undefined = |MissingScore(key)| match figures.scores.get(key) {
        Some(Err(reason)) => format!("{key} is undefined ({reason})"),
        _ => "no scores, since a stimulus is missing or altered".to_owned(),
    };
    Ok(Example {
        scores: Scores::look_up(|key| figures.score(key)).map_err(undefined)?,
        odg: figures.score(ODG).ok_or_else(|| undefined(MissingScore(ODG)))?,
        two_f: figures.score("two_f").ok_or_else(|| undefined(MissingScore("two_f")))?,
        recording: reference.hash.clone(),
        excerpt: figures.excerpt.clone(),
        system: figures.system.clone(),
        codec: figures.codec.clone(),
        bitrate: grid.system_of(item).bitrate_kbps,
        grade,
    })
}

/// A reference is cut to the span that it shares with its items, so one recording can have another
/// hash in another study. Excerpts of one name therefore become one recording. Returns their names.
fn join_namesakes(examples: &mut [Example]) -> BTreeSet<String> {
    let mut first_of_name: BTreeMap<String, usize> = BTreeMap::new();
    let mut namesakes = BTreeSet::new();
    for index in 0..examples.len() {
        let first = *first_of_name.entry(examples[index].excerpt.clone()).or_insert(index);
        let (a, b) = (examples[first].recording.clone(), examples[index].recording.clone());
        if a != b {
            namesakes.insert(examples[index].excerpt.clone());
            // The lesser hash stands for both, whichever study came first.
            let (kept, dropped) = if a < b { (a, b) } else { (b, a) };
            for example in examples.iter_mut().filter(|example| example.recording == dropped) {
                example.recording.clone_from(&kept);
            }
        }
    }
    namesakes
}

impl Sources {
    pub fn left_out_sentences(&self) -> Vec<String> {
        let sentence = |(reason, &items): (&String, &usize)| {
            format!(
                "{} {} left out: {reason}.",
                count(items, "item"),
                agreeing(items, "was", "were")
            )
        };
        self.left_out.iter().map(sentence).collect()
    }
}
