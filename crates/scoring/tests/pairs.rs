//! Pairs in memory and in files, and what is kept of their frames.

use std::f64::consts::TAU;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;

use audio::Audio;
use earwitness_scoring::{Input, Options, Outcome, Preparation, Scored, Windowing, score};
use progress::{Cancelled, Progress};
use testkit::assert_close;

/// White noise from −1 to 1.
fn noise(seed: u32) -> impl Iterator<Item = f32> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let states = std::iter::successors(Some(seed), next);
    states.skip(1).map(|state| state.cast_signed() as f32 / i32::MAX as f32)
}

/// Stereo noise up to half of `rate`, in bursts that never repeat.
fn bursts(rate: u32, seconds: usize) -> Audio {
    let samples = noise(1).take(2 * rate as usize * seconds).enumerate().map(|(index, sample)| {
        let time = index as f64 / f64::from(2 * rate);
        let phase = 3.0 * time + (0.7 * time).sin() + (1.7 * time).sin();
        sample * (0.02 + 0.2 * (-9.0 * phase.fract()).exp()) as f32
    });
    Audio::new(rate, 2, samples.collect())
}

/// Adds a tone to the right channel, from one time to another.
fn with_tone(mut audio: Audio, hertz: f64, from: f64, to: f64) -> Audio {
    for (frame, samples) in audio.samples.chunks_exact_mut(2).enumerate() {
        let time = frame as f64 / f64::from(audio.rate);
        if (from..to).contains(&time) {
            let swell = (TAU / 2.0 * (time - from) / (to - from)).sin();
            samples[1] += (0.1 * swell * (TAU * hertz * time).sin()) as f32;
        }
    }
    audio
}

fn try_in_memory(reference: &Audio, test: &Audio, options: &Options) -> Outcome {
    let outcome = score(reference.into(), test.into(), options, &Progress::default());
    outcome.expect("nobody cancels")
}

fn in_memory(reference: &Audio, test: &Audio, options: &Options) -> Scored {
    try_in_memory(reference, test, options).expect("the pair is sound")
}

#[test]
fn audio_in_memory_scores_as_its_files_do() {
    let reference = bursts(32_000, 3).resampled(44_100);
    let mut test = with_tone(reference.cut(-700, 100_000), 900.0, 1.0, 2.0);
    test.amplify(0.5);
    let folder = tempfile::tempdir().unwrap();
    let files = [("reference.wav", &reference), ("test.wav", &test)].map(|(name, audio)| {
        std::fs::write(folder.path().join(name), audio.to_wav()).unwrap();
        folder.path().join(name)
    });
    let (options, progress) = (Options::default(), Progress::default());
    let scored = in_memory(&reference, &test, &options);
    let of_files = score(Input::File(&files[0]), Input::File(&files[1]), &options, &progress);
    assert_eq!(of_files.unwrap().unwrap(), scored);
    assert_eq!(scored.delay, Some(700));
    assert!(scored.warnings.iter().any(|warning| warning.contains("RMS level")));

    progress.cancel();
    let cancelled = score(Input::from(&reference), Input::from(&test), &options, &progress);
    assert_eq!(cancelled.err(), Some(Cancelled));
}

