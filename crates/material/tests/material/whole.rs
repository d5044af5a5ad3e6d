//! MOS and preference tests, whose items need no reference and keep their own timing.

use earwitness_material::{Hints, Role, Span, guess_layout, match_loudness, set_method, set_span};

use super::*;

#[test]
fn items_without_a_reference_are_stored_bit_for_bit_at_their_own_rate_and_length() {
    let mut lab = Lab::new(Method::Mos);
    let (short, long) = (noise(1, 20_000, 0.2), noise(2, 30_000, 0.2).resampled(24_000));
    let rows = [lab.test_row("short", &short), lab.test_row("long", &long)];

    assert_eq!(lab.add(&rows).items.len(), 2);
    assert_eq!((lab.stimulus("short"), lab.stimulus("long")), (short, long));
    assert_eq!(lab.grid().excerpts[0].reference, None);
    assert_eq!(lab.add(&rows).items, []);

    let refusal = set_method(&mut lab.study, Method::Dmos, &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("in step with a reference"), "{refusal}");
    assert_eq!(lab.study.method().unwrap(), Method::Mos);
}

#[test]
fn beside_a_reference_nothing_is_aligned_or_cut_and_the_reference_is_one_more_system() {
    let mut lab = Lab::new(Method::Preference);
    let (late, short) = (coded(&harp(), 1).cut(-800, FRAMES + 800), harp().cut(0, FRAMES / 3));
    lab.add(&[lab.test_row("late", &late), lab.test_row("short", &short)]);
    lab.grade_both("late", "short");
    lab.add(&[lab.reference_row(&harp())]);

    assert_eq!((lab.stimulus("late"), lab.stimulus("short")), (late, short));
    assert_eq!((lab.reference(), lab.stimulus("reference")), (harp(), harp()));
    assert!(lab.refusal(&[lab.test_row("late", &harp())]).contains("has grades"));
}

#[test]
fn dmos_needs_a_reference_and_aligns_to_it() {
    let mut lab = Lab::new(Method::Dmos);
    let late = lab.test_row("late", &coded(&harp(), 1).cut(-800, FRAMES + 800));
    assert!(lab.refusal(std::slice::from_ref(&late)).contains("no reference"));
    lab.add(&[lab.reference_row(&harp()), late]);

    assert_eq!((lab.stimulus("late"), lab.stimulus("reference")), (coded(&harp(), 1), harp()));
}

#[test]
fn what_cannot_be_kept_whole_is_refused() {
    let mut lab = Lab::new(Method::Mos);
    let span = Span { start: 0.0, end: 1.0 };
    let cut = Row { span: Some(span), ..lab.reference_row(&harp()) };
    assert!(lab.refusal(&[cut, lab.test_row("a", &harp())]).contains("no span"));

    lab.add(&[lab.reference_row(&harp()), lab.test_row("a", &coded(&harp(), 1))]);
    let excerpt = lab.grid().excerpts[0].id;
    let refusal = set_span(&mut lab.study, excerpt, span, &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("no span"));
    let surround = Audio::new(RATE, 6, noise(3, 6 * 8_000, 0.1).samples);
    assert!(lab.refusal(&[lab.test_row("b", &surround)]).contains("6 channels"));
}

#[test]
fn each_item_gets_a_gain_of_its_own() {
    let mut lab = Lab::new(Method::Mos);
    let systems = ["loud", "middle", "quiet"];
    let rows = [(0, 0.4), (1, 0.1), (2, 0.02)]
        .map(|(index, peak)| lab.test_row(systems[index], &noise(index as u64, FRAMES, peak)));
    assert_warns(&lab.add(&rows), "differ in loudness by 26");
    let are_at = |lab: &Lab, lufs| {
        for system in systems {
            testkit::assert_close(lab.stimulus(system).loudness().unwrap(), lufs, 0.02);
        }
    };

    let (middle, excerpts) = (lab.stimulus("middle"), [lab.grid().excerpts[0].id]);
    match_loudness(&mut lab.study, &excerpts, &Progress::default()).unwrap();
    are_at(&lab, middle.loudness().unwrap());

    let level = |lab: &mut Lab, lufs| {
        let options = Options { loudness: Some(lufs), ..Options::default() };
        add(&mut lab.study, &rows[..1], options, &Progress::default())
    };
    level(&mut lab, -26.0).unwrap();
    assert!(level(&mut lab, 0.0).unwrap_err().to_string().contains("quiet of harp would clip"));
    assert_eq!(lab.add(&rows).items, []);
    are_at(&lab, -26.0);
}

impl Lab {
    fn grade_both(&mut self, winner: &str, loser: &str) {
        let grades = [(winner, 1.0), (loser, 0.0)]
            .map(|(system, grade)| (self.item(system).id, ImportedGrade::Value(grade)));
        let written = self.study.write(|writer| {
            writer.import_trial(writer.listener("L1", true)?, &grades, &Answer::default())
        });
        written.expect("the preference is valid");
    }

