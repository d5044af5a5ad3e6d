//! Listeners in real browsers, on plain HTTP off localhost, with the sound recorded.

use std::net::SocketAddr;
use std::path::Path;

use serde_json::json;
use server::{Options, Server};
use study::{Completion, Method, Preparation, Question, Study, Terms, Writer};

use crate::query;
use crate::rig::{
    RATE, Recording, Rig, Stimuli, Window, all_heard, free_address, key, wait_for, without_silence,
};
use crate::sound::explain;

pub fn serve(study: &Path, listen: SocketAddr, skip_familiarisation: bool) -> Server {
    let options = Options { listen, skip_familiarisation, ..Options::default() };
    // A server that was just dropped may still hold the port.
    wait_for("the server", || Server::start(study, &options).ok())
}

pub fn change<T>(study: &Path, change: impl FnOnce(&Writer) -> study::Result<T>) -> T {
    Study::open(study).and_then(|mut study| study.write(change)).expect("the study is changed")
}

/// Makes the reference 16-bit and the first system 24-bit, since each kind travels in its own way.
fn use_every_depth(folder: &Path, stimuli: &mut Stimuli) {
    let study = Study::open(folder).expect("the study opens");
    let [reference, item] = [(0, 15), (1, 23)].map(|(index, bits)| {
        let (audio, scale) = (&mut stimuli.0[index].1, (1 << bits) as f32);
        audio
            .samples
            .iter_mut()
            .for_each(|sample| *sample = (*sample * scale) as i32 as f32 / scale);
        study.store().put(audio).expect("it is stored")
    });
    let grid = study.grid().expect("the material");
    change(folder, |writer| {
        writer.set_reference(grid.excerpts[0].id, &reference, None, 0)?;
        writer.set_stimulus(grid.items[0].id, &item, &Preparation::default())
    });
}

/// Without the silence that a stall of the machine put in. A dip has only two silent frames.
fn without_gaps(samples: &[f32]) -> Vec<f32> {
    let is_silent = |frame: &[f32; 2]| *frame == [0.0; 2];
    let runs = samples.as_chunks().0.chunk_by(|a, b| is_silent(a) == is_silent(b));
    runs.filter(|run| run.len() <= 2 || !is_silent(&run[0])).flatten().flatten().copied().collect()
}

/// Takes trials by ear, until each system has been played without a fault. A browser cannot be
/// shielded from a busy machine, which can spoil a trial but cannot make a wrong one pass.
fn take_a_test_by_ear(
    rig: &Rig,
    open: impl FnOnce(&Rig) -> Window,
    address: impl FnOnce(&Server) -> String,
) -> Vec<study::Playback> {
    const TRIALS: usize = 20;
    let (study, mut stimuli) = rig.study(Method::Bs1116, 2, |design| {
        (design.repeats, design.trials_per_session) = (TRIALS as u32 / 2, 100);
    });
    use_every_depth(&study, &mut stimuli);
    let server = serve(&study, free_address(), true);
    let link = address(&server) + &change(&study, |writer| writer.invite("L01")).path;
    let (recording, window) = (rig.record(), open(rig));
    window.visit(&link);
    window.sees("Find a quiet place");
    assert_eq!(window.script("return isSecureContext", json!([])), false);
    window.press(key::ENTER);

    let (mut expected, mut faults) = (Vec::new(), Vec::new());
    let mut unproved = vec!["secret-system-1", "secret-system-2"];
    for number in 1..=TRIALS {
        window.sees(&format!("Trial {number} of"));
        let listen_to = |key: &str| {
            let pressed_at = recording.frames();
            window.press(key);
            let name = recording.identify(pressed_at, &stimuli);
            recording.wait(0.1);
            name
        };
        let (a, start) = (listen_to("a"), recording.frames());
        let order = [a, listen_to("b"), listen_to("c"), listen_to("a")];
        let heard = without_gaps(&recording.since(start));
        let (key, system) = if order[1] == a { ("c", order[2]) } else { ("b", order[1]) };
        match explain(&heard, &stimuli) {
            Ok(explained) if explained == order => unproved.retain(|&name| name != system),
            other => faults.push(format!("{other:?}")),
        }
        window.press(&format!("{key}{}", key::DOWN.repeat(number)));
        window.sees("Ready to save");
        window.press(key::ENTER);
        window.no_longer_sees(&format!("Trial {number} of"));
        expected.push((system.to_owned(), -(number as f64) / 10.0));
        if unproved.is_empty() {
            break;
        }
    }
    assert!(unproved.is_empty(), "{unproved:?} never played cleanly: {faults:#?}");
    let stored: Vec<(String, f64)> =
        query(&study, "SELECT system, sdg FROM difference_grades ORDER BY position");
    assert_eq!(stored, expected);
    let trials = Study::open(&study).and_then(|study| study.snapshot()).expect("the study").trials;
    let playback: Vec<_> = trials.into_iter().filter_map(|trial| trial.answer.playback).collect();
    assert!(playback.iter().all(|one| one.device_rate == RATE && one.resampled == Some(false)));
    playback
}

