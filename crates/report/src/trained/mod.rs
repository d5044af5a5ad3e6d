//! Sets the outcome of training out for a reader.

mod figures;
mod fuzzy_plots;
mod plots;

use modelling::Training;
use serde::Serialize;
use tables::words::{self, count};
use training::{Candidate, Kind};

use crate::document::{Block, Document, HtmlSection, Section, Table, plain_text};

/// What the app shows of a [`Training`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct TrainingPage {
    pub verdict: String,
    pub sections: Vec<HtmlSection>,
    /// The names of the items. [`inference`] takes an index into these.
    pub items: Vec<String>,
    /// The item that the section `inference` shows.
    pub shown_item: usize,
}

pub fn page(training: &Training) -> TrainingPage {
    TrainingPage {
        verdict: training.model().held_out().verdict.clone(),
        sections: document(training).sections(),
        items: training.outcome.held_out.iter().map(|item| plots::name(&item.example)).collect(),
        shown_item: training.typical_item(),
    }
}

/// The answer and its tables, for a terminal. [`Training::warnings`] are not among them.
pub fn text(training: &Training) -> String {
    let overall = figures::tests(training, std::iter::once(&training.model().held_out().overall));
    let blocks = [
        Some(verdict(training)),
        advice(training),
        figures::ranking(training),
        figures::by_codec(training),
        overall,
    ];
    let blocks: Vec<_> = blocks.into_iter().flatten().collect();
    plain_text(saved(training).name(), training.simulated(), &blocks)
}

/// The full account, with every plot drawn.
pub fn document(training: &Training) -> Document {
    let outcome = &training.outcome;
    let answer = Section::new("answer", "Does training help?")
        .with(verdict(training))
        .with(advice(training))
        .with(figures::ranking(training))
        .with(figures::by_codec(training))
        .with(figures::tests(training, figures::shown_rows(training)))
        .with_list("Cautions", &training.warnings());
    let bitrate = plots::against_bitrate(&outcome.held_out, saved(training));
    let no_bitrates = "No codec has two bitrates, so there is no plot against bitrate.";
    let predictions = Section::new("predictions", "Held-out predictions")
        .with_plots([plots::against_grades(&outcome.held_out, saved(training))])
        .with(bitrate.is_none().then(|| Block::Text(no_bitrates.into())))
        .with_plots(bitrate);
    let sections = vec![
        answer,
        predictions,
        fuzzy_sets(training),
        inference_section(training, training.typical_item()),
        method(training),
    ];
    document_of(training, sections)
}

/// The document's section `inference` for another item: how the model's rules give its FQI.
pub fn inference(training: &Training, item: usize) -> Option<HtmlSection> {
    inference_document(training, item)?.sections().pop()
}

/// The plot `inference` for another item, as the text of an SVG file.
pub fn inference_svg(training: &Training, item: usize) -> Option<String> {
    inference_document(training, item)?.svg("inference")
}

/// The second section stands where it does in the whole document, clear of the opening warning.
fn inference_document(training: &Training, item: usize) -> Option<Document> {
    let opening = Section::new("answer", "").with(verdict(training));
    (item < training.outcome.held_out.len())
        .then(|| document_of(training, vec![opening, inference_section(training, item)]))
}

fn document_of(training: &Training, sections: Vec<Section>) -> Document {
    let studies = words::list(training.sources.studies.iter().map(|source| &source.study));
    let subtitle = format!("Trained on {studies} · Earwitness {}", env!("CARGO_PKG_VERSION"));
    Document {
        title: saved(training).name().into(),
        subtitle,
        simulated: training.simulated(),
        sections,
    }
}

fn verdict(training: &Training) -> Block {
    Block::Lead(training.model().held_out().verdict.clone())
}

fn advice(training: &Training) -> Option<Block> {
    Some(Block::Text(training.model().held_out().ranking.as_ref()?.verdict.clone()))
}

fn saved(training: &Training) -> Candidate {
    Candidate::saved_as(training.model().kind())
}

fn fuzzy_sets(training: &Training) -> Section {
    let section = Section::new("sets", "FQI's fuzzy sets");
    let Some(refit) = &training.outcome.refit else {
        return section
            .with_text("Fewer than six items differ in I1 or I2, so there are no clusters.");
    };
    section
        .with_text(if training.model().trained_on().refit_fqi {
            "The model uses the refitted sets. For its figures they were refitted in each fold."
        } else {
            "The model uses the paper's sets. The refitted ones are shown for comparison."
        })
        .with_plots([
            fuzzy_plots::clusters(&training.outcome.held_out, refit),
            fuzzy_plots::membership_functions(&refit.sets),
        ])
}

fn inference_section(training: &Training, item: usize) -> Section {
    let example = &training.outcome.held_out[item].example;
    Section::new("inference", "From I1 and I2 to FQI")
        .with_plots([fuzzy_plots::inference(example, training.model().fuzzy_sets())])
}

fn method(training: &Training) -> Section {
    let (held_out, trained_on) = (training.model().held_out(), training.model().trained_on());
    let validation = format!(
        "{} folds, split by excerpt. Sets, scaling, weight decay and the straight lines are fitted \
             inside each fold. The saved model is then trained in the same way on all {}.",
        held_out.folds,
        count(held_out.overall.items, "item")
    );
    let decay = match (training.options.steady, trained_on.decay) {
        (true, _) => "The mean of seven such networks, with weight decays from 0.01 to 10, on \
                      inputs clamped to their range in training."
            .to_owned(),
        (false, Some(decay)) => format!("Cross-validation chose a weight decay of {decay}."),
        (false, None) => "Cross-validation chooses the weight decay.".to_owned(),
    };
    let epochs = training.outcome.learning_curve.last().map_or(0, |point| point.epoch);
    let network = format!(
        "11 MOVs and FQI, 12 hidden units, one output, {epochs} epochs of iRprop⁻. {decay}"
    );
    let linear = "Ridge regression on the ODG, FQI, 2f and 11 MOVs, clamped to their range in \
                  training. The three scores have a penalty of 1, and the weights are the mean of \
                  four fits with 1, 10, 100 and 1000 on the MOVs.";
    let is_network = training.model().kind() == Kind::Network;
    let grades = "Each item's mean, on the ODG scale: an SDG as it is, MOS − 5, or \
                      (MUSHRA − 100) / 25.";
    let facts = [
        ("Grades", grades.to_owned()),
        ("Network", network),
        ("Linear model", linear.to_owned()),
        ("Validation", validation),
        ("Seed", trained_on.seed.to_string()),
        ("Metric version", training.model().metric_version().to_owned()),
    ];
    let studies = Table::of("The studies", &training.sources.studies)
        .text("Study", |source| source.study.as_str())
        .text("Method", |source| source.method.name())
        .figures("Items", |source| source.items)
        .figures("Listeners kept", |source| source.listeners)
        .text("Grades", |source| source.simulated.then_some("simulated"))
        .unless_empty();
    Section::new("training", "Training")
        .with(Block::Facts(facts.map(|(term, text)| (term.to_owned(), text)).into()))
        .with(studies.block())
        .with(figures::weights(training))
        .with_plots(is_network.then(|| plots::learning_curve(&training.outcome.learning_curve)))
}
