//! The ANOVA, and the comparisons of systems in pairs.

use analysis::{Comparison, Report, part};
use tables::words::{self, count, p_value};

use crate::document::{Block, Section, Table, shown};
use crate::method::Terms;
use crate::plots;

/// The pairs of eight systems. More are drawn as a matrix.
const MOST_PAIRS_IN_A_TABLE: usize = 28;

pub(super) fn section(report: &Report) -> Section {
    let section = Section::new("significance", "Significance");
    if report.rules().not_parametric.is_some() || report.kept_listeners().next().is_none() {
        return section;
    }
    let section = match (anova_table(report), report.anova.of_system()) {
        (None, Err(reason)) => section.with_text(format!("The ANOVA is undefined: {reason}.")),
        (table, _) => section.with(table),
    };
    match &report.comparisons {
        Err(reason) => section.with_text(format!("Pairs of systems are not compared: {reason}.")),
        Ok(pairs) if pairs.len() <= MOST_PAIRS_IN_A_TABLE => {
            section.with(pair_table(report, pairs))
        }
        Ok(pairs) => {
            let differing = pairs.iter().filter(|pair| pair.is_significant()).count();
            section
                .with_text(format!(
                    "Of {} of systems, {differing} differ.",
                    count(pairs.len(), "pair")
                ))
                .with_plots([plots::pair_matrix(report, pairs)])
        }
    }
}

pub(super) fn anova_table(report: &Report) -> Option<Block> {
    let caption = format!("Repeated-measures ANOVA of {}", report.anova.basis.as_ref()?);
    let mut table = Table::of(caption, report.anova.effects())
        .text("Effect", |(name, _)| words::capitalised(name).replace(':', " × "))
        .figures("F", |(_, effect)| shown(&part(effect, |one| one.f), 2))
        .figures("df", |(_, effect)| effect.clone().map(|one| format!("{}, {}", one.df1, one.df2)))
        .figures("p", |(_, effect)| effect.clone().map(|one| p_value(one.p)))
        .figures("ε", |(_, effect)| shown(&part(effect, |one| one.huynh_feldt), 3))
        .figures("Corrected p", |(_, effect)| effect.clone().map(|one| p_value(one.p_corrected)))
        .figures("Partial η²", |(_, effect)| {
            shown(&part(effect, |one| one.partial_eta_squared), 3)
        })
        .note("The corrected p has both degrees of freedom multiplied by Huynh and Feldt's ε.");
    if let Some(left_out) = &report.anova.left_out {
        table = table.note(left_out);
    }
    table.block()
}

fn pair_table(report: &Report, pairs: &[Comparison]) -> Option<Block> {
    let decimals = Terms::of(report).decimals;
    Table::of("Pairs of systems, by paired t-tests", pairs)
        .text("System", |pair| pair.systems[0].clone())
        .text("Against", |pair| pair.systems[1].clone())
        .figures("Listeners", |pair| pair.n)
        .figures("Difference", |pair| shown(&pair.difference, decimals))
        .figures("95 % interval", |pair| {
            pair.ci95.clone().map(|ci95| format!("± {}", words::number(ci95, decimals)))
        })
        .figures("t", |pair| shown(&part(&pair.test, |test| test.t), 2))
        .figures("Holm's p", |pair| pair.p_holm.clone().map(p_value))
        .figures("Differ", |pair| {
            pair.p_holm.is_ok().then(|| if pair.is_significant() { "yes" } else { "no" })
        })
        .note("Each listener counts with the excerpts that they graded through both systems.")
        .note("The tests are two-sided, and the intervals uncorrected.")
        .block()
}
