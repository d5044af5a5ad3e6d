//! Carries out a plan: first the audio, which is slow, and then one transaction.

use std::collections::{HashMap, HashSet};

use material::Prepared;
use progress::Progress;
use study::{Answer, ItemId, ListenerId, Method, Profile, Stimulus, Study, Writer};
use tables::{Place, Warnings};

use super::Plan;
use crate::batch::{Batch, Grade};
use crate::dataset::AudioFile;
use crate::{Error, Result};

/// The stimuli of data sets, by their hashes.
type Restored = HashMap<String, Stimulus>;

/// Returns the warnings about the audio.
pub fn store(study: &mut Study, plan: &Plan, progress: &Progress) -> Result<Warnings> {
    let restored = restore_audio(study, &plan.batches, progress)?;
    let prepared = prepare_audio(study, plan, progress)?;
    progress.begin("Storing", plan.batches.iter().map(|batch| batch.grades.len()).sum());
    study.write(|writer| {
        let listeners = writer.listeners()?;
        check_unchanged(&listeners, plan)?;
        let mut profiles = listeners.into_iter().map(|one| (one.code, one.profile)).collect();
        writer.set_method(plan.summary.method)?;
        let design = plan.batches.iter().find_map(|batch| batch.design.as_ref());
        if let Some(design) = design.filter(|_| plan.study_is_empty) {
            writer.set_design(design)?;
        }
        plan.scale.map(|scale| writer.set_scale(scale)).transpose()?;
        plan.code_key.as_ref().map(|key| writer.set_code_key(key)).transpose()?;
        let mut items = Vec::new();
        for batch in &plan.batches {
            items.push(write_items(writer, batch, &restored, progress)?);
        }
        let warnings = prepared.write(writer)?.warnings;
        for (batch, items) in plan.batches.iter().zip(items) {
            let listeners = write_listeners(writer, batch, &mut profiles, progress)?;
            write_grades(writer, batch, &items, &listeners, progress)?;
        }
        progress.check()?;
        Ok(warnings)
    })
}

/// Two imports of one file at the same time would each find its grades new.
fn check_unchanged(listeners: &[study::Listener], plan: &Plan) -> Result<()> {
    let answered = |code: &String| plan.answered.get(code).copied().unwrap_or(0);
    let mut changed =
        listeners.iter().filter(|listener| listener.answered != answered(&listener.code));
    let given = plan.batches.iter().flat_map(|batch| &batch.listeners);
    let given: HashSet<_> = given.map(|listener| &listener.code).collect();
    if changed.any(|listener| given.contains(&listener.code)) {
        return Err(Error::Refused(
            "Another program added grades of the same listeners meanwhile. Import again".into(),
        ));
    }
    Ok(())
}

fn prepare_audio(study: &Study, plan: &Plan, progress: &Progress) -> Result<Prepared> {
    let batches = &plan.batches;
    let items = batches.iter().flat_map(|batch| &batch.items);
    let rows: Vec<_> = items.flat_map(|item| item.pair.rows()).collect();
    if rows.is_empty() {
        return Ok(Prepared::default());
    }
    // Anchors made now would not be the ones that were graded.
    let skip_anchors = !batches.iter().any(|batch| batch.wants_anchors)
        || batches.iter().any(|batch| !batch.listeners.is_empty());
    let options = material::Options { skip_anchors, ..material::Options::default() };
    Ok(material::prepare(study, plan.summary.method, &rows, options, progress)?)
}

/// A data set's audio was prepared once. Preparing it again could move it by a sample.
fn restore_audio(study: &Study, batches: &[Batch], progress: &Progress) -> Result<Restored> {
    let mut files: Vec<&AudioFile> = Vec::new();
    for batch in batches {
        files.extend(batch.excerpts.iter().filter_map(|excerpt| excerpt.reference.as_ref()));
        files.extend(batch.items.iter().filter_map(|item| Some(&item.prepared.as_ref()?.0)));
    }
    progress.begin("Copying audio", files.len());
    let mut restored = Restored::new();
    for file in files {
        progress.check()?;
        let place = || Place::file(&file.path);
        let bytes = std::fs::read(&file.path)
            .map_err(|cause| place().error(format_args!("cannot be read: {cause}")))?;
        let stimulus = study.store().put(&audio::Audio::from_wav(&bytes, &file.path)?)?;
        if stimulus.hash != file.sha256 {
            let problem = "has been altered since the export. Restore it, or import without audio";
            return Err(place().error(problem).into());
        }
        restored.insert(file.sha256.clone(), stimulus);
        progress.advance(1);
    }
    Ok(restored)
}

