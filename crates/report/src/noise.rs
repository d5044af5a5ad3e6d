//! Where the damage is in one pair: its noise-to-mask ratio over time and frequency.

use metrics::timeline::BANDS;
use plot::{Axis, Chart, Ink, Plot, Style};
use scoring::{Moment, NoiseMap};
use serde::Serialize;
use tables::words::number;

/// Each is about two pixels wide.
const MOST_COLUMNS: usize = 360;
/// The ratio at which each shade begins, in dB, and its opacity.
const SHADES: [(f32, f64); 5] = [(-5.0, 0.16), (0.0, 0.25), (5.0, 0.5), (10.0, 0.75), (15.0, 1.0)];
const TICKS_HERTZ: [f64; 7] = [200.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0, 16_000.0];
const CAPTION: &str = "Noise over 0 dB stands above the masking threshold of PEAQ's ear model, and \
    may be heard. Each cell shows the worse channel at its worst.";

/// The picture as the app shows it, under a waveform of its own.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct NoisePicture {
    pub svg: String,
    pub caption: String,
    /// Where time begins and ends, as shares of the picture's width.
    pub across: [f64; 2],
    /// The time of each of the worst moments, and its description.
    pub moments: Vec<(f64, String)>,
}

/// A pair's noise, with the outline of its reference.
pub struct Noise {
    map: NoiseMap,
    seconds: f64,
    peaks: Vec<f32>,
}

impl Noise {
    /// `peaks` are the reference's largest magnitudes in equal stretches of its `seconds`. `None`
    /// if the pair is too short to have been measured.
    pub fn new(map: NoiseMap, seconds: f64, peaks: Vec<f32>) -> Option<Self> {
        (!map.db.is_empty()).then_some(Self { map, seconds, peaks })
    }

    pub fn title(reference: &str, test: &str) -> String {
        format!("Noise-to-mask ratio of {test} against {reference}")
    }

    /// A file that needs nothing else, with the waveform on top.
    pub fn svg(&self, title: &str) -> String {
        let mut chart = Chart::wide();
        let highest = self.peaks.iter().fold(1e-6, |highest, &peak| peak.max(highest));
        let step = self.seconds / self.peaks.len() as f64;
        let edge = |sign: f32| {
            let height = move |(index, peak): (usize, &f32)| {
                ((index as f64 + 0.5) * step, f64::from(sign * (peak / highest).max(0.01)))
            };
            self.peaks.iter().enumerate().map(height)
        };
        let place = chart.strip(86.0);
        let time = Axis { label: String::new(), ticks: Vec::new(), ..self.time() };
        let level = Axis { label: "Reference".into(), low: -1.05, high: 1.05, ticks: Vec::new() };
        let mut panel = chart.panel(place, title, &time, &level);
        panel.area(edge(1.0).chain(edge(-1.0).rev()), Ink::Rule, 1.0);
        self.draw(chart, title, 290.0).standalone(None)
    }

    pub fn picture(&self) -> NoisePicture {
        let chart = Chart::wide();
        let moments = self.map.worst_moments().into_iter().enumerate();
        NoisePicture {
            across: chart.across(),
            svg: self.draw(chart, "Noise-to-mask ratio", 200.0).inline(None),
            caption: CAPTION.into(),
            moments: moments.map(|(rank, it)| (it.seconds, described(rank, &it))).collect(),
        }
    }

    fn time(&self) -> Axis {
        Axis { low: 0.0, high: self.seconds, ..Axis::covering("Time (s)", [0.0, self.seconds]) }
    }

    /// The bands are evenly spaced, as they are for the ear.
    fn frequency(&self) -> Axis {
        let edges = &self.map.band_edges;
        let tick = |hertz: f64| {
            let band = edges.windows(2).position(|band| hertz < band[1])?;
            let within = (hertz - edges[band]) / (edges[band + 1] - edges[band]);
            Some((band as f64 + within, format!("{}", hertz / 1000.0)))
        };
        let ticks = TICKS_HERTZ.into_iter().filter_map(tick).collect();
        Axis { label: "Frequency (kHz)".into(), low: 0.0, high: (edges.len() - 1) as f64, ticks }
    }

    fn draw(&self, mut chart: Chart, title: &str, height: f64) -> Plot {
        let NoiseMap { start, step, db, .. } = &self.map;
        let frequency = self.frequency();
        let frames_in_column = db.len().div_ceil(MOST_COLUMNS);
        let column = |frames: &[[f32; BANDS]]| {
            let shade = |band: usize| {
                let worst = frames.iter().map(|frame| frame[band]);
                let worst = worst.fold(f32::NEG_INFINITY, f32::max);
                SHADES.iter().rposition(|&(from, _)| worst > from)
            };
            (0..BANDS).map(shade).collect()
        };
        let columns: Vec<Vec<_>> = db.chunks(frames_in_column).map(column).collect();
        let from = start - step / 2.0;
        let to = from + step * (columns.len() * frames_in_column) as f64;
        let styles = SHADES.map(|(from, opacity)| Style {
            ink: if from < 0.0 { Ink::Muted } else { Ink::Series(1) },
            ..Style::series(1).faint(1.4, opacity)
        });

        let place = chart.places(1, height)[0];
        let mut panel = chart.panel(place, "", &self.time(), &frequency);
        panel.heat([(from, 0.0), (to, frequency.high)], &columns, &styles);
        let moments = self.map.worst_moments();
        for (rank, moment) in moments.iter().enumerate() {
            let at = (moment.seconds, moment.band as f64 + 0.5);
            panel.ring(at, &(rank + 1).to_string(), described(rank, moment));
        }

        let shade = |index: usize| {
            let from = number(SHADES[index].0.into(), 0);
            let next = SHADES.get(index + 1);
            next.map_or(format!("over {from} dB"), |(to, _)| format!("{from} to {to} dB"))
        };
        let shades = styles.iter().enumerate().map(|(index, style)| (*style, shade(index)));
        let rings = (!moments.is_empty())
            .then(|| (Style::plain(Ink::Text).hollow(), "the worst moments".to_owned()));
        chart.legend(shades.chain(rings));
        chart.finish("noise", title, CAPTION)
    }
}

fn described(rank: usize, moment: &Moment) -> String {
    let Moment { seconds, hertz, db, .. } = moment;
    format!("{}: {seconds:.2} s, {:.1} kHz, +{db:.0} dB", rank + 1, hertz / 1000.0)
}
