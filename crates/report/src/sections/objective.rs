//! What the metrics predict for each system, and each codec against the baseline.

use analysis::{DeltaRate, ItemFigures, Predicted, Report};
use tables::words::{capitalised, number};

use crate::document::{Block, Section, Table, shown};
use crate::method::Terms;
use crate::plots;

const MOST_SETBACKS: usize = 20;

pub(super) fn section(report: &Report) -> Section {
    let section = Section::new("objective", "Predicted quality");
    let tables = tables(report);
    if tables.is_empty() {
        return section;
    }
    let mut section = if report.groups.all.graded == 0 {
        section
            .with_text("These scores are predictions by metrics. No one has listened.")
            .with_plots(plots::against_bitrate(report))
    } else {
        section.with_text(
            "These scores are predictions by metrics, with the panel's grades beside them.",
        )
    };
    section.blocks.extend(tables);
    section
}

pub(super) fn tables(report: &Report) -> Vec<Block> {
    let by_metric =
        report.objective.metrics.iter().map(|predicted| system_table(report, predicted));
    [rate_table(report), setback_table(report)].into_iter().chain(by_metric).flatten().collect()
}

fn system_table(report: &Report, predicted: &Predicted) -> Option<Block> {
    let (metric, terms) = (&predicted.metric, Terms::of(report));
    let order = if predicted.is_ranked { ", from the best to the worst" } else { "" };
    let rows = predicted.systems.iter().map(|one| (&report.groups.systems[one.system], one));
    let is_graded = report.groups.all.graded > 0;
    let table = Table::of(format!("Systems by {}{order}", metric.label), rows)
        .items(|(_, one)| Some(report.items[one.worst.as_ref().ok()?.0].id))
        .text("System", |(system, _)| system.name.clone())
        .figures("kbit/s", |(system, _)| system.bitrate.map(|kbps| number(kbps, 1)))
        .unless_empty()
        .figures("Items", |(_, one)| one.n)
        .figures("Mean", |(_, one)| metric.written(one.mean))
        .figures("Worst", |(_, one)| one.worst.clone().map(|(_, score)| metric.written(score)))
        .unless_empty()
        .text("Worst excerpt", |(_, one)| Some(excerpt(&report.items[one.worst.as_ref().ok()?.0])))
        .unless_empty()
        .figures(&format!("Panel's {}", terms.mean), |(system, _)| {
            is_graded.then(|| shown(&system.grades.mean, terms.decimals))
        })
        .unless_empty();
    if predicted.is_even {
        return table.block();
    }
    table.note("The systems were not all scored on the same excerpts.").block()
}

fn rate_table(report: &Report) -> Option<Block> {
    let (objective, baseline) = (&report.objective, report.options.baseline.as_ref()?);
    let by_metric = objective.metrics.iter().map(|one| (one.metric.label.clone(), &one.rates));
    let graded = (capitalised(Terms::of(report).mean), &objective.graded_rates);
    let columns = Vec::from_iter(by_metric.chain([graded]).filter(|(_, rates)| !rates.is_empty()));
    let signed = |rate: &DeltaRate| {
        let percent = rate.percent.clone()?;
        Ok(format!("{}{}\u{a0}%", if percent >= 0.05 { "+" } else { "" }, number(percent, 1)))
    };
    let caption = format!("Bitrate needed for the quality of {baseline}");
    let mut table = Table::of(caption, columns.first()?.1.iter().enumerate())
        .text("Codec", |(_, rate)| rate.codec.clone());
    for (label, rates) in &columns {
        table = table.figures(label, |&(row, _)| -> Result<String, String> { signed(&rates[row]) });
    }
    table
        .note("Bjøntegaard's delta rate, from the bitrates really reached, over the excerpts and the range of quality that both codecs have. A saving is negative.")
        .block()
}

fn setback_table(report: &Report) -> Option<Block> {
    let (predicted, items) = (report.objective.leading()?, &report.items);
    let (metric, setbacks) = (&predicted.metric, &predicted.setbacks);
    let caption =
        format!("Items with a worse {} than {}", metric.label, report.options.baseline.as_ref()?);
    let table = Table::of(caption, setbacks.iter().take(MOST_SETBACKS))
        .items(|one| Some(items[one.items[0]].id))
        .text("Excerpt", |one| excerpt(&items[one.items[0]]))
        .text("System", |one| items[one.items[0]].system.clone())
        .figures(&metric.label, |one| metric.written(one.scores[0]))
        .text("Against", |one| items[one.items[1]].system.clone())
        .figures(&format!("Its {}", metric.label), |one| metric.written(one.scores[1]))
        .note("Each is set against the baseline at the same nominal bitrate, or the nearest below. The largest falls come first.");
    if setbacks.len() > MOST_SETBACKS {
        return table
            .note(format!("The report's JSON and CSV list all {}.", setbacks.len()))
            .block();
    }
    table.block()
}

/// A bad score may be the fault of the audio, and not of the system.
fn excerpt(item: &ItemFigures) -> String {
    format!("{}{}", item.excerpt, if item.doubts.is_empty() { "" } else { " (audio in doubt)" })
}
