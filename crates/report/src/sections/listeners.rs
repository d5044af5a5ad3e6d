//! Who listened, and who is kept.

use analysis::Report;
use tables::words::{self, number};

use crate::document::{Block, Section, Table};
use crate::method::Terms;

pub(super) fn section(report: &Report) -> Section {
    let section = Section::new("listeners", "Listeners");
    if report.listeners().next().is_none() {
        return section;
    }
    let switched_off =
        if report.options.no_screening { " This report does not apply the rule." } else { "" };
    let mut section = section
        .with_text(format!("{}{switched_off}", report.screening.rule))
        .with_plots((Terms::of(report).listener_plot)(report))
        .with(table(report));
    section.blocks.extend((Terms::of(report).listener_details)(report));
    section
}

pub(super) fn table(report: &Report) -> Option<Block> {
    Table::of("Listeners", report.listeners())
        .text("Listener", |(listener, _)| listener.code.clone())
        .text("Group", |(listener, _)| listener.profile.group.clone())
        .unless_empty()
        .text("Experience", |(listener, _)| listener.profile.experience.clone())
        .unless_empty()
        .figures("Trials", |(listener, _)| match (listener.answered, listener.planned) {
            (answered, planned) if answered < planned => format!("{answered} / {planned}"),
            (answered, _) => answered.to_string(),
        })
        .figures("Hit rate", |(_, verdict)| verdict.hit_rate.map(words::percent))
        .unless_empty()
        .figures("t", |(_, verdict)| verdict.t.map(|t| number(t, 2)))
        .unless_empty()
        .figures("p", |(_, verdict)| verdict.p.map(words::p_value))
        .unless_empty()
        .figures("Kept", |(_, verdict)| if verdict.kept { "yes" } else { "no" })
        .text("Remark", |(listener, verdict)| {
            let simulated = listener.simulated.then_some("simulated");
            simulated.into_iter().chain(verdict.reason.as_deref()).collect::<Vec<_>>().join("; ")
        })
        .unless_empty()
        .block()
}
