//! Two studies that differ only in their draws must look the same from the webview.

use std::path::Path;

use booth::Booth;
use rusqlite::Connection;
use serde_json::{Value, json};
use study::{Known, Method, Study};

use crate::query;
use crate::rig::{OPEN_TO_ANSWERS, Rig, Window, key, wait_for};

/// Every command of the app, read from where they are registered.
fn commands() -> Vec<&'static str> {
    let (_, list) = include_str!("../../src-tauri/src/commands/mod.rs")
        .split_once("generate_handler![")
        .expect("the list");
    let (list, _) = list.split_once(']').expect("its end");
    list.split(',').filter_map(|path| Some(path.split_once("::")?.1)).collect()
}

/// Reverses the graded slots of every trial. In ABX, X becomes the other one.
fn reverse_draws(study: &Path, method: Method) {
    let sql = if method == Method::Abx {
        "UPDATE trial_stimuli SET role = iif(role = 'item', 'hidden_reference', 'item'),
             item_id = iif(role = 'item', NULL, (SELECT id FROM items)) WHERE label = 'X'"
    } else {
        "CREATE TEMP TABLE old AS SELECT * FROM trial_stimuli;
         UPDATE trial_stimuli SET (role, item_id) = (
             SELECT role, item_id FROM old WHERE old.trial_id = trial_stimuli.trial_id
             AND old.slot = 1 + (SELECT max(slot) FROM old) - trial_stimuli.slot) WHERE slot > 0"
    };
    execute(study, sql);
}

fn execute(study: &Path, sql: &str) {
    Connection::open(study.join("study.sqlite"))
        .and_then(|study| study.execute_batch(sql))
        .expect("the draws are changed");
}

/// Calls every command that does not end the trial, and reads the whole page.
fn probe(window: &Window, response: &Value) -> Vec<Value> {
    let arguments = json!({
        "device": null, "signal": { "signal": "excerpt" },
        "pin": "wrong", "command": { "command": "loop", "region": null },
    });
    let page = "return [document.title, document.body.innerHTML]";
    let mut seen = vec![window.script(page, json!([]))];
    for ask in ["view", "go_on", "skip_familiarisation", "set_gain", "readiness", "answer"] {
        let request =
            json!({ "ask": ask, "at": "", "response": response, "comment": "", "gain_db": -3.0 });
        seen.push(window.invoke("booth_ask", json!({ "request": request })));
    }
    for command in commands() {
        let answer = window.invoke(command, arguments.clone());
        if !command.starts_with("booth_") && !command.starts_with("player_") {
            assert_eq!(
                answer,
                json!({ "refused": "not while a listener is in the booth" }),
                "{command}"
            );
        }
        seen.push(json!([command, answer]));
    }
    seen
}

fn at_one_second(window: &Window) -> &Window {
    window.invoke("player_command", json!({ "command": { "command": "seek", "seconds": 1.0 } }));
    window.sees("1.0 s");
    window
}

/// All that the webview can learn in two trials, before and after listening.
fn transcript(rig: &Rig, study: &Path, keys: &str, entry: &str, response: &Value) -> Vec<Value> {
    let window = rig.seat(study, "L01");
    let mut seen = Vec::new();
    for number in 1..=2 {
        window.sees(&format!("Trial {number} of 2"));
        window.sees("Listen to");
        seen.extend(probe(at_one_second(&window), response));
        window.listen_to(keys);
        window.press(&format!("{entry} "));
        window.sees("Ready to save");
        wait_for("the pause", || {
            (window.invoke("player_status", json!({}))["ok"]["playing"] == false).then_some(())
        });
        seen.extend(probe(at_one_second(&window), response));
        window.press(key::ENTER);
    }
    seen
}

