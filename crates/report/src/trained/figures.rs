//! The held-out figures, and the tests of their differences.

use modelling::Training;
use tables::words::{self, number};
use training::{Candidate, Comparison, Figures, Kind, Row};

use crate::document::{Block, Cell, Table};

/// The two lines and the two models.
pub(super) fn ranking(training: &Training) -> Option<Block> {
    let held_out = training.model().held_out();
    let (ranking, overall) = (held_out.ranking.as_ref()?, &held_out.overall);
    let name = |&candidate: &Candidate| match candidate {
        Candidate::ModifiedPeaq => "Network (Modified PEAQ)",
        other => other.name(),
    };
    let test = |&candidate: &Candidate| ranking.against(candidate);
    Table::of("Four ways to predict the grades, on the same folds", Candidate::RANKED)
        .strong(|&candidate| candidate == ranking.best)
        .text("Prediction", name)
        .figures("r", |&candidate| pearson(overall.figures(candidate)))
        .figures("MSE", |&candidate| mse(overall.figures(candidate)))
        .figures("p", |candidate| test(candidate).map_or(None::<String>.into(), p_value))
        .text("Against it, this model is", |candidate| {
            test(candidate).map_or("(this model)", standing)
        })
        .block()
}

/// A lone codec's row would repeat the row for all.
pub(super) fn shown_rows(training: &Training) -> impl Iterator<Item = &Row> {
    let held_out = training.model().held_out();
    held_out.rows().filter(|row| row.codec.is_none() || held_out.codecs.len() > 1)
}

/// For the network, the paper's Table V. A page has no room for the candidates' full names.
pub(super) fn by_codec(training: &Training) -> Option<Block> {
    use Candidate::*;
    let (columns, legend) = match training.model().kind() {
        Kind::Network => (
            [
                (Peaq, "PEAQ"),
                (PeaqLine, "Line"),
                (WithoutFqi, "No FQI"),
                (ModifiedPeaq, "Modified"),
            ],
            "Line is standard PEAQ after a straight-line fit; No FQI is the network retrained on \
             the MOVs alone.",
        ),
        Kind::Linear => (
            [(Peaq, "PEAQ"), (PeaqLine, "Line"), (Linear, "Linear"), (ModifiedPeaq, "Network")],
            "Line is standard PEAQ after a straight-line fit.",
        ),
    };
    let mut table =
        Table::of("Agreement with the mean grades, on held-out items", shown_rows(training))
            .strong(|row| row.codec.is_none())
            .text("Codec", |row| codec(row))
            .figures("Items", |row| row.items);
    for (candidate, heading) in columns {
        table = table
            .group(heading)
            .figures("r", |row| pearson(row.figures(candidate)))
            .figures("MSE", |row| mse(row.figures(candidate)));
    }
    let guess = number(training.model().held_out().mean_grade_mse, 3);
    table
        .note(legend)
        .note(format!("Always guessing the mean grade gives an MSE of {guess}."))
        .block()
}

/// Of the network alone.
pub(super) fn tests<'a>(training: &Training, rows: impl Iterator<Item = &'a Row>) -> Option<Block> {
    if training.model().kind() != Kind::Network {
        return None;
    }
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
        .figures("p", |(_, test)| p_value(test))
        .text("Modified PEAQ is", |(_, test)| standing(test))
        .note("The tests count excerpts, not items. p has Holm's correction; the intervals do not.")
        .block()
}

/// Of the linear model alone, the weightiest first.
pub(super) fn weights(training: &Training) -> Option<Block> {
    let mut weights = training.model().linear_weights();
    weights.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    Table::of("The linear model's weights", weights)
        .text("Input", |(key, _)| *key)
        .figures("Grade for one standard deviation", |(_, weight)| number(*weight, 3))
        .note("The inputs overlap, so one weight alone does not tell what listeners heard.")
        .block()
}

fn standing(test: &Comparison) -> &'static str {
    match test.is_significant() {
        true if test.mse_difference < 0.0 => "better",
        true => "worse",
        false => "not shown to differ",
    }
}

fn codec(row: &Row) -> String {
    row.codec.clone().unwrap_or_else(|| "All".into())
}

fn p_value(test: &Comparison) -> Cell {
    defined(test.p_holm.map(words::p_value), &test.undefined)
}

fn pearson(figures: Option<&Figures>) -> Cell {
    let reason = figures.and_then(|figures| figures.undefined.clone());
    defined(figures.and_then(|figures| figures.pearson).map(|r| number(r, 3)), &reason)
}

fn mse(figures: Option<&Figures>) -> Option<String> {
    figures.map(|figures| number(figures.mse, 3))
}

fn defined(text: Option<String>, reason: &Option<String>) -> Cell {
    text.ok_or_else(|| reason.clone().unwrap_or_default()).into()
}
