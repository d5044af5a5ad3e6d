//! Who listened, and who is kept.

use std::collections::BTreeSet;

use analysis::Report;
use study::Playback;
use tables::words::{self, count, number};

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
        .with(table(report))
        .with(remote_table(report));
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
        .text("Headphone check", |(listener, _)| {
            match listener.intake.headphone_attempts as usize {
                0 => String::new(),
                n if listener.intake.passed_headphone_check => {
                    format!("passed in {}", count(n, "attempt"))
                }
                n => format!("failed in {}", count(n, "attempt")),
            }
        })
        .unless_empty()
        .figures(Terms::of(report).hit_rate, |(_, verdict)| verdict.hit_rate.map(words::percent))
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

fn remote_table(report: &Report) -> Option<Block> {
    let study = &report.snapshot;
    let mut played: Vec<Vec<&Playback>> = vec![Vec::new(); study.listeners.len()];
    for trial in &study.trials {
        played[trial.listener]
            .extend(trial.answer.playback.iter().filter(|it| it.browser.is_some()));
    }
    let shown: BTreeSet<_> = report.listeners().map(|(listener, _)| listener.id).collect();
    let rows = study.listeners.iter().zip(played);
    let rows = rows.filter(|(listener, played)| !played.is_empty() && shown.contains(&listener.id));
    let each_once = |played: &[&Playback], name: fn(&Playback) -> Option<String>| {
        words::list(played.iter().copied().filter_map(name).collect::<BTreeSet<_>>())
    };
    Table::of("Remote listeners", rows)
        .text("Listener", |(listener, _)| listener.code.clone())
        .text("Browser", |(_, played)| each_once(played, |it| it.browser.clone()))
        .figures("Device's rate, Hz", |(_, played)| {
            each_once(played, |it| Some(it.device_rate.to_string()))
        })
        .figures("Trials", |(_, played)| played.len().to_string())
        .figures("Resampled", |(_, played)| {
            played.iter().filter(|it| it.resampled == Some(true)).count().to_string()
        })
        .figures("Dropouts", |(_, played)| {
            let dropouts: Option<u64> = played.iter().map(|it| it.dropouts.map(u64::from)).sum();
            dropouts.map_or("unknown".into(), |dropouts| dropouts.to_string())
        })
        .block()
}