fn write_items(
    writer: &Writer,
    batch: &Batch,
    restored: &Restored,
    progress: &Progress,
) -> Result<Vec<ItemId>> {
    for excerpt in &batch.excerpts {
        let id = writer.excerpt(&excerpt.name)?;
        if let Some(file) = &excerpt.reference {
            let source = excerpt.source.as_deref();
            writer.set_reference(id, &restored[&file.sha256], source, excerpt.start_frame)?;
            writer.set_excerpt_gain(id, excerpt.gain_db.unwrap_or(0.0))?;
            writer.set_reading(id, excerpt.damage.as_deref(), excerpt.revision.unwrap_or(0))?;
        }
    }
    for system in &batch.systems {
        writer.system(&system.name, Some(&system.codec), system.bitrate_kbps)?;
    }
    let source = batch.file_name();
    let write = |item: &crate::batch::Item| {
        progress.check()?;
        let system =
            writer.system(&item.pair.system, item.pair.codec.as_deref(), item.pair.bitrate_kbps)?;
        let id = writer.item(writer.excerpt(&item.pair.excerpt)?, system)?;
        if let Some((file, preparation)) = &item.prepared {
            writer.set_stimulus(id, &restored[&file.sha256], preparation)?;
        }
        for (metric, score) in &item.scores {
            writer.import_score(id, metric, *score, &source)?;
        }
        Ok(id)
    };
    batch.items.iter().map(write).collect()
}

/// A file fills in what the study does not know of a listener, and never replaces what it does.
fn write_listeners(
    writer: &Writer,
    batch: &Batch,
    profiles: &mut HashMap<String, Profile>,
    progress: &Progress,
) -> Result<Vec<ListenerId>> {
    let write = |given: &crate::batch::Listener| {
        progress.check()?;
        let simulated = given.simulated.unwrap_or(false);
        let id = match &given.uid {
            Some(uid) => writer.listener_with_uid(&given.code, simulated, uid)?,
            None => writer.listener(&given.code, simulated)?,
        };
        let is_new = !profiles.contains_key(&given.code);
        let profile = profiles.entry(given.code.clone()).or_default();
        for (held, given) in
            [(&mut profile.group, &given.group), (&mut profile.experience, &given.experience)]
        {
            if let Some(given) = given.as_ref().filter(|_| held.is_empty()) {
                held.clone_from(given);
            }
        }
        writer.set_profile(id, profile)?;
        if is_new {
            writer.set_exclusion(id, given.exclusion_reason.as_deref())?;
            given
                .planned_trials
                .filter(|&n| n > 0)
                .map(|n| writer.set_planned(id, n))
                .transpose()?;
            given.induction.map(|induction| writer.set_induction(id, induction)).transpose()?;
            writer.add_intake(id, &given.intake)?;
        }
        Ok(id)
    };
    batch.listeners.iter().map(write).collect()
}

fn write_grades(
    writer: &Writer,
    batch: &Batch,
    items: &[ItemId],
    listeners: &[ListenerId],
    progress: &Progress,
) -> Result<()> {
    for (item, &id) in batch.items.iter().zip(items) {
        progress.check()?;
        item.mean.map(|mean| writer.import_mean(id, &mean)).transpose()?;
    }
    let source = Some(batch.file_name());
    let write = |trial: &[&Grade]| {
        progress.check()?;
        let grades: Vec<_> = trial.iter().map(|grade| (items[grade.item], grade.given)).collect();
        let answer = trial[0].answer.as_deref().cloned().unwrap_or_default();
        let answer =
            Answer { source: source.clone(), source_repeat: batch.own_number(trial[0]), ..answer };
        let listener = listeners[trial[0].listener];
        match &trial[0].check {
            Some(expected) => {
                let values =
                    Vec::from_iter(grades.iter().map(|&(item, given)| (item, given.value())));
                writer.import_check(listener, &values, **expected, &answer)?;
            }
            None => writer.import_trial(listener, &grades, &answer)?,
        }
        progress.advance(trial.len());
        Ok(())
    };
    match writer.method() {
        Method::Mushra => trials_by_excerpt(batch).iter().map(Vec::as_slice).try_for_each(write),
        _ => Vec::from_iter(&batch.grades).chunks(batch.grades_per_answer()).try_for_each(write),
    }
}

/// A listener's first grades for the systems of an excerpt were one screen, the second ones the
/// next, and so on.
fn trials_by_excerpt(batch: &Batch) -> Vec<Vec<&Grade>> {
    let mut trials: Vec<Vec<&Grade>> = Vec::new();
    let (mut occurrences, mut index) = (HashMap::new(), HashMap::new());
    for grade in &batch.grades {
        let item = &batch.items[grade.item];
        let series = (
            grade.listener,
            &item.pair.excerpt,
            grade.trial,
            grade.repeat.filter(|_| grade.trial.is_none()),
        );
        let occurrence: &mut u32 = occurrences.entry((series, &item.pair.system)).or_default();
        *occurrence += 1;
        let trial = *index.entry((series, *occurrence)).or_insert(trials.len());
        trials.resize(trials.len().max(trial + 1), Vec::new());
        trials[trial].push(grade);
    }
    trials
}
