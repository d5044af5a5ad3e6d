//! What the analysis left out and why, and what else limits it.

use std::collections::BTreeMap;

use tables::words::{agreeing, capitalised, count, list, percent};

use crate::method::Analysis;
use crate::{ItemFigures, Report};

pub fn of(report: &Report, method: &dyn Analysis) -> Vec<String> {
    let mut cautions = Vec::new();
    about_listeners(report, &mut cautions);
    about_grades(report, &mut cautions);
    cautions.extend(report.anova.left_out.clone().filter(|_| report.cites_anova()));
    cautions.extend(method.cautions(report));
    about_scores(report, &mut cautions);
    about_model(report, &mut cautions);
    cautions
}

fn about_listeners(report: &Report, cautions: &mut Vec<String>) {
    if let Some(group) = &report.options.group {
        let others = report.snapshot.listeners.len() - report.listeners().count();
        cautions.push(format!(
            "Only the group “{group}” is analysed, which leaves out {}.",
            count(others, "listener")
        ));
    }
    cautions.extend(report.screening.warning.clone());

    let mut left_out: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    let (mut failed, mut unfinished) = (Vec::new(), Vec::new());
    for (listener, verdict) in report.listeners() {
        if !verdict.kept {
            left_out
                .entry(verdict.reason.as_deref().unwrap_or(""))
                .or_default()
                .push(&listener.code);
            continue;
        }
        if verdict.passed == Some(false) && report.options.no_screening {
            failed.push(&listener.code);
        }
        if listener.answered < listener.planned {
            unfinished
                .push(format!("{} ({} of {})", listener.code, listener.answered, listener.planned));
        }
    }
    for (reason, codes) in left_out {
        let verdict = agreeing(codes.len(), "is left out", "are left out, each for this reason");
        cautions.push(format!("{} {verdict}: {reason}.", list(codes)));
    }
    if !failed.is_empty() {
        cautions.push(format!("Screening is off. It would have failed {}.", list(failed)));
    }
    if !unfinished.is_empty() {
        let has = agreeing(unfinished.len(), "has", "have");
        cautions.push(format!(
            "{} {has} not finished the trials. The grades given so far are used.",
            list(unfinished)
        ));
    }
}

fn about_grades(report: &Report, cautions: &mut Vec<String>) {
    if report.items.is_empty() {
        return cautions.push("The study has no items yet.".into());
    }
    if report.items.iter().all(|item| item.grades.mean.is_err()) {
        return cautions.push("There are no grades to analyse yet.".into());
    }
    let ungraded = "no grades from a kept listener";
    cautions.extend(of_items(report, |item| item.grades.mean.is_err(), ungraded));
    let imported = "only an imported mean, without the single grades that screening and tests need";
    cautions.extend(of_items(report, |item| item.mean_is_imported, imported));
    let overruled = (report.snapshot.grid.items.iter().zip(&report.items))
        .filter(|(item, figures)| item.imported_mean.is_some() && !figures.mean_is_imported)
        .count();
    if overruled > 0 {
        cautions.push(format!(
            "Listeners' own grades are used in place of the imported mean of {}.",
            count(overruled, "item")
        ));
    }
    if report.items.iter().any(|item| item.grades.ci95.is_ok()) {
        cautions.extend(of_items(
            report,
            |item| item.grades.mean.is_ok() && item.grades.ci95.is_err(),
            "a mean without an interval, and no part in RMSE*, the outlier ratio and AES",
        ));
    }
}

fn about_scores(report: &Report, cautions: &mut Vec<String>) {
    if report.metrics.is_empty() && !report.items.is_empty() {
        let has_audio = report.items.iter().any(|item| item.has_audio);
        let has_stimuli = report.snapshot.grid.items.iter().any(|item| item.stimulus.is_some());
        let cause = match (has_audio, has_stimuli) {
            (true, _) => "has not been scored yet",
            (false, true) => "has no references to score against, and no imported scores",
            (false, false) => "has no audio",
        };
        cautions.push(format!("The study {cause}, so no metric is validated."));
    }
    // Metrics that miss the same items for the same reason share a sentence.
    let mut gaps: BTreeMap<(String, Vec<String>), Vec<&str>> = BTreeMap::new();
    for metric in &report.metrics {
        let mut by_reason: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for item in report.items.iter().filter(|item| item.under_test) {
            if let Err(reason) = item.figure(metric) {
                by_reason.entry(reason).or_default().push(item.name());
            }
        }
        by_reason.into_iter().for_each(|gap| gaps.entry(gap).or_default().push(&metric.label));
    }
    for ((reason, items), metrics) in gaps {
        cautions.push(format!(
            "{} {} undefined for {} ({}): {reason}.",
            list(&metrics),
            agreeing(metrics.len(), "is", "are"),
            count(items.len(), "item"),
            list(&items)
        ));
    }
    let about_audio = |item: &ItemFigures| item.warnings.len() > item.outside_training_range.into();
    cautions.extend(of_items(report, about_audio, "a warning about the audio or its scores"));
    for judged in report.validation.metrics.iter().filter(|one| one.overall.raw.pearson.is_ok()) {
        cautions.extend(judged.saturation().map(|(end, share)| {
            format!(
                "{} is at its {end} on {} of the items. It can hardly tell those apart, so its \
                 correlation means little.",
                judged.metric.label,
                percent(share)
            )
        }));
    }
}

fn about_model(report: &Report, cautions: &mut Vec<String>) {
    let (Some(model), Some(check)) = (&report.options.model, &report.model) else { return };
    let warnings = model.warnings(study::METRIC_VERSION, scoring::Options::default().level_db);
    cautions.extend(warnings.iter().map(|warning| format!("{}.", capitalised(warning))));
    if check.excerpts_seen + check.listeners_seen > 0 {
        cautions.push(format!(
            "{} Judge it by the figures for new excerpts and listeners.",
            check.sentence()
        ));
    }
    let outside = "inputs outside the model's training range";
    cautions.extend(of_items(report, |item| item.outside_training_range, outside));
}

/// "2 items have …: a and b."
fn of_items(
    report: &Report,
    concerns: impl Fn(&ItemFigures) -> bool,
    what: &str,
) -> Option<String> {
    let under_test = report.items.iter().filter(|item| item.under_test);
    let names: Vec<String> =
        under_test.clone().filter(|item| concerns(item)).map(ItemFigures::name).collect();
    match names.len() {
        0 => None,
        n if n == under_test.count() => Some(format!("Every item has {what}.")),
        n => {
            let has = agreeing(n, "has", "have");
            Some(format!("{} {has} {what}: {}.", count(n, "item"), list(names)))
        }
    }
}
