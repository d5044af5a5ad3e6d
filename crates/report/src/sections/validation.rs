//! How well the metrics agree with the listeners.

use analysis::{Agreement, Fit, Judged, Miss, OverSystems, Report, part};
use scoring::metric::Scale;
use stats::{Interval, Outlier};
use tables::words::{self, capitalised, number};

use super::grades::{self, shown_or_not};
use crate::document::{Block, Section, Table, TableBuilder, shown};
use crate::method::Terms;
use crate::plots;

const LARGEST_ERRORS: usize = 5;
/// Beyond this, the annex would run to many pages of codecs with few items each.
const MOST_CODECS_IN_ANNEX: usize = 24;

const MEASURES: &str = "\
Each mapping is fitted once to all items, and the cubic is monotonic. MSE divides by n; RMSE and \
RMSE* by n − d, where d is 1, 2 and 4 for the three mappings. A codec bears its share of a \
mapping's d. RMSE* counts only the error outside a \
mean's interval, and the outlier ratio is the share of items with such an error (ITU-T P.1401). AES \
is BS.1387's Absolute Error Score, about 2 when errors are the size of the intervals.";

/// The metrics that have an item to be judged on.
fn judged(report: &Report) -> Vec<&Judged> {
    report.validation.metrics.iter().filter(|judged| judged.overall.n > 0).collect()
}

/// Ratings are often of synthesis or enhancement, where each system is its own "codec".
fn codec(report: &Report) -> &'static str {
    let has_none = report.groups.systems.iter().all(|one| one.codec == one.name);
    if has_none && report.rules().model_leads { "system" } else { "codec" }
}

pub(super) fn by_codec(report: &Report) -> Section {
    let metrics = report.validation.metrics.iter().enumerate();
    let title = if codec(report) == "codec" { "By codec" } else { "Metrics against the grades" };
    Section::new("codecs", title)
        .with(codec_table(report))
        .with_plots(metrics.filter_map(|(index, judged)| plots::scatter(report, index, judged)))
}

pub(super) fn codec_table(report: &Report) -> Option<Block> {
    let (terms, groups, metrics) = (Terms::of(report), &report.groups, judged(report));
    let repeats_systems =
        metrics.is_empty() && groups.systems.iter().all(|one| one.codec == one.name);
    if repeats_systems || groups.all.graded == 0 {
        return None;
    }
    let rows = groups.codecs.iter().enumerate().map(|(index, codec)| (Some(index), codec));
    let noun = codec(report);
    let followed = if metrics.is_empty() { "" } else { ", and how well each metric follows them" };
    let caption = format!("Grades by {noun}{followed}");
    let mut table = Table::of(caption, rows.chain([(None, &groups.all)]))
        .strong(|(index, _)| index.is_none())
        .text(&capitalised(noun), |(index, codec)| {
            index.map_or(format!("All {noun}s"), |_| codec.name.clone())
        })
        .figures("Items", |(_, codec)| codec.graded)
        .figures(&capitalised(terms.mean), |(_, codec)| shown(&codec.grades.mean, terms.decimals))
        .figures("95 % interval", |(_, codec)| grades::interval(&codec.grades, terms.decimals))
        .unless_empty();

    for judged in &metrics {
        let of = |index: &Option<usize>| index.map_or(&judged.overall, |at| &judged.by_codec[at]);
        table = table.group(&judged.metric.label);
        if judged.overall.n < groups.all.graded {
            table = table.figures("n", |(index, _)| of(index).n);
        }
        table = table.figures("r", |(index, _)| shown(&of(index).raw.pearson, 3));
        if judged.overall.doubtful > 0 {
            table =
                table.figures("r‡", |(index, _)| shown(&of(index).pearson_without_doubtful, 3));
        }
        table = if judged.has_raw_errors() {
            table.figures("MSE", |(index, _)| shown(&of(index).raw.mse, 3))
        } else {
            table.figures("MSE†", |(index, _)| shown(&of(index).linear.mse, 3))
        };
    }
    if !metrics.is_empty() {
        table = table
            .note("r is Pearson's correlation over the items.")
            .note(Terms::comparison(report));
    }
    if metrics.iter().any(|one| one.has_raw_errors() && one.metric.scale == Some(Scale::Mushra)) {
        table = table.note("2f predicts a MUSHRA grade, and counts as (2f − 100) / 25.");
    }
    if metrics.iter().any(|judged| !judged.has_raw_errors()) {
        table = table.note("†\u{a0}After one straight line fitted to the whole study.");
    }
    if metrics.iter().any(|judged| judged.overall.doubtful > 0) {
        table = table.note("‡\u{a0}Without the items whose audio is in doubt.");
    }
    table.block()
}

