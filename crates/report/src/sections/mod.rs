//! Sets a report's figures out for a reader.

mod design;
mod findings;
mod grades;
mod listeners;
mod model;
mod significance;
mod validation;

use analysis::Report;

use crate::document::{Document, Section, plain_text};

/// So few items are shown before the statistics that summarise them, and more at the end.
const FEW_ITEMS: usize = 16;

/// The full report, with every plot drawn.
pub fn document(report: &Report) -> Document {
    let mut sections = vec![
        findings::section(report),
        validation::by_codec(report),
        grades::section(report),
        significance::section(report),
        validation::in_detail(report),
        model::section(report),
        limitations(report),
        listeners::section(report),
        design::section(report),
        validation::annex(report),
    ];
    let place = if report.groups.all.graded <= FEW_ITEMS { 2 } else { sections.len() };
    sections.insert(place, grades::items_section(report));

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
    let tables = [
        validation::codec_table(report),
        model::table(report),
        grades::system_table(report),
        significance::anova_table(report),
        listeners::table(report),
        grades::item_table(report),
    ];
    let mut blocks = findings::section(report).blocks;
    blocks.extend(tables.into_iter().flatten());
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
