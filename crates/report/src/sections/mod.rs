//! Sets a report's figures out for a reader.

mod design;
mod findings;
mod grades;
mod listeners;
mod model;
mod significance;
mod validation;

use crate::Report;
use crate::document::{Block, Document, Section};

/// So few items are shown before the statistics that summarise them, and more at the end.
const FEW_ITEMS: usize = 16;

impl Report {
    /// The full report, with every plot drawn.
    pub fn document(&self) -> Document {
        let mut sections = vec![
            findings::section(self),
            validation::by_codec(self),
            grades::section(self),
            significance::section(self),
            validation::in_detail(self),
            model::section(self),
            self.limitations(),
            listeners::section(self),
            design::section(self),
            validation::annex(self),
        ];
        let place = if self.groups.all.graded <= FEW_ITEMS { 2 } else { sections.len() };
        sections.insert(place, grades::items_section(self));

        let subtitle = format!(
            "{} · study begun {} · Earwitness {}",
            self.snapshot.method.name(),
            self.snapshot.created_at.format("%-d %B %Y"),
            env!("CARGO_PKG_VERSION")
        );
        Document { title: self.title(), subtitle, simulated: self.simulated(), sections }
    }

    /// The findings and the main tables, for a terminal.
    pub(crate) fn brief(&self) -> Vec<Block> {
        let tables = [
            validation::codec_table(self),
            model::table(self),
            grades::system_table(self),
            significance::anova_table(self),
            listeners::table(self),
            grades::item_table(self),
        ];
        findings::section(self).blocks.into_iter().chain(tables.into_iter().flatten()).collect()
    }

    fn limitations(&self) -> Section {
        let norm =
            self.terms().limits.as_ref().map_or("good practice", |limits| limits.recommendation);
        Section::new("limitations", "Limitations")
            .with_list(&format!("Departures from {norm}"), &self.departures)
            .with_list("What was left out, and other cautions", &self.cautions)
    }
}
