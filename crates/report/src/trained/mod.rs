//! Sets the outcome of training out for a reader.

mod fuzzy_plots;
mod plots;

use modelling::Training;
use serde::Serialize;
use tables::words::{self, count, number};
use training::{Candidate, Comparison, Figures, Row};

use crate::document::{Block, Cell, Document, HtmlSection, Section, Table, plain_text};

const TITLE: &str = "Modified PEAQ";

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
    let overall = tests(std::iter::once(&training.model().held_out().overall));
    let blocks = [Some(verdict(training)), figures(training, true), overall];
    plain_text(TITLE, training.simulated(), &blocks.into_iter().flatten().collect::<Vec<_>>())
}

/// The full account, with every plot drawn.
pub fn document(training: &Training) -> Document {
    let (outcome, held_out) = (&training.outcome, training.model().held_out());
    let answer = Section::new("answer", "Does training help?")
        .with(verdict(training))
        .with(figures(training, false))
        .with(tests(held_out.rows().filter(|row| is_shown(training, row))))
        .with_list("Cautions", &training.warnings());
    let bitrate = plots::against_bitrate(&outcome.held_out);
    let no_bitrates = "No codec has two bitrates, so there is no plot against bitrate.";
    let predictions = Section::new("predictions", "Held-out predictions")
        .with_plots([plots::against_grades(&outcome.held_out)])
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
    Document { title: TITLE.into(), subtitle, simulated: training.simulated(), sections }
}

fn verdict(training: &Training) -> Block {
    Block::Lead(training.model().held_out().verdict.clone())
}

/// A lone codec's row would repeat the row for all.
fn is_shown(training: &Training, row: &Row) -> bool {
    row.codec.is_none() || training.model().held_out().codecs.len() > 1
}

/// The paper's Table V. A terminal has no room for the candidates' full names.
fn figures(training: &Training, narrow: bool) -> Option<Block> {
    let rows = training.model().held_out().rows().filter(|row| is_shown(training, row));
    let mut table = Table::of("Agreement with the mean grades, on held-out items", rows)
        .strong(|row| row.codec.is_none())
        .text("Codec", |row| codec(row))
        .figures("Items", |row| row.items);
    let short_names = ["PEAQ", "Line", "No FQI", "Modified"];
    for (index, candidate) in Candidate::ALL.into_iter().enumerate() {
        table = table
            .group(if narrow { short_names[index] } else { candidate.name() })
            .figures("r", |row| pearson(row.figures()[index]))
            .figures("MSE", |row| number(row.figures()[index].mse, 3));
    }
    if narrow {
        table = table.note(
            "Line is standard PEAQ after a straight-line fit; No FQI is the network retrained \
                 on the MOVs alone.",
        );
    }
    let guess = number(training.model().held_out().mean_grade_mse, 3);
    table.note(format!("Always guessing the mean grade gives an MSE of {guess}.")).block()
}

fn tests<'a>(rows: impl Iterator<Item = &'a Row>) -> Option<Block> {
    let tests = rows.flat_map(|row| row.comparisons.iter().map(move |test| (row, test)));
    let is_first = |test: &Comparison| test.against == Candidate::Peaq;
    Table::of("Are the differences real? Modified PEAQ's MSE less each other's", tests)
        .continuing(|(_, test)| !is_first(test))
        .strong(|(row, _)| row.codec.is_none())
        .text("Codec", |(row, test)| is_first(test).then(|| codec(row)))
        .text("Against", |(_, test)| test.against.name())
        .figures("Difference", |(_, test)| number(test.mse_difference, 3))
        .figures("95\u{a0}% interval", |(_, test)| {
            let around = |ci95| [test.mse_difference - ci95, test.mse_difference + ci95];
            defined(test.ci95.map(|ci95| words::interval(around(ci95), 3)), &test.undefined)
        })
        .figures("p", |(_, test)| defined(test.p_holm.map(words::p_value), &test.undefined))
        .text("Modified PEAQ is", |(_, test)| match test.is_significant() {
            true if test.mse_difference < 0.0 => "better",
            true => "worse",
            false => "not shown to differ",
        })
        .note("The tests count excerpts, not items. p has Holm's correction; the intervals do not.")
        .block()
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
        "{} folds, split by excerpt. Sets, scaling, weight decay and the straight line are fitted \
             inside each fold. The saved model is then trained in the same way on all {}.",
        held_out.folds,
        count(held_out.overall.items, "item")
    );
    let network = format!(
        "11 MOVs and FQI, 12 hidden units, one output. {} epochs of iRprop⁻, with a weight decay \
             of {} chosen by cross-validation.",
        trained_on.epochs, trained_on.decay
    );
    let grades = "Each item's mean, on the ODG scale: an SDG as it is, MOS − 5, or \
                      (MUSHRA − 100) / 25.";
    let facts = [
        ("Grades", grades.to_owned()),
        ("Network", network),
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
        .with_plots([plots::learning_curve(&training.outcome.learning_curve)])
}

fn codec(row: &Row) -> String {
    row.codec.clone().unwrap_or_else(|| "All".into())
}

fn pearson(figures: &Figures) -> Cell {
    defined(figures.pearson.map(|r| number(r, 3)), &figures.undefined)
}

fn defined(text: Option<String>, reason: &Option<String>) -> Cell {
    text.ok_or_else(|| reason.clone().unwrap_or_default()).into()
}
