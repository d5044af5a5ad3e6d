use progress::Progress;
use proptest::prelude::*;
use study::{Merged, OnClash};

use super::*;

fn merge(into: &Lab, from: &Lab, on_clash: OnClash) -> study::Result<Merged> {
    let merged = into.open().merge(&[from.path().to_owned()], on_clash, &Progress::default())?;
    Ok(merged[0].clone())
}

fn erase(lab: &Lab, code: &str) {
    let erased = lab.open().write(|writer| writer.erase_listener(writer.listener(code, false)?));
    erased.expect("the listener is erased");
}

#[test]
fn a_listener_goes_on_in_another_booth_with_the_same_plan() {
    let home = Lab::new(Method::Bs1116, 2, 3);
    home.take("L01", 1, 3.0);
    let booth = home.copy();
    booth.take("L01", 2, 4.0);

    assert_eq!(merge(&home, &booth, OnClash::Report).unwrap().trials_added, 2);
    assert_eq!(home.grades(), booth.grades());
    assert_eq!(trial(&home.booth("L01")).number, 4);
    assert_eq!(home.booth("L01").stimuli(), booth.booth("L01").stimuli());
}

#[test]
fn one_code_in_two_booths_is_reported_and_can_be_kept_as_two_people() {
    let home = Lab::new(Method::Bs1116, 2, 2);
    let booth = home.copy();
    home.take("L01", 2, 3.0);
    booth.take("L01", 3, 4.0);
    booth.take("L02", 4, 2.0);
    let own = home.grades();

    assert_eq!(merge(&home, &booth, OnClash::Report).unwrap().clashes, ["L01"]);
    assert_eq!((&home.grades()[..2], home.grades().len()), (&own[..], 6));

    assert_eq!(merge(&home, &booth, OnClash::KeepBoth).unwrap().trials_added, 3);
    booth.take("L01", 1, 4.0);
    let again = merge(&home, &booth, OnClash::Report).unwrap();
    assert_eq!((again.trials_added, again.clashes.len()), (1, 0));
    let counts: Vec<_> =
        home.open().listeners().unwrap().into_iter().map(|one| (one.code, one.answered)).collect();
    assert_eq!(counts, [("L01".into(), 2), ("L01-2".into(), 4), ("L02".into(), 4)]);
}

#[test]
fn trials_from_before_the_copies_parted_are_not_counted_twice() {
    let (home, booth) = parted_copies();
    for _ in 0..2 {
        merge(&home, &booth, OnClash::KeepBoth).unwrap();
        assert_eq!(home.grades().len(), 3);
    }
}

#[test]
fn the_same_import_in_two_copies_is_no_clash() {
    let home = Lab::empty(Method::Bs1116);
    let booth = home.copy();
    let rows =
        [("L01", "harp", "mp3", -1.0), ("L01", "harp", "mp3", -1.0), ("L01", "harp", "aac", -0.5)];
    home.import(&rows[..1]);
    booth.import(&rows);

    assert!(merge(&home, &booth, OnClash::Report).unwrap().clashes.is_empty());
    assert_eq!(home.grades(), booth.grades());
}

#[test]
fn booth_grades_from_before_a_shared_import_still_come_over() {
    let home = Lab::new(Method::Bs1116, 1, 2);
    let booth = home.copy();
    booth.take("L01", 2, 3.0);
    [&home, &booth].iter().for_each(|lab| lab.import(&[("L01", "harp", "mp3", -1.0)]));

    assert_eq!(merge(&home, &booth, OnClash::Report).unwrap().trials_added, 2);
}

#[test]
fn material_that_was_graded_elsewhere_comes_with_its_audio() {
    let home = Lab::new(Method::Bs1116, 2, 1);
    let booth = home.copy();
    booth.add_system("later");
    booth.take("L01", 4, 3.0);

    merge(&home, &booth, OnClash::Report).unwrap();
    assert_eq!(home.grades(), booth.grades());
    assert_eq!(home.audio_files().len(), 6);
}

#[test]
fn another_study_design_or_audio_is_refused() {
    let home = Lab::new(Method::Bs1116, 1, 1);
    assert_refused(
        merge(&home, &Lab::new(Method::Bs1116, 1, 1), OnClash::Report),
        "different study",
    );

    let redesigned = home.copy();
    redesigned.design(|design| design.attribute = "Width".into());
    redesigned.take("L01", 1, 3.0);
    assert_refused(merge(&home, &redesigned, OnClash::Report), "the attribute differs");

    let recut = home.copy();
    let mut study = recut.open();
    let (item, other) =
        (study.grid().unwrap().items[0].id, study.store().put(&sound("other")).unwrap());
    study.write(|writer| writer.set_stimulus(item, &other, &Preparation::default())).unwrap();
    recut.take("L01", 1, 3.0);
    assert_refused(merge(&home, &recut, OnClash::Report), "graded on other audio");
    assert!(home.grades().is_empty());
}

#[test]
fn an_erased_listener_does_not_come_back() {
    let home = Lab::new(Method::Bs1116, 1, 1);
    home.take("L01", 1, 3.0);
    let booth = home.copy();
    erase(&home, "L01");

    assert!(merge(&home, &booth, OnClash::Report).unwrap().notes[0].contains("stays out"));
    assert!(home.grades().is_empty());
    assert!(
        merge(&booth, &home, OnClash::Report).unwrap().notes[0].contains("Erase them here too")
    );
}

