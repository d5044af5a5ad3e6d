//! Plots of the network: its held-out predictions, and its learning.

use std::collections::BTreeMap;

use training::{Candidate, Epoch, Example, HeldOut};

use crate::plot::{Axis, Chart, Plot, Style, bitrate_axis};
use crate::words::{count, number};

const COLUMNS: usize = 4;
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

pub(super) fn against_grades(items: &[HeldOut]) -> Plot {
    let mut chart = Chart::wide();
    let codecs = by_codec(items);
    let marked_apart = (2..=Style::DISTINCT).contains(&codecs.len());
    let style = |index| Style::series(if marked_apart { index } else { 0 });
    if marked_apart {
        chart.legend(codecs.keys().enumerate().map(|(index, codec)| (style(index), codec)));
    }
    let grades = items.iter().map(|item| item.example.grade);
    let x = Axis::covering("Mean grade on the ODG scale", grades.chain(ODG_SCALE));
    let y = Axis { label: "ODG".into(), ..x.clone() };
    let candidates = [Candidate::Peaq, Candidate::ModifiedPeaq];
    for (place, candidate) in chart.places(2, 350.0).into_iter().zip(candidates) {
        let mut panel = chart.panel(place, candidate.name(), &x, &y);
        panel.straight_line(0.0, 1.0, Style::guide());
        for (index, of_codec) in codecs.values().enumerate() {
            for item in of_codec {
                let (grade, odg) = (item.example.grade, candidate.prediction(item));
                let [grade_text, odg_text] = [grade, odg].map(|value| number(value, 2));
                let tip = format!("{}: ODG {odg_text}, grade {grade_text}", name(&item.example));
                panel.point((grade, odg), among(items.len(), style(index)), tip);
            }
        }
    }
    let caption = "Each modified ODG is from a network that was not trained on that excerpt. On the \
                   diagonal, score and grade agree.";
    chart.finish("held-out", "Both ODGs against the grades", caption)
}

/// None unless a codec has two bitrates.
pub(super) fn against_bitrate(items: &[HeldOut]) -> Option<Plot> {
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
        (Style::series(4), Candidate::ModifiedPeaq.name(), Some(Candidate::ModifiedPeaq)),
    ];
    let mut chart = Chart::wide();
    chart.line_legend(series.map(|(style, label, _)| (style, label)));
    let y = Axis::covering("Difference grade", ODG_SCALE);
    for band in ladders.chunks(COLUMNS) {
        let places = chart.places(ladders.len().min(COLUMNS), 240.0);
        for (place, (codec, rungs)) in places.into_iter().zip(band) {
            let bitrates = Vec::from_iter(rungs.iter().filter_map(|rung| rung[0].example.bitrate));
            let mut panel = chart.panel(place, codec, &bitrate_axis(&bitrates), &y);
            for (style, label, candidate) in series {
                let value = |item: &&HeldOut| {
                    candidate.map_or(item.example.grade, |candidate| candidate.prediction(item))
                };
                let mean = |rung: &&[_]| rung.iter().map(value).sum::<f64>() / rung.len() as f64;
                let points = bitrates.iter().map(|rate| rate.ln()).zip(rungs.iter().map(mean));
                panel.line(points.clone(), style);
                for ((at, bitrate), rung) in points.zip(&bitrates).zip(rungs) {
                    let (mean, items) = (number(at.1, 2), count(rung.len(), "item"));
                    let tip = format!("{codec} at {bitrate} kbit/s, {items}: {label} {mean}");
                    panel.point(at, style.faint(0.9, 1.0), tip);
                }
            }
        }
    }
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
