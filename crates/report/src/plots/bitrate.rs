//! Grades and scores against bitrate, with a column for each codec.

use std::collections::BTreeMap;

use analysis::{Group, Metric, Report};
use plot::{Axis, Chart, Curve, Plot, Rung, Style};
use scoring::metric::{self, Scale};
use tables::words::capitalised;

use crate::method::Terms;

const MOST_CODECS: usize = 8;

/// A codec's systems with their bitrates, rising.
type Ladder<'a> = Vec<(f64, &'a Group)>;

/// The series that share a panel.
struct Band<'a> {
    axis: Axis,
    grades: Option<Style>,
    metrics: Vec<(Style, &'a Metric)>,
}

pub(crate) fn against_bitrate(report: &Report) -> Option<Plot> {
    let mut ladders: BTreeMap<&str, Ladder> = BTreeMap::new();
    for group in &report.groups.systems {
        if let Some(bitrate) = group.bitrate.filter(|_| group.under_test) {
            ladders.entry(&group.codec).or_default().push((bitrate, group));
        }
    }
    ladders.values_mut().for_each(|ladder| ladder.sort_by(|a, b| a.0.total_cmp(&b.0)));
    ladders.retain(|_, ladder| ladder[0].0 < ladder[ladder.len() - 1].0);
    let bands = bands(report);
    if ladders.is_empty() || bands.is_empty() {
        return None;
    }

    let mut chart = Chart::wide();
    let grades =
        bands.iter().filter_map(|band| Some((band.grades?, capitalised(Terms::of(report).mean))));
    let metrics = bands.iter().flat_map(|band| &band.metrics);
    chart.line_legend(grades.chain(metrics.map(|(style, metric)| (*style, metric.label.clone()))));
    let shown = Vec::from_iter(ladders.iter().take(MOST_CODECS));
    let bitrates = |ladder: &Ladder| ladder.iter().map(|&(bitrate, _)| bitrate).collect();
    let codecs = Vec::from_iter(shown.iter().map(|&(&codec, ladder)| (codec, bitrates(ladder))));
    let heights = std::iter::once(220.0).chain(std::iter::repeat(135.0));
    let axes = Vec::from_iter(bands.iter().map(|band| band.axis.clone()).zip(heights));
    chart.ladders(&codecs, &axes, |codec, band| curves(report, &bands[band], shown[codec].1));
    let mut caption =
        "Each point is a system, at the bitrate really reached where that is known.".to_owned();
    caption += match report.groups.all.graded {
        0 => " The scores are predictions: no one has listened.",
        _ => {
            " Bars are 95\u{a0}% intervals. Scores are averaged over the same items as the grades."
        }
    };
    if ladders.len() > MOST_CODECS {
        caption += &format!(" Only the first {MOST_CODECS} of {} codecs are shown.", ladders.len());
    }
    Some(chart.finish("bitrate", "Quality against bitrate", caption))
}

/// Grades share a panel with the ODGs if they have a form on that scale. FQI has its own.
fn bands(report: &Report) -> Vec<Band<'_>> {
    let terms = Terms::of(report);
    let styled = |scale: Scale| -> Vec<(Style, &Metric)> {
        let all = metric::asked_for(true, true);
        let drawn = all.filter(|one| matches!(one.scale, Some(Scale::Odg | Scale::Index))).zip(1..);
        let metric = |key| report.metrics.iter().find(|metric| metric.key == key);
        let of_scale = drawn.filter(|(one, _)| one.scale == Some(scale));
        of_scale
            .filter_map(|(one, series)| Some((Style::series(series), metric(one.key)?)))
            .collect()
    };
    let band = |label: &str, scale: [f64; 2], grades, metrics: Vec<(Style, _)>| Band {
        axis: Axis::covering(label, scale),
        grades,
        metrics,
    };
    let grades = report.groups.all.grades.mean().map(|_| Style::series(0));
    let odgs = styled(Scale::Odg);
    let mut bands = if report.snapshot.scale().as_odg(0.0).is_some() {
        vec![band("Difference grade", [-4.0, 0.25], grades, odgs)]
    } else {
        let rate = band(&capitalised(terms.mean), terms.axis, grades, Vec::new());
        vec![rate, band("ODG", [-4.0, 0.25], None, odgs)]
    };
    bands.push(band("FQI", [0.0, 1.0], None, styled(Scale::Index)));
    bands.retain(|band| band.grades.is_some() || !band.metrics.is_empty());
    bands
}

fn curves(report: &Report, band: &Band, ladder: &Ladder) -> Vec<Curve> {
    let scores = band.metrics.iter().map(|&(style, metric)| {
        let rung = |&(kbps, system): &(f64, &Group)| {
            let value = system.mean_score(&report.items, metric)?;
            let tip = format!("{}: mean {} {}", system.name, metric.label, metric.written(value));
            Some(Rung { kbps, value, interval: None, tip })
        };
        (style, ladder.iter().filter_map(rung).collect())
    });
    let converted = |grade| report.snapshot.scale().as_odg(grade).unwrap_or(grade);
    let rung = |&(kbps, system): &(f64, &Group)| {
        let tip = format!("{}: {}", system.name, Terms::of(report).described(&system.grades));
        let interval =
            system.grades.interval.clone().ok().map(|it| [it.low, it.high].map(converted));
        Some(Rung { kbps, value: converted(system.grades.mean()?), interval, tip })
    };
    scores
        .chain(band.grades.map(|style| (style, ladder.iter().filter_map(rung).collect())))
        .collect()
}
