//! MOS, DMOS and preference, and restart on switch, in the app and in browsers. The listener knows
//! the stimuli by the recorded sound alone.

use std::path::Path;

use serde_json::json;
use server::Server;
use study::{Design, Ends, Method, Study};

use crate::remote::{change, serve};
use crate::rig::{OPEN_TO_ANSWERS, without_silence};
use crate::rig::{RATE, Recording, Rig, Stimuli, Window, free_address, key, wait_for};

/// The longest fade of any method, in samples.
const FADE: usize = 2 * RATE as usize / 50;
const CHOSEN: &str = "return document.querySelector('[aria-checked=true], [aria-valuenow]')";

/// Where a listener sits.
struct Place {
    name: &'static str,
    window: Window,
    recording: Recording,
    /// Only for a browser.
    server: Option<Server>,
}

/// Seats a listener at a study's first trial, in the app or in a browser.
struct Door {
    rig: Rig,
    name: &'static str,
    browser: Option<fn(&Rig) -> Window>,
}

impl Door {
    fn new(name: &'static str, browser: Option<fn(&Rig) -> Window>) -> Self {
        Self { rig: Rig::new(), name, browser }
    }

    fn seat(&self, study: &Path) -> Place {
        let (name, recording) = (self.name, self.rig.record());
        let Some(open) = self.browser else {
            return Place { name, window: self.rig.seat(study, "L01"), recording, server: None };
        };
        let (server, window) = (serve(study, free_address(), true), open(&self.rig));
        let path = change(study, |writer| writer.invite("L01")).path;
        window.visit(&format!("http://lab.test:{}{path}", server.address().port()));
        window.element("button.primary");
        window.press(key::ENTER);
        Place { name, window, recording, server: Some(server) }
    }
}

fn position(part: &[f32], whole: &[f32]) -> Option<usize> {
    (0..whole.len()).find(|&at| whole[at] == part[0] && whole[at..].starts_with(part))
}

impl Place {
    /// The stimuli that sounded since frame `start`, in their order: each from its first fade to its
    /// last, and bit for bit.
    fn whole<'a>(&self, start: usize, stimuli: &'a Stimuli) -> Vec<&'a str> {
        let sound = without_silence(&self.recording.since(start));
        let mut found = Vec::from_iter(stimuli.0.iter().filter_map(|(name, audio)| {
            let at = position(&audio.samples[FADE..audio.samples.len() - FADE], &sound)?;
            Some((at, name.as_str()))
        }));
        found.sort_unstable();
        found.into_iter().map(|(_, name)| name).collect()
    }

    /// A busy machine can spoil what a browser plays, and then the listener plays it again.
    fn hear<'a>(&self, key: char, stimuli: &'a Stimuli) -> &'a str {
        for _ in 0..20 {
            let start = self.recording.frames();
            self.window.press(&key.to_string());
            let heard = wait_for("a whole stimulus", || {
                let sound = self.recording.since(start);
                let silence = sound.iter().rev().position(|&sample| sample != 0.0)?;
                let whole = self.whole(start, stimuli).pop();
                let is_spoilt = self.server.is_some() && silence > 2 * RATE as usize;
                (whole.is_some() || is_spoilt).then_some(whole)
            });
            if let Some(name) = heard {
                return name;
            }
        }
        panic!("{key} never played cleanly");
    }

    /// Goes through all trials. `answer` gets the trial's number, and gives the keys to press.
    fn take(&self, study: &Path, picture: &str, mut answer: impl FnMut(usize) -> String) {
        let window = &self.window;
        window.sees("Trial 1 of");
        let total =
            Study::open(study).and_then(|study| study.listeners()).expect("the study")[0].planned;
        for number in 1..=total as usize {
            window.sees(&format!("Trial {number} of {total}"));
            window.press(&format!("3{}{}", key::UP, key::LEFT));
            assert!(window.script(CHOSEN, json!([])).is_null(), "it was answered unheard");
            let keys = answer(number);
            window.element(OPEN_TO_ANSWERS);
            window.press(&keys);
            window.sees("Ready to save");
            if number == 1 && self.name != "firefox" {
                window.photograph(&format!("{picture}-{}", self.name));
            }
            window.press(key::ENTER);
        }
        window.sees("Thank you");
    }
}

/// The stored grades with their systems, in the order of the trials and their buttons.
fn grades(study: &Path) -> Vec<(String, f64)> {
    let snapshot = Study::open(study).and_then(|study| study.snapshot()).expect("the study");
    let mut grades = snapshot.grades.clone();
    grades.sort_by_key(|grade| (snapshot.trials[grade.trial].position, grade.label.clone()));
    let system = |item: usize| snapshot.grid.system_of(&snapshot.grid.items[item]).name.clone();
    grades.iter().map(|grade| (system(grade.item), grade.value)).collect()
}