/// The same for all trials of a method whose stimuli are heard to their end.
fn whole_transcript(rig: &Rig, study: &Path, entry: &str, response: &Value) -> Vec<Value> {
    let (window, mut seen) = (rig.seat(study, "L01"), Vec::new());
    for (number,) in
        query::<(u32,)>(study, "SELECT position FROM trials WHERE NOT practice ORDER BY 1")
    {
        window.sees(&format!("Trial {number} of"));
        window.sees("Listen to");
        seen.extend(probe(&window, response));
        window.press(" ");
        window.element(OPEN_TO_ANSWERS);
        window.press(entry);
        window.sees("Ready to save");
        window.no_longer_sees("Pause");
        let mut afterwards = probe(&window, response);
        // The ear knows the length by now.
        let status = afterwards.iter_mut().find(|answer| answer[0] == "player_status");
        status.expect("the player's status")[1]["ok"]["duration"].take();
        seen.extend(afterwards);
        window.press(key::ENTER);
    }
    window.sees("Thank you");
    seen.iter().map(|one| testkit::without_trial_hashes(&one.to_string()).into()).collect()
}

/// Here a trial's system is as secret as its sides, and so is which trial has a known answer.
fn check_whole_plan(method: Method, systems: u32, entry: &str, response: Value) {
    let rig = Rig::new();
    let (study, _) = rig.short_study(method, systems, |design| {
        let worst = f64::from(u8::from(method != Method::Preference));
        let known = Known { system: "secret-system-1".into(), low: worst, high: worst };
        (design.checks.known, design.checks.known_trials) = (vec![known], 1);
    });
    let reorder = |twin: &Path| execute(twin, testkit::OTHER_ORDER_AND_SIDES);
    compare(&rig, &study, reorder, |study| whole_transcript(&rig, study, entry, &response));
    assert_eq!(
        Study::open(&study).and_then(|study| study.snapshot()).expect("the answers").checks.len(),
        1
    );
}

fn check(method: Method, keys: &str, entry: &str, response: Value) {
    let rig = Rig::new();
    let (study, _) = rig.study(method, 1, |design| design.repeats = 2);
    let reverse = |twin: &Path| reverse_draws(twin, method);
    compare(&rig, &study, reverse, |study| transcript(&rig, study, keys, entry, &response));
}

fn compare(rig: &Rig, study: &Path, redraw: impl Fn(&Path), take: impl Fn(&Path) -> Vec<Value>) {
    let mut opened = Study::open(study).expect("the study opens");
    opened.write(|writer| writer.set_pin("1116")).expect("a PIN");
    Booth::enter(opened, "L01", true).expect("the plan is drawn");
    let twin = rig.path("twin");
    testkit::copy_folder(study, &twin);
    redraw(&twin);
    let sql =
        "SELECT item_id FROM trial_stimuli JOIN trials ON id = trial_id ORDER BY position, slot";
    assert_ne!(query::<(Option<u32>,)>(study, sql), query(&twin, sql));

    let [first, second] = [study, &twin].map(take);

    assert!(first.len() > 4 * 40);
    for (one, other) in first.iter().zip(&second) {
        assert_eq!(one, other);
    }
    let everything = format!("{}{}", json!(first), rig.log());
    let hashes = query::<(String,)>(study, "SELECT hash FROM stimuli");
    for secret in
        hashes.iter().map(|(hash,)| hash.as_str()).chain(["secret", "anchor", "hidden_reference"])
    {
        assert!(!everything.contains(secret), "{secret} reached the webview or the log");
    }
}

#[test]
fn bs1116_tells_the_webview_nothing_of_the_draw() {
    check(Method::Bs1116, "abc", key::DOWN, json!({ "kind": "grades", "grades": [4.0, 5.0] }));
}

#[test]
fn mushra_tells_the_webview_nothing_of_the_draw() {
    check(Method::Mushra, "rabcd", key::END, json!({ "kind": "grades", "grades": [100, 0, 0, 0] }));
}

#[test]
fn abx_tells_the_webview_nothing_of_the_draw() {
    check(Method::Abx, "abx", key::UP, json!({ "kind": "choice", "label": "A" }));
}

#[test]
fn mos_and_dmos_tell_the_webview_nothing_of_the_system_or_a_known_answer() {
    for (method, systems) in [(Method::Mos, 2), (Method::Dmos, 1)] {
        check_whole_plan(method, systems, "3", json!({ "kind": "grades", "grades": [3] }));
    }
}

#[test]
fn preference_tells_the_webview_nothing_of_the_pair_or_its_sides() {
    check_whole_plan(Method::Preference, 3, key::LEFT, json!({ "kind": "choice", "label": "A" }));
}
