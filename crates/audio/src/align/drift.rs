//! A delay that changes: two clocks, or audio inserted or lost in mid-file.

use std::ops::Range;
use std::slice;

use super::Finding;
use super::correlate::Peak;
use super::search::{Clarity, Match, judge};
use super::stretch::Stretch;
use crate::vector::dot;

/// BS.1387 asks for alignment within 24 samples at 48 kHz.
const TOLERATED_SECONDS: f64 = 24.0 / 48_000.0;
const WINDOWS_A_SECOND: usize = 4;
/// Windows under this share of the mean energy are pauses, where noise decides.
const QUIET: f64 = 0.03;
/// A window that fits this well is where it should be.
const SETTLED_FIT: f64 = 0.95;
/// A window that fits this badly may have moved beyond the nearby search.
const LOST_FIT: f64 = 0.4;
const EXACT_FIT: f64 = 0.99;
const WIDE_SEARCHES: usize = 4;

/// Near frame `at` of the reference, the delay is `by` frames more than elsewhere.
#[derive(Debug, Clone, Copy)]
pub struct Shift {
    at: usize,
    by: i64,
}

impl Shift {
    pub fn finding(self, rate: u32) -> Finding {
        Finding::Drift { seconds: self.at as f64 / f64::from(rate), samples: self.by }
    }

    fn is_like(self, next: Self) -> bool {
        2 * (next.by - self.by).abs() < next.by.abs()
    }

    fn if_notable(at: usize, by: i64, rate: f64) -> Option<Self> {
        (by.abs() as f64 > TOLERATED_SECONDS * rate).then_some(Self { at, by })
    }
}

/// A clear stretch that disagrees with the `best`.
pub fn between(matches: &[Match], best: &Match, rate: u32) -> Option<Shift> {
    matches.iter().filter(|other| other.clarity == Clarity::Clear).find_map(|other| {
        Shift::if_notable(other.probes.first()?.start, other.delay - best.delay, f64::from(rate))
    })
}

/// A part of the stretch that fits much better at another delay than at the one `found`.
pub fn within(stretch: &Stretch, found: &Match) -> Option<Shift> {
    let shift = stretch.shift(found.delay);
    let moved = |window: &Range<usize>, peak: &Peak| {
        let is_better =
            peak.fit > 0.7 && 1.0 - peak.fit < 0.4 * (1.0 - fit(stretch, window, shift));
        let by = stretch.delay(peak.shift) - found.delay;
        Shift::if_notable(stretch.start + window.start, by, stretch.rate as f64)
            .filter(|_| is_better)
    };
    let quiet =
        QUIET * found.energy * stretch.window_frames() as f64 / stretch.reference.len() as f64;
    let windows = stretch.windows(shift, stretch.rate / WINDOWS_A_SECOND);
    let loud = windows.filter(|window| stretch.reference.energy(window.clone()) > quiet);
    let fits: Vec<_> = loud.map(|window| (fit(stretch, &window, shift), window)).collect();

    let moved_nearby = |(fit, window): &(f64, Range<usize>)| {
        let peaks = (*fit < SETTLED_FIT).then(|| stretch.nearby(slice::from_ref(window), shift))?;
        moved(window, peaks.first()?)
    };
    // A filter's phase can move one note, but hardly three windows in a row and all alike.
    // Any such run holds one of every third window.
    for centre in (2..fits.len()).step_by(3).filter(|&centre| moved_nearby(&fits[centre]).is_some())
    {
        let around: Vec<_> = fits[centre - 2..].iter().take(5).map(moved_nearby).collect();
        for run in around.windows(3) {
            if let [Some(first), Some(second), Some(third)] = *run
                && first.is_like(second)
                && second.is_like(third)
            {
                return Some(first);
            }
        }
    }

    let lost: Vec<_> =
        fits.windows(2).filter(|pair| pair.iter().all(|(fit, _)| *fit < LOST_FIT)).collect();
    lost.iter().step_by(lost.len().div_ceil(WIDE_SEARCHES).max(1)).find_map(|pair| {
        let (first, second) = (&pair[0].1, &pair[1].1);
        let both = first.start..second.end.min(first.start + stretch.rate / 2);
        // Between frequent jumps only a single window lies whole, but it must then be beyond chance.
        [(both, 0.0), (first.clone(), EXACT_FIT)].into_iter().find_map(|(window, least_fit)| {
            let (peak, clarity) = judge(stretch, &stretch.everywhere(window.clone()), None)?;
            moved(&window, &peak).filter(|_| clarity == Clarity::Clear && peak.fit > least_fit)
        })
    })
}

fn fit(stretch: &Stretch, window: &Range<usize>, shift: usize) -> f64 {
    let counterpart = window.start + shift..window.end + shift;
    let product =
        dot(&stretch.reference.samples[window.clone()], &stretch.test.samples[counterpart.clone()]);
    let energies = stretch.reference.energy(window.clone()) * stretch.test.energy(counterpart);
    if energies > 0.0 { f64::from(product).powi(2) / energies } else { 0.0 }
}
