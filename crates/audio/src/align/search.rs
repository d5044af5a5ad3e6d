//! The delay within one stretch.
//!
//! The level contours give it coarsely, and a few loud windows then give it to the sample. Only if
//! that leaves any doubt are the whole waveforms correlated, which costs ten times as much.

use std::ops::Range;
use std::slice;

use super::correlate::{Peak, peaks};
use super::stretch::{Stretch, overlap};

/// A correlation of 0.5. Unrelated recordings stay under it, and codecs far above.
pub const GOOD_FIT: f64 = 0.25;
/// A correlation of 0.3, which two unrelated pieces of music in one key can reach.
const CHANCE_FIT: f64 = 0.09;
/// What the contours, and then the windows, must reach to be believed alone.
const CONVINCING_FIT: f64 = 0.5;
const PROBES: usize = 8;
/// A window's length (85 ms at 48 kHz), and how far from a coarse delay it is tried each way.
const WINDOW_STEPS: usize = 32;
const NEARBY_STEPS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clarity {
    Unrelated,
    Weak,
    Ambiguous,
    Clear,
}

#[derive(Debug, Clone)]
pub struct Match {
    pub delay: i64,
    pub clarity: Clarity,
    /// The correlation coefficient, squared.
    pub fit: f64,
    /// The reference's, in this stretch.
    pub energy: f64,
    /// Loud windows of the reference, counted from the start of the signal.
    pub probes: Vec<Range<usize>>,
}

impl Match {
    pub fn explained(&self) -> f64 {
        self.fit * self.energy
    }
}

/// `None` when either signal is silent here.
pub fn search(stretch: &Stretch) -> Option<Match> {
    let energy = stretch.reference.energy(0..stretch.reference.len());
    if energy == 0.0 || stretch.test.energy(stretch.present.clone()) == 0.0 {
        return None;
    }
    let coarse = coarse(stretch);
    let (mut peak, mut clarity) = match coarse.and_then(|shift| refine(stretch, shift)) {
        Some(peak) => (peak, Clarity::Clear),
        None => judge(stretch, &stretch.everywhere(0..stretch.reference.len()), coarse)?,
    };
    // Any two sounds can fit over the few samples that they share at the edge of the search.
    let shared = overlap(0..stretch.reference.len(), &stretch.present, peak.shift).len();
    let shorter = stretch.reference.len().min(stretch.present.len());
    if shared < stretch.window_frames().min(shorter / 2) {
        (peak.fit, clarity) = (0.0, Clarity::Unrelated);
    }
    let probes = probes(stretch, peak.shift).into_iter();
    let probes =
        probes.map(|probe| stretch.start + probe.start..stretch.start + probe.end).collect();
    Some(Match { delay: stretch.delay(peak.shift), clarity, fit: peak.fit, energy, probes })
}

/// The shift, to within a few steps, if the contours agree well at one shift only.
fn coarse(stretch: &Stretch) -> Option<usize> {
    let step = stretch.reference.step;
    let reference = stretch.reference.contour(&(0..stretch.reference.len()));
    let test = stretch.test.contour(&stretch.present);
    let present = stretch.present.start / step..stretch.present.end / step;
    let (whole, shifts) = (0..reference.len(), 0..2 * stretch.reach / step + 1);
    let mut peaks = peaks(&reference, &test, &present, slice::from_ref(&whole), shifts);
    peaks.retain(|peak| !peak.inverted);
    let (best, others) = peaks.split_first()?;
    let is_rival = |other: &Peak| is_comparable(other, best) && other.fit > 0.9 * best.fit;
    (best.fit >= CONVINCING_FIT && !others.iter().any(is_rival)).then_some(best.shift * step)
}

