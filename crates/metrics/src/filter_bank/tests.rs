//! Values from inside the model, to show which stage went wrong first. They come from a separate
//! implementation in double precision whose MOVs equal GstPEAQ's.

use fearless_simd::dispatch;
use testkit::assert_close;

use super::*;
use crate::bands::{check_bands, ear_gain_db};
use crate::signals::{A, B, Pair};

fn after_frames(pair: &Pair, frames: usize) -> (Reference, Comparison, filters::Outputs) {
    let channels = pair.reference.len();
    let mut reference = Reference::new(&Settings::default(), channels);
    let mut comparison = Comparison::new(channels);
    let mut chunks = [Chunk::new(channels), Chunk::new(channels)];
    let mut outputs = reference.scratch.outputs;
    for start in (0..frames * FRAME).step_by(CHUNK) {
        for (chunk, signal) in chunks.iter_mut().zip([&pair.reference, &pair.test]) {
            chunk.advance();
            chunk.append(signal, start..start + CHUNK);
            dispatch!(simd::level(), simd => chunk.seal(simd, 1.0)).unwrap();
        }
        dispatch!(simd::level(), simd => {
            reference.analyse(simd, &chunks[0]);
            outputs = reference.scratch.outputs;
            comparison.compare(simd, &mut reference, &chunks[1], frames as u64);
        });
    }
    (reference, comparison, outputs)
}

#[test]
fn constants() {
    assert_close(design::spacing(), 0.70678107610289, 1e-13);
    assert_close(spreading::Tables::new().downward.into(), 0.0802581846103, 1e-8);
    for (band, gain_db) in [(0, -23.9810656), (20, 3.8137678), (39, -33.2517993)] {
        assert_close(ear_gain_db(design::centre(band)), gain_db, 1e-7);
    }
}

#[test]
fn frame_200() {
    let (reference, comparison, outputs) = after_frames(&A, 201);
    let (frame, tick) = (200 % FRAMES, 1200 % TICKS);
    for (band, expected) in [
        (0, [0.0264872045, -0.0943736994]),
        (20, [-759.143544, 681.991048]),
        (39, [5.21139991, 7.29678009_f64]),
    ] {
        // An amplitude of 0.001 is 60 dB under the ear's own noise.
        for (part, expected) in outputs[band].iter().zip(expected) {
            assert_close(part[tick].into(), expected, (1e-5 * expected.abs()).max(1e-3));
        }
    }

    let bands = &TABLES.ear.bands;
    let (test, adaptation) = &comparison.channels[0];
    let pair = [&reference.channels[0], test];
    let excitations = pair.map(|signal| &signal.ear.excitations[frame]);
    let modulations = pair.map(|signal| &signal.modulations[frame]);
    let unsmeared = [40.0863091_f64, 1067545.63, 9.55851391];
    check_bands(bands, &excitations[0].envelope, unsmeared.map(|power| power.powf(0.3)));
    check_bands(bands, &excitations[0].smeared, [40.0989752, 1108222.85, 52.8747268]);
    check_bands(bands, &excitations[1].smeared, [40.0991011, 1108379.75, 16.584724]);
    check_bands(bands, &adaptation.adapted[0], [40.0893362, 1108175.67, 20.7320538]);
    check_bands(bands, &adaptation.adapted[1], [40.091614, 1108283.61, 16.584724]);
    // The first band barely moves, so its modulation is a small difference of large numbers.
    for (modulation, expected) in modulations
        .iter()
        .zip([[0.0069406109, 0.96562626, 37.1503606_f64], [0.00696157253, 0.966376493, 25.9520106]])
    {
        for (band, expected) in [0, 20, 39].into_iter().zip(expected) {
            assert_close(modulation.depth[band].into(), expected, 1e-4 * expected.max(1.0));
        }
    }

    let loudness =
        dispatch!(simd::level(), simd => TABLES.loudness.of(simd, bands, &excitations[0].smeared));
    assert_close(loudness, 62.5559399, 1e-3);

    let before = after_frames(&A, 200).1.selection.running[0];
    let after = comparison.selection.running[0];
    let added = |mean: fn(Totals) -> Mean| {
        let [before, after] = [before, after].map(mean);
        let sum = |mean: Mean| mean.value().unwrap() * mean.weight;
        let weight = after.weight - before.weight;
        ((sum(after) - sum(before)) / weight, weight)
    };
    let (squared_difference, squared_weight) = added(|totals| totals.squared_difference);
    assert_close(squared_difference.sqrt(), 1.75750559, 2e-4);
    assert_close(squared_weight.sqrt(), 37.7622652, 1e-3);
    assert_close(added(|totals| totals.squared_added).0, 0.0, 1e-12);
    assert_close(added(|totals| totals.squared_missing).0.sqrt(), 0.0987980402, 1e-5);
    assert_close(added(|totals| totals.linear).0, 0.484580605, 5e-5);
}

#[test]
fn frames_with_loudness() {
    for (pair, frames, expected) in [(&A, 521, 396.0), (&B, 782, 508.0)] {
        let comparison = after_frames(pair, frames).1;
        assert_eq!(comparison.selection.totals().unwrap()[0].linear.weight, expected);
    }
}
