//! A page of sections, made of text, tables and plots, and its HTML.
//!
//! Every string here is plain text. The templates escape it, and only a [`Plot`] holds markup.

mod table;
mod text;

use askama::Template;
use plot::Plot;
use serde::Serialize;

pub(crate) use table::{Cell, Table, TableBuilder, shown};
pub(crate) use text::plain_text;

const STYLESHEET: &str = include_str!("../../assets/report.css");

/// What a reader sees: as one HTML file, as sections for the app, or plot by plot.
#[derive(Debug, Clone)]
pub struct Document {
    pub(crate) title: String,
    pub(crate) subtitle: String,
    /// Puts a warning at the top, and into every plot.
    pub(crate) simulated: bool,
    pub(crate) sections: Vec<Section>,
}

#[derive(Debug, Clone)]
pub(crate) struct Section {
    pub id: &'static str,
    pub title: String,
    pub blocks: Vec<Block>,
}

#[derive(Debug, Clone)]
pub(crate) enum Block {
    Heading(String),
    /// A sentence of the findings.
    Lead(String),
    /// Questions with their answers.
    Answers(Vec<(String, String)>),
    Text(String),
    List(Vec<String>),
    /// Terms with their descriptions.
    Facts(Vec<(String, String)>),
    Table(Table),
    /// Narrow plots stand side by side.
    Plots(Vec<Plot>),
}

/// For an element of class `report`, styled by `assets/report.css`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct HtmlSection {
    pub id: String,
    pub title: String,
    /// A `<section>` with its heading and the id `report-<id>`. It has no styles and no scripts.
    pub html: String,
}

#[derive(Template)]
#[template(path = "section.html", whitespace = "minimize")]
struct SectionTemplate<'a> {
    section: &'a Section,
    stamp: Option<&'a str>,
    warning: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "page.html")]
struct PageTemplate<'a> {
    document: &'a Document,
    sections: Vec<HtmlSection>,
    stylesheet: &'a str,
}

impl Section {
    pub fn new(id: &'static str, title: impl Into<String>) -> Self {
        Self { id, title: title.into(), blocks: Vec::new() }
    }

    /// Takes a block, or an `Option` of one.
    pub fn with(mut self, block: impl Into<Option<Block>>) -> Self {
        self.blocks.extend(block.into());
        self
    }

    pub fn with_text(self, text: impl Into<String>) -> Self {
        self.with(Block::Text(text.into()))
    }

    pub fn with_plots(self, plots: impl IntoIterator<Item = Plot>) -> Self {
        let plots = Vec::from_iter(plots);
        self.with((!plots.is_empty()).then_some(Block::Plots(plots)))
    }

    pub fn with_list(self, heading: &str, entries: &[String]) -> Self {
        if entries.is_empty() {
            return self;
        }
        self.with(Block::Heading(heading.into())).with(Block::List(entries.to_vec()))
    }
}

impl Document {
    /// One self-contained file.
    pub fn html(&self) -> String {
        PageTemplate { document: self, sections: self.sections(), stylesheet: STYLESHEET }
            .to_string()
    }

    pub fn sections(&self) -> Vec<HtmlSection> {
        let filled = self.sections.iter().filter(|section| !section.blocks.is_empty());
        let render = |(index, section): (usize, &Section)| {
            let warning = (self.simulated && index == 0).then_some(analysis::SIMULATED);
            let html = SectionTemplate { section, stamp: self.stamp(), warning }.to_string();
            HtmlSection { id: section.id.into(), title: section.title.clone(), html }
        };
        filled.enumerate().map(render).collect()
    }

    /// The value of each figure's `data-plot`. They are unique, and safe as file names.
    pub fn plot_ids(&self) -> impl Iterator<Item = &str> {
        self.plots().map(|plot| plot.id.as_str())
    }

    /// A plot as the text of an SVG file.
    pub fn svg(&self, id: &str) -> Option<String> {
        Some(self.plots().find(|plot| plot.id == id)?.standalone(self.stamp()))
    }

    fn stamp(&self) -> Option<&'static str> {
        self.simulated.then_some("Simulated grades")
    }

    fn plots(&self) -> impl Iterator<Item = &Plot> {
        self.sections.iter().flat_map(|section| &section.blocks).flat_map(|block| match block {
            Block::Plots(plots) => plots.as_slice(),
            _ => &[],
        })
    }
}
