//! What the panel made of one item, or of several together.

use stats::{BoxPlot, Interval};
use study::ImportedMean;

use crate::figure::{Explained, Figure, two_listeners};
use crate::panel::Panel;

/// On the study's own scale.
#[derive(Debug, Clone, PartialEq)]
pub struct Summary {
    /// The number of listeners. `None` for an imported mean that came without it.
    pub n: Option<usize>,
    pub mean: Figure,
    /// Half the width of the 95 % interval.
    pub ci95: Figure,
    /// Unlike `ci95`, it need not be symmetric.
    pub interval: Result<Interval, String>,
    pub box_plot: Option<BoxPlot>,
    pub detections: Option<Detections>,
}

/// Right answers out of forced choices between two.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Detections {
    pub correct: usize,
    pub trials: usize,
    /// The chance of doing as well by guessing.
    pub p: f64,
    pub interval: Interval,
}

impl Summary {
    /// Each listener is averaged over the items first, so that the interval counts listeners.
    pub fn of_listeners(panel: &Panel, items: &[usize]) -> Self {
        let means = panel.means(items);
        let n = means.len();
        if n == 0 {
            return Self::new(Some(0), Err("no grades".into()), Err("no grades".into()));
        }
        let ci95 = two_listeners(n).and_then(|()| stats::ci95(&means).explained());
        Self::new(Some(n), stats::mean(&means).explained(), ci95)
    }

    pub fn imported(imported: &ImportedMean) -> Self {
        let ci95 = imported.ci95.ok_or_else(|| "the mean was imported without one".into());
        Self::new(imported.n.map(|n| n as usize), Ok(imported.mean), ci95)
    }

    /// For items of which some have only an imported mean.
    pub fn of_means(items: &[&Self]) -> Self {
        if let [only] = items {
            return (*only).clone();
        }
        let means: Vec<f64> = items.iter().filter_map(|item| item.mean.clone().ok()).collect();
        let ci95 = Err("needs each listener's grades, and only means were imported".into());
        Self::new(None, stats::mean(&means).explained(), ci95)
    }

    fn new(n: Option<usize>, mean: Figure, ci95: Figure) -> Self {
        let interval = mean.clone().and_then(|mean| {
            ci95.clone().map(|ci95| Interval { low: mean - ci95, high: mean + ci95 })
        });
        Self { n, mean, ci95, interval, box_plot: None, detections: None }
    }

    pub fn mean(&self) -> Option<f64> {
        self.mean.as_ref().ok().copied()
    }
}

impl Detections {
    /// `None` without trials.
    pub fn new(correct: usize, trials: usize) -> Option<Self> {
        let p = stats::binomial_p(correct, trials).ok()?;
        Some(Self { correct, trials, p, interval: stats::clopper_pearson(correct, trials).ok()? })
    }

    pub fn rate(&self) -> f64 {
        self.correct as f64 / self.trials as f64
    }
}