pub(super) fn in_detail(report: &Report) -> Section {
    let (section, metrics) =
        (Section::new("validation", "Validation of the metrics"), judged(report));
    if metrics.is_empty() {
        return section;
    }
    let overall = metrics.iter().map(|judged| (judged.metric.label.as_str(), &judged.overall));
    section
        .with_text(reliability(report))
        .with(correlations(&metrics))
        .with(system_table(report))
        .with_plots(
            over_systems(report)
                .filter(|_| report.rules().model_leads)
                .map(|(index, one)| plots::system_scatter(report, index, one)),
        )
        .with(measures("Agreement over all items", "Metric", overall).note(MEASURES).block())
        .with(contests(report))
        .with(largest_errors(report, &metrics))
}

pub(super) fn annex(report: &Report) -> Section {
    let (noun, metrics) = (codec(report), judged(report));
    let section = Section::new("validation-by-codec", format!("Validation by {noun}"));
    match report.groups.codecs.len() {
        _ if metrics.is_empty() => section,
        0 | 1 => section,
        codecs if codecs > MOST_CODECS_IN_ANNEX => section.with_text(format!(
            "With {codecs} {noun}s, the full figures for each are left to the report's JSON and CSV."
        )),
        _ => metrics.into_iter().fold(section, |section, judged| {
            let rows = judged.by_codec.iter().filter(|one| one.n > 0);
            let rows = rows.filter_map(|one| Some((one.codec.as_deref()?, one)));
            let caption =
                format!("{} by {noun}, under the mappings of the whole study", judged.metric.label);
            section.with(measures(&caption, &capitalised(noun), rows).block())
        }),
    }
}

fn reliability(report: &Report) -> String {
    let halves = match &report.validation.reliability {
        Ok(halves) => halves,
        Err(reason) => {
            return format!("The panel's split-half reliability is undefined: {reason}.");
        }
    };
    let mut text = format!(
        "The item means of two halves of the panel correlate at r\u{a0}=\u{a0}{}, on average over {} \
         random splits.",
        number(halves.r, 3),
        halves.splits
    );
    if let Some(whole) = halves.whole_panel {
        text += &format!(
            " A second panel of the full size would agree with this one at about {} \
             (Spearman-Brown), and even a faultless metric would reach only about {}.",
            number(whole, 3),
            number(whole.sqrt(), 3)
        );
    }
    text
}

fn correlations(metrics: &[&Judged]) -> Option<Block> {
    let interval =
        |ends: &Result<Interval, String>| ends.clone().map(|one| words::interval(one, 2));
    let at_end = |judged: &Judged, end: usize| {
        Some(words::percent(judged.overall.at_ends.clone().ok()?[end]))
    };
    Table::of("Correlation with the grades", metrics)
        .text("Metric", |one| one.metric.label.clone())
        .figures("n", |one| one.overall.n)
        .figures("r", |one| shown(&one.overall.raw.pearson, 3))
        .group("95 % interval")
        .figures("Over excerpts", |one| interval(&one.overall.raw.interval_over_excerpts))
        .figures("Over items", |one| interval(&one.overall.raw.pearson_interval))
        .group("Without doubtful items")
        .figures("n", |one| (one.overall.doubtful > 0).then_some(one.overall.n - one.overall.doubtful))
        .unless_empty()
        .figures("r", |one| (one.overall.doubtful > 0).then(|| shown(&one.overall.pearson_without_doubtful, 3)))
        .unless_empty()
        .group("Items at its")
        .figures("Floor", |one| at_end(one, 0))
        .unless_empty()
        .figures("Ceiling", |one| at_end(one, 1))
        .unless_empty()
        .note("Items of one excerpt err together, so trust the interval over excerpts, a jackknife. Fisher's, over items, takes them to be independent. Floor and ceiling are the last tenth of a metric's scale.")
        .block()
}

/// With each metric's place in the report. Where each system is one item, they say nothing new.
fn over_systems(report: &Report) -> impl Iterator<Item = (usize, &OverSystems)> {
    report.over_systems.iter().enumerate().filter(|&(index, one)| {
        one.pearson.is_ok() && one.points.len() < report.validation.metrics[index].overall.n
    })
}

pub(super) fn system_table(report: &Report) -> Option<Block> {
    Table::of("Agreement on whole systems", over_systems(report).map(|(_, one)| one))
        .text("Metric", |one| one.metric.label.clone())
        .figures("Systems", |one| one.points.len())
        .figures("r", |one| shown(&one.pearson, 3))
        .figures("95 % interval", |one| one.pearson_interval.clone().map(|ends| words::interval(ends, 2)))
        .unless_empty()
        .figures("Spearman", |one| shown(&one.spearman, 3))
        .figures("MSE", |one| one.mse.clone().ok().map(|mse| number(mse, 3)))
        .unless_empty()
        .figures("MSE after a line", |one| shown(&one.mse_mapped, 3))
        .note("Each system is one point: the means of its items' scores and grades. A metric can rank systems well and still misjudge single items.")
        .block()
}