#[test]
fn unfit_audio_in_memory_is_refused_with_the_cause() {
    let sound = bursts(8000, 1);
    let mut wild = sound.clone();
    wild.samples[8000] = f32::NAN;
    for (unfit, words) in [
        (wild, "the sample at 0.500 s is NaN"),
        (Audio { rate: 48, ..sound.clone() }, "48 Hz is outside"),
        (sound.cut(0, 0), "no samples"),
        (Audio { channels: 0, ..sound.clone() }, "do not divide among 0 channels"),
    ] {
        let error = try_in_memory(&sound, &unfit, &Options::default()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn the_noise_map_puts_a_tone_at_its_time_in_the_reference_and_its_frequency() {
    let reference = bursts(32_000, 3);
    // The test file lacks the first half second.
    let test = with_tone(reference.clone(), 3000.0, 1.95, 2.05).cut(16_000, 80_000);
    let options = Options { noise_map: true, ..Options::default() };
    let map = in_memory(&reference, &test, &options).noise_map.unwrap();
    let cells = map.db.as_flattened().iter().enumerate();
    let (worst, &db) = cells.max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    let (frame, band) = (worst / 109, worst % 109);
    assert!(db > 10.0, "{db}");
    assert_close(map.start + frame as f64 * map.step, 2.0, 0.03);
    assert!((map.band_edges[band]..map.band_edges[band + 1]).contains(&3000.0), "{band}");
    assert_eq!((map.db.len(), map.band_edges.len()), (120_000 / 1024, 110));
}

#[test]
fn windows_find_the_damage_and_score_nearly_as_the_passage_cut_out() {
    let reference = bursts(32_000, 20).resampled(48_000);
    let test = with_tone(reference.clone(), 2000.0, 9.0, 13.0);
    let windowed = |seconds, step| {
        let options = Options { windows: Some(Windowing { seconds, step }), ..Options::default() };
        in_memory(&reference, &test, &options)
    };
    let windows = windowed(4.0, 1.0).windows;
    assert_eq!(windows.len(), 16);
    assert!(windows.iter().all(|window| window.sounding == 1.0));
    let two_f = |index: usize| windows[index].two_f.unwrap();
    assert_eq!((two_f(0), two_f(15)), (100.0, 100.0));
    let worst = windows.iter().min_by(|a, b| a.fqi.unwrap().total_cmp(&b.fqi.unwrap())).unwrap();
    assert_close(worst.start, 9.0, 0.1);
    let [reference, test] = [&reference, &test].map(|audio| audio.cut(9 * 48_000, 4 * 48_000));
    let alone = in_memory(&reference, &test, &Options::default());
    assert_close(worst.odg.unwrap(), alone.get("odg").unwrap(), 0.1);

    let starts: Vec<_> = windowed(2.0, 8.0).windows.iter().map(|window| window.start).collect();
    assert_eq!(starts, [0.0, 8.0, 16.0]);
    let whole = windowed(60.0, 1.0);
    assert_eq!(Vec::from_iter(whole.windows.iter().map(|window| window.odg)), [whole.get("odg")]);
}

#[test]
fn narrow_band_material_has_no_odg_however_it_ends_and_whatever_its_rate() {
    let narrow = bursts(16_000, 3);
    let mut muted = with_tone(narrow.clone(), 500.0, 0.0, 3.0);
    // Against digital silence, even the reference's rounding would count as bandwidth.
    muted.samples[40_000..60_000].fill(0.0);
    // Padded, it starts and ends abruptly in mid-file.
    let wide = bursts(8000, 3).resampled(48_000).cut(1000, 120_000).cut(-9000, 140_000);
    let quieter = Audio::new(48_000, 2, wide.samples.iter().map(|x| x * 0.1).collect());
    for (reference, test) in [(&narrow, &muted), (&wide, &quieter)] {
        let scored = in_memory(reference, test, &Options::default());
        assert_eq!((scored.get("odg"), scored.get("BandwidthRefB")), (None, None));
        assert!(scored.get("fqi").is_some() && scored.get("two_f").is_some());
        assert!(scored.absences()[0].contains("PEAQ Advanced, FQI and 2f still apply"));
    }
}

/// On the 16-bit grid, as a WAV file and as a FLAC file.
fn wav_and_flac(folder: &Path, name: &str, mut audio: Audio) -> [PathBuf; 2] {
    audio.samples.iter_mut().for_each(|sample| *sample = (*sample * 32768.0).round() / 32768.0);
    let files = ["wav", "flac"].map(|kind| folder.join(name).with_extension(kind));
    std::fs::write(&files[0], audio.to_wav()).expect("room for the file");
    let ffmpeg = Command::new("ffmpeg").args(["-v", "error", "-y", "-i"]).args(&files).status();
    assert!(ffmpeg.expect("ffmpeg starts").success());
    files
}

#[test]
fn a_long_compressed_pair_scores_to_the_bit_as_its_wav_files_do_on_one_thread_or_two() {
    const SECOND: i64 = 48_000;
    let sound = bursts(32_000, 23).resampled(48_000);
    let spoilt = with_tone(sound.clone(), 900.0, 5.0, 21.0);
    let late = |audio: &Audio, by: i64| audio.cut(-by, (audio.frames() as i64 + by) as usize);
    // The quiet start is 300 frames late, and the rest, which decides, 800.
    let mut swelling = sound.clone();
    swelling.samples[..900_000].iter_mut().for_each(|sample| *sample *= 0.1);
    let mut jumping = late(&swelling, 300);
    jumping.samples.splice(900_000..900_000, [0.0; 1000]);
    let (align, as_is) = (Preparation::Align, Preparation::AsIs);

    let folder = tempfile::tempdir().unwrap();
    for (reference, test, preparation, delay) in [
        (sound.clone(), late(&spoilt, 2 * SECOND), align, Some(2 * SECOND)),
        (sound.clone(), spoilt.cut(90_000, 900_000), align, Some(-90_000)),
        (sound.resampled(44_100), late(&spoilt, 1600), align, Some(1470)),
        (sound.cut(0, 100_000), late(&spoilt, 5), align, Some(5)),
        (late(&sound, 9 * SECOND), late(&spoilt, 9 * SECOND + 7), align, Some(7)),
        (swelling, jumping, align, Some(800)),
        (sound.clone(), spoilt.cut(0, 1_000_000).resampled(44_100), as_is, None),
    ] {
        let references = wav_and_flac(folder.path(), "reference", reference);
        let tests = wav_and_flac(folder.path(), "test", test);
        let scored = |kind: usize, threads| {
            let threads = NonZeroUsize::new(threads);
            let options = Options { preparation, threads, ..Options::default() };
            let [reference, test] = [&references, &tests].map(|files| Input::File(&files[kind]));
            score(reference, test, &options, &Progress::default()).unwrap().unwrap()
        };
        let expected = scored(0, 1);
        assert_eq!(expected.delay, delay);
        assert_eq!(scored(1, 1), expected);
        assert_eq!(scored(1, 2), expected);
    }
}
