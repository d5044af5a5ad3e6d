use crate::{Bench, check_noted};

const RESULT: &str = include_str!("fixtures/abchr.txt");

#[test]
fn a_lowered_sample_a_lowered_reference_and_an_untouched_group() {
    let expected = ["L07/Flûte/aac 0.3", "L07/Flûte/mp3 -2.1", "L07/Flûte/opus 0"];
    let bench = Bench::new();
    check_noted(&bench.accepts(RESULT), "The ABX results were left out");
    assert_eq!(bench.grades(), expected);
    assert_eq!(bench.snapshot().trials[0].answer.comment, "watery\nin the second phrase");

    let windows = RESULT.replace('\n', "\r\n").replace("2.9", "2,9");
    assert_eq!(
        Bench::with(windows.chars().map(|c| c as u8).collect::<Vec<_>>()).grades(),
        expected
    );
}

#[test]
fn systems_are_renamed_by_their_guessed_name_or_their_file() {
    let mut bench = Bench::new();
    bench.options.systems.insert("acc".into(), "AAC".into());
    bench.refuses(RESULT, "no system named \"acc\"");
    bench.options.systems =
        [("aac".into(), "AAC".into()), ("flûte_mp3.wav".into(), "LAME".into())].into();
    bench.accepts(RESULT);
    assert_eq!(bench.grades(), ["L07/Flûte/AAC 0.3", "L07/Flûte/LAME -2.1", "L07/Flûte/opus 0"]);
}

#[test]
fn without_a_tester_the_folder_or_else_the_file_is_the_listener() {
    let nameless = RESULT.replace("L07", "");
    for (files, expected) in
        [(["P1/a.txt", "P2/a.txt"], "P1 P2"), (["x/P3.txt", "x/P4.txt"], "P3 P4")]
    {
        let bench = Bench::new();
        files.iter().for_each(|name| _ = bench.file(&format!("results/{name}"), &nameless));
        bench.file("results/readme.txt", "How to take part");
        bench.file("results/.DS_Store", b"\0\0\0\x01");
        check_noted(&bench.import(&[bench.path("results")]).unwrap(), "readme.txt: not read");
        let codes: Vec<_> = bench.snapshot().listeners.into_iter().map(|l| l.code).collect();
        assert_eq!(codes.join(" "), expected);
    }
}

#[test]
fn samples_that_differ_only_far_up_their_paths_stay_apart() {
    let deep = RESULT.replace("= flûte\\flûte_", "= ").replace(".wav\n", "\\64\\flûte.wav\n");
    let expected = ["aac/64/flûte.wav 0.3", "mp3/64/flûte.wav -2.1", "opus/64/flûte.wav 0"];
    assert_eq!(Bench::with(deep).grades(), expected.map(|end| format!("L07/Flûte/{end}")));
}

#[test]
fn a_file_that_ends_between_two_ratings_is_warned_of() {
    let summary = Bench::new().accepts(&RESULT[..RESULT.find("2R File").unwrap()]);
    check_noted(&summary, "may be cut short");
}

#[test]
fn faulty_files() {
    let bench = Bench::new();
    bench.refuses(RESULT.replace("2.9", "29"), "row 16: \"29\" is not a rating from 1 to 5");
    bench.refuses(RESULT.replace("2R Rating", "4R Rating"), "row 21: belongs to a group whose");
    bench.refuses(RESULT.replace("to 5.0", "to 10.0"), "row 10: the scale is not");
    bench.refuses(&RESULT[..RESULT.find("1R Rating").unwrap()], "cut short");
    bench.refuses(RESULT.repeat(2), "a second result begins");
}
