use earwitness_material::{Error, Span, prepare};
use testkit::assert_close;

use super::*;

#[test]
fn delays_are_removed_and_all_stimuli_cut_to_the_common_span() {
    let mut lab = Lab::new(Method::Bs1116);
    let (late, early) = (coded(&harp(), 1), coded(&harp(), 2));
    let outcome = lab.add(&[
        lab.reference_row(&harp()),
        lab.test_row("late", &late.cut(-1105, FRAMES + 5000)),
        lab.test_row("early", &early.cut(8000, FRAMES - 8100)),
    ]);
    assert_eq!(lab.reference(), harp().cut(8000, FRAMES - 8100));
    assert_eq!(lab.stimulus("late"), late.cut(8000, FRAMES - 8100));
    assert_eq!(lab.stimulus("early"), early.cut(8000, FRAMES - 8100));
    let found = |system| (lab.check(system).delay_samples, lab.check(system).cut_seconds);
    assert_eq!([found("late"), found("early")], [(1105, 0.0), (-8000, 8100.0 / 16_000.0)]);
    assert_eq!(outcome.warnings.all().len(), 1);
    assert_warns(&outcome, "harp, early: it lacks 0.51 s");
}

#[test]
fn each_item_is_checked() {
    let mut lab = Lab::new(Method::Bs1116);
    let (mut quiet, mut clipping) = (harp(), harp());
    quiet.amplify(0.5);
    clipping.samples[500..507].fill(1.5);
    let jumping = [&harp().samples[..16_000], &[0.0; 300], &harp().samples[16_000..]].concat();
    let outcome = lab.add(&[
        lab.reference_row(&harp()),
        lab.test_row("copy", &harp()),
        lab.test_row("quiet", &quiet),
        lab.test_row("clipping", &clipping),
        lab.test_row("jumping", &Audio::new(RATE, 1, jumping)),
    ]);
    assert!(lab.check("copy").identical && !lab.check("quiet").identical);
    assert_close(lab.check("quiet").loudness_difference_lu.unwrap(), -6.02, 0.01);
    assert_eq!(lab.check("clipping").clipped_samples, 7);
    assert!(lab.check("jumping").drifts && !lab.check("quiet").drifts);
    for words in ["copy: it is identical", "6.0 LU quieter", "clips in 7", "drifts or jumps"] {
        assert_warns(&outcome, words);
    }
}

#[test]
fn other_rates_and_channels_are_brought_to_the_reference() {
    let mut lab = Lab::new(Method::Bs1116);
    let stereo = harp().with_channels(2).unwrap();
    let outcome = lab.add(&[
        lab.reference_row(&stereo),
        lab.test_row("mono", &harp()),
        lab.test_row("faster", &stereo.cut(-50, FRAMES + 100).resampled(24_000)),
    ]);
    assert_eq!(lab.stimulus("mono"), stereo);
    assert_eq!((lab.stimulus("faster").rate, lab.check("faster").delay_samples), (RATE, 50));
    assert_warns(&outcome, "resampled from 24000 to 16000 Hz");
    assert_warns(&outcome, "it is mono");

    let surround = Audio::new(RATE, 6, harp().samples.iter().flat_map(|&x| [x; 6]).collect());
    assert!(lab.refusal(&[lab.test_row("surround", &surround)]).contains("has 6 channels"));
}

#[test]
fn the_same_material_again_adds_nothing_but_mends_what_was_lost() {
    let mut lab = Lab::new(Method::Mushra);
    let early = lab.test_row("early", &coded(&harp(), 1).cut(700, FRAMES));
    let rows = [lab.reference_row(&harp()), early.clone(), early];
    lab.add(&rows);
    lab.grade("early");
    let grid = lab.grid();
    assert_eq!(lab.add(&rows), Outcome::default());

    fs::remove_dir_all(lab.study.folder().join("audio")).unwrap();
    assert_eq!(lab.add(&rows), Outcome::default());
    assert_eq!(lab.grid(), grid);
    for item in &grid.items {
        lab.study.store().verify(item.stimulus.as_ref().unwrap()).unwrap();
    }
}

#[test]
fn a_new_system_cuts_an_excerpt_only_until_it_has_grades() {
    let mut lab = Lab::new(Method::Bs1116);
    let systems = [1, 2, 3].map(|system| coded(&harp(), system));
    lab.add(&[lab.reference_row(&harp()), lab.test_row("first", &systems[0])]);
    lab.add(&[lab.test_row("second", &systems[1].cut(1000, FRAMES))]);
    assert_eq!(lab.stimulus("first"), systems[0].cut(1000, FRAMES - 1000));

    lab.grade("first");
    let heard = (lab.reference(), lab.stimulus("first"));
    let outcome = lab.add(&[lab.test_row("third", &systems[2].cut(1800, FRAMES))]);
    assert_eq!((lab.reference(), lab.stimulus("first")), heard);
    assert_eq!(lab.stimulus("third"), systems[2].cut(1800, FRAMES).cut(-800, FRAMES - 1000));
    assert_warns(&outcome, "lacks 0.050 s of the excerpt, which were left silent");

    let short = lab.test_row("short", &systems[2].cut(0, FRAMES - 9000));
    assert!(lab.refusal(&[short]).contains("covers only"));
    assert!(lab.refusal(&[lab.test_row("first", &systems[2])]).contains("has grades"));
    assert!(lab.refusal(&[lab.reference_row(&systems[2])]).contains("under another name"));
}

