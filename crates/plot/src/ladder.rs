//! Quality against bitrate, with a column of panels for each codec.

use tables::words;

use crate::{Axis, Chart, Panel, Style};

const COLUMNS: usize = 4;

/// A series in one panel, by rising bitrate.
pub type Curve = (Style, Vec<Rung>);

pub struct Rung {
    pub kbps: f64,
    pub value: f64,
    pub interval: Option<[f64; 2]>,
    pub tip: String,
}

impl Chart {
    /// A codec has a name and rising bitrates, and a band has an axis and a height. `curves` is
    /// given an index into each.
    pub fn ladders(
        &mut self,
        codecs: &[(&str, Vec<f64>)],
        bands: &[(Axis, f64)],
        curves: impl Fn(usize, usize) -> Vec<Curve>,
    ) {
        for first in (0..codecs.len()).step_by(COLUMNS) {
            for (band, (axis, height)) in bands.iter().enumerate() {
                let places = self.places(codecs.len().min(COLUMNS), *height);
                for (place, (codec, (name, bitrates))) in
                    places.into_iter().zip(codecs.iter().enumerate().skip(first))
                {
                    let title = if band == 0 { name } else { "" };
                    let mut panel = self.panel(place, title, &bitrate_axis(bitrates), axis);
                    curves(codec, band).into_iter().for_each(|curve| draw(&mut panel, curve));
                }
            }
        }
    }
}

fn draw(panel: &mut Panel, (style, rungs): Curve) {
    let at = |rung: &Rung| (rung.kbps.ln(), rung.value);
    let bar = |rung: &Rung| Some(rung.interval?.map(|end| (rung.kbps.ln(), end)));
    rungs.iter().filter_map(bar).for_each(|bar| panel.line(bar, style.faint(0.8, 0.6)));
    panel.line(rungs.iter().map(at), style);
    rungs.into_iter().for_each(|rung| panel.point(at(&rung), style.faint(0.9, 1.0), rung.tip));
}

/// Bitrates are spaced by their logarithm, as codecs' ladders are.
fn bitrate_axis(rising: &[f64]) -> Axis {
    let ends = [rising[0].ln(), rising[rising.len() - 1].ln()];
    let mut ticks: Vec<(f64, String)> = rising
        .iter()
        .map(|bitrate| (bitrate.ln(), words::number(*bitrate, usize::from(*bitrate < 10.0))))
        .collect();
    ticks.dedup_by(|next, kept| next.0 - kept.0 < 0.18 * (ends[1] - ends[0]));
    let margin = 0.06 * (ends[1] - ends[0]);
    Axis::with_ticks("kbit/s", [ends[0] - margin, ends[1] + margin], ticks)
}
