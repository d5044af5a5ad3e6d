//! The two statistics whose cost grows with the whole panel, at (listeners, items).

use divan::Bencher;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIZES: [(usize, usize); 3] = [(200, 500), (2000, 500), (200, 5000)];
const SYSTEMS: usize = 20;

fn main() {
    divan::main();
}

fn grades(count: usize) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    (0..count).map(|_| random.random_range(-4.0..0.0)).collect()
}

#[divan::bench(args = SIZES, sample_count = 10)]
fn anova(bencher: Bencher, (listeners, items): (usize, usize)) {
    let grades = grades(listeners * items);
    bencher.bench(|| earwitness_stats::repeated_measures_anova(&grades, SYSTEMS, items / SYSTEMS));
}

#[divan::bench(args = SIZES, sample_count = 10)]
fn split_half(bencher: Bencher, (listeners, items): (usize, usize)) {
    let panel: Vec<Vec<(usize, f64)>> = grades(listeners * items)
        .chunks(items)
        .map(|grades| grades.iter().copied().enumerate().collect())
        .collect();
    bencher.bench(|| earwitness_stats::split_half(&panel, 1));
}
