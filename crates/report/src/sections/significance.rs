//! The ANOVA, and the comparisons of systems in pairs.

use analysis::{Comparison, Report, Tested, part};
use tables::words::{self, count, p_value};

use super::grades::shown_or_not;
use crate::document::{Block, Section, Table, shown};
use crate::method::Terms;
use crate::plots;

/// The pairs of eight systems. More are drawn as a matrix.
pub(super) const MOST_PAIRS_IN_A_TABLE: usize = 28;

pub(super) fn section(report: &Report) -> Section {
    let section = Section::new("significance", "Significance");
    if report.rules().not_parametric.is_some() || report.kept_listeners().next().is_none() {
        return section;
    }
    let section = match (anova_table(report), report.anova.of_system()) {
        (None, Err(reason)) => section.with_text(format!("The ANOVA is undefined: {reason}.")),
        (table, _) => section.with(table).with(multivariate_table(report)),
    };
    match &report.comparisons {
        Err(reason) => section.with_text(format!("Pairs of systems are not compared: {reason}.")),
        Ok(pairs) if pairs.len() <= MOST_PAIRS_IN_A_TABLE => {
            section.with(pair_table(report, pairs)).with(median_table(report, pairs))
        }
        Ok(pairs) => {
            let differing = pairs.iter().filter(|pair| pair.is_significant()).count();
            section
                .with_text(format!(
                    "Of {} of systems, {differing} differ.",
                    count(pairs.len(), "pair")
                ))
                .with_plots([plots::pair_matrix(report, pairs)])
                .with_plots(plots::median_pair_matrix(report, pairs))
        }
    }
}

pub(super) fn anova_table(report: &Report) -> Option<Block> {
    let caption = format!("Repeated-measures ANOVA of {}", report.anova.basis.as_ref()?);
    let mut table = Table::of(caption, report.anova.effects())
        .text("Effect", |(name, _)| effect_name(name))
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

fn effect_name(key: &str) -> String {
    words::capitalised(key).replace(':', " × ")
}

fn multivariate_table(report: &Report) -> Option<Block> {
    let rows = report.anova.effects().filter_map(|(name, effect)| {
        let effect = effect.ok()?;
        Some((name, effect, effect.multivariate.map_err(|reason| reason.to_string())))
    });
    let table = Table::of("The multivariate test, which does not assume sphericity", rows)
        .text("Effect", |(name, ..)| effect_name(name))
        .figures("Hotelling's T²", |(.., test)| shown(&part(test, |one| one.t_squared), 2))
        .figures("F", |(.., test)| shown(&part(test, |one| one.f), 2))
        .figures("df", |(_, effect, test)| {
            test.clone().map(|one| format!("{}, {}", effect.df1, one.df2))
        })
        .figures("p", |(.., test)| test.clone().map(|one| p_value(one.p)));
    if !report.rules().robust {
        return table.block();
    }
    table
        .text("Judge by", |(_, effect, _)| match report.anova.tested(effect, report.rules()) {
            Tested::HuynhFeldt(_) => "the corrected p above",
            Tested::Multivariate(_) => "this test",
        })
        .note("BS.1534 prefers this test where ε is 0.85 or less, or the listeners outnumber the larger factor's levels by 30.")
        .block()
}

fn median_table(report: &Report, pairs: &[Comparison]) -> Option<Block> {
    let rows = pairs.iter().filter_map(|pair| Some((pair, pair.medians?, pair.medians_p_holm?)));
    Table::of("Pairs of systems, by BS.1534's permutation test", rows)
        .text("System", |(pair, ..)| pair.systems[0].clone())
        .text("Against", |(pair, ..)| pair.systems[1].clone())
        .figures("Difference of medians", |(_, test, _)| words::number(test.difference, Terms::of(report).decimals))
        .figures("p", |(_, test, _)| p_value(test.p))
        .figures("Holm's p", |&(.., p_holm)| p_value(p_holm))
        .note("Two-sided, from 10,000 seeded splits of all grades on the excerpts that both systems have. It takes the grades to be independent, whoever gave them.")
        .block()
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
        .figures("Differ", |pair| pair.p_holm.is_ok().then(|| shown_or_not(pair.is_significant())))
        .note("Each listener counts with the excerpts that they graded through both systems.")
        .note("The tests are two-sided, and the intervals uncorrected.")
        .block()
}
