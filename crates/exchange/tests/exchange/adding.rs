//! Importing into a study that has grades already.

use earwitness_exchange::{Tally, export, import, preview};
use progress::Progress;

use crate::{Bench, LONG, check_noted};

const HEADER: &str = "listener,excerpt,system,sdg\n";

#[test]
fn equal_repeats_within_a_file_are_kept_and_a_grown_file_adds_its_new_rows() {
    let twice = format!("{HEADER}L1,harp,a,-1\nL1,harp,a,-1\n");
    let bench = Bench::with(&twice);
    assert_eq!(bench.accepts(&twice).counts.grades, Tally { new: 0, known: 2 });
    let grown = format!("{twice}L1,harp,a,-1\nL2,harp,a,-1\n");
    assert_eq!(bench.accepts(grown).counts.grades, Tally { new: 2, known: 2 });
    assert_eq!(bench.grades(), ["L1/harp/a -1", "L1/harp/a -1", "L1/harp/a -1", "L2/harp/a -1"]);
}

#[test]
fn a_copy_in_the_same_call_adds_nothing() {
    let bench = Bench::new();
    bench.import(&[bench.file("a.csv", LONG), bench.file("b.csv", LONG)]).unwrap();
    assert_eq!(bench.grades().len(), 7);
}

#[test]
fn a_corrected_copy_is_refused_and_a_second_sitting_is_taken() {
    let bench = Bench::with(format!("{HEADER}L1,harp,a,0\nL1,harp,b,-1\n"));
    bench.refuses(
        format!("{HEADER}L1,harp,a,0\nL1,harp,b,-2\n"),
        "row 3: L1 gives harp / b the grade -2 here, but -1 in the study",
    );
    let second = format!("repeat,{HEADER}2,L1,harp,a,0\n2,L1,harp,b,-2\n");
    assert_eq!(bench.accepts(&second).counts.grades.new, 2);
    assert!(bench.accepts(&second).counts.nothing_is_new());
    check_noted(&bench.accepts(format!("{HEADER}L1,harp,a,-0.5\n")), "the grades are repeats");
    assert_eq!(bench.grades().len(), 5);
}

#[test]
fn a_numbered_sitting_is_new_once_whatever_its_grades_and_order() {
    let bench = Bench::new();
    for (repeat, new) in [(2, 1), (2, 0), (1, 1), (3, 1), (1, 0)] {
        let summary = bench.accepts(format!("repeat,{HEADER}{repeat},L1,harp,a,-1\n"));
        assert_eq!(summary.counts.grades.new, new, "repeat {repeat}");
    }
    bench.refuses(format!("repeat,{HEADER}2,L1,harp,a,-3\n"), "but -1 in the study");
    assert!(bench.accepts(format!("{HEADER}L1,harp,a,-1\n")).counts.nothing_is_new());
}

#[test]
fn abx_runs_of_different_lengths_all_count() {
    let runs = |rows: &[&str]| {
        let rows = rows.iter().map(|row| format!("L1,harp,a,{row}\n"));
        format!("listener,excerpt,system,repeat,correct,trials\n{}", rows.collect::<String>())
    };
    for first in ["1,9,10", ",9,10"] {
        let bench = Bench::with(runs(&[first]));
        assert_eq!(bench.accepts(runs(&["2,5,8"])).counts.grades.new, 8);
        assert_eq!(bench.accepts(runs(&["1,9,10", "2,5,8", "3,8,8"])).counts.grades.new, 8);
        assert_eq!(bench.grades().iter().filter(|grade| grade.ends_with(" 1")).count(), 22);
    }
}

#[test]
fn sittings_that_came_without_their_number_are_recognised_in_a_numbered_file() {
    let bench = Bench::with(format!("repeat,{HEADER}1,L1,harp,a,-1\n"));
    bench.accepts(format!("{HEADER}L1,harp,a,-2\n"));
    let both = format!("repeat,{HEADER}1,L1,harp,a,-1\n2,L1,harp,a,-2\n");
    assert!(bench.accepts(both).counts.nothing_is_new());

    let header = "listener,excerpt,system,repeat,correct,trials\n";
    let bench = Bench::with(format!("{header}L1,harp,a,,3,4\n"));
    let backwards = format!("{header}L1,harp,a,2,2,4\nL1,harp,a,1,3,4\n");
    assert_eq!([(); 2].map(|()| bench.accepts(&backwards).counts.grades.new), [4, 0]);
}

