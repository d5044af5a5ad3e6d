use earwitness_audio::{Alignment, Anchor, Audio, Finding};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{decode, notes, random, tones, with_noise};

fn align(reference: &Audio, test: &Audio) -> Alignment {
    earwitness_audio::align(reference, test).expect("audio in memory")
}

#[track_caller]
fn check(reference: &Audio, test: &Audio, delay: i64, findings: &[Finding]) {
    let alignment = align(reference, test);
    assert_eq!((alignment.delay, &alignment.findings[..]), (delay, findings));
}

fn delayed(audio: &Audio, delay: i64) -> Audio {
    audio.cut(-delay, (audio.frames() as i64 + delay) as usize)
}

fn joined(parts: &[&Audio]) -> Audio {
    Audio {
        samples: parts.iter().flat_map(|part| part.samples.clone()).collect(),
        ..parts[0].clone()
    }
}

fn rewired(audio: &Audio, wire: fn(f32, f32) -> [f32; 2]) -> Audio {
    let samples = audio.samples.chunks(2).flat_map(|frame| wire(frame[0], frame[1]));
    Audio::new(audio.rate, 2, samples.collect())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1116),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_delay_in_reach_is_found_to_the_sample(
        seed: u64,
        rate in prop::sample::select(&[8000_u32, 16_000, 44_100, 48_000][..]),
        channels in 1..=2_usize,
        seconds in -2.0..=2.0_f64,
        extra_frames in -4000..4000_i64,
        snr_db in 0.0..60.0_f64,
        gain in 0.1..2.0_f32,
    ) {
        let reference = notes(seed, rate, channels, 4.0);
        let delay = (seconds * f64::from(rate)) as i64;
        let frames = reference.frames() as i64;
        let test = reference.cut(-delay, (frames + delay + extra_frames) as usize);
        let mut test = with_noise(test, !seed, snr_db);
        test.amplify(gain);
        let common = (-delay).max(0) as usize..(frames + extra_frames.min(0)) as usize;
        prop_assert_eq!(align(&reference, &test), Alignment { delay, common, findings: vec![] });
    }
}

#[test]
fn the_ends_of_the_reach_are_searched_and_nothing_beyond() {
    let reference = notes(1, 48_000, 1, 5.0);
    for delay in [-96_000, 96_000] {
        check(&reference, &delayed(&reference, delay), delay, &[]);
    }
    check(&reference, &delayed(&reference, 130_000), 0, &[Finding::Unrelated]);
}

#[test]
fn rate_channels_bandwidth_and_offset_may_differ() {
    let reference = notes(2, 44_100, 2, 3.0);
    let late = delayed(&reference, 1105);
    let offset = Audio { samples: late.samples.iter().map(|x| x + 0.3).collect(), ..late.clone() };
    for test in
        [late.resampled(48_000), late.with_channels(1).unwrap(), Anchor::Low.of(&late), offset]
    {
        check(&reference, &test, 1105, &[]);
    }
}

#[test]
fn long_leading_silence_and_a_line_up_tone_are_passed_over() {
    let lead = tones(48_000, 17.0, 0.3, &[1000.0]).cut(-48_000 * 20, 48_000 * 37);
    let reference = joined(&[&lead, &notes(3, 48_000, 1, 3.0)]);
    check(&reference, &delayed(&reference, -2048), -2048, &[]);
}

#[test]
fn silence_and_scraps_have_no_delay() {
    let sound = notes(4, 48_000, 1, 1.0);
    check(&sound.cut(-48_000, 48_000), &sound, 0, &[]);
    check(&sound, &sound.cut(-48_000, 48_000), 0, &[]);
    check(&sound.cut(0, 0), &sound, 0, &[]);
    check(&sound.cut(0, 500), &sound.cut(-7, 600), 7, &[]);
}

#[test]
fn a_tone_or_a_loop_takes_the_smallest_delay_that_fits() {
    let tone = tones(48_000, 3.0, 0.5, &[1000.0]);
    check(&tone, &tone, 0, &[Finding::Ambiguous]);
    check(&tone, &with_noise(tone.clone(), 1, 20.0), 0, &[Finding::Ambiguous]);
    check(&tone, &tone.cut(485, 140_000), -5, &[Finding::Ambiguous]);
    check(&tone, &delayed(&tone, 1105), 1105, &[Finding::Ambiguous]);

    let bar = notes(5, 48_000, 2, 0.75);
    let looped = joined(&[&bar; 8]);
    check(&looped, &looped.cut(36_100, 240_000), -100, &[Finding::Ambiguous]);
}

