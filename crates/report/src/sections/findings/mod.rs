//! What a report opens with: a few questions, answered for a reader who is no statistician.

mod metrics;
mod systems;

use analysis::{Group, Judged, Report, Tested};
use stats::SIGNIFICANCE;
use tables::words::{agreeing, count, list, number, p_clause};

use crate::document::{Block, Section};
use crate::method::Terms;

/// Those of a paragraph, some of which may have nothing to say.
type Sentences = Vec<Option<String>>;

const NOBODY_LISTENED: &str = "Not sure at all: these are predictions, and no one has listened. A \
    metric can misjudge any codec, above all one that does not keep the waveform. A listening test \
    would settle it.";

pub(super) fn section(report: &Report) -> Section {
    let (standings, predicted) = (report.standings(), report.objective.leading());
    let mut answers = Vec::new();
    let mut ask =
        |question: &str, sentences| answers.push((question.to_owned(), joined(sentences)));
    let own_answers = Terms::of(report).answers;
    if let Some(own) = own_answers.filter(|_| report.groups.all.graded > 0) {
        own(report).into_iter().for_each(|(question, answer)| ask(question, vec![Some(answer)]));
    } else if !standings.is_empty() {
        ask("Which system is best?", systems::best(report, &standings));
        ask("How sure is that?", systems::certainty(report, &standings));
        ask("Is any as good as the reference?", systems::against_reference(report));
        ask("Which metric can be trusted?", metrics::trust(report));
    } else if let Some(predicted) = predicted {
        ask("Which system is predicted to be best?", metrics::predicted_best(report, predicted));
        ask("How sure is that?", vec![Some(NOBODY_LISTENED.into())]);
    }
    if let (Some(baseline), Some(predicted)) = (&report.options.baseline, predicted) {
        ask(
            &format!("What is gained over {baseline}?"),
            metrics::against_baseline(report, predicted),
        );
    }
    answers.retain(|(_, answer)| !answer.is_empty());

    let of_means = [system_effect(report), agreement(report), reliability(report)];
    let of_means = of_means.into_iter().filter(|_| own_answers.is_none());
    let figures = joined(of_means.chain([limitations(report)]).collect());
    Section::new("findings", "Findings")
        .with(Block::Lead(scope(report)))
        .with((!answers.is_empty()).then_some(Block::Answers(answers)))
        .with((!figures.is_empty()).then_some(Block::Text(figures)))
}

fn joined(sentences: Sentences) -> String {
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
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
    let is_further = |one: &Group| one.is_compared && !one.under_test && one.grades.mean.is_ok();
    let reference =
        if report.groups.systems.iter().any(is_further) { ", beside the reference" } else { "" };
    let material = format!(
        "{} through {}{reference}",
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

fn system_effect(report: &Report) -> Option<String> {
    let effect = report.anova.of_system().as_ref().ok().filter(|_| report.cites_anova())?;
    let (test, p) = match report.anova.tested(effect, report.rules()) {
        Tested::HuynhFeldt(p) => ("ANOVA", p),
        Tested::Multivariate(p) => ("multivariate ANOVA", p),
    };
    let finding = if p < SIGNIFICANCE {
        "the systems differ"
    } else {
        "no difference between the systems is shown"
    };
    Some(format!("On these excerpts {finding} ({test}, {}).", p_clause(p)))
}

fn agreement(report: &Report) -> Option<String> {
    let clause = |judged: &Judged| {
        let fit = &judged.overall.raw;
        let mse = fit.mse.as_ref().map(|&mse| format!(" (MSE {})", number(mse, 3)));
        let r = number(fit.pearson.clone().ok()?, 3);
        Some(format!("r\u{a0}=\u{a0}{r} for {}{}", judged.metric.label, mse.unwrap_or_default()))
    };
    let clauses: Vec<String> = report.validation.metrics.iter().filter_map(clause).collect();
    let mean = Terms::of(report).mean;
    (!clauses.is_empty()).then(|| format!("The correlation with the {mean} is {}.", list(clauses)))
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
