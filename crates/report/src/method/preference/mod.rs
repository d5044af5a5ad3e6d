//! Preference: which of two systems the listeners chose.

mod answers;
mod plots;

use analysis::{Pair, Preferences, Report, Strength, Tally, part};
use stats::Interval;
use tables::words::{number, p_value, percent};

use super::{Fact, Terms, crowd};
use crate::document::{Block, Section, Table, shown};

/// Those of twelve systems.
const MOST_PAIRS_IN_A_TABLE: usize = 66;

pub(super) const TERMS: Terms = Terms {
    grade: "choice",
    mean: "share of wins",
    procedure: "Paired comparison. One excerpt is heard through two systems, as A and B, and the \
                listener chooses one.",
    treatment: "A pair is judged by a t-test of the listeners' own shares of their decided trials \
                against a half, with Holm's correction. No standard error is taken to be smaller \
                than independent trials would make it. In the ranking and in an item's share of \
                wins, “neither” is half a win for each.",
    comparison: "A share of wins has no form on the ODG scale, so errors exist only after a \
                 mapping. It also depends on the item's rivals.",
    written_grade: |grade| {
        if grade > 0.5 {
            "chosen"
        } else if grade < 0.5 {
            "not chosen"
        } else {
            "neither"
        }
        .into()
    },
    answers: Some(answers::all),
    results,
    facts,
    ..crowd::TERMS
};

fn results(report: &Report) -> Section {
    let section = Section::new("preference", "Preferences");
    let Some(all) = report.preferences.as_ref().filter(|all| !all.pairs.is_empty()) else {
        return section;
    };
    let is_short = all.pairs.len() <= MOST_PAIRS_IN_A_TABLE;
    let section = section.with_plots(plots::pairs(all));
    let section = match is_short {
        true => section.with(listener_table(all)),
        false => section
            .with_text(format!("The report's JSON and CSV give all {} pairs.", all.pairs.len())),
    };
    match &all.ranking {
        Ok(ranking) => section.with_plots([plots::ranking(ranking)]).with(ranking_table(ranking)),
        Err(_) if all.pairs.len() == 1 => section,
        Err(reason) => {
            section.with_text(format!("The systems have no ranking on one scale: {reason}."))
        }
    }
    .with(is_short.then(|| trial_table(all)).flatten())
    .with(metric_table(all))
}

fn percents(Interval { low, high }: Interval) -> String {
    format!("{} to {}", number(100.0 * low, 0), percent(high))
}

fn listener_table(all: &Preferences) -> Option<Block> {
    let verdict = |pair: &&Pair| pair.preferred().unwrap_or("not shown").to_owned();
    Table::of("Pairs of systems, by the listeners' own shares", &all.pairs)
        .text("System", |pair| pair.systems[0].clone())
        .text("Against", |pair| pair.systems[1].clone())
        .figures("Listeners", |pair| pair.tally.listeners)
        .figures("Mean share", |pair| pair.tally.listener_share().map(percent))
        .figures("95 % interval", |pair| pair.tally.listener_interval().map(percents))
        .figures("Holm's p", |pair| pair.p_listeners_holm.clone().map(p_value))
        .text("Preferred", |pair| pair.p_listeners_holm.is_ok().then(|| verdict(pair)))
        .note("Each listener counts once, with their share of the trials that they decided. The tests are two-sided, and the intervals uncorrected.")
        .block()
}

fn trial_table(all: &Preferences) -> Option<Block> {
    let has_ties = all.pairs.iter().any(|pair| pair.tally.ties > 0);
    Table::of("Pairs of systems, with all trials pooled", &all.pairs)
        .text("System", |pair| pair.systems[0].clone())
        .text("Against", |pair| pair.systems[1].clone())
        .figures("Won", |pair| pair.tally.wins)
        .figures("Lost", |pair| pair.tally.losses)
        .figures("Neither", |pair| has_ties.then_some(pair.tally.ties))
        .unless_empty()
        .figures("Share", |pair| pair.tally.share().map(percent))
        .figures("95 % interval", |pair| pair.tally.interval().map(percents))
        .figures("p", |pair| pair.tally.p().map(p_value))
        .figures("Holm's p", |pair| pair.p_holm.clone().map(p_value))
        .note("Exact binomial figures of the decided trials. They take one listener's trials to be independent, so they speak of this panel alone.")
        .block()
}

fn ranking_table(ranking: &[Strength]) -> Option<Block> {
    Table::of("Systems on one scale, from the best to the worst", ranking)
        .text("System", |one| one.name.clone())
        .figures("Strength", |one| number(one.value, 2))
        .figures("95 % interval", |one| {
            part(&one.estimate, |estimate| estimate.ci95()).map(|ci95| format!("± {}", number(ci95, 2)))
        })
        .figures("Standard error", |one| shown(&part(&one.estimate, |estimate| estimate.se), 3))
        .figures("Beats an average system", |one| percent(one.chance))
        .note("Bradley and Terry's model: a lead of 1 in strength wins 73 % of trials. The intervals are over listeners, on these excerpts.")
        .block()
}

fn metric_table(all: &Preferences) -> Option<Block> {
    let judged = all.metrics.iter().filter(|(_, tally)| tally.decided() > 0);
    Table::of("How often listeners chose the item with the higher score", judged)
        .text("Metric", |(metric, _)| metric.label.clone())
        .figures("Trials", |(_, tally)| Tally::decided(tally))
        .figures("Share", |(_, tally)| tally.share().map(percent))
        .figures("Listeners' mean share", |(_, tally)| tally.listener_share().map(percent))
        .figures("95 % interval", |(_, tally)| tally.listener_interval().map(percents))
        .note("Of the decided trials whose two scores differ. Guessing gives 50 %, and a metric whose lower scores are the better gives less.")
        .block()
}

fn facts(report: &Report, planned: bool) -> Vec<Fact> {
    let design = &report.snapshot.design;
    let pairs = match &design.baseline {
        Some(baseline) => format!("Each system against {baseline}"),
        None => "All pairs of systems".into(),
    };
    let neither = if design.allow_neither { "could" } else { "could not" };
    let pairs = format!("{pairs}, on drawn sides. Listeners {neither} answer “neither”.");
    let own = [("Pairs", planned.then_some(pairs))];
    own.into_iter().chain(crowd::facts(report, planned, "pair of each excerpt")).collect()
}