/// The peak near `coarse`, if it fits well and every other leaves clearly more error.
fn refine(stretch: &Stretch, coarse: usize) -> Option<Peak> {
    let peaks = stretch.nearby(&probes(stretch, coarse), coarse);
    let (best, others) = peaks.split_first()?;
    let is_rival = |other: &Peak| 1.0 - other.fit < 1.25 * (1.0 - best.fit) + 1e-4;
    // Near the edge of the search, a better peak may lie just outside it.
    let is_central = best.shift.abs_diff(coarse) <= NEARBY_STEPS / 2 * stretch.reference.step;
    (is_central && best.fit >= CONVINCING_FIT && !others.iter().any(is_rival)).then_some(*best)
}

/// Chooses among all the `peaks` of the waveforms.
pub fn judge(stretch: &Stretch, peaks: &[Peak], coarse: Option<usize>) -> Option<(Peak, Clarity)> {
    let best = peaks.first()?;
    // A hundredth of the error is within chance, and 0.00001 within the arithmetic's rounding.
    let tied_fit = best.fit - 0.01 * best.fit.min(1.0 - best.fit) - 1e-5;
    let tied = || peaks.iter().filter(|peak| is_comparable(peak, best) && peak.fit >= tied_fit);
    let smallest = *tied().min_by_key(|peak| (peak.inverted, stretch.delay(peak.shift).abs()))?;
    if best.fit >= GOOD_FIT {
        return Some((
            smallest,
            if tied().count() > 1 { Clarity::Ambiguous } else { Clarity::Clear },
        ));
    }

    // Heavy noise leaves one peak that stands out. A vocoder leaves none, but keeps the contour.
    let is_near = |peak: &Peak, shift: usize| peak.shift.abs_diff(shift) < stretch.window_frames();
    let runner_up = peaks.iter().find(|peak| !is_near(peak, best.shift));
    let stands_out = runner_up.is_none_or(|other| best.explained > 3.0 * other.explained);
    Some(match coarse {
        Some(shift) if !stands_out && !is_near(best, shift) => {
            (Peak { shift, ..*best }, Clarity::Weak)
        }
        None if !stands_out && best.fit < CHANCE_FIT => (smallest, Clarity::Unrelated),
        _ => (smallest, Clarity::Weak),
    })
}

/// A short overlap can fit well by chance, so a rival must account for a like amount of sound.
fn is_comparable(other: &Peak, best: &Peak) -> bool {
    other.explained >= 0.45 * best.explained
}

/// The loudest window in each of a few equal parts of the overlap at `shift`.
fn probes(stretch: &Stretch, shift: usize) -> Vec<Range<usize>> {
    let windows: Vec<_> = stretch.windows(shift, stretch.window_frames()).collect();
    let energy = |window: &Range<usize>| stretch.reference.energy(window.clone());
    let parts = windows.chunks(windows.len().div_ceil(PROBES).max(1));
    parts
        .filter_map(|part| part.iter().max_by(|a, b| energy(a).total_cmp(&energy(b))))
        .cloned()
        .collect()
}

impl Stretch {
    pub fn window_frames(&self) -> usize {
        WINDOW_STEPS * self.reference.step
    }

    /// Windows of the reference that begin `spacing` apart and have a counterpart at `shift`.
    pub fn windows(&self, shift: usize, spacing: usize) -> impl Iterator<Item = Range<usize>> {
        let common = overlap(0..self.reference.len(), &self.present, shift);
        let frames = self.window_frames();
        let starts = common.start..(common.end + 1).saturating_sub(frames);
        starts.step_by(spacing).map(move |start| start..start + frames)
    }

    /// The peaks of `windows` within about 10 ms of `shift`.
    pub fn nearby(&self, windows: &[Range<usize>], shift: usize) -> Vec<Peak> {
        let distance = NEARBY_STEPS * self.reference.step;
        let shifts = shift.saturating_sub(distance)..(shift + distance).min(2 * self.reach + 1);
        peaks(&self.reference, &self.test, &self.present, windows, shifts)
    }

    /// The peaks of `window` over the whole reach.
    pub fn everywhere(&self, window: Range<usize>) -> Vec<Peak> {
        let shifts = 0..2 * self.reach + 1;
        peaks(&self.reference, &self.test, &self.present, slice::from_ref(&window), shifts)
    }
}
