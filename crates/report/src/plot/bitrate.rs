//! Grades and scores against bitrate, with a column for each codec.

use std::collections::BTreeMap;

use super::{Axis, Chart, Panel, Plot, Style};
use crate::analysis::Group;
use crate::metric::{ADVANCED_ODG, FQI, MODIFIED_ODG, ODG};
use crate::words::{self, capitalised};
use crate::{Metric, Report};

const COLUMNS: usize = 4;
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
    for (system, group) in report.snapshot.grid.systems.iter().zip(&report.groups.systems) {
        if let Some(bitrate) = system.bitrate_kbps.filter(|_| group.under_test) {
            ladders.entry(&system.codec).or_default().push((bitrate, group));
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
        bands.iter().filter_map(|band| Some((band.grades?, capitalised(report.terms().mean))));
    let metrics = bands.iter().flat_map(|band| &band.metrics);
    chart.line_legend(grades.chain(metrics.map(|(style, metric)| (*style, metric.label.clone()))));
    let shown: Vec<_> = ladders.iter().take(MOST_CODECS).collect();
    for codecs in shown.chunks(COLUMNS) {
        for (index, band) in bands.iter().enumerate() {
            let height = if index == 0 { 220.0 } else { 135.0 };
            for (place, (codec, ladder)) in
                chart.places(shown.len().min(COLUMNS), height).into_iter().zip(codecs)
            {
                let title = if index == 0 { codec } else { "" };
                let bitrates: Vec<f64> = ladder.iter().map(|&(bitrate, _)| bitrate).collect();
                let mut panel = chart.panel(place, title, &bitrate_axis(&bitrates), &band.axis);
                draw(report, &mut panel, band, ladder);
            }
        }
    }
    let mut caption =
        "Each point is a system, and bars are 95\u{a0}% intervals. Scores are averaged \
                       over the same items as the grades."
            .to_owned();
    if ladders.len() > MOST_CODECS {
        caption += &format!(" Only the first {MOST_CODECS} of {} codecs are shown.", ladders.len());
    }
    Some(chart.finish("bitrate", "Quality against bitrate", caption))
}

/// Grades share a panel with the ODGs if they have a form on that scale. FQI has its own.
fn bands(report: &Report) -> Vec<Band<'_>> {
    let terms = report.terms();
    let styled = |keys: &[(&str, usize)]| -> Vec<(Style, &Metric)> {
        let metric = |key| report.metrics.iter().find(|metric| metric.key == key);
        keys.iter()
            .filter_map(|&(key, series)| Some((Style::series(series), metric(key)?)))
            .collect()
    };
    let band = |label: &str, scale: [f64; 2], grades, metrics: Vec<(Style, _)>| Band {
        axis: Axis::covering(label, scale),
        grades,
        metrics,
    };
    let grades = report.groups.all.grades.mean().map(|_| Style::series(0));
    let odgs = styled(&[(ODG, 1), (ADVANCED_ODG, 3), (MODIFIED_ODG, 4)]);
    let mut bands = if report.snapshot.method.scale().as_odg(0.0).is_some() {
        vec![band("Difference grade", [-4.0, 0.25], grades, odgs)]
    } else {
        let rate = band(&capitalised(terms.mean), terms.axis, grades, Vec::new());
        vec![rate, band("ODG", [-4.0, 0.25], None, odgs)]
    };
    bands.push(band("FQI", [0.0, 1.0], None, styled(&[(FQI, 2)])));
    bands.retain(|band| band.grades.is_some() || !band.metrics.is_empty());
    bands
}

/// Bitrates are spaced by their logarithm, as codecs' ladders are.
pub(crate) fn bitrate_axis(rising: &[f64]) -> Axis {
    let ends = [rising[0].ln(), rising[rising.len() - 1].ln()];
    let mut ticks: Vec<(f64, String)> = rising
        .iter()
        .map(|bitrate| (bitrate.ln(), words::number(*bitrate, usize::from(*bitrate < 10.0))))
        .collect();
    ticks.dedup_by(|next, kept| next.0 - kept.0 < 0.18 * (ends[1] - ends[0]));
    let margin = 0.06 * (ends[1] - ends[0]);
    Axis::with_ticks("kbit/s", [ends[0] - margin, ends[1] + margin], ticks)
}

fn draw(report: &Report, panel: &mut Panel, band: &Band, ladder: &Ladder) {
    let mut series =
        |style: Style, points: Vec<((f64, f64), String)>, bars: Vec<[(f64, f64); 2]>| {
            bars.into_iter().for_each(|bar| panel.line(bar, style.faint(0.8, 0.6)));
            panel.line(points.iter().map(|&(at, _)| at), style);
            points.into_iter().for_each(|(at, text)| panel.point(at, style.faint(0.9, 1.0), text));
        };
    for &(style, metric) in &band.metrics {
        let point = |&(bitrate, system): &(f64, &Group)| {
            let score = mean_score(report, system, metric)?;
            let text = format!("{}: mean {} {}", system.name, metric.label, metric.written(score));
            Some(((bitrate.ln(), score), text))
        };
        series(style, ladder.iter().filter_map(point).collect(), Vec::new());
    }
    if let Some(style) = band.grades {
        let converted = |grade| report.snapshot.method.scale().as_odg(grade).unwrap_or(grade);
        let point = |&(bitrate, system): &(f64, &Group)| {
            let text = format!("{}: {}", system.name, report.terms().described(&system.grades));
            Some(((bitrate.ln(), converted(system.grades.mean()?)), text))
        };
        let bar = |&(bitrate, system): &(f64, &Group)| {
            let interval = system.grades.interval.as_ref().ok()?;
            Some([interval.low, interval.high].map(|grade| (bitrate.ln(), converted(grade))))
        };
        series(
            style,
            ladder.iter().filter_map(point).collect(),
            ladder.iter().filter_map(bar).collect(),
        );
    }
}

/// Over the system's graded items, or over all of them while it has no grades.
fn mean_score(report: &Report, system: &Group, metric: &Metric) -> Option<f64> {
    let items = system.items.iter().map(|&item| &report.items[item]);
    let counted = items.filter(|item| item.grades.mean.is_ok() || system.grades.mean.is_err());
    stats::mean(&counted.filter_map(|item| item.score(&metric.key)).collect::<Vec<_>>()).ok()
}