#[test]
fn chromium_behind_nginx_plays_bit_for_bit_and_stores_what_was_heard() {
    let (rig, mut proxy) = (Rig::new(), None);
    let playback = take_a_test_by_ear(
        &rig,
        |rig| rig.chromium(false),
        |server| {
            let (address, _) = proxy.insert(rig.nginx(server.address()));
            format!("http://lab.test:{}/harp", address.port())
        },
    );

    assert!(playback[0].browser.as_ref().unwrap().starts_with("Chrome"));
    assert!(playback[0].dropouts.is_some());
    let (secret,): (String,) =
        query(&rig.path("study-bs1116"), "SELECT secret FROM links").remove(0);
    let log = std::fs::read_to_string(rig.path("nginx.log")).unwrap();
    assert!(log.contains("/harp/api/sounds/") && !log.contains(&secret));
}

#[test]
fn firefox_plays_bit_for_bit_and_stores_what_was_heard() {
    let address = |server: &Server| format!("http://lab.test:{}", server.address().port());
    let playback = take_a_test_by_ear(&Rig::new(), Rig::firefox, address);

    assert!(playback[0].browser.as_ref().unwrap().starts_with("Firefox"));
    assert_eq!(playback[0].dropouts, None);
}

/// The loudest sample in each channel, while the control that is touched plays.
fn peaks_of(window: &Window, recording: &Recording, control: &str) -> [f32; 2] {
    window.touch(control, 0);
    recording.next_sound(0.3);
    let sound = recording.next_sound(0.05);
    [0, 1].map(|channel| {
        sound.iter().skip(channel).step_by(2).fold(0f32, |peak, x| peak.max(x.abs()))
    })
}

