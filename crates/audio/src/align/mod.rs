//! Finds the delay between a reference and a test signal, and what else is amiss between them.
//!
//! The reference is taken in stretches, so memory does not grow with its length. Each stretch is
//! searched on its own (`search`) and checked for a delay that changes within it (`drift`). The
//! clearest stretch gives the delay, and is where the channels are compared (`wiring`).

mod correlate;
mod drift;
mod finding;
mod max_delay;
mod search;
mod stretch;
mod wiring;

use std::ops::Range;

pub use finding::Finding;
pub use max_delay::MaxDelay;
use search::{Clarity, Match};
use stretch::Stretch;

use crate::{Resampled, Result, Signal};

/// At most 16 s at 48 kHz.
const STRETCH_FRAMES: usize = 3 << 18;

#[derive(Debug, Clone, PartialEq)]
pub struct Alignment {
    /// In frames at the reference's rate, and positive when the test signal is late.
    pub delay: i64,
    /// The frames of the reference for which the test signal has a counterpart.
    pub common: Range<usize>,
    pub findings: Vec<Finding>,
}

/// Finds the delay of `test` within ±2 s, to the sample. Rates and channel counts may differ.
///
/// Where several delays fit equally, it takes the smallest. Where none does, or either signal is
/// silent, the delay is 0. It fails only if a file cannot be read.
///
/// ```
/// # use earwitness_audio::{Audio, align};
/// let chirp = (0..48_000).map(|t| (1e-5 * (t as f32).powi(2)).sin());
/// let reference = Audio::new(48_000, 1, chirp.collect());
/// let late = reference.cut(-1105, 50_000);
/// assert_eq!(align(&reference, &late)?.delay, 1105);
/// # Ok::<(), earwitness_audio::Error>(())
/// ```
pub fn align(reference: impl Signal, test: impl Signal) -> Result<Alignment> {
    align_within(reference, test, MaxDelay::default())
}

/// Like [`align`], with a search of another width.
pub fn align_within(
    mut reference: impl Signal,
    mut test: impl Signal,
    max_delay: MaxDelay,
) -> Result<Alignment> {
    align_signals(&mut reference, &mut test, max_delay)
}

/// Not generic, so that it is compiled once, and with this crate's optimisation.
fn align_signals(
    mut reference: &mut dyn Signal,
    test: &mut dyn Signal,
    max_delay: MaxDelay,
) -> Result<Alignment> {
    let rate = reference.rate();
    let mut test = Resampled::new(test, rate);
    let searched = reference.frames().min(test.frames() + max_delay.frames(rate));
    let count = searched.div_ceil(STRETCH_FRAMES);

    let mut stretch = Stretch::new(rate, max_delay.frames(rate));
    let mut matches: Vec<Match> = Vec::new();
    let mut shift = None;
    for _ in 0..count {
        stretch.advance(&mut reference, &mut test, searched.div_ceil(count))?;
        if let Some(found) = search::search(&stretch) {
            shift = shift.or_else(|| drift::within(&stretch, &found));
            matches.push(found);
        }
    }

    let (mut delay, mut findings) = (0, Vec::new());
    if let Some(best) = clearest(&matches) {
        let shift = shift.or_else(|| drift::between(&matches, best, rate));
        if best.clarity != Clarity::Unrelated || shift.is_some() {
            delay = best.delay;
            findings = wiring::check(&mut reference, &mut test, best)?;
        }
        // Wrong wiring is itself the reason for a weak match.
        let doubt = doubt(&matches, best)
            .filter(|doubt| findings.is_empty() || *doubt == Finding::Ambiguous);
        findings.extend(shift.map(|shift| shift.finding(rate)).or(doubt));
    }
    let within_reference = |frame: i64| frame.clamp(0, reference.frames() as i64) as usize;
    let common = within_reference(-delay)..within_reference(test.frames() as i64 - delay);
    Ok(Alignment { delay, common, findings })
}

/// Among clear stretches, the loudest. Among ambiguous ones, the first: it alone sees the onset.
fn clearest(matches: &[Match]) -> Option<&Match> {
    matches.iter().reduce(|best, next| {
        let is_louder = next.clarity != Clarity::Ambiguous && next.explained() > best.explained();
        if (next.clarity, is_louder) > (best.clarity, false) { next } else { best }
    })
}

fn doubt(matches: &[Match], best: &Match) -> Option<Finding> {
    let total = |part: fn(&Match) -> f64| matches.iter().map(part).sum::<f64>();
    let fit = total(Match::explained) / total(|found| found.energy);
    match best.clarity {
        Clarity::Unrelated => Some(Finding::Unrelated),
        _ if fit < search::GOOD_FIT => Some(Finding::WeakMatch { correlation: fit.sqrt() }),
        Clarity::Ambiguous => Some(Finding::Ambiguous),
        Clarity::Weak | Clarity::Clear => None,
    }
}
