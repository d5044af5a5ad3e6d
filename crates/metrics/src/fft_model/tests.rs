//! Values from inside the model, to show which stage went wrong first. They come from a separate
//! implementation in double precision whose MOVs equal GstPEAQ's.

use fearless_simd::dispatch;
use testkit::assert_close;

use super::*;
use crate::bands::{check_bands, ear_gain_db, frequency, from_db};
use crate::chunk::HISTORY;
use crate::signals::{A, B, Pair};

fn after_frames(pair: &Pair, frames: usize) -> (Reference, Comparison) {
    let channels = pair.reference.len();
    let mut reference = Reference::new(&Settings::default().with_advanced(true), channels);
    let mut comparison = Comparison::new(channels);
    for start in (0..frames).map(|frame| frame * HOP) {
        let chunks = [&pair.reference, &pair.test]
            .map(|signal| Chunk::holding(signal, start..start + FRAME));
        dispatch!(simd::level(), simd => {
            reference.analyse(simd, &chunks[0], HISTORY);
            comparison.compare(simd, &mut reference, chunks.each_ref(), HISTORY);
        });
    }
    (reference, comparison)
}

/// The spectra of the first channel in double precision, as the expected values have them.
fn exact_spectra(pair: &Pair, frame: usize) -> [Spectrum; 2] {
    [&pair.reference, &pair.test].map(|signal| {
        let (mut spectrum, samples) = (Spectrum::default(), &signal[0][frame * HOP..]);
        let (mut scratch, gain) = (Scratch::new(), calibration(&Settings::default()));
        dispatch!(simd::level(), simd => spectrum.take_exactly(simd, &mut scratch, samples, gain));
        spectrum
    })
}

fn differences(spectra: [&Spectrum; 2]) -> Differences {
    dispatch!(simd::level(), simd => Differences::between(simd, &TABLES.grouping, spectra)).unwrap()
}

#[track_caller]
fn check(actual: impl Into<f64>, expected: f64) {
    assert_close(actual.into(), expected, 1e-4 * expected.abs());
}

/// Each row is a band with its lower edge, centre, upper edge, noise, flat spread and pole.
fn check_tables<const V: usize>(tables: &ear::Tables<V>, width: f64, rows: &[(usize, [f64; 6])]) {
    let flat = dispatch!(simd::level(), simd => tables.spread(simd, &Vectors::tabulate(|_| 1.0)));
    assert_eq!(tables.bands.count(), rows[rows.len() - 1].0 + 1);
    for &(band, [low, centre, high, noise, spread, pole]) in rows {
        let pitches = grouping::pitch_ranges(width).nth(band).unwrap();
        assert_close(frequency(pitches.start), low, 1e-4);
        assert_close(frequency(pitches.end), high, 1e-4);
        check(tables.bands.table(|centre| centre)[band], centre);
        check(tables.bands.internal_noise[band], noise);
        check(flat[band].powf(2.5), spread);
        check(tables.poles[band], pole);
    }
}

#[test]
#[rustfmt::skip]
fn constants() {
    assert_close(calibration(&Settings::default()), 8381.75656, 1e-5);
    check_tables(&TABLES.ear, 0.25, &[
        (0, [80.0, 91.7081015, 103.445447, 9.65037495, 4.87400745, 0.513301109]),
        (1, [103.445447, 115.215781, 127.022855, 6.61089875, 8.13679964, 0.455042447]),
        (54, [2486.16952, 2532.45649, 2579.55103, 1.17283072, 14.3926808, 0.0902242074]),
        (107, [16775.0326, 17077.5022, 17385.4175, 1.03523537, 9.47842264, 0.07248282]),
        (108, [17385.4175, 17690.0436, 18000.0, 1.03423931, 5.96433772, 0.0723784517]),
    ]);
    check_tables(&TABLES.coarse_ear, 0.5, &[
        (0, [80.0, 103.445447, 127.022855, 7.8363299, 2.19688085, 0.482432192]),
        (27, [2486.16952, 2579.55103, 2676.22312, 1.17009805, 4.45078305, 0.089836228]),
        (54, [17385.4175, 17690.0436, 18000.0, 1.03423931, 2.55819193, 0.0723784517]),
    ]);
}