#[test]
fn a_worker_on_a_phone_goes_from_consent_to_the_code_through_a_restart() {
    let rig = Rig::new();
    let (study, _) = rig.study(Method::Bs1116, 1, |design| {
        (design.practice_trials, design.repeats, design.trials_per_session) = (1, 2, 1);
        design.reception.language = "de".into();
        design.reception.consent = "<b>Freiwillig</b> und anonym.".into();
        design.reception.questions = vec![
            Question {
                text: "Alter?".into(),
                choices: vec!["bis 40".into(), "über 40".into()],
                required: true,
            },
            Question { text: "Kopfhörer?".into(), choices: vec![], required: false },
        ];
        design.reception.words.insert("Begin".into(), "Los geht's".into());
    });
    let completion = Completion { code: Some("C0FFEE".into()), redirect: None };
    let terms =
        Terms { places: 1, worker_parameter: Some("PID".into()), completion, abandon_minutes: 60 };
    let (path, address) = (change(&study, |writer| writer.open_link(&terms)).path, free_address());
    let link =
        |worker: &str| format!("http://lab.test:{}/?PID={worker}{}", address.port(), &path[1..]);
    let (server, recording, window) =
        (serve(&study, address, false), rig.record(), rig.chromium(true));
    let step = |words: &str, picture: &str| {
        window.sees(words);
        window.photograph(&format!("phone-{picture}"));
        let fits = "return document.documentElement.scrollWidth <= 375 && [...document.querySelectorAll('main')].every((main) => main.scrollWidth <= 375)";
        assert_eq!(window.script(fits, json!([])), true, "{picture} is wider than the phone");
    };
    let begin = |worker| {
        window.visit(&link(worker));
        step("ruhigen Ort", "opening");
        window.touch("Los geht's", 0);
    };
    let grade_b = || {
        window.sees("Hören Sie A, B und C an");
        for (label, then) in
            [("A", "Hören Sie B und C an"), ("B", "Hören Sie C an"), ("C", "unter 5.0")]
        {
            window.touch(&format!("{label} abspielen"), 0);
            window.sees(then);
        }
        window.touch("Bewertung für B", 0);
        step("Bereit zum Speichern", "trial");
    };

    begin("ann");
    step("<b>Freiwillig</b>", "consent");
    window.touch("Ich habe", 0);
    window.touch("Weiter", 0);
    window.touch("über 40", 0);
    window.fill("Kopfhörer?", "=1+1 <i>");
    step("Einige Fragen", "questions");
    window.touch("Weiter", 0);
    step("drei Fassungen einer Aufnahme", "instructions");
    window.touch("Weiter", 0);
    step("Ton prüfen", "sound-check");
    assert!(matches!(peaks_of(&window, &recording, "Links"), [(0.01..), 0.0]));
    window.touch("Weiter", 0);
    step("Einhören 1 von 1", "familiarisation");
    window.touch("Weiter", 0);
    grade_b();
    window.touch("Prüfen", 0);
    step("war bearbeitet", "feedback");
    window.touch("Weiter", 0);
    window.sees("Durchgang 1 von 2");
    grade_b();

    drop(server);
    window.touch("Speichern und weiter", 0);
    step("Keine Verbindung", "offline");
    let _server = serve(&study, address, false);
    step("Zeit für eine Pause", "rest");
    begin("bob");
    step("Alle Plätze", "full");
    begin("ann");
    window.touch("Pause vorzeitig beenden", 0);
    window.sees("Durchgang 2 von 2");
    grade_b();
    window.touch("Speichern und weiter", 0);
    step("C0FFEE", "thanks");

    let grades: Vec<(String, f64)> =
        query(&study, "SELECT listener, abs(sdg) FROM difference_grades");
    assert_eq!(grades, [("V001".into(), 2.0), ("V001".into(), 2.0)]);
    let replies: Vec<(String,)> = query(&study, "SELECT reply FROM replies ORDER BY id");
    assert_eq!(replies, [("über 40".into(),), ("=1+1 <i>".into(),)]);
}

