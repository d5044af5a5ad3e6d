//! Studies as each released format wrote them, in `tests/released`. Every later release must open
//! them whole. Their sounds and grades are invented.

use study::{Profile, Scoring};

use super::opinions::METHODS as FOR_CROWDS;
use super::*;

/// Those that format 1 could run.
const FIRST_METHODS: [Method; 3] = [Method::Bs1116, Method::Mushra, Method::Abx];

/// `L01` has finished, hearing every item as 3.5 (or 35, or rightly). `L02` has done one trial.
fn write_study(method: Method) -> study::Result<Lab> {
    let lab = Lab::new(method, 2, 2);
    lab.design(|design| {
        (design.title, design.repeats) = ("Format fixture, with simulated grades".into(), 2)
    });
    for (code, trials) in [("L01", usize::MAX), ("L02", 1)] {
        let mut booth = lab.booth(code);
        for _ in 0..trial(&booth).total.min(trials) {
            answer_discerningly(&mut booth, method)?;
        }
    }
    let mut study = lab.open();
    for pair in study.unscored(92.0, false)? {
        let scores = &[("odg", Err("too short".into()))];
        study.keep_scores(
            &pair,
            &Scoring { level_db: 92.0, advanced: false, scores, warnings: &[] },
        )?;
    }
    study.write(|writer| {
        let second = writer.listener("L02", false)?;
        writer.set_profile(second, &Profile { group: "Zoë's".into(), ..Profile::default() })?;
        writer.set_exclusion(second, Some("left early"))?;
        writer.import_score(writer.grid()?.items[0].id, "other", 4.25, "other.csv")?;
        writer.set_pin("1116")
    })?;
    Ok(lab)
}

fn answer_discerningly(booth: &mut Booth, method: Method) -> study::Result<()> {
    let stimuli = booth.stimuli();
    let is_reference = stimuli[1..].iter().map(|stimulus| *stimulus == stimuli[0]);
    let grades = |top, low| is_reference.map(|is| if is { top } else { low }).collect();
    let response = match method {
        Method::Abx => {
            Response::Choice { label: if stimuli[2] == stimuli[0] { "A" } else { "B" }.into() }
        }
        Method::Mushra => Response::Grades { grades: grades(100.0, 35.0) },
        _ => Response::Grades { grades: grades(5.0, 3.5) },
    };
    respond(booth, &response)
}

fn check(released: &Path, method: Method) -> study::Result<()> {
    let lab = Lab { folder: tempfile::tempdir().expect("a temporary folder") };
    testkit::copy_folder(released, lab.path());
    let (trials, grades_in_a_trial, grade) = match method {
        Method::Mushra => (4, 5, "35"),
        Method::Abx => (8, 1, "1"),
        _ => (8, 1, "-1.5"),
    };

    let study = lab.open();
    let snapshot = study.snapshot()?;
    assert_eq!((snapshot.method, snapshot.design.repeats), (method, 2));
    assert_eq!(lab.grades().len(), (trials + 1) * grades_in_a_trial);
    assert!(
        lab.grades().iter().all(|row| row.3 == if row.2 == "reference" { "100" } else { grade })
    );
    assert!(snapshot.trials.iter().all(|trial| trial.answer.playback == Some(heard(&[]).playback)));
    let second = &snapshot.listeners[1];
    assert_eq!(
        (second.profile.group.as_str(), second.exclusion_reason.as_deref()),
        ("Zoë's", Some("left early"))
    );
    assert_eq!(snapshot.scores[0].imported["other"], 4.25);
    let (reference, _) = snapshot.grid.pair(&snapshot.grid.items[0]).expect("audio");
    assert_eq!(study.store().load(reference)?, sound("e0"));
    assert_eq!(
        lab.sql().query_row("SELECT count(*) FROM scorings", [], |row| row.get(0)),
        Ok(snapshot.grid.items.len() as u32)
    );

    let mut booth = lab.booth("L02");
    assert_eq!((trial(&booth).number, trial(&booth).total), (2, trials));
    assert!(booth.accepts_pin("1116")? && !booth.accepts_pin("")?);
    answer_discerningly(&mut booth, method)
}

