mod store;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use progress::Progress;
use study::{Snapshot, Study};
use tables::Place;

use crate::batch::{Batch, Format};
use crate::formats::{self, Context};
use crate::ledger::Ledger;
use crate::{Error, Options, Result, Summary, summary};

/// Says what [`import`] would do, and changes nothing. Audio files must exist, but are not decoded.
pub fn preview(
    study: &Path,
    files: &[PathBuf],
    options: &Options,
    progress: &Progress,
) -> Result<Summary> {
    let existing = is_there(study).then(|| Study::view(study)).transpose()?;
    Ok(plan(existing.as_ref(), files, options, progress)?.summary)
}

/// Imports all the files or none. The study is created if need be, with the method of the grades.
pub fn import(
    study: &Path,
    files: &[PathBuf],
    options: &Options,
    progress: &Progress,
) -> Result<Summary> {
    let existing = is_there(study).then(|| Study::open(study)).transpose()?;
    let mut plan = plan(existing.as_ref(), files, options, progress)?;
    let warnings = match existing {
        Some(mut study) => store::store(&mut study, &plan, progress)?,
        None => {
            match Study::build(study, plan.summary.method, |new| store::store(new, &plan, progress))
            {
                // Another program has created it meanwhile, so the files are compared with that.
                Err(crate::Error::Study(study::Error::AlreadyAStudy(_))) if is_there(study) => {
                    return import(study, files, options, progress);
                }
                built => built?.1,
            }
        }
    };
    plan.summary.notes.extend(warnings);
    Ok(plan.summary)
}

struct Plan {
    /// With only the grades and scores that are new.
    batches: Vec<Batch>,
    /// Whether the study has neither material nor listeners, and so takes a file's design.
    study_is_empty: bool,
    /// How many trials each listener had answered when the files were compared with the study.
    answered: BTreeMap<String, u32>,
    summary: Summary,
}

fn is_there(study: &Path) -> bool {
    Study::exists(study) || study.is_file()
}

fn plan(
    study: Option<&Study>,
    paths: &[PathBuf],
    options: &Options,
    progress: &Progress,
) -> Result<Plan> {
    let snapshot = study.map(Study::snapshot).transpose()?;
    let is_empty = |study: &Snapshot| study.grid.excerpts.is_empty() && study.listeners.is_empty();
    let study_is_empty = snapshot.as_ref().is_none_or(is_empty);
    let mut ledger = snapshot.as_ref().map(Ledger::of).unwrap_or_default();
    let listeners = snapshot.into_iter().flat_map(|snapshot| snapshot.listeners);
    let answered = listeners.map(|listener| (listener.code, listener.answered)).collect();

    let mut files = formats::read_all(paths, &Context { options, ledger: &ledger }, progress)?;
    // Single grades come before the means that they supersede.
    files.batches.sort_by_key(|batch| batch.format == Format::Means);
    let own_method = ledger.method;
    if study_is_empty {
        ledger.method =
            files.batches.iter().find_map(|batch| batch.method).or(options.method).or(own_method);
    }
    if let Some((own, new)) = own_method.zip(ledger.method).filter(|(own, new)| own != new) {
        files.notes.push(format!(
            "The study is empty, so its method changes from {} to {}.",
            own.name(),
            new.name()
        ));
    }
    let mut summaries = Vec::new();
    for batch in &mut files.batches {
        progress.check()?;
        summaries.push(ledger.enter(check_not_empty(batch)?, options)?);
    }
    for table in files.wide_tables {
        progress.check()?;
        let mut batch = formats::wide::read(&table, &Context { options, ledger: &ledger })?;
        summaries.push(ledger.enter(check_not_empty(&mut batch)?, options)?);
        files.batches.push(batch);
    }

    let (counts, general_notes) = ledger.finish(options)?;
    let summary = Summary {
        method: ledger.method.ok_or_else(|| Error::Refused("Choose a file to import".into()))?,
        creates_study: study.is_none(),
        simulated: files.batches.iter().any(Batch::is_simulated),
        files: summaries,
        counts,
        notes: [files.notes, summary::gather_notes(&files.batches), general_notes].concat(),
    };
    Ok(Plan { batches: files.batches, study_is_empty, answered, summary })
}

fn check_not_empty(batch: &mut Batch) -> Result<&mut Batch> {
    if batch.items.is_empty() && batch.format != Format::DataSet {
        return Err(Place::file(&batch.file)
            .error("has no grades: every cell for one is empty")
            .into());
    }
    Ok(batch)
}
