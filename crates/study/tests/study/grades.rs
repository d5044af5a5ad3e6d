//! Nothing falsifies or loses a grade.

use super::*;

#[test]
fn the_database_itself_refuses_to_change_a_grade() {
    let lab = Lab::new(Method::Bs1116, 1, 2);
    lab.take("L01", 2, 3.0);
    let (before, sql) = (lab.grades(), lab.sql());

    let on_grades = [
        "UPDATE grades SET grade = 4",
        "UPDATE answers SET comment = 'x'",
        "UPDATE trial_stimuli SET label = 'Z'",
        "UPDATE items SET stimulus = (SELECT reference FROM excerpts)",
        "UPDATE excerpts SET reference = (SELECT stimulus FROM items)",
        "UPDATE listeners SET simulated = 1",
        "REPLACE INTO grades SELECT trial_id, slot, 4, NULL, NULL, NULL FROM grades",
        "REPLACE INTO answers SELECT * FROM answers",
        "REPLACE INTO trial_stimuli SELECT * FROM trial_stimuli",
        "REPLACE INTO trials SELECT * FROM trials",
        "DELETE FROM grades",
        "DELETE FROM answers",
        "DELETE FROM trial_stimuli",
        "DELETE FROM trials",
        "DELETE FROM listeners",
    ];
    let on_material = ["DELETE FROM items", "DELETE FROM excerpts"];
    // The sqlite3 shell has foreign keys off.
    for (foreign_keys, statements) in
        [(false, &on_grades[..]), (true, &on_grades), (true, &on_material)]
    {
        sql.pragma_update(None, "foreign_keys", foreign_keys).unwrap();
        for statement in statements {
            assert!(sql.execute(statement, []).is_err(), "{statement} went through");
        }
    }
    assert_eq!(lab.grades(), before);
}

#[test]
fn changes_that_would_falsify_grades_are_refused() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    lab.take("L01", 1, 3.0);
    let mut study = lab.open();
    let grid = study.grid().unwrap();
    let (excerpt, item) = (grid.excerpts[0].id, grid.items[0].id);
    let other = study.store().put(&sound("other")).unwrap();

    assert_refused(lab.try_design(|design| design.repeats = 2), "repeats cannot change");
    assert_refused(
        lab.try_design(|design| design.attribute = "Width".into()),
        "attribute cannot change",
    );
    assert_refused(study.write(|writer| writer.set_method(Method::Abx)), "method cannot change");
    assert_refused(study.write(|writer| writer.remove_excerpt(excerpt)), "e0 has grades");
    assert_refused(study.write(|writer| writer.remove_system(grid.systems[0].id)), "s0 has grades");
    assert_refused(
        study.write(|writer| writer.set_reference(excerpt, &other, None, 0)),
        "e0 has grades",
    );
    let preparation = Preparation::default();
    assert_refused(
        study.write(|writer| writer.set_stimulus(item, &other, &preparation)),
        "s0 of e0 has grades",
    );

    lab.design(|design| design.room_notes = "NR 10".into());
    lab.add_system("later");
    assert_eq!(trial(&lab.booth("L01")).total, 2);
}

#[test]
fn erasing_a_listener_leaves_no_trace_of_them_in_the_file() {
    let lab = Lab::new(Method::Bs1116, 1, 2);
    lab.take("Leaver", 2, 3.0);
    lab.take("Stayer", 2, 4.0);
    lab.open().write(|writer| writer.erase_listener(writer.listener("Leaver", false)?)).unwrap();

    assert_eq!(lab.grades().iter().map(|row| row.0.as_str()).collect::<Vec<_>>(), ["Stayer"; 2]);
    let bytes = fs::read(lab.path().join("study.sqlite")).unwrap();
    let holds = |text: &[u8]| bytes.windows(text.len()).any(|window| window == text);
    assert!(holds(b"Stayer") && !holds(b"Leaver"));
}

#[test]
fn a_simulated_code_cannot_be_used_by_a_real_listener() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    lab.open().write(|writer| writer.listener("S01", true)).unwrap();

    assert_refused(Booth::enter(lab.open(), "S01", true), "simulated listener");
    assert!(lab.open().snapshot().unwrap().simulated());
}

#[test]
fn mushra_does_not_take_over_a_system_named_as_its_hidden_reference() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    lab.add_system("reference");
    assert_refused(lab.open().write(|writer| writer.set_method(Method::Mushra)), "keeps the name");
}
