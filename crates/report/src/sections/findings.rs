//! The few plain sentences that a report opens with.

use analysis::{Contest, Group, Judged, Report};
use stats::SIGNIFICANCE;
use tables::words::{agreeing, count, list, number, p_clause};

use crate::document::{Block, Section};
use crate::method::Terms;

pub(super) fn section(report: &Report) -> Section {
    let paragraphs = [
        vec![Some(scope(report))],
        vec![best_and_worst(report), system_effect(report), transparency(report)],
        vec![agreement(report), contest(report), reliability(report)],
        vec![limitations(report)],
    ];
    paragraphs.into_iter().fold(Section::new("findings", "Findings"), |section, sentences| {
        let text = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        section.with((!text.is_empty()).then_some(Block::Lead(text)))
    })
}

fn scope(report: &Report) -> String {
    let all = &report.groups.all.items;
    if all.is_empty() {
        return "The study has no items yet. Add excerpts and systems, or import grades.".into();
    }
    let graded = report.groups.all.graded;
    let counted = |groups: &[Group]| {
        groups
            .iter()
            .filter(|one| one.under_test && (graded == 0 || one.grades.mean.is_ok()))
            .count()
    };
    let material = format!(
        "{} through {}",
        count(counted(&report.groups.excerpts), "excerpt"),
        count(counted(&report.groups.systems), "system")
    );
    let items = match count(all.len(), "item") {
        items if graded == 0 || graded == all.len() => items,
        items => format!("{graded} of {items}"),
    };
    let kept = report.kept_listeners().count();
    let took_part = report.listeners().filter(|(listener, _)| listener.answered > 0).count();
    if graded == 0 {
        return format!("The study has {items} ({material}), and no grades to analyse yet.");
    }
    if kept == 0 {
        return format!("The study has imported means for {items}: {material}.");
    }
    let group = report.options.group.as_ref().map(|group| format!(" of the group “{group}”"));
    let mut sentence = format!(
        "{}{} judged {items}: {material}.",
        count(took_part, "listener"),
        group.unwrap_or_default()
    );
    if kept < took_part {
        sentence +=
            &format!(" The figures rest on the {kept} who {} kept.", agreeing(kept, "is", "are"));
    }
    sentence
}

fn best_and_worst(report: &Report) -> Option<String> {
    let terms = Terms::of(report);
    let mut ranked = report.ranked_systems();
    ranked.retain(|system| system.under_test);
    let mean = |system: &Group| system.grades.mean().map(|mean| number(mean, terms.decimals));
    let (best, worst) = (ranked.first()?, ranked.last()?);
    let level_with = |end: &Group| {
        list(ranked.iter().filter(|system| mean(system) == mean(end)).map(|system| &system.name))
    };
    Some(if mean(best) == mean(worst) {
        format!("The {} is {} for {}.", terms.mean, mean(best)?, level_with(best))
    } else {
        format!(
            "The {} runs from {} for {} to {} for {}.",
            terms.mean,
            mean(best)?,
            level_with(best),
            mean(worst)?,
            level_with(worst)
        )
    })
}

fn system_effect(report: &Report) -> Option<String> {
    let p = report.anova.of_system().as_ref().ok()?.p_corrected;
    let finding = if p < SIGNIFICANCE {
        "The systems differ"
    } else {
        "No difference between the systems is shown"
    };
    Some(format!("{finding} (ANOVA, {}).", p_clause(p)))
}

fn transparency(report: &Report) -> Option<String> {
    let tested = || report.groups.systems.iter().filter(|system| system.under_test);
    let with_verdict = |verdict| -> Vec<&str> {
        let has_it =
            |system: &&Group| system.audibility.as_ref().and_then(|one| one.audible) == verdict;
        tested().filter(has_it).map(|system| system.name.as_str()).collect()
    };
    let inaudible = with_verdict(Some(false));
    if !inaudible.is_empty() {
        return Some(format!("This test could not tell {} from the reference.", list(inaudible)));
    }
    let audible = with_verdict(Some(true)).len();
    (audible > 0 && audible == tested().count())
        .then(|| "Every system could be told from the reference.".into())
}

fn agreement(report: &Report) -> Option<String> {
    let clause = |judged: &Judged| {
        let fit = &judged.overall.raw;
        let mse = fit.mse.as_ref().map(|&mse| format!(" (MSE {})", number(mse, 3)));
        let r = number(fit.pearson.clone().ok()?, 3);
        Some(format!("r\u{a0}=\u{a0}{r} for {}{}", judged.metric.label, mse.unwrap_or_default()))
    };
    let clauses: Vec<String> = report.validation.metrics.iter().filter_map(clause).collect();
    if clauses.is_empty() {
        let first = report.validation.metrics.iter().find(|judged| judged.overall.n > 0)?;
        let reason = first.overall.raw.pearson.as_ref().err()?;
        return Some(format!("The correlation of scores with grades is undefined: {reason}."));
    }
    Some(format!("The correlation with the {} is {}.", Terms::of(report).mean, list(clauses)))
}

/// Speaks of the metric that correlates best.
fn contest(report: &Report) -> Option<String> {
    let strength = |judged: &Judged| judged.overall.raw.pearson.clone().map_or(0.0, f64::abs);
    let best =
        report.validation.metrics.iter().max_by(|a, b| strength(a).total_cmp(&strength(b)))?;
    let beaten_in = |contest: &Contest| {
        let winner = usize::from(contest.test.as_ref().ok()?.t < 0.0);
        let is_significant = contest.p_holm.clone().ok()? < SIGNIFICANCE;
        (is_significant && contest.metrics[winner] == best.metric)
            .then(|| contest.metrics[1 - winner].label.clone())
    };
    let contests = &report.validation.contests;
    let beaten: Vec<String> = contests.iter().filter_map(beaten_in).collect();
    if !beaten.is_empty() {
        let label = &best.metric.label;
        return Some(format!("{label} agrees significantly better than {}.", list(beaten)));
    }
    let p_values: Vec<f64> = contests.iter().filter_map(|one| one.p_holm.clone().ok()).collect();
    (!p_values.is_empty() && p_values.iter().all(|&p| p >= SIGNIFICANCE))
        .then(|| "No metric is shown to be better than another.".into())
}

fn reliability(report: &Report) -> Option<String> {
    let r = report.validation.reliability.as_ref().ok()?.r;
    Some(format!(
        "Two halves of the panel agree with each other at r\u{a0}=\u{a0}{}.",
        number(r, 3)
    ))
}

fn limitations(report: &Report) -> Option<String> {
    let counts = [(report.departures.len(), "departure"), (report.cautions.len(), "caution")];
    let counts: Vec<String> =
        counts.iter().filter(|(n, _)| *n > 0).map(|&(n, what)| count(n, what)).collect();
    let has_figures = report.groups.all.grades.mean.is_ok();
    (has_figures && !counts.is_empty())
        .then(|| format!("Read these figures with their limitations: {}.", list(counts)))
}