#[test]
fn a_loop_holds_in_a_browser_and_a_stale_tab_moves_on() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Mushra, 3, |design| design.repeats = 2);
    let server = serve(&study, free_address(), true);
    let path = change(&study, |writer| writer.invite("L01")).path;
    let (recording, window) = (rig.record(), rig.chromium(false));
    window.visit(&format!("http://lab.test:{}{path}", server.address().port()));
    window.click("Begin");
    window.sees("of 12.0");

    let waveform = window.element(".waveform");
    let width =
        window.script("return arguments[0].clientWidth", json!([waveform])).as_i64().unwrap();
    // From 6.0 s to 6.6 s of 12.
    window.drag(&waveform, (0, 0), (width as i32 / 20, 0));
    window.press("r");
    let heard = recording.next_sound(2.5);
    let located = heard.chunks(9600).filter_map(|block| Recording::locate(block, &stimuli.0[0].1));
    let seconds: Vec<f64> = located.map(|frame| frame as f64 / f64::from(RATE)).collect();
    assert!(
        seconds.len() > 12 && seconds.iter().all(|at| (5.95..6.65).contains(at)),
        "{seconds:?}"
    );
    window.photograph("browser-mushra");

    let mut booth = booth::Booth::enter(Study::open(&study).unwrap(), "L01", true).unwrap();
    booth
        .answer(&booth::Response::Grades { grades: vec![100.0; 6] }, "", Some(all_heard(7)))
        .unwrap();
    for key in ["a", "b", "c", "d", "e", "f"] {
        window.press(&format!("{key}{}", key::END));
        recording.next_sound(0.3);
    }
    window.sees("Ready to save");
    window.press(key::ENTER);
    window.sees("Trial 2 of 2");
    window.sees("already answered");
    assert_eq!(query::<(Option<String>,)>(&study, "SELECT browser FROM answers"), [(None,)]);
}

#[test]
fn the_panel_page_serves_gives_a_link_and_follows_its_listener() {
    let rig = Rig::new();
    let (study, _) = rig.study(Method::Abx, 1, |design| design.repeats = 2);
    change(&study, |writer| writer.listener("L01", false));
    let (recording, app) = (rig.record(), rig.open(&[&study, &"--skip-familiarisation"]));
    app.click("Design");
    app.fill("New question", "Which headphones?");
    app.click("Add the question");
    app.sees("Required");
    app.click("Check for headphones");
    wait_for("the design", || {
        Study::open(&study).ok()?.design().ok()?.reception.headphone_check.then_some(())
    });
    app.photograph("design-reception");
    app.click("Panel");
    app.fill("port", &free_address().port().to_string());
    app.click("to this computer only");
    app.click("Start serving");
    app.sees("Only this computer");
    app.click("Link of L01");
    app.element("dialog svg path");
    app.click("Copy");
    app.sees("Copied");
    app.photograph("panel-link");
    let link = app.script("return arguments[0].textContent", json!([app.element("dialog code")]));
    app.click("Close");

    let window = rig.chromium(false);
    window.visit(&link.as_str().unwrap().replace("127.0.0.1", "lab.test"));
    window.click("Begin");
    window.fill("Which headphones?", &format!("<img src=x>{}", key::ENTER));
    for round in 1..=6 {
        window.sees(&format!("Headphones {round} of 6"));
        let level = |key: &u32| {
            let (start, second) = (recording.frames(), 2 * RATE as usize);
            window.press(&key.to_string());
            window.element(&format!("[aria-label='Play {key}'][aria-pressed=true]"));
            // By then the tone before has given way, and this one has not ended.
            let from = without_silence(&recording.since(start)).len() + second / 2;
            wait_for("the tone", || {
                let sound = without_silence(&recording.since(start));
                Some(sound.get(from..from + second / 20)?.iter().copied().fold(0f32, f32::max))
            })
        };
        let levels = [1, 2, 3].map(|key| (level(&key), key));
        let (_, quietest) = levels.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        window.click(&format!("Tone {quietest}"));
        window.photograph("browser-headphones");
        window.click("Go on");
    }
    window.sees("Trial 1 of 2");
    for (key, then) in [
        ("a", "Listen to B and X"),
        ("b", "Listen to X"),
        ("x", "Say whether"),
        (key::UP, "Ready to save"),
    ] {
        window.press(key);
        window.sees(then);
    }
    window.photograph("browser-abx");
    window.press(key::ENTER);

    app.sees("1 of 2");
    app.photograph("panel-serving");
    app.click("Details of L01");
    app.sees("<img src=x>");
    app.sees("passed, in 1 attempt");
    app.photograph("panel-replies");
    app.click("Cancel");
    app.click("Results");
    app.sees("Remote listeners");
}
