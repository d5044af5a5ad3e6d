//! Tells a device that has stopped asking for sound from a computer that stood still.

use std::time::{Duration, Instant};

/// A device that asks for nothing for this long is lost.
const STALL_LIMIT: Duration = Duration::from_secs(1);
/// Wireless and suspended devices take a while to start.
const START_LIMIT: Duration = Duration::from_secs(3);
/// Of a longer time between two looks only this counts, since the callback may not have run either.
const LONGEST_STEP: Duration = Duration::from_millis(250);

pub(crate) struct Watchdog {
    frames: u64,
    looked_at: Instant,
    /// What is left of the time to start in.
    starting: Duration,
    still: Duration,
}

impl Watchdog {
    pub fn new(now: Instant) -> Self {
        Self { frames: 0, looked_at: now, starting: START_LIMIT, still: Duration::ZERO }
    }

    /// `frames` is how many the device has taken so far.
    pub fn has_stalled(&mut self, frames: u64, now: Instant) -> bool {
        let step = (now - self.looked_at).min(LONGEST_STEP);
        self.starting = self.starting.saturating_sub(step);
        self.still = if frames == self.frames { self.still + step } else { Duration::ZERO };
        (self.frames, self.looked_at) = (frames, now);
        self.starting.is_zero() && self.still > STALL_LIMIT
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time of the first look that finds a stall. A look is milliseconds and frames taken.
    fn stalled_at(looks: impl IntoIterator<Item = (u64, u64)>) -> Option<u64> {
        let start = Instant::now();
        let mut watchdog = Watchdog::new(start);
        let stalled = |&(time, frames): &(u64, u64)| {
            watchdog.has_stalled(frames, start + Duration::from_millis(time))
        };
        looks.into_iter().find(stalled).map(|(time, _)| time)
    }

    fn playing_until(end: u64) -> impl Iterator<Item = (u64, u64)> {
        (0..100).map(move |look| (100 * look, end.min(100 * look)))
    }

    #[test]
    fn a_device_is_lost_after_a_second_but_gets_three_to_start() {
        assert_eq!(stalled_at(playing_until(5000)), Some(6100));
        assert_eq!(stalled_at(playing_until(0)), Some(3000));
    }

    #[test]
    fn a_computer_that_stood_still_has_not_lost_its_device() {
        let afterwards = [(60_000, 9900), (60_040, 9900), (60_080, 9950)];
        assert_eq!(stalled_at(playing_until(9900).chain(afterwards)), None);
    }
}
