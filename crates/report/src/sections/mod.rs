//! Sets a report's figures out for a reader.

mod design;
mod findings;
mod grades;
mod listeners;
mod mixed;
mod model;
mod objective;
mod significance;
mod validation;

use analysis::Report;

use crate::document::{Document, Section, plain_text};

/// So few items are shown before the statistics that summarise them, and more at the end.
const FEW_ITEMS: usize = 16;

/// The full report, with every plot drawn.
pub fn document(report: &Report) -> Document {
    // With gaps in the grid, the plain means are not what a reader should meet first.
    let (leads, few) = (report.leading_model().is_some(), report.groups.all.graded <= FEW_ITEMS);
    let is_graded = report.groups.all.graded > 0;
    let sections = [
        Some(findings::section(report)),
        leads.then(|| mixed::section(report)),
        Some(validation::by_codec(report)),
        (!is_graded).then(|| objective::section(report)),
        few.then(|| grades::items_section(report)),
        is_graded.then(|| grades::section(report)),
        Some(significance::section(report)),
        (!leads).then(|| mixed::section(report)),
        is_graded.then(|| objective::section(report)),
        Some(validation::in_detail(report)),
        Some(model::section(report)),
        Some(limitations(report)),
        Some(listeners::section(report)),
        Some(design::section(report)),
        Some(validation::annex(report)),
        (!few).then(|| grades::items_section(report)),
    ];
    let sections = sections.into_iter().flatten().collect();

    let subtitle = format!(
        "{} · study begun {} · Earwitness {}",
        report.snapshot.method.name(),
        report.snapshot.created_at.format("%-d %B %Y"),
        env!("CARGO_PKG_VERSION")
    );
    Document { title: title(report), subtitle, simulated: report.simulated(), sections }
}

/// The findings and the main tables, for a terminal. [`Report::warnings`] are not among them.
pub fn text(report: &Report) -> String {
    let graded = [
        report.leading_model().and_then(|_| mixed::system_table(report)),
        validation::codec_table(report),
        model::table(report),
        grades::system_table(report),
        grades::margin_table(report),
        significance::anova_table(report),
    ];
    let mut blocks = findings::section(report).blocks;
    blocks.extend(graded.into_iter().flatten().chain(objective::tables(report)));
    blocks.extend([listeners::table(report), grades::item_table(report)].into_iter().flatten());
    plain_text(&title(report), report.simulated(), &blocks)
}

fn limitations(report: &Report) -> Section {
    let norm =
        report.rules().limits.as_ref().map_or("good practice", |limits| limits.recommendation);
    Section::new("limitations", "Limitations")
        .with_list(&format!("Departures from {norm}"), &report.departures)
        .with_list("What was left out, and other cautions", &report.cautions)
}

fn title(report: &Report) -> String {
    match report.snapshot.design.title.trim() {
        "" => format!("{} listening test", report.snapshot.method.name()),
        title => title.into(),
    }
}
