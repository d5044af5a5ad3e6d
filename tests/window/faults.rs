use std::net::TcpListener;

use serde_json::json;
use study::Method;

use crate::query;
use crate::rig::{Rig, key};

#[test]
fn an_unplugged_device_pauses_the_trial_until_it_is_back() {
    let mut rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Bs1116, 1, |_| ());
    let window = rig.seat(&study, "L01");
    window.sees("Trial 1 of 1");
    window.listen_to("ab");
    window.press(key::PAGE_DOWN);

    rig.unplug();
    window.sees("Paused: there is no sound");
    window.photograph("device-lost");
    rig.plug_in();
    window.no_longer_sees("Paused: there is no sound");

    let recording = rig.record();
    window.press("c");
    let sdg = if recording.identify(0, &stimuli) == "reference" { -1.0 } else { 1.0 };
    window.press(key::ENTER);
    window.sees("Thank you");
    assert_eq!(query::<(f64,)>(&study, "SELECT sdg FROM difference_grades"), [(sdg,)]);
}

#[test]
fn another_default_output_pauses_the_trial_until_it_is_chosen() {
    let rig = Rig::new();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    let window = rig.seat(&study, "L01");
    window.sees("Trial 1 of 1");
    window.listen_to("ab");

    rig.switch_to_speakers();
    window.sees("would now go to \"Speakers\" instead of");
    window.photograph("output-changed");
    assert_eq!(window.invoke("player_status", json!({}))["ok"]["playing"], false);
    window.choose("Sound output", "The system's default output");
    window.no_longer_sees("Paused: there is no sound");
    window.listen_to("abc");
    window.press(&format!("{}{}", key::DOWN, key::ENTER));
    window.sees("Thank you");
    assert_eq!(query::<(String,)>(&study, "SELECT device FROM answers"), [("Speakers".into(),)]);
}

#[test]
fn a_study_in_an_unsafe_place_says_so_and_can_be_backed_up() {
    let rig = Rig::without_sound();
    let (made, _) = rig.study(Method::Bs1116, 1, |_| ());
    let study = rig.path("Dropbox/Pilot");
    std::fs::create_dir(rig.path("Dropbox")).unwrap();
    std::fs::rename(made, &study).unwrap();
    let tool = rusqlite::Connection::open(study.join("study.sqlite")).unwrap();
    tool.execute_batch("PRAGMA journal_mode = WAL; UPDATE study SET method = method").unwrap();

    let window = rig.open(&[&study]);
    window.sees("in a folder that Dropbox syncs");
    window.sees("This study can only be read");
    window.photograph("cautions");
    // The button opens the system's dialog, which WebDriver cannot reach.
    window.sees("Back up…");
    let copy = rig.path("copy");
    assert_eq!(window.invoke("back_up", json!({ "folder": copy })), json!({ "ok": [] }));
    drop(window);

    let window = rig.open(&[&copy]);
    window.sees("secret-system-1");
    assert!(!window.text().contains("Dropbox") && !window.text().contains("only be read"));
}

#[test]
fn without_a_sound_device_the_booth_says_so_and_the_rest_works() {
    let rig = Rig::without_sound();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    let window = rig.seat(&study, "L01");
    window.sees("Paused: there is no sound");
    window.press(&format!("abc{}{}", key::DOWN, key::ENTER));
    window.sees("Listen to A, B and C");

    window.click("Leave the booth");
    window.click("Leave");
    window.click("Material");
    window.sees("secret-system-1");
    assert!(query::<(u32,)>(&study, "SELECT trial_id FROM answers").is_empty());
}

#[test]
fn altered_audio_is_not_played() {
    let rig = Rig::new();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    let (hash,): (String,) = query(&study, "SELECT stimulus FROM items").remove(0);
    let file = study.join(format!("audio/{hash}.wav"));
    let original = std::fs::read(&file).unwrap();
    std::fs::write(&file, &original[..original.len() - 8]).unwrap();

    let window = rig.seat(&study, "L01");
    window.sees("has been altered");
    window.photograph("altered-audio");
    std::fs::write(&file, original).unwrap();
    window.click("Try again");
    window.sees("Listen to A, B and C");
}

#[test]
fn a_folder_that_is_no_study_is_explained() {
    let rig = Rig::without_sound();
    rig.open(&[&rig.path("nowhere")]).sees("is not a study");
}

#[test]
fn the_page_can_reach_no_server_and_run_no_foreign_script() {
    let rig = Rig::without_sound();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let window = rig.open(&[]);
    window.sees("New here?");

    let script = "const [url, done] = arguments;
        const blocked = new Set();
        addEventListener('securitypolicyviolation', (event) => {
            if (blocked.add(event.effectiveDirective.split('-')[0]).size === 3) done([...blocked].sort());
        });
        fetch(url).catch(() => {});
        new Image().src = url;
        document.head.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));";
    let blocked =
        window.async_script(script, json!([format!("http://{}/", server.local_addr().unwrap())]));

    assert_eq!(blocked, json!(["connect", "img", "script"]));
    assert!(server.accept().is_err());
    assert!(window.invoke("plugin:dialog|open", json!({ "options": {} }))["refused"].is_string());
}
