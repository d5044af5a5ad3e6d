//! The time of each stage, for one frame of one channel.

use divan::{Bencher, black_box};
use fearless_simd::{Level, dispatch};

use super::*;
use crate::signals::A;

/// What the stages work on: a reference and a test, some frames into a pair.
struct Frame {
    scratch: Box<Scratch>,
    gain: f64,
    pair: [Analysis; 2],
}

impl Frame {
    fn new() -> Self {
        let (mut scratch, gain) = (Scratch::new(), calibration(&Settings::default()));
        let pair = [&A.reference, &A.test].map(|signal| {
            let mut analysis = Analysis::default();
            for frame in signal[0].windows(FRAME).step_by(HOP).take(10) {
                dispatch!(Level::new(), simd => analysis.update(simd, &mut scratch, frame, gain));
            }
            analysis
        });
        Self { scratch, gain, pair }
    }

    fn excitations(&self) -> [&Vectors<FINE>; 2] {
        self.pair.each_ref().map(|signal| &signal.ear.excitation.smeared)
    }
}

/// Defines a benchmark of `$body`, with a fresh [`Frame`] and any state of its own.
macro_rules! stage {
    ($name:ident, |$simd:ident, $frame:ident $(, $state:ident: $type:ty)?| $body:expr) => {
        #[divan::bench]
        fn $name(bencher: Bencher<'_, '_>) {
            let (level, mut frame) = (Level::new(), Frame::new());
            $(let mut $state = <$type>::default();)?
            bencher.bench_local(|| {
                let $frame = black_box(&mut frame);
                $(let $state = black_box(&mut $state);)?
                dispatch!(level, $simd => $body)
            });
        }
    };
}

stage!(spectrum, |simd, frame| {
    let samples = &A.test[0][..FRAME];
    TABLES.transform.power(simd, &mut frame.scratch, samples, frame.gain, &mut frame.pair[0].power)
});
stage!(grouping, |simd, frame, grouped: Vectors<FINE>| {
    TABLES.grouping.group(simd, &frame.pair[0].power, grouped)
});
stage!(ear, |simd, frame, ear: Ear<FINE>| ear.update(simd, &TABLES.ear, &frame.pair[0].grouped));
stage!(modulation, |simd, frame, modulation: Modulation<FINE>| {
    modulation.update(simd, &TABLES.modulation, &frame.pair[0].ear.excitation.envelope)
});
stage!(adaptation, |simd, frame, adaptation: Adaptation<FINE>| {
    adaptation.update(simd, &TABLES.ear.bands, &TABLES.adaptation, frame.excitations())
});
stage!(partial_loudness, |simd, frame| {
    let [masker, probe] = frame.pair.each_ref().map(|signal| Sound {
        excitation: &signal.ear.excitation.smeared,
        modulation: &signal.modulation.depth,
    });
    NOISE_LOUDNESS.of(simd, &TABLES.ear.bands, probe, masker)
});
stage!(noise, |simd, frame| noise_pattern(simd, &TABLES.grouping, &frame.pair[0], &frame.pair[1]));
stage!(bandwidth, |simd, frame| {
    bandwidth::bandwidths(simd, &frame.pair[0].power, &frame.pair[1].power)
});
stage!(detection, |simd, frame, detection: Detection| {
    detection.add_channel(simd, frame.excitations())
});
stage!(harmonics, |simd, frame| {
    let powers = frame.pair.each_ref().map(|signal| &signal.power[..]);
    ripple(simd, &TABLES.ripple_transform, &mut frame.scratch, powers)
});
stage!(similarity, |simd, frame, similarity: Similarity| {
    let patterns = frame.pair.each_ref().map(|signal| &signal.ear.pitch_pattern);
    similarity.update(simd, &TABLES.ear.bands, &TABLES.triangle, patterns)
});
