//! The logistic function, in arithmetic that vectorises and gives the same bits on every machine.
//! The standard library's `exp` does neither, and training would spend most of its time there.

use std::f64::consts::{LN_2, LOG2_E};

/// Adding this leaves the nearest whole number in a float's lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// 1/k!, for eʳ with |r| ≤ ln 2 / 2.
const TAYLOR: [f64; 12] = {
    let (mut terms, mut k) = ([1.0; 12], 1);
    while k < terms.len() {
        terms[k] = terms[k - 1] / k as f64;
        k += 1;
    }
    terms
};

#[inline(always)]
pub(crate) fn logistic(x: f64) -> f64 {
    // Beyond these limits nothing changes that a grade could show, and products stay normal floats.
    let exponent = (-x).clamp(-60.0, 60.0);
    let rounded = exponent * LOG2_E + ROUNDER;
    let rest = exponent - (rounded - ROUNDER) * LN_2;
    let power_of_two = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    let mut series = 0.0;
    for term in TAYLOR.iter().rev() {
        series = series * rest + term;
    }
    1.0 / (1.0 + power_of_two * series)
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_library() {
        for x in (-7000..7000).map(|step| f64::from(step) / 100.0).chain([-1e90, 1e90]) {
            testkit::assert_close(super::logistic(x), 1.0 / (1.0 + (-x).exp()), 1e-14);
        }
    }
}
