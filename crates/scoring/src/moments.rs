//! The moments at which a pair's noise stands highest over its mask.

use crate::NoiseMap;

const MOST_MOMENTS: usize = 5;
/// Two peaks that are closer are heard as one fault.
const SECONDS_APART: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    /// The band in which the ratio is highest then, its middle, and that ratio.
    pub band: usize,
    pub hertz: f64,
    pub db: f64,
}

impl NoiseMap {
    /// The worst first, by the mean ratio over the bands, as in PEAQ's Total NMR. A frame whose
    /// noise is masked in every band is never among them.
    pub fn worst_moments(&self) -> Vec<Moment> {
        let mut frames: Vec<(f32, Moment)> = (self.db.iter().enumerate())
            .filter_map(|(frame, bands)| {
                let (band, &db) = bands.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
                let moment = Moment {
                    seconds: self.start + frame as f64 * self.step,
                    band,
                    hertz: f64::midpoint(self.band_edges[band], self.band_edges[band + 1]),
                    db: db.into(),
                };
                (db > 0.0).then(|| (bands.iter().map(|db| 10f32.powf(db / 10.0)).sum(), moment))
            })
            .collect();
        frames.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut worst: Vec<Moment> = Vec::new();
        for (_, moment) in frames {
            let is_apart = |other: &Moment| (other.seconds - moment.seconds).abs() >= SECONDS_APART;
            if worst.len() < MOST_MOMENTS && worst.iter().all(is_apart) {
                worst.push(moment);
            }
        }
        worst
    }
}
