mod store;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use progress::Progress;
use study::{Scale, Snapshot, Study};
use tables::{Place, Warnings};

use crate::batch::{Batch, Format};
use crate::formats::{self, Context, Sheet, codes};
use crate::ledger::Ledger;
use crate::{Error, Options, Result, Summary};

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

/// The top of the first table among the files, even if [`preview`] refuses it.
pub fn sheet(files: &[PathBuf], options: &Options, progress: &Progress) -> Result<Option<Sheet>> {
    let context = Context { options, ledger: &Ledger::default(), code_key: "" };
    unless_cancelled(formats::first_sheet(files, &context, progress), progress)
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
    plan.summary.note(&warnings);
    Ok(plan.summary)
}

struct Plan {
    /// With only the grades and scores that are new.
    batches: Vec<Batch>,
    /// Whether the study has neither material nor listeners, and so takes a file's design.
    study_is_empty: bool,
    /// How many trials each listener had answered when the files were compared with the study.
    answered: BTreeMap<String, u32>,
    /// `None` unless the study or the files have grades.
    scale: Option<Scale>,
    /// For a study that is yet to be created.
    code_key: Option<String>,
    summary: Summary,
}

fn is_there(study: &Path) -> bool {
    Study::exists(study) || study.is_file()
}

/// A table that was cancelled ends early, so neither what it gave nor its error counts.
fn unless_cancelled<T>(outcome: Result<T>, progress: &Progress) -> Result<T> {
    progress.check()?;
    outcome
}

fn plan(
    study: Option<&Study>,
    paths: &[PathBuf],
    options: &Options,
    progress: &Progress,
) -> Result<Plan> {
    options.scale.map(study::Ends::check).transpose()?;
    unless_cancelled(compare(study, paths, options, progress), progress)
}

fn compare(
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
    let answered: BTreeMap<_, _> =
        listeners.map(|listener| (listener.code, listener.answered)).collect();
    ledger.has_codes_of_first_release =
        answered.keys().any(|code| codes::is_of_first_release(code));
    let new_key = || rand::random::<[u8; 32]>().map(|byte| format!("{byte:02x}")).concat();
    let code_key = &study.map(Study::code_key).transpose()?.unwrap_or_else(new_key);

    let mut files =
        formats::read_all(paths, &Context { options, ledger: &ledger, code_key }, progress)?;
    // Single grades come before the means that they supersede.
    files.batches.sort_by_key(|batch| batch.format == Format::Means);
    let own_method = ledger.method;
    if study_is_empty {
        ledger.method =
            files.batches.iter().find_map(|batch| batch.method).or(options.method).or(own_method);
    }
    if let Some((own, new)) = own_method.zip(ledger.method).filter(|(own, new)| own != new) {
        files.warnings.note(format!(
            "The study is empty, so its method changes from {} to {}.",
            own.name(),
            new.name()
        ));
    }
    ledger.rename_systems(&mut files.batches, options)?;
    let mut summaries = Vec::new();
    for batch in &mut files.batches {
        summaries.push(ledger.enter(check_not_empty(batch)?, options, progress)?);
    }
    for table in files.wide_tables {
        let mut batch = table.read_wide(&Context { options, ledger: &ledger, code_key })?;
        ledger.rename_systems(std::slice::from_mut(&mut batch), options)?;
        summaries.push(ledger.enter(check_not_empty(&mut batch)?, options, progress)?);
        files.batches.push(batch);
    }

    let (counts, general_notes) = ledger.finish(options)?;
    let mut summary = Summary {
        method: ledger
            .method
            .ok_or_else(|| Error::Refused("None of the files holds grades".into()))?,
        scale: ledger.scale.and_then(Scale::custom_ends),
        creates_study: study.is_none(),
        simulated: files.batches.iter().any(Batch::is_simulated),
        files: summaries,
        counts,
        notes: Vec::new(),
        brief_notes: Vec::new(),
    };
    files.batches.iter_mut().for_each(|batch| gather_notes(batch, &mut files.warnings));
    files.warnings.extend(general_notes.into_iter().collect());
    summary.note(&files.warnings);
    let code_key = study.is_none().then(|| code_key.clone());
    Ok(Plan {
        batches: files.batches,
        study_is_empty,
        answered,
        scale: ledger.scale,
        code_key,
        summary,
    })
}

fn gather_notes(batch: &mut Batch, warnings: &mut Warnings) {
    batch.notes.iter().for_each(|note| warnings.add("file", &[&batch.file_name()], note));
    warnings.extend(std::mem::take(&mut batch.remarks));
}

fn check_not_empty(batch: &mut Batch) -> Result<&mut Batch> {
    if batch.items.is_empty() && batch.format != Format::DataSet {
        return Err(Place::file(&batch.file)
            .error("has no grades: every cell for one is empty")
            .into());
    }
    Ok(batch)
}