#[test]
fn a_stray_file_does_not_cut_the_excerpt() {
    let mut lab = Lab::new(Method::Bs1116);
    let rows = [lab.reference_row(&harp()), lab.test_row("stub", &harp().cut(0, 4000))];
    assert!(lab.refusal(&rows).contains("stub.wav covers only 0.25 s of the 2.00 s of harp"));

    let outcome = lab.add(&[rows[0].clone(), lab.test_row("stray", &noise(9, 20_000, 0.25))]);
    assert_eq!(lab.reference(), harp());
    assert_warns(&outcome, "unrelated");
}

#[test]
fn a_span_takes_versions_of_the_whole_file_and_of_the_excerpt() {
    let mut lab = Lab::new(Method::Bs1116);
    let recording = noise(0, 5 * FRAMES, 0.25);
    let whole = coded(&recording, 1);
    let span = Some(Span { start: 6.0, end: 8.0 });
    lab.add(&[Row { span, ..lab.reference_row(&recording) }]);
    assert_eq!(lab.reference(), recording.cut(96_000, FRAMES));

    let part = coded(&lab.reference(), 2);
    lab.add(&[
        lab.test_row("whole", &whole.cut(-576, 6 * FRAMES)),
        lab.test_row("part", &part.cut(-576, 2 * FRAMES)),
    ]);
    assert_eq!(lab.stimulus("whole"), whole.cut(96_000, FRAMES));
    assert_eq!(lab.check("whole").delay_samples, 576);
    assert_eq!(lab.stimulus("part"), part);
    assert_eq!(lab.add(&[lab.reference_row(&recording)]), Outcome::default());

    let beyond =
        Row { span: Some(Span { start: 11.0, end: 12.0 }), ..lab.reference_row(&recording) };
    assert!(lab.refusal(&[beyond]).contains("which lasts 10.00 s"));
}

#[test]
fn a_stimulus_lasts_ten_minutes_at_most() {
    let mut lab = Lab::new(Method::Bs1116);
    let long = lab.reference_row(&Audio::new(8000, 1, vec![0.25; 8000 * 606]));
    assert!(lab.refusal(std::slice::from_ref(&long)).contains("10.1 minutes"));
    lab.add(&[Row { span: Some(Span { start: 603.0, end: 700.0 }), ..long }]);
    assert_eq!(lab.reference().seconds(), 3.0);
}

#[test]
fn all_faults_are_told_at_once_and_nothing_is_left_behind() {
    let mut lab = Lab::new(Method::Bs1116);
    let missing = |name: &str| Row::test("harp", name, lab.folder.path().join(name));
    let rows = [lab.reference_row(&harp()), missing("one"), missing("two")];
    let message = lab.refusal(&rows);
    assert!(message.starts_with("2 problems") && message.contains("two"), "{message}");

    let twin = Row::reference("harp", lab.file("twin.wav", &coded(&harp(), 1)));
    assert!(lab.refusal(&[rows[0].clone(), twin]).contains("both given as the reference"));
    assert!(lab.refusal(&rows[1..]).contains("harp has no reference"));
    assert!(lab.refusal(&[Row::reference(" ", "x.wav")]).contains("needs the name of its excerpt"));

    let cancelled = Progress::default();
    cancelled.cancel();
    let outcome = add(&mut lab.study, &rows[..1], Options::default(), &cancelled);
    assert!(matches!(outcome, Err(Error::Cancelled(_))));
    drop(lab.study);
    assert_eq!(fs::read_dir(lab.folder.path().join("study/audio")).unwrap().count(), 0);
}

#[test]
fn what_another_program_changed_meanwhile_is_not_overwritten() {
    let mut lab = Lab::new(Method::Bs1116);
    let rows = [lab.reference_row(&harp())];
    let prepared =
        prepare(&lab.study, study::Method::Bs1116, &rows, Options::default(), &Progress::default())
            .unwrap();
    lab.add(&[lab.reference_row(&noise(7, FRAMES, 0.25))]);
    let outcome = lab.study.write(|writer| prepared.write(writer));
    assert!(matches!(outcome, Err(Error::ChangedMeanwhile { .. })));
}

#[test]
fn a_channel_mask_puts_each_channel_at_its_loudspeaker() {
    let mut lab = Lab::new(Method::Bs1116);
    let three = Audio::new(RATE, 3, noise(0, 3 * FRAMES, 0.25).samples);
    let rows = [lab.reference_row(&three), lab.test_row("coded", &three.cut(-7, FRAMES + 7))];
    for row in &rows {
        // Left, right and LFE.
        let mut bytes = fs::read(&row.file).unwrap();
        bytes[40] = 0b1011;
        fs::write(&row.file, bytes).unwrap();
    }
    assert_warns(&lab.add(&rows), "L, R, LFE; each channel was put at its place in 5.1");
    let in_5_1 = three.samples.chunks(3).flat_map(|it| [it[0], it[1], 0.0, it[2], 0.0, 0.0]);
    let expected = Audio::new(RATE, 6, in_5_1.collect());
    assert_eq!((lab.reference(), lab.stimulus("coded")), (expected.clone(), expected));
}