#[test]
fn an_export_keeps_the_numbers_of_sittings_and_does_not_undo_an_erasure() {
    let later = format!("repeat,{HEADER}2,L1,harp,a,-1\n3,L1,harp,a,-2\n");
    let (bench, restored) = (Bench::with(&later), Bench::new());
    let folder = [bench.path("export")];
    export(&mut bench.study(), &folder[0], Default::default(), &Progress::default()).unwrap();
    restored.import(&folder).unwrap();
    assert!(restored.accepts(&later).counts.nothing_is_new());
    let table_alone = std::fs::read(folder[0].join("grades.csv")).unwrap();
    assert!(bench.accepts(table_alone).counts.nothing_is_new());

    bench.study().write(|writer| writer.erase_listener(writer.listener("L1", false)?)).unwrap();
    assert!(bench.import(&folder).unwrap_err().to_string().contains("L1 was erased"));
}

#[test]
fn data_sets_do_not_pool_two_people_under_one_code() {
    let bench = Bench::new();
    let [first, second] = ["harp", "flute"].map(|excerpt| {
        let (lab, folder) =
            (Bench::with(format!("{HEADER}L1,{excerpt},a,-1\n")), bench.path(excerpt));
        export(&mut lab.study(), &folder, Default::default(), &Progress::default()).unwrap();
        [folder]
    });
    bench.import(&first).unwrap();
    assert!(bench.import(&second).unwrap_err().to_string().contains("is another listener"));
    assert!(bench.import(&first).unwrap().counts.nothing_is_new());
}

#[test]
fn one_faulty_file_stops_them_all() {
    let bench = Bench::with(LONG);
    let sound = bench.file("a.csv", format!("{HEADER}L9,harp,a,0"));
    let faulty = bench.file("b.csv", format!("{HEADER}L8,harp,a,9"));
    assert!(bench.import(&[sound, faulty]).unwrap_err().to_string().contains("b.csv, row 2"));
    assert_eq!(bench.grades().len(), 7);
}

#[test]
fn another_scale_is_refused() {
    Bench::with(LONG).refuses(
        "listener,excerpt,system,mushra\nL9,harp,a,80",
        "is of a MUSHRA test, but the study's method is BS.1116",
    );
}

#[test]
fn means_neither_change_nor_replace_single_grades() {
    let bench = Bench::with(LONG);
    let means = "excerpt,system,sdg\nharp,mp3 64k,-1.5\npiano,mp3 64k,-2\n";
    let summary = bench.accepts(means);
    assert_eq!(summary.counts.means.new, 1);
    check_noted(&summary, "Left out 1 mean");
    bench.refuses(
        means.replace("-2", "-3"),
        "row 3: the mean of piano / mp3 64k is -3 here, but -2",
    );
}

#[test]
fn simulated_grades_are_marked_and_never_pass_for_real_ones() {
    let bench = Bench::with(format!("simulated,{HEADER}TRUE,S1,harp,a,-1\n"));
    assert!(bench.snapshot().simulated());
    bench.refuses(format!("{HEADER}S1,harp,b,-1\n"), "S1 is a real listener here, but a simulated");
    assert!(Bench::with("simulated,excerpt,system,sdg\n1,harp,a,-1\n").snapshot().simulated());
}

#[test]
fn a_name_that_looks_like_a_slip_is_pointed_out() {
    let summary = Bench::with(LONG).accepts(format!("{HEADER}L03,Harp,mp3 64k,-1\n"));
    check_noted(&summary, "\"harp\" and \"Harp\" look alike");
}

#[test]
fn the_preview_says_what_the_import_does_and_changes_nothing() {
    let bench = Bench::new();
    let (study, files) = (bench.path("study"), [bench.file("grades.csv", LONG)]);
    let previewed = preview(&study, &files, &bench.options, &Progress::default()).unwrap();
    assert!(!study.exists());
    let first = &previewed.files[0].sample[0];
    assert_eq!((first.listener.as_deref(), first.value), (Some("L01"), Some(-2.5)));
    assert_eq!(previewed.counts.items, Tally { new: 4, known: 0 });
    assert_eq!(bench.import(&files).unwrap(), previewed);
}

#[test]
fn cancelling_leaves_no_study() {
    let (bench, progress) = (Bench::new(), Progress::default());
    progress.cancel();
    let files = [bench.file("grades.csv", LONG)];
    assert!(import(&bench.path("study"), &files, &bench.options, &progress).is_err());
    assert!(!bench.path("study").exists());
}
