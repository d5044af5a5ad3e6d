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

use drift::Shift;
pub use finding::Finding;
pub use max_delay::MaxDelay;
use search::{Clarity, Match};
use stretch::Stretch;

use crate::{Resampled, Result, Signal};

/// 8.3 s at 48 kHz. The last stretch takes in what would be left of less than half of that.
const STRETCH_FRAMES: usize = 400_000;
const LONGEST_STRETCH: usize = STRETCH_FRAMES / 2 * 3;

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
    Search::new(reference.rate(), max_delay).finish(&mut reference, &mut test)
}

/// [`align`] one stretch at a time, for signals that are still being decoded.
///
/// Its methods are not generic, so that they are compiled once, with this crate's optimisation.
pub struct Search {
    rate: u32,
    reach: usize,
    stretch: Stretch,
    /// How much of the reference has been searched.
    position: usize,
    is_done: bool,
    matches: Vec<Match>,
    shift: Option<Shift>,
    /// The wiring at the clearest match, if that has been checked.
    wiring: Option<Vec<Finding>>,
}

impl Search {
    /// For a reference at `rate`.
    pub fn new(rate: u32, max_delay: MaxDelay) -> Self {
        let reach = max_delay.frames(rate);
        let (stretch, matches) = (Stretch::new(rate, reach), Vec::new());
        Self {
            rate,
            reach,
            stretch,
            position: 0,
            is_done: false,
            matches,
            shift: None,
            wiring: None,
        }
    }

    /// How far the reference and the test must be known for the next stretch, unless they end first.
    pub fn next_seconds(&self) -> Option<(f64, f64)> {
        let seconds = |frames: usize| frames as f64 / f64::from(self.rate);
        let end = self.position + LONGEST_STRETCH + 1;
        (!self.is_done).then(|| (seconds(end), seconds(end + self.stretch.reach)))
    }

    /// Searches the next stretch, and checks the wiring there while its samples are at hand.
    /// Gives the delay so far, if that is clear.
    pub fn advance(
        &mut self,
        reference: &mut dyn Signal,
        test: &mut dyn Signal,
    ) -> Result<Option<i64>> {
        let mut test = Resampled::new(test, self.rate);
        self.search(reference, &mut test)?;
        self.check_wiring(reference, &mut test)?;
        let clear = clearest(&self.matches).filter(|best| best.clarity == Clarity::Clear);
        Ok(clear.map(|best| best.delay))
    }

    /// Searches what is left. Both signals must be known to their ends.
    pub fn finish(
        mut self,
        reference: &mut dyn Signal,
        test: &mut dyn Signal,
    ) -> Result<Alignment> {
        let mut test = Resampled::new(test, self.rate);
        while !self.is_done {
            self.search(reference, &mut test)?;
        }
        self.check_wiring(reference, &mut test)?;

        let (mut delay, mut findings) = (0, Vec::new());
        if let Some(best) = clearest(&self.matches) {
            let shift = self.shift.or_else(|| drift::between(&self.matches, best, self.rate));
            if best.clarity != Clarity::Unrelated || shift.is_some() {
                (delay, findings) = (best.delay, self.wiring.unwrap_or_default());
            }
            // Wrong wiring is itself the reason for a weak match.
            let doubt = doubt(&self.matches, best)
                .filter(|doubt| findings.is_empty() || *doubt == Finding::Ambiguous);
            findings.extend(shift.map(|shift| shift.finding(self.rate)).or(doubt));
        } else if reference.frames().abs_diff(test.frames()) > self.reach {
            // One is silent wherever the search reached, and may begin to sound beyond that.
            findings.push(Finding::Unrelated);
        }
        let within_reference = |frame: i64| frame.clamp(0, reference.frames() as i64) as usize;
        let common = within_reference(-delay)..within_reference(test.frames() as i64 - delay);
        Ok(Alignment { delay, common, findings })
    }

    fn search(&mut self, mut reference: &mut dyn Signal, test: &mut impl Signal) -> Result<()> {
        let left = reference.frames().min(test.frames() + self.reach) - self.position;
        self.is_done = left <= LONGEST_STRETCH;
        let frames = if self.is_done { left } else { STRETCH_FRAMES };
        self.position += frames;
        self.stretch.advance(&mut reference, test, frames)?;
        if let Some(found) = search::search(&self.stretch) {
            self.shift = self.shift.or_else(|| drift::within(&self.stretch, &found));
            if clearest(&self.matches).is_none_or(|best| is_clearer(&found, best)) {
                self.wiring = None;
            }
            self.matches.push(found);
        }
        Ok(())
    }

    fn check_wiring(
        &mut self,
        mut reference: &mut dyn Signal,
        test: &mut impl Signal,
    ) -> Result<()> {
        if let (None, Some(best)) = (&self.wiring, clearest(&self.matches)) {
            self.wiring = Some(wiring::check(&mut reference, test, best)?);
        }
        Ok(())
    }
}

fn clearest(matches: &[Match]) -> Option<&Match> {
    matches.iter().reduce(|best, next| if is_clearer(next, best) { next } else { best })
}

/// Among clear stretches, the loudest. Among ambiguous ones, the first: it alone sees the onset.
fn is_clearer(next: &Match, best: &Match) -> bool {
    let is_louder = next.clarity != Clarity::Ambiguous && next.explained() > best.explained();
    (next.clarity, is_louder) > (best.clarity, false)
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
