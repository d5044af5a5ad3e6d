use super::*;

#[test]
fn a_study_needs_a_new_or_empty_folder() {
    let lab = Lab::empty(Method::Bs1116);
    assert_refused(Study::create(lab.path(), Method::Abx), "already a study");

    let other = tempfile::tempdir().unwrap();
    fs::write(other.path().join("thesis.tex"), "").unwrap();
    assert_refused(Study::create(other.path(), Method::Abx), "not an empty folder");
    assert_refused(Study::open(other.path()), "not a study");
}

#[test]
fn a_build_that_fails_leaves_nothing() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("study");
    let built = Study::build(&folder, Method::Bs1116, |study| {
        study.store().put(&sound("a"))?;
        Err::<(), _>(study::Error::Cancelled(progress::Cancelled))
    });

    assert_refused(built, "cancelled");
    assert!(!folder.exists());
}

#[test]
fn a_newer_study_is_refused_untouched() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    lab.sql().pragma_update(None, "user_version", 99).unwrap();
    let before = fs::read(lab.path().join("study.sqlite")).unwrap();

    assert_refused(Study::open(lab.path()), "newer Earwitness");
    assert_eq!(fs::read(lab.path().join("study.sqlite")).unwrap(), before);
}

#[test]
fn a_foreign_or_damaged_database_is_named() {
    let lab = Lab::empty(Method::Bs1116);
    lab.sql().pragma_update(None, "application_id", 0).unwrap();
    assert_refused(Study::open(lab.path()), "not a study");

    fs::write(lab.path().join("study.sqlite"), [7; 4096]).unwrap();
    assert_refused(Study::open(lab.path()), "study.sqlite: the file is damaged");
}

#[test]
fn altered_or_missing_audio_is_never_played_and_can_be_mended() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let study = lab.open();
    let reference = study.grid().unwrap().excerpts[0].reference.clone().unwrap();
    let file = study.store().path(&reference);

    fs::write(&file, sound("other").to_wav()).unwrap();
    assert_refused(study.store().load(&reference), "has been altered");
    fs::remove_file(&file).unwrap();
    assert_refused(Booth::enter(lab.open(), "L01", true), "is missing");

    study.store().put(&sound("e0")).unwrap();
    assert_eq!(study.store().load(&reference).unwrap(), sound("e0"));
}

#[test]
fn audio_that_nothing_uses_is_removed() {
    let lab = Lab::new(Method::Bs1116, 2, 2);
    let mut study = lab.open();
    study.store().put(&sound("abandoned")).unwrap();
    let system = study.grid().unwrap().systems[0].id;
    study.write(|writer| writer.remove_system(system)).unwrap();
    drop(study);

    assert_eq!(lab.audio_files().len(), 4);
}

#[test]
fn a_stimulus_must_have_its_references_shape() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let mut study = lab.open();
    let item = study.grid().unwrap().items[0].id;
    let shorter = study.store().put(&Audio::new(48_000, 1, vec![0.5; 31])).unwrap();

    let outcome =
        study.write(|writer| writer.set_stimulus(item, &shorter, &Preparation::default()));
    assert_refused(outcome, "rate, channels and length");
}

#[test]
fn several_programs_can_grade_in_one_study_at_once() {
    let lab = Lab::new(Method::Bs1116, 3, 4);
    std::thread::scope(|scope| {
        for code in ["L01", "L02", "L03"] {
            scope.spawn(|| lab.take(code, 12, 4.0));
        }
    });
    assert_eq!(lab.grades().len(), 36);
}

#[test]
fn a_second_builder_never_clears_away_the_first_ones_work() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("study");
    let (started, has_started) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        let fill = |study: &mut Study| {
            study.write(|writer| writer.listener("L01", false))?;
            let second = scope.spawn(|| {
                started.send(()).unwrap();
                Study::create(&folder, Method::Abx)
            });
            has_started.recv().unwrap();
            (2..40).try_for_each(|number| {
                study.write(|writer| writer.listener(&format!("L{number}"), false).map(drop))
            })?;
            Ok::<_, study::Error>(second)
        };
        let (study, second) = Study::build(&folder, Method::Bs1116, fill).unwrap();

        let refusal = second.join().unwrap().unwrap_err();
        assert!(matches!(refusal, study::Error::AlreadyAStudy(_) | study::Error::BeingCreated(_)));
        assert_eq!(study.listeners().unwrap().len(), 39);
    });
}

#[test]
fn what_a_dead_builder_left_is_cleared_away() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("audio")).unwrap();
    for left in ["study.unfinished", ".earwitness-lock", "audio/half.wav"] {
        fs::write(folder.path().join(left), "half").unwrap();
    }
    Study::create(folder.path(), Method::Abx).unwrap();
    assert_eq!(Lab { folder }.audio_files().len(), 0);
}

#[test]
fn audio_that_another_program_took_back_is_not_entered() {
    let lab = Lab::empty(Method::Bs1116);
    let (cancelled, mut other) = (lab.open(), lab.open());
    cancelled.store().put(&sound("a")).unwrap();
    let stimulus = other.store().put(&sound("a")).unwrap();
    drop(cancelled);

    let entered =
        other.write(|writer| writer.set_reference(writer.excerpt("a")?, &stimulus, None, 0));
    assert_refused(entered, "removed by another program");
}

#[test]
fn programs_that_open_an_older_study_together_keep_a_true_backup_of_it() {
    let lab = Lab { folder: tempfile::tempdir().unwrap() };
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/format-1/bs1116");
    testkit::copy_folder(&released, lab.path());
    std::thread::scope(|scope| (0..6).for_each(|_| drop(scope.spawn(|| lab.open()))));

    let backup = rusqlite::Connection::open(lab.path().join("study.format-1.sqlite")).unwrap();
    assert_eq!(backup.pragma_query_value(None, "user_version", |row| row.get(0)), Ok(1));
    assert_eq!(lab.grades().len(), 9);
}
