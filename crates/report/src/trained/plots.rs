//! Plots of the model: its held-out predictions, and its learning.

use std::collections::BTreeMap;

use plot::{Axis, Chart, Plot, Rung, Style};
use tables::words::{count, number};
use training::{Candidate, Epoch, Example, HeldOut};

const ODG_SCALE: [f64; 2] = [-4.0, 0.25];

pub(super) fn name(example: &Example) -> String {
    format!("{} · {}", example.excerpt, example.system)
}

/// Markers shrink in a crowd, so that the cloud keeps its shape.
pub(super) fn among(points: usize, style: Style) -> Style {
    if points > 150 { style.faint(0.6, 0.6) } else { style.faint(0.9, 0.85) }
}

fn by_codec(items: &[HeldOut]) -> BTreeMap<&str, Vec<&HeldOut>> {
    let mut codecs: BTreeMap<&str, Vec<&HeldOut>> = BTreeMap::new();
    for item in items {
        codecs.entry(&item.example.codec).or_default().push(item);
    }
    codecs
}

pub(super) fn against_grades(items: &[HeldOut], model: Candidate) -> Plot {
    let mut chart = Chart::wide();
    let codecs = by_codec(items);
    let styles = chart.series(&Vec::from_iter(codecs.keys().copied()));
    let grades = items.iter().map(|item| item.example.grade);
    let x = Axis::covering("Mean grade on the ODG scale", grades.chain(ODG_SCALE));
    let y = Axis { label: "ODG".into(), ..x.clone() };
    let candidates = [Candidate::Peaq, model];
    for (place, candidate) in chart.places(2, 350.0).into_iter().zip(candidates) {
        let mut panel = chart.panel(place, candidate.name(), &x, &y);
        panel.straight_line(0.0, 1.0, Style::guide());
        for item in codecs.values().flatten() {
            let (grade, odg) = (item.example.grade, candidate.prediction(item));
            let [grade_text, odg_text] = [grade, odg].map(|value| number(value, 2));
            let tip = format!("{}: ODG {odg_text}, grade {grade_text}", name(&item.example));
            panel.point((grade, odg), among(items.len(), styles[&*item.example.codec]), tip);
        }
    }
    let caption = "Each modified ODG is from a model that was not trained on that excerpt. On the \
                   diagonal, score and grade agree.";
    chart.finish("held-out", "Both ODGs against the grades", caption)
}

/// None unless a codec has two bitrates.
pub(super) fn against_bitrate(items: &[HeldOut], model: Candidate) -> Option<Plot> {
    let mut codecs = by_codec(items);
    codecs.values_mut().for_each(|items| items.retain(|item| item.example.bitrate.is_some()));
    let ladders: Vec<(&str, Vec<&[&HeldOut]>)> = (codecs.iter())
        .map(|(&codec, items)| {
            (codec, Vec::from_iter(items.chunk_by(|a, b| a.example.bitrate == b.example.bitrate)))
        })
        .filter(|(_, rungs)| rungs.len() > 1)
        .collect();
    ladders.first()?;

    // The styles that these three have in a study's report.
    let series = [
        (Style::series(0), "Mean grade", None),
        (Style::series(1), Candidate::Peaq.name(), Some(Candidate::Peaq)),
        (Style::series(4), model.name(), Some(model)),
    ];
    let mut chart = Chart::wide();
    chart.line_legend(series.map(|(style, label, _)| (style, label)));
    let bitrates =
        |rungs: &[&[&HeldOut]]| rungs.iter().filter_map(|at| at[0].example.bitrate).collect();
    let codecs = Vec::from_iter(ladders.iter().map(|(codec, rungs)| (*codec, bitrates(rungs))));
    chart.ladders(&codecs, &[(Axis::covering("Difference grade", ODG_SCALE), 240.0)], |at, _| {
        let (codec, rungs) = &ladders[at];
        let curve = |(style, label, candidate): (Style, &str, Option<Candidate>)| {
            let rung = |(&kbps, items): (&f64, &&[&HeldOut])| {
                let value = modelling::mean_of(items, candidate);
                let (mean, items) = (number(value, 2), count(items.len(), "item"));
                let tip = format!("{codec} at {kbps} kbit/s, {items}: {label} {mean}");
                Rung { kbps, value, interval: None, tip }
            };
            (style, codecs[at].1.iter().zip(rungs).map(rung).collect())
        };
        series.map(curve).into()
    });
    let caption = "Each point is the mean over a codec's items at one bitrate. The modified ODGs \
                   are held-out predictions.";
    Some(chart.finish("model-bitrate", "Both ODGs and the grades against bitrate", caption))
}

pub(super) fn learning_curve(curve: &[Epoch]) -> Plot {
    let side = |mse: fn(&Epoch) -> f64| -> Vec<(f64, f64)> {
        curve.iter().map(|point| (point.epoch as f64, mse(point))).collect()
    };
    let sides = [
        (Style::series(0), "Held-out items", side(|point| point.held_out_mse)),
        (Style::series(1), "Training items", side(|point| point.training_mse)),
    ];
    let all = || sides.iter().flat_map(|(_, _, points)| points);
    let x = Axis::covering("Epoch", all().map(|point| point.0));
    let y = Axis::covering("MSE", all().map(|point| point.1).chain([0.0]));

    let mut chart = Chart::wide();
    chart.line_legend(sides.iter().map(|(style, label, _)| (*style, label)));
    let place = chart.places(1, 260.0)[0];
    let mut panel = chart.panel(place, "", &x, &y);
    for (style, label, points) in &sides {
        panel.line(points.iter().copied(), *style);
        if let Some(&end) = points.last() {
            panel.point(end, *style, format!("{label}: MSE {}", number(end.1, 3)));
        }
    }
    let caption = "Modified PEAQ's error over all folds. Only the held-out curve says how good the \
                   model is; the gap between the two is overfitting.";
    chart.finish("learning-curve", "Learning curve", caption)
}
