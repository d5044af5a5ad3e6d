//! Grades on a scale that is not the method's own.

use study::{Answer, Ends, ImportedGrade, Method, Scale, Writer};

use crate::Lab;

const SEVEN_POINTS: Scale = Scale::Custom(Ends { low: -3.0, high: 3.0 });

fn grade_the_reference(writer: &Writer, code: &str, grade: f64) -> study::Result<()> {
    let item = writer.item(writer.excerpt("harp")?, writer.system("reference", None, None)?)?;
    let grades = [(item, ImportedGrade::Value(grade))];
    writer.import_trial(writer.listener(code, false)?, &grades, &Answer::default())
}

#[test]
fn grades_stay_on_their_scale_and_screening_follows_it() {
    let lab = Lab::empty(Method::Mushra);
    let mut study = lab.open();
    study.write(|writer| writer.set_scale(SEVEN_POINTS)).unwrap();
    for (code, grade) in [("L1", -3.0), ("L2", 2.3), ("L3", 2.4)] {
        study.write(|writer| grade_the_reference(writer, code, grade)).unwrap();
    }
    assert!(study.write(|writer| grade_the_reference(writer, "L4", 4.0)).is_err());
    let refusal = study.write(|writer| writer.set_scale(Scale::Mushra)).unwrap_err();
    assert!(refusal.to_string().contains("the scale cannot change"));

    let snapshot = study.snapshot().unwrap();
    assert_eq!((snapshot.scale(), snapshot.grades[0].value), (SEVEN_POINTS, -3.0));
    let verdicts = snapshot.screening(true, |_| true).verdicts;
    assert_eq!(verdicts.iter().map(|one| one.kept).collect::<Vec<_>>(), [false, false, true]);
}

#[test]
fn the_ends_of_a_scale_are_compared_with_the_ends_of_odg() {
    let odgs = [-3.0, 0.0, 3.0].map(|grade| SEVEN_POINTS.as_odg(grade));
    assert_eq!(odgs, [Some(-4.0), Some(-2.0), Some(0.0)]);
}

#[test]
fn a_new_listener_gets_the_first_free_seat() {
    let lab = Lab::empty(Method::Bs1116);
    let add = |writer: &Writer| {
        let ids = ["a", "b", "c", "d"].map(|code| writer.listener(code, false).unwrap());
        writer.erase_listener(ids[1])?;
        ["e", "f"].iter().try_for_each(|code| writer.listener(code, false).map(drop))
    };
    lab.open().write(add).unwrap();
    let sql = "SELECT group_concat(code || seat, ' ' ORDER BY seat) FROM listeners";
    let seats: String = lab.sql().query_row(sql, [], |row| row.get(0)).unwrap();
    assert_eq!(seats, "a0 e1 c2 d3 f4");
}