/// 0 for the reference.
fn number_of(system: &str) -> usize {
    system.strip_prefix("secret-system-").map_or(0, |number| number.parse().expect("a number"))
}

fn mos(door: &Door) {
    let (study, stimuli) =
        door.rig.short_study(Method::Mos, 3, |design| design.checks.attention_trials = 1);
    let (place, mut expected) = (door.seat(&study), Vec::new());
    place.take(&study, "mos", |_| {
        let system = place.hear('a', &stimuli);
        let question =
            place.window.script("return document.querySelector('h2').innerText", json!([]));
        let question = question.as_str().expect("a question");
        if let Some(demanded) =
            question.strip_prefix("To show that you are paying attention, choose ")
        {
            return demanded[..1].to_owned();
        }
        expected.push((system.to_owned(), (number_of(system) + 1) as f64));
        (number_of(system) + 1).to_string()
    });

    assert_eq!((grades(&study), expected.len()), (expected, 3));
    let checks = Study::open(&study).and_then(|study| study.snapshot()).expect("the study").checks;
    assert!(checks.len() == 1 && checks[0].passed());
}

fn dmos(door: &Door) {
    let continuous = |design: &mut Design| {
        (design.continuous, design.scale) = (true, Some(Ends { low: 0.0, high: 100.0 }));
    };
    let (study, stimuli) = door.rig.short_study(Method::Dmos, 1, continuous);
    let (place, mut expected) = (door.seat(&study), Vec::new());
    place.take(&study, "dmos", |number| {
        assert_eq!(place.hear('r', &stimuli), "reference");
        place.window.press(key::END);
        assert!(place.window.script(CHOSEN, json!([])).is_null(), "the item is still unheard");
        expected.push((place.hear('a', &stimuli).to_owned(), 100.0 - number as f64));
        format!("{}{}", key::END, key::DOWN.repeat(number))
    });

    assert_eq!((grades(&study), expected.len()), (expected, 2));
}

fn preference(door: &Door) {
    let (study, stimuli) =
        door.rig.short_study(Method::Preference, 3, |design| design.allow_neither = true);
    let (place, mut expected) = (door.seat(&study), Vec::new());
    place.take(&study, "preference", |number| {
        let pair = if place.server.is_none() {
            let start = place.recording.frames();
            place.window.press(" ");
            wait_for("both in turn", || place.whole(start, &stimuli).try_into().ok())
        } else {
            ['a', 'b'].map(|key| place.hear(key, &stimuli))
        };
        let (key, first) = match number {
            2 => (key::DOWN, 0.5),
            _ if pair[0] > pair[1] => (key::LEFT, 1.0),
            _ => (key::RIGHT, 0.0),
        };
        expected.extend(pair.map(str::to_owned).into_iter().zip([first, 1.0 - first]));
        key.to_owned()
    });

    assert_eq!((grades(&study), expected.len()), (expected, 6));
}

/// Presses a key, and gives the stimulus whose very beginning then sounds.
fn begins<'a>(place: &Place, key: char, stimuli: &'a Stimuli) -> &'a str {
    let start = place.recording.frames();
    place.window.press(&key.to_string());
    let name = wait_for("a beginning", || {
        let sound = place.recording.since(start);
        // Three, since a busy machine can spoil one.
        let has_begun = |samples: &[f32]| {
            (1..=3).any(|step| position(&samples[step * FADE..][..128], &sound).is_some())
        };
        stimuli.0.iter().find(|(_, audio)| has_begun(&audio.samples)).map(|(name, _)| name)
    });
    place.recording.next_sound(0.3);
    name
}

fn restart_on_switch(door: &Door) {
    let (study, stimuli) = door.rig.study(Method::Abx, 1, |design| design.restart_on_switch = true);
    let place = door.seat(&study);
    place.window.sees("Trial 1 of");
    let heard = ['a', 'b', 'b', 'a'].map(|key| begins(&place, key, &stimuli));
    assert_eq!(heard.map(number_of), [0, 1, 1, 0]);
}

const ALL: [fn(&Door); 4] = [mos, dmos, preference, restart_on_switch];

#[test]
fn the_app_plays_from_the_start_and_stores_what_was_heard() {
    let door = Door::new("app", None);
    ALL.iter().for_each(|take| take(&door));
}

#[test]
fn chromium_on_a_phone_plays_from_the_start_and_stores_what_was_heard() {
    let door = Door::new("phone", Some(|rig| rig.chromium(true)));
    ALL.iter().for_each(|take| take(&door));
}

#[test]
fn firefox_plays_stimuli_of_unequal_length_whole() {
    preference(&Door::new("firefox", Some(Rig::firefox)));
}
