//! The bandwidths of the two signals, in bins (clause 4.4).

use std::ops::Range;

use crate::vector::*;

/// The bins above 21.6 kHz, where the test signal is taken to hold only noise.
const NOISE_FLOOR: Range<usize> = 921..1024;

/// A frame counts only if the reference is wider than this (8.1 kHz).
const NARROWEST: usize = 346;

/// The widths of the reference and the test, if the frame counts.
#[simd]
pub fn bandwidths<S: Simd>(simd: S, reference: &[f32], test: &[f32]) -> Option<[usize; 2]> {
    let mut floor = load(simd, test, NOISE_FLOOR.start);
    for bin in (NOISE_FLOOR.start.next_multiple_of(LANES)..NOISE_FLOOR.end).step_by(LANES) {
        floor = floor.max(load(simd, test, bin));
    }
    let floor = floor.reduce_max();

    // The reference must exceed its threshold and the test only reach its own, as in GstPEAQ.
    // That matters in digital silence.
    let exceeded = (10.0 * floor).max(f32::MIN_POSITIVE);
    let reference = width(simd, reference, NOISE_FLOOR.start, exceeded);
    if reference <= NARROWEST {
        return None;
    }
    Some([reference, width(simd, test, reference, 10_f32.sqrt() * floor)])
}

/// One more than the highest bin below `end` that reaches `threshold`, or 0.
#[inline(always)]
fn width<S: Simd>(simd: S, power: &[f32], end: usize, threshold: f32) -> usize {
    for start in (0..end).step_by(LANES).rev() {
        let below_end = (1 << (end - start).min(LANES)) - 1;
        let reached = load(simd, power, start).simd_ge(threshold).to_bitmask() & below_end;
        if let Some(lane) = reached.checked_ilog2() {
            return start + lane as usize + 1;
        }
    }
    0
}
