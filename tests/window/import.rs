//! The import's preview.

use std::fs;

use serde_json::json;
use study::Method;

use crate::query;
use crate::rig::{Rig, Window, key};

/// WebDriver cannot reach into the list that GTK opens for a select.
fn choose(window: &Window, label: &str, option: &str) {
    let select = window.element(&format!("select[aria-label='{label}']"));
    let script = "const [select, text] = arguments;
        select.selectedIndex = [...select.options].findIndex((option) => option.text === text);
        select.dispatchEvent(new Event('change', { bubbles: true }));";
    window.script(script, json!([select, option]));
}

#[test]
fn a_table_with_unknown_headings_is_imported_by_choosing_its_columns() {
    let rig = Rig::without_sound();
    let (study, table) = (rig.path("study"), rig.path("pilot.csv"));
    study::Study::create(&study, Method::Bs1116).unwrap();
    let rows = "who,utt,model,room,naturalness\n\
                P1,gong,mp3,dry,2\nP1,gong,aac,dry,7\nP2,gong,mp3,dry,3\nP2,gong,aac,dry,5\n\
                P1,gong,mp3,hall,4\nP1,gong,aac,hall,5\nP2,gong,mp3,hall,4\nP2,gong,aac,hall,5\n";
    fs::write(&table, rows).unwrap();
    let window = rig.open(&[&study]);

    window.click("Import");
    window.fill("Path", &format!("{}{}", table.display(), key::ENTER));
    window.sees("Choose what each column holds");
    window.photograph("import-unknown-headings");
    for (heading, role) in
        [("who", "Listener"), ("utt", "Excerpt"), ("model", "System"), ("naturalness", "Grade")]
    {
        choose(&window, &format!("What {heading} holds"), role);
    }
    window.sees("such as 1 to 7 under Scale");
    window.fill("Lowest grade", "1");
    window.fill("Highest grade", &format!("7{}", key::ENTER));
    window.sees("\"room is dry\" under Rows");
    choose(&window, "Choose rows by", "Where room");
    window.sees("2 new listeners · 4 new grades");
    window.photograph("import-columns");
    window.drag(&window.element("dialog summary"), (0, 0), (0, 0));
    window.photograph("import-more-choices");
    window.click("Import");
    window.sees("4 trials graded");
    window.photograph("import-own-scale");

    let sql = "SELECT code, grade FROM grades JOIN trials ON trials.id = trial_id
               JOIN listeners ON listeners.id = listener_id ORDER BY trial_id";
    let expected = [("P1", 2.0), ("P1", 7.0), ("P2", 3.0), ("P2", 5.0)];
    assert_eq!(
        query::<(String, f64)>(&study, sql),
        expected.map(|(code, grade)| (code.into(), grade))
    );
    let scale =
        query::<(String, f64, f64)>(&study, "SELECT method, scale_low, scale_high FROM study");
    assert_eq!(scale, [("mos".into(), 1.0, 7.0)]);
}

#[test]
fn one_of_two_sheets_is_imported_by_choosing_it() {
    let rig = Rig::without_sound();
    let (study, book) = (rig.path("study"), rig.path("rooms.xlsx"));
    study::Study::create(&study, Method::Mos).unwrap();
    let rooms = include_bytes!("../../crates/exchange/tests/exchange/fixtures/rooms.xlsx");
    fs::write(&book, rooms).unwrap();
    let window = rig.open(&[&study]);

    window.click("Import");
    window.fill("Path", &format!("{}{}", book.display(), key::ENTER));
    window.sees("\"Dry room\" under Sheet");
    window.photograph("import-two-sheets");
    choose(&window, "Sheet", "Hall");
    window.sees("2 new grades");
    window.click("Import");
    window.sees("2 trials graded");

    let sql = "SELECT code, grade FROM grades JOIN trials ON trials.id = trial_id
               JOIN listeners ON listeners.id = listener_id ORDER BY grade";
    assert_eq!(query::<(String, f64)>(&study, sql), [("P1".into(), 4.0), ("P1".into(), 5.0)]);
}
