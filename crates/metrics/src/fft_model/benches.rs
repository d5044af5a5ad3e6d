//! The time of each stage, for one frame of one channel.

use divan::{Bencher, black_box};
use fearless_simd::dispatch;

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
                dispatch!(simd::level(), simd => analysis.update(simd, &mut scratch, frame, gain));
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
            let (level, mut frame) = (simd::level(), Frame::new());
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
    frame.pair[0].spectrum.take(simd, &mut frame.scratch, &A.test[0], frame.gain)
});
stage!(spectrum_in_double, |simd, frame| {
    frame.pair[0].spectrum.take_exactly(simd, &mut frame.scratch, &A.test[0], frame.gain)
});

/// rustfft's transform of real samples alone, without the window, the powers and their roots. It
/// picks its own instruction set, whatever `EARWITNESS_SIMD` says.
#[divan::bench]
fn spectrum_by_rustfft(bencher: Bencher<'_, '_>) {
    let fft = realfft::RealFftPlanner::<f32>::new().plan_fft_forward(FRAME);
    let (mut bins, mut scratch) = (fft.make_output_vec(), fft.make_scratch_vec());
    let mut samples = fft.make_input_vec();
    bencher.bench_local(|| {
        samples.copy_from_slice(&A.test[0][..FRAME]);
        fft.process_with_scratch(&mut samples, black_box(&mut bins), &mut scratch)
    });
}

stage!(grouping, |simd, frame, grouped: Vectors<FINE>| {
    TABLES.grouping.group(simd, &frame.pair[0].spectrum.power, grouped)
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
stage!(noise_and_bandwidths, |simd, frame| {
    let spectra = frame.pair.each_ref().map(|signal| &signal.spectrum);
    Differences::between(simd, &TABLES.grouping, spectra)
});
stage!(detection, |simd, frame, detection: Detection| {
    detection.add_channel(simd, frame.excitations())
});
stage!(harmonics, |simd, frame| {
    let powers = frame.pair.each_ref().map(|signal| &signal.spectrum.power[..]);
    ripple(simd, &TABLES.harmonics, &mut frame.scratch, powers)
});
stage!(similarity, |simd, frame, similarity: Similarity| {
    let patterns = frame.pair.each_ref().map(|signal| &signal.ear.pitch_pattern);
    similarity.update(simd, &TABLES.ear.bands, &TABLES.triangle, patterns)
});
