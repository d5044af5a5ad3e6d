//! MOS and DMOS: each item is rated by itself.

use analysis::{Category, Report, Spread, Votes};
use plot::{Chart, Plot};
use study::Scale;
use tables::words::{count, number, percent};

use super::{Fact, Terms, crowd};
use crate::document::{Block, Section, Table, shown};

pub(super) const MOS: Terms = Terms {
    mean: "MOS",
    axis: [1.0, 5.0],
    procedure: "Absolute category rating. Each item is heard by itself, and then rated.",
    treatment: "Grades are not normalised. A reference is compared with the systems, but no metric \
                is judged on its score against itself.",
    comparison: "Errors are in points of the scale, on which an ODG counts as ODG + 5.",
    audibility: "a one-sided t-test of each listener's mean for it, less their mean for the reference",
    results,
    facts,
    ..crowd::TERMS
};

pub(super) const DMOS: Terms = Terms {
    mean: "DMOS",
    procedure: "Degradation category rating. The reference is heard, then the item, and the \
                degradation is rated.",
    ..MOS
};

fn results(report: &Report) -> Section {
    let section = Section::new("votes", "How the votes are spread");
    let Some(votes) = &report.votes else { return section };
    let rank = |system: usize| match report.leading_model() {
        Some(mixed) => mixed.systems.iter().position(|one| one.system == system),
        None => report.ranked_systems().iter().position(|one| one.name == name(report, system)),
    };
    let mut spreads = Vec::from_iter(&votes.systems);
    spreads.sort_by_cached_key(|spread| rank(spread.system));
    section.with_plots([plot(report, votes, &spreads)]).with(table(report, votes, &spreads))
}

fn name(report: &Report, system: usize) -> &str {
    &report.groups.systems[system].name
}

fn extent(&Category { low, high, .. }: &Category) -> String {
    let text = if low == high { low.to_string() } else { format!("{low} to {high}") };
    text.replace('-', "−")
}

fn plot(report: &Report, votes: &Votes, spreads: &[&Spread]) -> Plot {
    let labelled = |category: &Category| match &category.label {
        Some(label) => format!("{} {label}", extent(category)),
        None => extent(category),
    };
    let parts = Vec::from_iter(votes.categories.iter().map(labelled));
    let shares = |spread: &&Spread| {
        (name(report, spread.system), (0..parts.len()).map(|at| spread.share(at)).collect())
    };
    let mut chart = Chart::wide();
    chart.shares("Share of the votes (%)", &parts, &Vec::from_iter(spreads.iter().map(shares)));
    let caption = "The worst grade is on the left. One mean can hide a panel that agrees, or one \
                   that is split.";
    chart.finish("votes", "Votes by system", caption)
}

fn table(report: &Report, votes: &Votes, spreads: &[&Spread]) -> Option<Block> {
    let mut table = Table::of("Each system's votes, by grade", spreads)
        .text("System", |spread| name(report, spread.system))
        .figures("Votes", |spread| spread.total());
    for (at, category) in votes.categories.iter().enumerate() {
        table = table.figures(&extent(category), |spread| percent(spread.share(at)));
    }
    let per_item = match votes.per_item {
        [fewest, most] if fewest == most => count(most, "vote"),
        [fewest, most] => format!("{fewest} to {most} votes"),
    };
    table
        .figures("Standard deviation", |one| shown(&one.deviation, Terms::of(report).decimals))
        .note(format!("An item has {per_item}."))
        .block()
}

fn facts(report: &Report, planned: bool) -> Vec<Fact> {
    let (study, design) = (&report.snapshot, &report.snapshot.design);
    let scale = design.rating(study.method).map(|rating| {
        let decimals = usize::from(rating.marks.iter().any(|mark| mark.value.fract() != 0.0));
        let marks = rating.marks.iter().filter(|mark| !mark.label.is_empty());
        let marks = marks.map(|mark| format!("{} {}", number(mark.value, decimals), mark.label));
        let (marks, ends) = (Vec::from_iter(marks).join(", "), study.scale().ends());
        let is_labelled = planned || study.scale() == Scale::Mos || !design.labels.is_empty();
        let kind = if planned && rating.continuous { "Continuous, from" } else { "From" };
        match is_labelled && !marks.is_empty() {
            true => format!("{kind} {ends}: {marks}."),
            false => format!("{kind} {ends}."),
        }
    });
    let own = [("Method", Some(Terms::of(report).procedure.into())), ("Scale", scale)];
    own.into_iter().chain(crowd::facts(report, planned, "item")).collect()
}
