//! Studies as each released format wrote them, in `tests/released`. Every later release must open
//! them whole. Their sounds and grades are invented.

use study::{Profile, Scoring};

use super::*;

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

#[test]
fn every_released_format_opens_whole() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let present: u32 = Lab::empty(Method::Bs1116)
        .sql()
        .pragma_query_value(None, "user_version", |row| row.get(0))
        .unwrap();
    let folder = |format, method| released.join(format!("format-{format}/{method}"));

    if !Study::exists(&folder(present, Method::Bs1116)) {
        for method in Method::IN_BOOTH {
            testkit::copy_folder(write_study(method).unwrap().path(), &folder(present, method));
        }
        panic!("format {present} had no fixtures. They have been written: commit them");
    }
    for format in 1..=present {
        for method in Method::IN_BOOTH {
            check(&folder(format, method), method).unwrap();
        }
    }
}