#[test]
fn an_erased_listener_stays_out_though_each_copy_had_added_them() {
    let home = Lab::new(Method::Bs1116, 1, 1);
    let booth = home.copy();
    home.booth("L01");
    booth.take("L01", 1, 3.0);
    assert_eq!(merge(&home, &booth, OnClash::Report).unwrap().trials_added, 1);
    erase(&home, "L01");

    assert!(merge(&home, &booth, OnClash::Report).unwrap().notes[0].contains("stays out"));
    assert!(home.grades().is_empty());
}

#[test]
fn of_two_people_under_one_code_only_the_erased_one_stays_out() {
    for (erased, expected) in [("L01", ("L01-2", 3)), ("L01-2", ("L01", 1))] {
        let home = Lab::new(Method::Bs1116, 2, 2);
        home.booth("L01");
        let booth = home.copy();
        home.take("L01", 1, 3.0);
        booth.take("L01", 2, 4.0);
        merge(&home, &booth, OnClash::KeepBoth).unwrap();
        erase(&home, erased);
        booth.take("L01", 1, 4.0);
        merge(&home, &booth, OnClash::KeepBoth).unwrap();

        let listeners = home.open().listeners().unwrap();
        let left: Vec<_> = listeners.iter().map(|one| (&*one.code, one.answered)).collect();
        assert_eq!(left, [expected]);
    }
}

/// Two copies in which L01 has one answer in common, and then one of their own.
fn parted_copies() -> (Lab, Lab) {
    let home = Lab::new(Method::Bs1116, 2, 2);
    home.take("L01", 1, 3.0);
    let booth = home.copy();
    home.take("L01", 1, 2.0);
    booth.take("L01", 1, 4.0);
    (home, booth)
}

#[test]
fn merging_to_and_fro_doubles_nobody() {
    let (home, booth) = parted_copies();
    for _ in 0..3 {
        merge(&home, &booth, OnClash::KeepBoth).unwrap();
        merge(&booth, &home, OnClash::KeepBoth).unwrap();
    }
    for lab in [home, booth] {
        assert_eq!((lab.open().listeners().unwrap().len(), lab.grades().len()), (2, 3));
    }
}

#[test]
fn an_erased_answer_does_not_come_back_under_a_namesake() {
    let (home, booth) = parted_copies();
    merge(&home, &booth, OnClash::KeepBoth).unwrap();
    erase(&home, "L01");
    assert_eq!(merge(&home, &booth, OnClash::KeepBoth).unwrap().trials_added, 0);
    assert_eq!(home.grades().len(), 1);
}

#[test]
fn nobody_is_told_to_erase_the_wrong_namesake() {
    let (home, booth) = parted_copies();
    merge(&home, &booth, OnClash::KeepBoth).unwrap();
    erase(&booth, "L01");
    let notes = merge(&home, &booth, OnClash::Report).unwrap().notes;
    assert!(
        !notes.is_empty() && notes.iter().all(|note| note.contains("Find out which")),
        "{notes:?}"
    );
}

#[test]
fn an_exclusion_comes_with_the_grades_and_stays_lifted() {
    let home = Lab::new(Method::Bs1116, 1, 1);
    let booth = home.copy();
    booth.take("L01", 1, 3.0);
    let exclude = |lab: &Lab, reason| {
        lab.open()
            .write(|writer| writer.set_exclusion(writer.listener("L01", false)?, reason))
            .unwrap();
    };
    let exclusion = || home.open().listeners().unwrap().remove(0).exclusion_reason;
    exclude(&booth, Some("a cold"));
    merge(&home, &booth, OnClash::Report).unwrap();
    assert_eq!(exclusion().as_deref(), Some("a cold"));

    exclude(&home, None);
    assert!(merge(&home, &booth, OnClash::Report).unwrap().notes[0].contains("stays in here"));
    assert_eq!(exclusion(), None);
}

#[test]
fn a_plan_of_another_method_is_left_behind() {
    let home = Lab::new(Method::Bs1116, 1, 1);
    let booth = home.copy();
    booth.open().write(|writer| writer.set_method(Method::Abx)).unwrap();
    booth.booth("L01");

    assert_eq!(merge(&home, &booth, OnClash::Report).unwrap().listeners_added, 1);
    assert_eq!(trial(&home.booth("L01")).labels, ["A", "B", "C"]);
}

proptest! {
    #![proptest_config(testkit::seeded(10))]

    /// Each booth is copied from the one before and then goes on, so later ones are ahead.
    #[test]
    fn merging_is_repeatable_and_in_any_order(
        work in prop::collection::vec(prop::collection::vec(0usize..3, 2), 3),
        order in Just(vec![0, 1, 2, 0, 1, 2]).prop_shuffle(),
    ) {
        let home = Lab::new(Method::Bs1116, 2, 3);
        let mut booths: Vec<Lab> = Vec::new();
        for (number, trials) in work.iter().enumerate() {
            let booth = booths.last().unwrap_or(&home).copy();
            booth.take("Traveller", trials[0], 3.0);
            booths.push(booth.copy());
            booths[number].take(&format!("Local {number}"), trials[1], 4.0);
        }

        for &index in &order {
            prop_assert!(merge(&home, &booths[index], OnClash::Report).unwrap().clashes.is_empty());
        }

        prop_assert_eq!(home.grades().len(), work.iter().flatten().sum::<usize>());
        prop_assert_eq!(home.grades(), booths[2].grades());
    }
}
