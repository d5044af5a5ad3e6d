//! How a trained model fares on the part of the study that it has not seen.

use analysis::{Agreement, Report, Unseen};
use tables::words;

use crate::document::{Block, Section, Table, shown};

/// A part and a codec, with an agreement for each metric.
struct Line<'a> {
    part: &'a Unseen,
    codec: Option<&'a str>,
    agreements: Vec<&'a Agreement>,
}

pub(super) fn section(report: &Report) -> Section {
    let section = Section::new("model", "Modified PEAQ on new material");
    let Some(check) = &report.model else { return section };
    section
        .with_text(format!(
            "{} It knows an excerpt by its audio, and a listener by their id in the study. Of the \
             items, {} {} outside its training range.",
            check.sentence(),
            check.items_outside_range,
            words::agreeing(check.items_outside_range, "lies", "lie")
        ))
        .with(table(report))
}

pub(super) fn table(report: &Report) -> Option<Block> {
    let (unseen, codecs) = (&report.model.as_ref()?.unseen, &report.groups.codecs);
    let mut lines = Vec::new();
    for part in unseen {
        let agreements = part.metrics.iter().map(|judged| &judged.overall).collect();
        lines.push(Line { part, codec: None, agreements });
        for (index, codec) in codecs.iter().enumerate() {
            let agreements: Vec<_> = part.metrics.iter().map(|one| &one.by_codec[index]).collect();
            if codecs.len() > 1 && agreements.iter().any(|agreement| agreement.n > 0) {
                lines.push(Line { part, codec: Some(&codec.name), agreements });
            }
        }
    }
    let mut table = Table::of("Standard and Modified PEAQ on what the model has not seen", lines)
        .continuing(|line| line.codec.is_some())
        .text("Part", |line| line.codec.is_none().then_some(line.part.label))
        .text("Codec", |line| line.codec.unwrap_or("All codecs"));
    for (index, judged) in unseen.first()?.metrics.iter().enumerate() {
        table = table
            .group(&judged.metric.label)
            .figures("n", |line| line.agreements[index].n)
            .figures("r", |line| shown(&line.agreements[index].raw.pearson, 3))
            .figures("MSE", |line| shown(&line.agreements[index].raw.mse, 3));
    }
    table.note("For new listeners, each item's mean is taken over those listeners alone.").block()
}
