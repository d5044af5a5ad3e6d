//! The mixed model: what holds for other listeners and other excerpts.

use analysis::{Mixed, Report};
use tables::words::{self, agreeing, capitalised, count, number, p_value, percent};

use super::grades::shown_or_not;
use super::significance::MOST_PAIRS_IN_A_TABLE;
use crate::document::{Block, Section, Table};
use crate::method::Terms;
use crate::plots;

pub(super) fn section(report: &Report) -> Section {
    let is_first = report.rules().model_leads;
    let title = match is_first && report.leading_model().is_some() {
        true => format!("{} by system", Terms::of(report).mean),
        false => "Beyond these listeners and excerpts".into(),
    };
    let section = Section::new("mixed", title);
    if report.rules().not_parametric.is_some() || report.kept_listeners().next().is_none() {
        return section;
    }
    let mixed = match &report.mixed {
        Ok(mixed) => mixed,
        Err(reason) => {
            return section.with_text(format!("The mixed model is undefined: {reason}."));
        }
    };
    let why = match mixed.gaps {
        0 => "The grid is full, so its estimates are the plain means, with wider intervals.".into(),
        _ if is_first => "Each listener met only some of the items. A plain mean then favours a \
             system that met easier excerpts or milder listeners, and these estimates do not."
            .into(),
        gaps => format!(
            "The grid lacks {gaps} of its {} grades. A plain mean then favours a system that met \
             easier excerpts or milder listeners, and these estimates do not.",
            gaps + mixed.grades
        ),
    };
    let section = section
        .with_text(match is_first {
            true => format!("A mixed model takes both listeners and excerpts as samples of many more. {why}"),
            false => format!(
                "The other intervals and tests take these excerpts to be the only ones that matter. A \
                 mixed model takes both listeners and excerpts as samples of many more. {why}"
            ),
        })
        .with_plots(report.leading_model().map(|mixed| plots::estimates(report, mixed)))
        .with(system_table(report));
    match &mixed.pairs {
        Err(reason) => section.with_text(format!("Pairs of systems are not compared: {reason}.")),
        Ok(pairs) if pairs.len() <= MOST_PAIRS_IN_A_TABLE => {
            section.with(pair_table(report, mixed))
        }
        Ok(pairs) => section.with_plots([plots::mixed_pair_matrix(report, mixed, pairs)]),
    }
    .with(variance_table(mixed).filter(|_| !mixed.is_by_system))
    .with(effort(mixed).map(Block::Text))
}

pub(super) fn system_table(report: &Report) -> Option<Block> {
    let (mixed, terms) = (report.mixed.as_ref().ok()?, Terms::of(report));
    let (is_split, decimals) = (mixed.groups().count() > 1, terms.decimals);
    let mut table =
        Table::of("Systems by the mixed model, from the best to the worst", &mixed.systems)
            .text("Group", |one| is_split.then_some(one.group))
            .unless_empty()
            .text("System", |one| one.name.clone())
            .figures("Estimate", |one| number(one.estimate.value, decimals))
            .figures("95 % interval", |one| format!("± {}", number(one.estimate.ci95(), decimals)))
            .figures("Standard error", |one| number(one.estimate.se, decimals + 1))
            .figures("df", |one| number(one.estimate.df, 1))
            .figures(&format!("Plain {}", terms.mean), |one| {
                let mean = report.groups.systems[one.system].grades.mean();
                mean.filter(|_| mixed.gaps > 0).map(|mean| number(mean, decimals))
            })
            .unless_empty()
            .note("Fitted by REML, with Satterthwaite's degrees of freedom.");
    if mixed.is_by_system {
        table = table.note("The study is so large that each system has its own fit. The tests between systems then err on the safe side.");
    }
    if is_split {
        return table
            .note("No excerpt connects the groups, so systems rank only within theirs.")
            .block();
    }
    table.block()
}

fn pair_table(report: &Report, mixed: &Mixed) -> Option<Block> {
    let decimals = Terms::of(report).decimals;
    Table::of("Pairs of systems, by the mixed model", mixed.pairs.iter().flatten())
        .text("System", |pair| pair.systems[0].clone())
        .text("Against", |pair| pair.systems[1].clone())
        .figures("Difference", |pair| number(pair.estimate.value, decimals))
        .figures("95 % interval", |pair| format!("± {}", number(pair.estimate.ci95(), decimals)))
        .figures("df", |pair| number(pair.estimate.df, 1))
        .figures("Holm's p", |pair| p_value(pair.p_holm))
        .figures("Differ", |pair| shown_or_not(pair.is_significant()))
        .note("The tests are two-sided, and the intervals uncorrected.")
        .block()
}

fn variance_table(mixed: &Mixed) -> Option<Block> {
    Table::of("Why grades of one system differ", &mixed.variances)
        .text("Source", |(key, _)| capitalised(key).replace('_', " × "))
        .figures("Variance", |(_, variance)| variance.clone().map(words::significant))
        .figures("Share", |(_, variance)| Some(percent(mixed.share(variance.clone().ok()?))))
        .note("Listener × system is how much listeners disagree about the systems, and excerpt × system how much the systems' order depends on the excerpt.")
        .block()
}

pub(super) fn effort(mixed: &Mixed) -> Option<String> {
    let effort = mixed.effort?;
    let mut ways = [("listener", effort.listeners), ("excerpt", effort.excerpts)];
    if effort.excerpts_help_more {
        ways.reverse();
    }
    let [(first, needed), (second, otherwise)] = ways;
    let range = agreeing(mixed.systems.len(), "the interval", "the interval of a difference");
    let further = |n, what| count(n, &format!("more {what}"));
    Some(match (needed, otherwise) {
        (Some(needed), Some(otherwise)) => format!(
            "Further {first}s would help most: {} would narrow {range} by a quarter, as would {}.",
            further(needed, first),
            further(otherwise, second)
        ),
        (Some(needed), None) => format!(
            "Further {first}s would help most: {} would narrow {range} by a quarter, which no \
             feasible number of {second}s would.",
            further(needed, first)
        ),
        (None, _) => format!(
            "To narrow {range} by a quarter takes both further {first}s and further {second}s."
        ),
    })
}