#[test]
fn unrelated_recordings_are_told_from_a_noisy_match() {
    let reference = notes(6, 48_000, 2, 4.0);
    check(&reference, &notes(7, 48_000, 2, 4.0), 0, &[Finding::Unrelated]);
    let [low, high] = [300.0, 710.0].map(|hertz| tones(48_000, 2.0, 0.5, &[hertz]));
    check(&low, &high, 0, &[Finding::Unrelated]);
    let noisy = align(&reference, &with_noise(delayed(&reference, 300), 1, -15.0));
    assert_eq!(noisy.delay, 300);
    assert!(matches!(noisy.findings[..], [Finding::WeakMatch { .. }]), "{noisy:?}");
}

#[test]
fn a_signal_that_keeps_only_the_contour_is_aligned_by_it() {
    let reference = notes(8, 48_000, 1, 4.0);
    let (mut test, mut random) = (delayed(&reference, 9000), random(8));
    test.samples.iter_mut().for_each(|sample| *sample *= random());
    let alignment = align(&reference, &test);
    assert!((alignment.delay - 9000).abs() <= 128, "{alignment:?}");
    assert!(matches!(alignment.findings[..], [Finding::WeakMatch { .. }]), "{alignment:?}");
}

#[test]
fn an_insertion_or_a_second_clock_is_drift_but_a_dropout_is_not() {
    let reference = notes(9, 48_000, 1, 8.0);
    let (head, tail) = (reference.cut(0, 288_000), reference.cut(288_000, 96_000));
    for gap in [100, 960, 30_000] {
        let alignment = align(&reference, &joined(&[&head, &delayed(&tail, gap)]));
        let [Finding::Drift { seconds, samples }] = alignment.findings[..] else {
            panic!("{alignment:?}")
        };
        assert_eq!((alignment.delay, samples), (0, gap));
        assert!((5.9..7.5).contains(&seconds), "{seconds}");
    }
    let slow = Audio { rate: 48_000, ..reference.resampled(48_024) };
    assert!(matches!(align(&reference, &slow).findings[..], [Finding::Drift { .. }]));

    let mut dropout = reference.clone();
    dropout.samples[200_000..240_000].fill(0.0);
    check(&reference, &dropout, 0, &[]);
}

#[test]
fn a_jump_between_two_stretches_is_drift() {
    let (head, tail) = (notes(10, 48_000, 1, 10.0), notes(11, 48_000, 1, 10.0));
    let alignment = align(&joined(&[&head, &tail]), &joined(&[&head, &delayed(&tail, 500)]));
    assert!(matches!(alignment.findings[..], [Finding::Drift { samples: 500 | -500, .. }]));
}

#[test]
fn wrong_wiring_is_named() {
    let reference = notes(12, 48_000, 2, 3.0);
    let late = delayed(&reference, 64);
    let inverted = |channel| Finding::InvertedPolarity { channel };
    check(&reference, &rewired(&late, |l, r| [-l, -r]), 64, &[inverted(None)]);
    check(&reference, &rewired(&late, |l, r| [l, -r]), 64, &[inverted(Some(1))]);
    check(&reference, &rewired(&late, |l, r| [r, l]), 64, &[Finding::SwappedChannels]);
    check(&reference, &rewired(&late, |l, _| [l, 0.0]), 64, &[]);
    let opposed = rewired(&reference, |l, _| [l, -l]);
    check(&opposed, &delayed(&opposed, 64), 64, &[]);
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn real_recordings_match_themselves_and_no_other() {
    let files = std::fs::read_dir(testkit::outside_data("references")).unwrap();
    let recordings: Vec<_> =
        files.map(|file| decode(&file.unwrap().path()).unwrap().audio).collect();
    for (i, reference) in recordings.iter().enumerate() {
        assert_eq!(align(reference, &with_noise(delayed(reference, -777), 1, 10.0)).delay, -777);
        for other in &recordings[..i] {
            let findings = align(reference, other).findings;
            assert!(
                matches!(findings[..], [Finding::Unrelated | Finding::WeakMatch { .. }]),
                "{findings:?}"
            );
        }
    }
}