    /// Adds a new folder of files that sound unlike. Each line is a path, and after `=` its excerpt
    /// and any system.
    #[track_caller]
    fn lays_out(&mut self, folder: &str, hints: Hints, lines: &str) {
        let cases: Vec<_> = lines.trim().lines().filter_map(|line| line.split_once('=')).collect();
        let first_seed = 1000 + self.grid().items.len() as u64;
        for (seed, (path, _)) in (first_seed..).zip(&cases) {
            self.file(&format!("{folder}/{}.wav", path.trim()), &noise(seed, 12_000, 0.2));
        }
        let folder = [self.folder.path().join(folder)];
        let layout = guess_layout(&self.study, &folder, &hints, &Progress::default());
        let rows = layout.and_then(|layout| layout.settled(None)).expect("a layout");
        for (path, meant) in cases {
            let row = rows.iter().find(|row| row.file.ends_with(format!("{}.wav", path.trim())));
            let found = row.map(|row| match row.role {
                Role::Reference => row.excerpt.clone(),
                Role::Test => format!("{} / {}", row.excerpt, row.system),
            });
            assert_eq!(found.as_deref(), Some(meant.trim()), "{path}");
        }
        self.add(&rows);
    }
}

#[test]
fn layouts_need_no_reference() {
    let cases = [
        "vits/cat = cat / vits\n vits/dog = dog / vits\n bark/cat = cat / bark\n bark/dog = dog / bark\n mms/cat = cat / mms",
        "vits/a1 = a1 / vits\n vits/a2 = a2 / vits\n opus_6/a1 = a1 / opus 6k\n opus_6/a2 = a2 / opus 6k",
        "utt1/vits = utt1 / vits\n utt1/bark = utt1 / bark\n utt2/vits = utt2 / vits\n utt2/bark = utt2 / bark",
        "vits/wavs/a1_gen = a1 / vits\n vits/wavs/a2_gen = a2 / vits\n bark/a1 = a1 / bark\n bark/a2 = a2 / bark",
        "vits/vits_a1 = a1 / vits\n vits/vits_a2 = a2 / vits\n bark/bark_a1 = a1 / bark\n bark/bark_a2 = a2 / bark",
        "vits/ann/1 = ann 1 / vits\n vits/bob/1 = bob 1 / vits\n bark/ann/1 = ann 1 / bark\n bark/bob/1 = bob 1 / bark",
        "vits/cat = cat / vits\n vits/dog = dog / vits\n bark/elk = elk / bark\n bark/fox = fox / bark",
        "vits_01 = 01 / vits\n vits_02 = 02 / vits\n bark_01 = 01 / bark\n bark_02 = 02 / bark",
        "s_1_vits = s_1 / vits\n s_2_vits = s_2 / vits\n s_1_bark = s_1 / bark\n s_2_bark = s_2 / bark",
        "p225_001 = p225_001 / drop\n p225_002 = p225_002 / drop\n p226_001 = p226_001 / drop\n p226_002 = p226_002 / drop",
        "GT/a1 = a1\n vits/a1 = a1 / vits\n vits/a2 = a2 / vits\n bark/a1 = a1 / bark\n bark/a2 = a2 / bark",
        "VITS/t_vits_01 = t 01 / VITS\n VITS/t_vits_02 = t 02 / VITS\n BARK/t_bark_01 = t 01 / BARK",
        "cat_clean = cat\n cat_x = cat / x\n cat_x_post = cat / x_post\n dog_clean = dog\n dog_x = dog / x\n dog_x_post = dog / x_post",
        "Ground-truth/cat = cat\n vits/cat = cat / vits",
        "REF/cat_ref = cat\n REF/dog_ref = dog\n AAC/cat_aac_24kbps = cat / aac 24k\n AAC/dog_aac_24kbps = dog / aac 24k",
        "cat/reference = cat\n cat/vits = cat / vits\n dog/reference = dog\n dog/vits = dog / vits",
        "cat = cat\n cat_mp3_64 = cat / mp3 64k\n dog = dog\n dog_mp3_64 = dog / mp3 64k",
    ];
    for lines in cases {
        Lab::new(Method::Mos).lays_out("drop", Hints::default(), lines);
    }
}

#[test]
fn systems_can_come_one_by_one_and_hints_overrule_the_guess() {
    let mut lab = Lab::new(Method::Mos);
    lab.lays_out("vits", Hints::default(), "cat = cat / vits\n dog = dog / vits");
    lab.lays_out("bark", Hints::default(), "Cat_out = cat / bark\n dog_out = dog / bark");
    let human = Hints { reference: Some("human".into()), ..Hints::default() };
    lab.lays_out("human", human, "cat = cat\n dog = dog");
    lab.lays_out("mms", Hints::default(), "cat = cat / mms\n dog = dog / mms");
    let pattern = Hints { pattern: Some("{excerpt}/{system}".into()), ..Hints::default() };
    lab.lays_out("more", pattern, "elk/x = elk / x\n elk/y = elk / y\n fox/x = fox / x");
}
