//! The bandwidths of the two signals, in bins (clause 4.4).

use std::ops::Range;

use super::spectrum::{Spectrum, Unsure};
use crate::vector::*;

/// The bins above 21.6 kHz, where the test signal is taken to hold only noise.
const NOISE_FLOOR: Range<usize> = 921..1024;

/// A frame counts only if the reference is wider than this (8.1 kHz).
const NARROWEST: usize = 346;

/// 10 dB and 5 dB over the floor, as ratios of magnitudes.
const REFERENCE_RATIO: f32 = 3.162_277_7;
const TEST_RATIO: f32 = 1.778_279_4;

/// The greatest magnitude above 21.6 kHz.
#[inline(always)]
pub fn noise_floor<S: Simd>(simd: S, spectrum: &Spectrum) -> f32 {
    let mut floor = load(simd, &spectrum.magnitude, NOISE_FLOOR.start);
    for v in NOISE_FLOOR.start.div_ceil(LANES)..NOISE_FLOOR.end / LANES {
        floor = floor.max(spectrum.magnitude.get(simd, v));
    }
    floor.reduce_max()
}

/// The widths of the reference and the test, if the frame counts.
#[simd]
pub fn bandwidths<S: Simd>(
    simd: S,
    [reference, test]: [&Spectrum; 2],
) -> Result<Option<[usize; 2]>, Unsure> {
    let floor = noise_floor(simd, test);
    let bounds = |ratio: f32, spectrum: &Spectrum| {
        let slack = ((ratio * test.rounding).powi(2) + spectrum.rounding.powi(2)).sqrt();
        [ratio * floor - slack, ratio * floor + slack]
    };

    // The reference must exceed its threshold and the test only reach its own, as in GstPEAQ.
    // That matters in digital silence.
    let [least, sure] = bounds(REFERENCE_RATIO, reference);
    let wide = width(simd, reference, NOISE_FLOOR.start, least.max(f32::MIN_POSITIVE));
    if wide <= NARROWEST {
        return Ok(None);
    }
    let [test_least, test_sure] = bounds(TEST_RATIO, test);
    let test_wide = width(simd, test, wide, test_least);
    let is_sure = reference.magnitude[wide - 1] >= sure
        && (test_wide == 0 || test.magnitude[test_wide - 1] >= test_sure);
    if is_sure { Ok(Some([wide, test_wide])) } else { Err(Unsure) }
}

/// One more than the highest bin below `end` that reaches `threshold`, or 0.
#[inline(always)]
fn width<S: Simd>(simd: S, spectrum: &Spectrum, end: usize, threshold: f32) -> usize {
    let mut below_end = (1 << (end % LANES)) - 1;
    for v in (0..=end / LANES).rev() {
        let reached = spectrum.magnitude.get(simd, v).simd_ge(threshold).to_bitmask() & below_end;
        if let Some(lane) = reached.checked_ilog2() {
            return v * LANES + lane as usize + 1;
        }
        below_end = u64::MAX;
    }
    0
}