/// `L01` has honestly answered 6 of their 7 trials, of which 4 are checks.
fn write_crowd_study(method: Method) -> Lab {
    let lab = Lab::with_checks(method, 1, 2, 2);
    lab.design(|design| (design.question, design.votes) = ("Simulated?".into(), Some(2)));
    lab.sit("L01", 6, |booth| lab.honest_answer(booth));
    lab
}

fn check_crowd(released: &Path, method: Method) -> study::Result<()> {
    let lab = Lab { folder: tempfile::tempdir().expect("a temporary folder") };
    testkit::copy_folder(released, lab.path());
    assert_eq!(trial(&lab.booth("L01")).number, 7);
    lab.sit("L01", 1, |booth| lab.honest_answer(booth));

    let study::Snapshot { design, checks, trials, .. } = lab.open().snapshot()?;
    assert_eq!((design.question_for(method), design.votes), ("Simulated?", Some(2)));
    assert_eq!((trials.len(), checks.iter().filter(|check| check.passed()).count()), (7, 4));
    assert_eq!(lab.open().workload()?.listeners_lacking, Some(1));
    Ok(())
}

/// Format 1 could only import such grades, so the BS.1116 fixture lends them its audio.
#[test]
fn a_mos_study_of_format_1_opens_whole_and_can_now_be_run() {
    let lab = Lab { folder: tempfile::tempdir().unwrap() };
    testkit::copy_folder(Path::new("tests/released/format-1/bs1116"), lab.path());
    let as_imported = "
        PRAGMA foreign_keys = ON;
        INSERT INTO erased_listeners SELECT uid, '' FROM listeners; DELETE FROM listeners;
        UPDATE study SET method = 'mos', repeats = 1;
        INSERT INTO listeners (id, uid, code, simulated, seat) VALUES (9, 'uid', 'old', 1, 0);
        INSERT INTO trials VALUES (99, 9, 0, 1, 1, NULL);
        INSERT INTO trial_stimuli VALUES (99, 0, NULL, 'item', 1);
        INSERT INTO answers (trial_id, comment) VALUES (99, '');
        INSERT INTO grades (trial_id, slot, grade) VALUES (99, 0, 3.5);";
    lab.sql().execute_batch(as_imported).unwrap();

    assert_eq!(lab.grades(), [("old".into(), "e0".into(), "s0".into(), "3.5".into())]);
    assert_eq!(lab.open().design().unwrap().title, "Format fixture, with simulated grades");
    lab.sit("new", 99, |booth| lab.honest_answer(booth));
    assert_eq!(lab.grades().iter().filter(|row| row.2 == "reference").count(), 2);
    assert_eq!(lab.grades().len(), 1 + 6);
}

#[test]
fn every_released_format_opens_whole() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let present: u32 = Lab::empty(Method::Bs1116)
        .sql()
        .pragma_query_value(None, "user_version", |row| row.get(0))
        .unwrap();
    let folder = |format, method| released.join(format!("format-{format}/{method}"));

    if !Study::exists(&folder(present, Method::Bs1116)) {
        for method in FIRST_METHODS {
            testkit::copy_folder(write_study(method).unwrap().path(), &folder(present, method));
        }
        for method in FOR_CROWDS {
            testkit::copy_folder(write_crowd_study(method).path(), &folder(present, method));
        }
        panic!("format {present} had no fixtures. They have been written: commit them");
    }
    for format in 1..=present {
        for method in FIRST_METHODS {
            check(&folder(format, method), method).unwrap();
        }
        for method in FOR_CROWDS.into_iter().filter(|_| format > 1) {
            check_crowd(&folder(format, method), method).unwrap();
        }
    }
}