#[test]
fn patterns_in_frame_40() {
    let (reference, comparison) = after_frames(&A, 41);
    let reference = &reference.channels[0].analysis;
    let TestChannel { analysis: test, adaptation, .. } = &comparison.channels[0];
    let check_bands = |pattern: &[f32], expected| check_bands(&TABLES.ear.bands, pattern, expected);

    let spectra = exact_spectra(&A, 40);
    check(reference.spectrum.power[13], 6947942.32);
    check(f64::from(spectra[0].power[13]) * from_db(ear_gain_db(13.0 * 23.4375)), 1904073.73);
    check(spectra[0].power[500], 0.0570670356);
    check_bands(&reference.ear.pitch_pattern, [9.6711061, 203857.984, 7.45372691]);
    let unsmeared = [28.6223232_f64, 76292.1259, 50.8476809];
    check_bands(&reference.ear.excitation.envelope, unsmeared.map(|power| power.powf(0.3)));
    check_bands(&reference.ear.excitation.smeared, [41.5775688, 84694.5577, 56.0081205]);
    check_bands(&test.ear.excitation.smeared, [41.5814068, 84775.3687, 16.6934719]);
    check_bands(&adaptation.adapted[0], [41.5775041, 84693.6135, 21.5410957]);
    check_bands(&adaptation.adapted[1], [41.5650143, 84728.2834, 16.6917075]);
    check_bands(&reference.modulation.depth, [0.986990363, 3.24755268, 3.43706121]);
    check_bands(&test.modulation.depth, [0.986780927, 3.24205809, 2.84840475]);

    let mut ratios = differences(spectra.each_ref()).noise;
    for (band, ratio) in ratios.iter_mut().enumerate() {
        *ratio /= reference.ear.excitation.smeared[band] * TABLES.ear.mask[band];
    }
    check_bands(&ratios, [3.16347299e-6, 3.72621296e-6, 0.539468343]);
}

#[test]
fn measurements_in_frame_40() {
    let (mut reference, comparison) = after_frames(&A, 41);
    let (channel, test) = (&reference.channels[0], &comparison.channels[0]);
    let pair = [&channel.analysis, &test.analysis];
    let excitations = pair.map(|signal| &signal.ear.excitation.smeared);
    let (mut measured, mut detection) = (ChannelMeasured::default(), Detection::default());
    let spectra = pair.map(|signal| &signal.spectrum);
    let differences = differences(spectra);
    dispatch!(simd::level(), simd => {
        channel.measure_noise(simd, &differences.noise, &mut measured, &mut Vectors::default());
        let [first, second] = test.modulation_differences(simd, pair[0]);
        check(first, 0.366255537);
        check(second, 0.0781564564);
        detection.add_channel(simd, excitations);
        let (probability, steps) = detection.over_bands(simd, &TABLES.ear.bands);
        check(probability, 1.0);
        check(steps, 9.16215489);
        check(TABLES.loudness.of(simd, &TABLES.ear.bands, excitations[0]), 27.8688316);
        check(test.noise_loudness(simd, pair[0]), 0.0477226174);
        let powers = spectra.map(|spectrum| &spectrum.power[..]);
        check(ripple(simd, &TABLES.harmonics, &mut reference.scratch, powers), 0.000148227061);
    });
    check(channel.weight, 17.8111745);
    check(measured.segmental_noise_to_mask.unwrap(), -14.6787162);
    assert_eq!(differences.bandwidths, Some([799, 667]));
}

#[test]
fn frames_with_data_loudness_and_energy() {
    for (pair, frames, expected) in [(&A, 97, [97.0, 73.0, 97.0]), (&B, 146, [99.0, 96.0, 98.0])] {
        let totals = after_frames(pair, frames).1.selection.totals().unwrap().channels[0];
        let means = [totals.noise_to_mask, totals.squared_noise_loudness, totals.ripple];
        assert_eq!(means.map(|mean| mean.weight), expected);
    }
}

/// Whether single precision will do for the first frame of a pair.
fn is_sure(pair: [&[f32]; 2]) -> bool {
    dispatch!(simd::level(), simd => {
        let mut spectra = [Spectrum::default(), Spectrum::default()];
        for (spectrum, samples) in spectra.iter_mut().zip(pair) {
            spectrum.take(simd, &mut Scratch::new(), samples, 1.0);
        }
        Differences::between(simd, &TABLES.grouping, spectra.each_ref()).is_ok()
    })
}

#[test]
fn double_precision_is_asked_for_where_noise_or_difference_is_near_the_rounding() {
    let (reference, test) = (&A.reference[0][40 * HOP..], &A.test[0][40 * HOP..]);
    assert!(is_sure([reference, test]) && is_sure([reference, reference]));
    let nearly: Vec<f32> = reference.iter().map(|sample| sample.next_up()).collect();
    assert!(!is_sure([reference, &nearly]));
    let pure: Vec<f32> = (0..FRAME).map(|t| (t as f64 * 0.1).sin() as f32).collect();
    assert!(!is_sure([reference, &pure]) && !is_sure([&pure, reference]));
}
