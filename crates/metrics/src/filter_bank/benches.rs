//! The time of each stage, for one chunk (16 frames) of one channel.

use divan::{Bencher, black_box};
use fearless_simd::dispatch;

use super::*;
use crate::signals::A;

fn gain() -> f32 {
    Settings::default().full_scale() as f32
}

#[divan::bench]
fn design() -> filters::Narrow {
    filters::Narrow::new()
}

#[divan::bench]
fn dc_rejection(bencher: Bencher<'_, '_>) {
    let (tables, mut filter) = (dc_rejection::Tables::new(), dc_rejection::DcRejection::default());
    let (mut filtered, gain) = (vec![0.0; CHUNK], gain());
    bencher.bench_local(|| {
        let filtered = black_box(&mut filtered);
        dispatch!(simd::level(), simd => filter.filter(simd, &tables, &A.test[0], gain, filtered));
    });
}

/// With DC rejection.
#[divan::bench]
fn filters(bencher: Bencher<'_, '_>) {
    let (mut filters, mut scratch, gain) = (filters::Filters::default(), Scratch::new(), gain());
    bencher.bench_local(|| {
        let Scratch { filters: work, outputs, .. } = black_box(&mut *scratch);
        dispatch!(simd::level(), simd => filters.run(simd, work, &A.test[0], gain, outputs));
    });
}

#[divan::bench]
fn spreading(bencher: Bencher<'_, '_>) {
    let (tables, mut spreading) = (spreading::Tables::new(), spreading::Spreading::default());
    let (mut scratch, mut powers) = (Scratch::new(), [Vectors::default(); TICKS]);
    dispatch!(simd::level(), simd => Analysis::default().update(simd, &mut scratch, &A.test[0], gain()));
    bencher.bench_local(|| {
        let powers = black_box(&mut powers);
        dispatch!(simd::level(), simd => spreading.spread(simd, &tables, &scratch.outputs, powers));
    });
}

/// All of the above but the design, with masking in time and modulation.
#[divan::bench]
fn analysis(bencher: Bencher<'_, '_>) {
    let (mut analysis, mut scratch, gain) = (Analysis::default(), Scratch::new(), gain());
    bencher.bench_local(|| {
        let analysis = black_box(&mut analysis);
        dispatch!(simd::level(), simd => analysis.update(simd, &mut scratch, &A.test[0], gain));
    });
}

/// Adaptation, modulation difference and the partial loudnesses.
#[divan::bench]
fn comparison(bencher: Bencher<'_, '_>) {
    let (mut reference, mut comparison) =
        (Reference::new(&Settings::default(), 1), Comparison::new(1));
    let chunks = [&A.reference, &A.test].map(|signal| Chunk::holding(signal, 0..CHUNK));
    for _ in 0..10 {
        dispatch!(simd::level(), simd => {
            reference.analyse(simd, &chunks[0]);
            comparison.compare(simd, &mut reference, &chunks[1], u64::MAX);
        });
    }
    bencher.bench_local(|| {
        for frame in 0..FRAMES {
            dispatch!(simd::level(), simd => comparison.compare_frame(simd, &reference, frame));
        }
    });
}
