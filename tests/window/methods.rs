//! Each method, taken by a listener who knows the stimuli by the recorded sound alone.

use study::Method;

use crate::query;
use crate::rig::{Recording, Rig, Stimuli, Window, key};

pub fn play<'a>(
    window: &Window,
    recording: &Recording,
    key: char,
    stimuli: &'a Stimuli,
) -> &'a str {
    let pressed_at = recording.frames();
    window.press(&key.to_string());
    recording.identify(pressed_at, stimuli)
}

#[test]
fn bs1116_stores_the_sdg_of_the_stimulus_that_was_heard_to_differ() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Bs1116, 4, |_| ());
    let (recording, window) = (rig.record(), rig.seat(&study, "L01"));

    let mut expected = Vec::new();
    for number in 1..=4 {
        window.sees(&format!("Trial {number} of 4"));
        assert_eq!((window.grade("B"), window.grade("C")), (5.0, 5.0));
        window.press(key::ENTER);
        window.sees("Listen to A, B and C");

        let [a, b, c] = ['a', 'b', '3'].map(|key| play(&window, &recording, key, &stimuli));
        assert!(a == "reference" && (b == "reference") != (c == "reference"));
        window.press(key::ENTER);
        window.sees("Grade the one that differs from A below 5.0");

        // The last trial is answered wrongly on purpose.
        let (system, label) = if b == "reference" { (c, "C") } else { (b, "B") };
        let (lowered, other) = if (label == "B") == (number < 4) { ("B", "C") } else { ("C", "B") };
        window.press(&format!("{}{}", other.to_lowercase(), key::PAGE_DOWN));
        assert_eq!(window.grade(other), 4.0);
        window.press(&format!(
            "{}{}{}",
            lowered.to_lowercase(),
            key::PAGE_DOWN,
            key::DOWN.repeat(number)
        ));
        assert_eq!(window.grade(other), 5.0);
        window.press(&format!("nabc {number}{}", key::ENTER));
        window.photograph("trial-tones");
        window.press(key::ENTER);

        let sdg = [-1.1, -1.2, -1.3, 1.4][number - 1];
        expected.push((system.to_owned(), label.to_owned(), sdg));
    }
    window.sees("Thank you");

    let sql = "SELECT system, test_label, sdg FROM difference_grades ORDER BY position";
    assert_eq!(query::<(String, String, f64)>(&study, sql), expected);
    let sql = "SELECT count(*) FROM grades WHERE listened_seconds > 0 AND switches > 0";
    assert_eq!(query::<(u32,)>(&study, sql), [(12,)]);
    let sql = "SELECT comment, device_rate, resampled FROM answers ORDER BY trial_id LIMIT 1";
    assert_eq!(query::<(String, u32, bool)>(&study, sql), [("abc 1".into(), 48_000, false)]);
}

#[test]
fn mushra_stores_each_grade_with_the_system_that_was_heard() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Mushra, 9, |_| ());
    let (recording, window) = (rig.record(), rig.seat(&study, "L01"));
    window.sees("Trial 1 of 1");

    assert_eq!(play(&window, &recording, 'r', &stimuli), "reference");
    window.click("Grade for A");
    assert_eq!(window.grade("A"), 0.0, "only the playing stimulus's slider moves");

    let (mut expected, mut hidden_reference) = (Vec::new(), None);
    for (steps, key) in (1..).zip("abcdefghijkm".chars()) {
        let system = play(&window, &recording, key, &stimuli);
        window.press(&format!("{}{}", key::PAGE_UP.repeat(steps / 2), key::UP.repeat(steps % 2)));
        if system == "reference" {
            hidden_reference = Some(key);
            expected.push((system.to_owned(), 100.0));
        } else {
            expected.push((system.to_owned(), (steps / 2 * 10 + steps % 2) as f64));
        }
    }
    window.press(key::ENTER);
    window.sees("give at least one 100");
    window.press(&format!("{}{}", hidden_reference.unwrap(), key::END));
    window.photograph("mushra");
    window.press(key::ENTER);
    window.sees("Thank you");

    let sql = "SELECT name, grade FROM grades JOIN trial_stimuli USING (trial_id, slot)
               JOIN items ON items.id = item_id JOIN systems ON systems.id = system_id ORDER BY slot";
    assert_eq!(query::<(String, f64)>(&study, sql), expected);
    assert!(
        ["anchor35", "anchor70"]
            .iter()
            .all(|anchor| expected.iter().any(|(name, _)| name == anchor))
    );
}

#[test]
fn abx_counts_an_answer_right_when_x_was_heard_to_be_it() {
    let rig = Rig::new();
    let (study, stimuli) = rig.study(Method::Abx, 1, |design| design.repeats = 5);
    let (recording, window) = (rig.record(), rig.seat(&study, "L01"));

    for number in 1..=5 {
        window.sees(&format!("Trial {number} of 5"));
        let [a, b, x] = ['a', 'b', 'x'].map(|key| play(&window, &recording, key, &stimuli));
        assert_eq!((a, b), ("reference", "secret-system-1"));
        window.sees("Say whether X is A or B");
        // The second trial is answered wrongly on purpose.
        window.press(if (x == a) == (number != 2) { key::UP } else { key::DOWN });
        window.photograph("abx");
        window.press(key::ENTER);
    }
    window.sees("You identified X in 4 of 5 trials");

    let sql = "SELECT grade FROM grades WHERE grade IS NOT NULL ORDER BY trial_id";
    assert_eq!(query::<(f64,)>(&study, sql), [(1.0,), (0.0,), (1.0,), (1.0,), (1.0,)]);
}
