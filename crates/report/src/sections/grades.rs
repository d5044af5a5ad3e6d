//! What the listeners heard: by system, by excerpt and item by item.

use analysis::{Group, ItemFigures, Report, Summary};
use study::SystemKind;
use tables::words::{self, capitalised};

use crate::document::{Block, Section, Table, TableBuilder, shown};
use crate::method::Terms;
use crate::plots;

pub(super) fn section(report: &Report) -> Section {
    Section::new(
        "grades",
        if follow_the_model(report) { "Plain means" } else { "Listening results" },
    )
    .with_plots(plots::by_system(report))
    .with(system_table(report))
    .with(margin_table(report))
    .with_plots(plots::by_excerpt(report))
    .with_plots(plots::against_bitrate(report))
}

fn follow_the_model(report: &Report) -> bool {
    report.rules().model_leads && report.leading_model().is_some()
}

pub(super) fn items_section(report: &Report) -> Section {
    let warnings: Vec<String> = (report.items.iter())
        .flat_map(|item| item.warnings.iter().map(|warning| format!("{}: {warning}", item.name())))
        .collect();
    Section::new("items", "Items").with(item_table(report)).with_list("Warnings", &warnings)
}

pub(super) fn system_table(report: &Report) -> Option<Block> {
    let terms = Terms::of(report);
    let caption = match follow_the_model(report) {
        true => "Plain means, with intervals for these excerpts alone",
        false => "Systems, from the best to the worst",
    };
    let table = Table::of(caption, report.ranked_systems())
        .text("System", |system| system.name.clone())
        .text("Codec", |system| (system.codec != system.name).then(|| system.codec.clone()))
        .unless_empty();
    let mut table = with_grades(table, terms, |system| &system.grades)
        .figures("Bootstrap interval", |system| {
            Some(system.bootstrap.clone()?.map(|ends| words::interval(ends, terms.decimals)))
        })
        .unless_empty();
    let verdict = |system: &&Group| system.audibility.as_ref()?.audible;
    if report.ranked_systems().iter().any(|system| verdict(system).is_some()) {
        let screened = match report.rules().reference_is_a_system {
            true => "",
            false => {
                " Listeners whom screening left out count in this test, because screening asks the same of the same grades."
            }
        };
        table = table
            .figures("p", |system| Some(system.audibility.as_ref()?.p.clone().map(words::p_value)))
            .figures("Audible", |system| verdict(system).map(shown_or_not))
            .note(format!(
                "A system is audible if it is told from the reference by {}.{screened} These p are uncorrected, since a correction \
                 would make more systems look transparent. “Not shown” does not prove that nobody can hear it.",
                terms.audibility
            ));
    }
    table.block()
}

pub(super) fn margin_table(report: &Report) -> Option<Block> {
    let (margin, decimals) = (report.options.margin?, Terms::of(report).decimals);
    let bounded = report.ranked_systems().into_iter().filter(|one| one.lower_bound.is_some());
    Table::of(format!("Is each system within {margin} of the reference?"), bounded)
        .text("System", |system| system.name.clone())
        .figures("Lower bound", |system| Some(shown(system.lower_bound.as_ref()?, decimals + 1)))
        .figures("Within the margin", |system| Some(report.is_within_margin(system)?.map(shown_or_not)))
        .note("With 95 % confidence, a system's mean over these excerpts less the reference's lies above its bound. The margin must be chosen before the grades are seen.")
        .block()
}

/// A test that fails does not show the opposite.
pub(super) fn shown_or_not(is_shown: bool) -> &'static str {
    if is_shown { "yes" } else { "not shown" }
}

pub(super) fn item_table(report: &Report) -> Option<Block> {
    let grid = &report.snapshot.grid;
    let mut items: Vec<_> = report.items.iter().zip(&grid.items).collect();
    items.retain(|(_, item)| grid.system_of(item).kind != SystemKind::Known);
    items.sort_by_key(|(figures, item)| (figures.grades.mean.is_err(), item.excerpt, item.system));
    let items: Vec<&ItemFigures> = items.into_iter().map(|(figures, _)| figures).collect();
    let has_p = items.iter().any(|item| item.grades.detections.is_some());
    let is_graded = items.iter().any(|item| item.grades.mean.is_ok());
    let has_doubts = items.iter().any(|item| !item.doubts.is_empty());

    let caption = match (is_graded, report.metrics.is_empty()) {
        (_, true) => "Each item's grades",
        (true, false) => "Each item's grades and scores",
        (false, false) => "Each item's scores",
    };
    let mut table = Table::of(caption, items)
        .items(|item| Some(item.id))
        .text("Excerpt", |item| item.excerpt.clone())
        .text("System", |item| item.system.clone());
    if is_graded || report.metrics.is_empty() {
        table = with_grades(table, Terms::of(report), |item| &item.grades);
    }
    if has_p {
        table = table
            .figures("p", |item| item.grades.detections.map(|one| words::p_value(one.p)))
            .note("p is the chance of doing as well by guessing, pooled over the listeners.");
    }
    for metric in &report.metrics {
        table =
            table.figures(&metric.label, |item| item.figure(metric).map(|one| metric.written(one)));
    }
    if has_doubts {
        table = table
            .text("Audio", |item| (!item.doubts.is_empty()).then_some("in doubt"))
            .note("Where the audio is in doubt, the scores may not be of what the system made. The item's warning says why.");
    }
    table.block()
}

/// The mean with its interval, and whatever else the method has summed the grades up by.
fn with_grades<R>(
    table: TableBuilder<R>,
    terms: Terms,
    grades: impl Fn(&R) -> &Summary,
) -> TableBuilder<R> {
    let decimals = terms.decimals;
    let quartiles = |row: &R| grades(row).box_plot.as_ref().map(|plot| plot.quartiles);
    table
        .figures("Listeners", |row| grades(row).n)
        .unless_empty()
        .figures("Right", |row| {
            grades(row).detections.map(|one| format!("{} / {}", one.correct, one.trials))
        })
        .unless_empty()
        .figures(&capitalised(terms.mean), |row| shown(&grades(row).mean, decimals))
        .figures("95 % interval", |row| interval(grades(row), decimals))
        .unless_empty()
        .figures("Median", |row| quartiles(row).map(|one| words::number(one.median, decimals)))
        .unless_empty()
        .figures("Quartiles", |row| {
            quartiles(row)
                .map(|one| [one.q1, one.q3].map(|q| words::number(q, decimals)).join(" – "))
        })
        .unless_empty()
}

/// `None` where there is no mean to have an interval.
pub(super) fn interval(grades: &Summary, decimals: usize) -> Option<Result<String, String>> {
    grades.mean()?;
    Some(match &grades.ci95 {
        Ok(ci95) => Ok(format!("± {}", words::number(*ci95, decimals))),
        Err(_) => grades.interval.clone().map(|interval| words::interval(interval, decimals)),
    })
}
