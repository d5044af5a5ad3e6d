//! `cargo bench -p earwitness-metrics --features bench`
//!
//! The whole is measured here. The stages are private, so their benchmarks lie beside them, in
//! `src/fft_model/benches.rs` and `src/filter_bank/benches.rs`.

#[path = "../tests/metrics/signals.rs"]
mod signals;

use divan::Bencher;
use earwitness_metrics::{Scorer, Settings};

fn main() {
    divan::main();
}

/// Two seconds of mono: a reference and this many tests.
fn run(bencher: Bencher<'_, '_>, settings: Settings, tests: usize) {
    let tests = vec![&signals::A.test; tests];
    bencher.bench_local(|| {
        let mut scorer = Scorer::new(settings, 1, tests.len())?;
        scorer.push(&signals::A.reference, &tests).map(|()| scorer.finish())
    });
}

#[divan::bench(args = [1, 8])]
fn basic(bencher: Bencher<'_, '_>, tests: usize) {
    run(bencher, Settings::default(), tests);
}

#[divan::bench(args = [1, 8])]
fn advanced(bencher: Bencher<'_, '_>, tests: usize) {
    run(bencher, Settings::default().with_advanced(true), tests);
}

/// Three seconds of stereo, a third of it digital silence.
#[divan::bench(args = [false, true])]
fn stereo_with_silence(advanced: bool) -> impl Sized {
    let signals::Pair { reference, test } = &*signals::B;
    earwitness_metrics::score(Settings::default().with_advanced(advanced), reference, test)
}
