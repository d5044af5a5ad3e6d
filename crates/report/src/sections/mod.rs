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
use crate::method::Terms;

/// So few items are shown before the statistics that summarise them, and more at the end.
const FEW_ITEMS: usize = 16;

/// The full report, with every plot drawn.
pub fn document(report: &Report) -> Document {
    let terms = Terms::of(report);
    // With gaps in the grid, the plain means are not what a reader should meet first.
    let (leads, few) = (report.leading_model().is_some(), report.groups.all.graded <= FEW_ITEMS);
    let (is_graded, has_means) = (report.groups.all.graded > 0, terms.answers.is_none());
    let sections = [
        Some(findings::section(report)),
        leads.then(|| mixed::section(report)),
        Some((terms.results)(report)),
        has_means.then(|| validation::by_codec(report)),
        (!is_graded).then(|| objective::section(report)),
        few.then(|| grades::items_section(report)),
        (is_graded && has_means).then(|| grades::section(report)),
        report.cites_anova().then(|| significance::section(report)),
        (!leads).then(|| mixed::section(report)),
        is_graded.then(|| objective::section(report)),
        has_means.then(|| validation::in_detail(report)),
        Some(model::section(report)),
        Some(limitations(report)),
        Some(listeners::section(report)),
        Some(design::section(report)),
        has_means.then(|| validation::annex(report)),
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
    let (terms, is_rated) = (Terms::of(report), report.rules().model_leads);
    let mut blocks = findings::section(report).blocks;
    blocks.extend(report.leading_model().and_then(|_| mixed::system_table(report)));
    blocks.extend((terms.results)(report).blocks);
    if terms.answers.is_none() {
        let means = [
            validation::codec_table(report),
            is_rated.then(|| validation::system_table(report)).flatten(),
            model::table(report),
            grades::system_table(report),
            grades::margin_table(report),
            significance::anova_table(report).filter(|_| report.cites_anova()),
        ];
        blocks.extend(means.into_iter().flatten());
    }
    blocks.extend(objective::tables(report));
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
