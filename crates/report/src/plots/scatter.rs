//! A metric's scores against the mean grades, by codec.

use analysis::{Judged, Metric, OverSystems, Report};
use plot::{Axis, Chart, Ink, Plot, Style, Tip};
use scoring::metric::Scale;
use tables::words::{capitalised, count, interval, number};

use crate::method::Terms;

/// With more points than this, marks shrink and fade so that the cloud keeps its shape.
const CROWD: usize = 60;

/// `index` is the metric's place in the report.
pub(crate) fn scatter(report: &Report, index: usize, judged: &Judged) -> Option<Plot> {
    judged.points.first()?;
    let (terms, metric) = (Terms::of(report), &judged.metric);
    let mut chart = Chart::narrow();

    // A codec keeps its marker in every plot.
    let codecs = &report.groups.codecs;
    let styles = chart.series(&Vec::from_iter(codecs.iter().map(|codec| codec.name.as_str())));

    let items = || judged.points.iter().map(|point| (&report.items[point.item], point.score));
    let means = items().filter_map(|(item, _)| item.grades.mean());
    let x = Axis::covering(capitalised(terms.mean), means.chain(terms.axis));
    let whole_scale = metric.scale.and_then(|scale| match scale {
        Scale::Odg => Some([-4.0, 0.0]),
        Scale::Index => None,
        Scale::Mushra => Some([0.0, 100.0]),
    });
    let scores = items().map(|(_, score)| score);
    let y = Axis::covering(&metric.label, scores.chain(whole_scale.into_iter().flatten()));
    let place = chart.places(1, 330.0)[0];
    let mut panel = chart.panel(place, "", &x, &y);

    // The line on which a score's prediction equals the grade. Both are straight in their scales.
    let grade = |mean| report.snapshot.scale().as_odg(mean).unwrap_or(mean);
    let predicted = |score| match &judged.line {
        _ if judged.has_raw_errors() => metric.as_odg(score),
        line => Some(line.as_ref().ok()?.apply(score)),
    };
    let guide = predicted(y.low).zip(predicted(y.high)).filter(|(low, high)| low != high);
    if let Some((low, high)) = guide {
        let score_at = |mean| y.low + (grade(mean) - low) / (high - low) * (y.high - y.low);
        panel.straight_line(score_at(0.0), score_at(1.0) - score_at(0.0), Style::guide());
    }

    let crowding = (CROWD as f64 / judged.points.len() as f64).min(1.0);
    let (size, opacity) = (crowding.powf(0.25).max(0.45), crowding.powf(0.6).max(0.08));
    for (item, score) in items() {
        if let Ok(interval) = item.grades.interval {
            let style = styles[item.codec.as_str()].solid().faint(0.7, 0.45 * opacity);
            panel.line([(interval.low, score), (interval.high, score)], style);
        }
    }
    for (item, score) in items() {
        let (name, grades) = (item.name(), terms.described(&item.grades));
        let mut text = format!("{name}: {} {}; {grades}", metric.label, metric.written(score));
        if let Some(doubt) = item.doubts.first() {
            text += &format!("; in doubt: {doubt}");
            let tip = Tip { text: text.clone(), item: Some(item.id.0) };
            let ring = Style::plain(Ink::Warning).hollow().faint(1.8 * size, 0.45);
            panel.point((item.grades.mean()?, score), ring, tip);
        }
        let style = styles[item.codec.as_str()].faint((size * 100.0).round() / 100.0, 0.9);
        panel.point((item.grades.mean()?, score), style, Tip { text, item: Some(item.id.0) });
    }

    let mut caption = count(judged.points.len(), "item");
    if let Ok(r) = judged.overall.raw.pearson {
        caption += &format!(", r = {}", number(r, 3));
    }
    if let Ok(ends) = judged.overall.raw.interval_over_excerpts {
        caption += &format!(" {}", interval(ends, 2));
    }
    caption += ".";
    if judged.overall.doubtful > 0 {
        caption += &format!(
            " Rings mark the {} whose audio is in doubt",
            count(judged.overall.doubtful, "item")
        );
        let without = judged.overall.pearson_without_doubtful.as_ref();
        caption +=
            &without.map_or(".".into(), |&r| format!("; the rest have r = {}.", number(r, 3)));
    }
    if let Some((end, _)) = judged.saturation() {
        caption += &format!(" Most scores are at the {end}, so r means little.");
    }
    if items().any(|(item, _)| item.grades.interval.is_ok()) {
        caption += " Bars are 95\u{a0}% intervals.";
    }
    caption += match (guide, judged.has_raw_errors()) {
        (None, _) => "",
        (_, true) => " On the diagonal, score and grade agree.",
        (_, false) => " The dashed line is the linear mapping.",
    };
    if codecs.len() > Style::DISTINCT {
        caption += " There are too many codecs to mark them apart.";
    }
    let title = format!("{} against {}", metric.label, terms.mean);
    Some(chart.finish(&format!("scatter-{}", id(metric, index)), title, caption))
}

pub(crate) fn system_scatter(report: &Report, index: usize, judged: &OverSystems) -> Plot {
    let (terms, metric) = (Terms::of(report), &judged.metric);
    let mut chart = Chart::narrow();
    let codecs = report.groups.codecs.iter().map(|codec| codec.name.as_str());
    let styles = chart.series(&Vec::from_iter(codecs));
    let x = Axis::covering(capitalised(terms.mean), terms.axis);
    let y = Axis::covering(&metric.label, judged.points.iter().map(|point| point.score));
    let place = chart.places(1, 260.0)[0];
    let mut panel = chart.panel(place, "", &x, &y);
    for point in &judged.points {
        let (score, grade) = (metric.written(point.score), number(point.grade, terms.decimals));
        let tip = format!("{}: {} {score}; {} {grade}", point.name, metric.label, terms.mean);
        panel.point((point.grade, point.score), styles[point.codec.as_str()], tip);
    }
    let r = judged.pearson.as_ref().map(|&r| format!(", r = {}", number(r, 3)));
    let caption = format!("{}{}.", count(judged.points.len(), "system"), r.unwrap_or_default());
    let title = format!("{} against {}, by system", metric.label, terms.mean);
    chart.finish(&format!("systems-{}", id(metric, index)), title, caption)
}

/// An imported name need not be fit for a file name.
fn id(metric: &Metric, index: usize) -> String {
    match metric.imported_as {
        Some(_) => format!("metric-{}", index + 1),
        None => metric.key.replace('_', "-"),
    }
}
