//! Which of the processor's instruction sets to use.
//!
//! It is the best that there is, unless the variable `EARWITNESS_SIMD` names a lesser one. So one
//! machine can time and test the code that others run.

use std::sync::LazyLock;

pub use fearless_simd::Level;

/// The instruction sets of this processor under their names, the best first.
fn named() -> impl Iterator<Item = (&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let sets = [
        ("avx512", best.as_avx512().map(Level::Avx512)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
        ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("sse2", best.as_sse2().map(Level::Sse2)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let sets = [("native", Some(best))];
    #[cfg(feature = "scalar")]
    let sets = sets.into_iter().chain([("scalar", Some(Level::fallback()))]);
    sets.into_iter().filter_map(|(name, level)| Some((name, level?)))
}

/// Every instruction set that this processor can run, the best first.
pub fn levels() -> impl Iterator<Item = Level> {
    named().map(|(_, level)| level)
}

/// The instruction set to use.
#[inline]
pub fn level() -> Level {
    static CHOSEN: LazyLock<Level> =
        LazyLock::new(|| capped(&std::env::var("EARWITNESS_SIMD").unwrap_or_default()));
    *CHOSEN
}

/// A cap that this processor does not reach changes nothing.
fn capped(cap: &str) -> Level {
    let found = named().find(|(name, _)| name.eq_ignore_ascii_case(cap));
    found.map_or_else(Level::new, |(_, level)| level)
}

/// Compiles plain loops for each instruction set. `work` must be marked `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    fearless_simd::dispatch!(level(), _simd => work())
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use std::mem::discriminant;

    use super::*;

    #[test]
    fn a_cap_lowers_the_instruction_set_and_an_unknown_one_leaves_the_best() {
        assert!(matches!(capped("SSE2"), Level::Sse2(_)));
        assert_eq!(matches!(capped("avx2"), Level::Avx2(_)), Level::new().as_avx2().is_some());
        assert_eq!(discriminant(&capped("")), discriminant(&Level::new()));
    }
}