/// One line of [`measures`].
struct Line<'a> {
    name: &'a str,
    agreement: &'a Agreement,
    mapping: &'static str,
    fit: &'a Fit,
    first: bool,
}

/// Three lines for each agreement: raw, and under each mapping.
fn measures<'a>(
    caption: &str,
    heading: &str,
    agreements: impl Iterator<Item = (&'a str, &'a Agreement)>,
) -> TableBuilder<Line<'a>> {
    let lines = agreements.flat_map(|(name, agreement)| {
        [("none", &agreement.raw), ("linear", &agreement.linear), ("cubic", &agreement.cubic)]
            .map(|(mapping, fit)| Line { name, agreement, mapping, fit, first: mapping == "none" })
    });
    Table::of(caption, lines)
        .continuing(|line| !line.first)
        .text(heading, |line| line.first.then(|| line.name.to_owned()))
        .figures("n", |line| line.first.then_some(line.agreement.n))
        .figures("Spearman", |line| line.first.then(|| shown(&line.agreement.spearman, 3)))
        .text("Mapping", |line| line.mapping)
        .figures("Pearson", |line| shown(&line.fit.pearson, 3))
        .figures("95 % over excerpts", |line| {
            line.fit.interval_over_excerpts.clone().map(|one| words::interval(one, 2))
        })
        .unless_empty()
        .figures("MSE", |line| shown(&line.fit.mse, 3))
        .figures("RMSE", |line| shown(&line.fit.rmse, 3))
        .figures("RMSE*", |line| shown(&line.fit.rmse_star, 3))
        .unless_empty()
        .figures("Outlier ratio", |line| shown(&line.fit.outlier_ratio, 2))
        .unless_empty()
        .figures("AES", |line| shown(&line.fit.aes, 2))
        .unless_empty()
}

fn contests(report: &Report) -> Option<Block> {
    let contests = report.validation.contests.iter().filter(|contest| contest.n > 0);
    Table::of("Is one metric better than another?", contests)
        .text("Metric", |contest| contest.metrics[0].label.clone())
        .text("Against", |contest| contest.metrics[1].label.clone())
        .figures("n", |contest| contest.n)
        .figures("Its r", |contest| shown(&contest.pearson[0], 3))
        .figures("The other's r", |contest| shown(&contest.pearson[1], 3))
        .group("Over excerpts")
        .figures("p", |contest| contest.p_excerpts().map(words::p_value))
        .figures("Holm's p", |contest| contest.p_excerpts_holm.clone().map(words::p_value))
        .figures("Differ", |contest| contest.p_excerpts_holm.is_ok().then(|| shown_or_not(contest.outcome().is_some())))
        .unless_empty()
        .group("Williams' test, over items")
        .figures("t", |contest| shown(&part(&contest.test, |test| test.t), 2))
        .figures("Holm's p", |contest| contest.p_holm.clone().map(words::p_value))
        .note("Two-sided, on the items that have both scores, with each metric turned so that agreement is positive. Williams' test takes the items to be independent, so its p can be too small.")
        .block()
}

fn largest_errors(report: &Report, metrics: &[&Judged]) -> Option<Block> {
    let rows = metrics.iter().flat_map(|&judged| {
        let misses = judged.misses().into_iter().take(LARGEST_ERRORS).enumerate();
        misses.map(move |(rank, miss)| ((rank == 0).then_some(judged), miss))
    });
    let item = |miss: &Miss| &report.items[miss.point.item];
    let top = if report.snapshot.scale() == study::Scale::Mos { 5.0 } else { 0.0 };
    Table::of("The items with the largest errors", rows)
        .items(|(_, miss)| Some(item(miss).id))
        .continuing(|(first, _)| first.is_none())
        .text("Metric", |&(first, _)| {
            let mark = if first?.has_raw_errors() { "" } else { "†" };
            Some(format!("{}{mark}", first?.metric.label))
        })
        .text("Item", |(_, miss)| item(miss).name())
        .figures("Graded", |(_, miss)| number(top + miss.point.grade, 2))
        .figures("Predicted", |(_, miss)| number(top + miss.prediction, 2))
        .figures("Error", |(_, miss)| number(miss.error, 2))
        .figures("BS.1387 outlier", |(_, miss)| {
            Some(match miss.outlier? {
                Some(Outlier::Sensitive) => "sensitive",
                Some(Outlier::Insensitive) => "insensitive",
                None => "no",
            })
        })
        .unless_empty()
        .note(Terms::comparison(report))
        .note("An outlier of BS.1387 misses by over twice the interval: a sensitive metric hears more damage than the listeners.")
        .note("†\u{a0}After the linear mapping.")
        .block()
}
