//! The two long ways through the app: the demo, and a study from a folder to its report.

use std::fs;

use crate::query;
use crate::rig::{Rig, Window, key, tone};

fn grade_trial(window: &Window, heading: &str, steps: usize) {
    window.sees(heading);
    window.listen_to("abc");
    window.press(&format!(
        "{}{}",
        key::PAGE_DOWN.repeat(steps % 3),
        key::DOWN.repeat(1 + steps % 4)
    ));
    if heading == "Trial 4 of 12" {
        window.drag(&window.element(".waveform"), (-300, 0), (-60, 0));
        window.photograph("booth");
    }
    window.press(key::ENTER);
}

#[test]
fn a_newcomer_takes_the_demo_and_sees_their_grades_beside_the_scores() {
    let rig = Rig::new();
    let window = rig.open(&[]);
    window.sees("New here?");
    window.photograph("welcome");
    window.click("Take the demo");
    window.sees("Before you begin");
    window.photograph("instructions");
    window.press(key::ENTER);
    window.sees("Check the sound");
    window.press(key::ENTER);
    window.click("Skip to the test");
    for number in 1..=12 {
        grade_trial(&window, &format!("Trial {number} of 12"), number);
    }
    window.sees("Thank you");
    window.photograph("thanks");
    window.press(key::ENTER);

    for words in ["Pearson", "MSE", "ODG", "FQI", "SDG", "mp3", "aac", "vorbis", "wma"] {
        window.sees(words);
    }
    window.photograph("demo-results");
    let sql = "SELECT count(*) FROM difference_grades GROUP BY codec";
    assert_eq!(query::<(u32,)>(&rig.path("Earwitness/Demo"), sql), [(3,); 4]);
}

#[test]
fn a_folder_of_references_becomes_a_report() {
    let rig = Rig::new();
    let recordings = rig.path("recordings");
    fs::create_dir(&recordings).unwrap();
    for (name, hertz) in [("flute", 523), ("<b>horn & co", 175)] {
        fs::write(recordings.join(format!("{name}.wav")), tone(hertz, 4).to_wav()).unwrap();
    }
    let study = rig.path("Earwitness/Pilot");
    let window = rig.open(&[]);

    window.click("New study");
    window.fill("Title", "Pilot");
    window.photograph("new-study");
    window.click("Create");
    window.sees("What you can drop");
    window.photograph("material-empty");
    window.fill("Path", &format!("{}{}", recordings.display(), key::ENTER));
    window.sees("2 files, read as 2 excerpts");
    window.click("Choose a span");
    window.sees("4.0 s long");
    window.fill("From", "1");
    window.fill("to", &format!("3.5{}", key::ENTER));
    window.sees("2.5 s long");
    window.photograph("span");
    window.click("Use this span");
    window.click("Add to the study");
    window.sees("2.5 s, 48 kHz, stereo");
    window.sees("<b>horn & co");

    window.click("Encode");
    window.fill("Bitrates", "96");
    window.photograph("encode");
    window.click("Encode");
    window.sees("2 excerpts, 2 systems");
    window.click("mp3 96k of flute");
    window.sees("libmp3lame");
    window.photograph("check");
    window.click("Close");

    window.click("Go to Design");
    window.sees("4 trials in 1 listening session");
    window.fill("Practice trials", "1");
    window.fill("Most trials", &format!("2{}", key::ENTER));
    window.sees("4 trials in 2 listening sessions");
    window.photograph("design");
    window.fill("Room", "A quiet cellar");
    window.fill("PIN", "2468");
    window.click("Set");
    window.sees("A PIN is set");
    window.photograph("design-lower");

    window.click("Go to Panel");
    window.photograph("panel-empty");
    window.fill("How many listeners", &format!("22{}", key::ENTER));
    window.sees("0 of 22 finished");
    window.click("Start L01");

    window.sees("Before you begin");
    window.press(key::ENTER);
    let recording = rig.record();
    window.click("Right");
    let start = crate::rig::wait_for("the noise", || {
        recording.since(0).iter().any(|&sample| sample != 0.0).then(|| recording.frames())
    });
    recording.wait(0.3);
    assert!(recording.since(start).iter().step_by(2).all(|&left| left == 0.0));
    window.photograph("sound-check");
    window.press(key::ENTER);
    for number in 1..=2 {
        window.sees(&format!("Familiarisation {number} of 2"));
        window.listen_to("012");
        window.photograph("familiarisation");
        window.press(key::ENTER);
    }
    grade_trial(&window, "Practice 1 of 1", 0);
    window.sees("was processed");
    window.photograph("practice");
    window.press(key::ENTER);
    grade_trial(&window, "Trial 1 of 4", 1);
    grade_trial(&window, "Trial 2 of 4", 2);
    window.sees("Time for a rest");
    window.photograph("rest");
    window.click("End the rest early");
    window.sees("Trial 3 of 4");

    let draws =
        || query::<(u32, u32, String)>(&study, "SELECT trial_id, slot, role FROM trial_stimuli");
    let before = draws();
    drop(window);
    let window = rig.open(&[&study, &"--listener", &"L01"]);
    grade_trial(&window, "Trial 3 of 4", 3);
    grade_trial(&window, "Trial 4 of 4", 4);
    window.sees("Thank you");
    assert_eq!(draws(), before);

    window.press(key::ENTER);
    window.fill("The experimenter's PIN", &format!("1111{}", key::ENTER));
    window.sees("That is not the PIN");
    window.photograph("pin");
    window.fill("The experimenter's PIN", &format!("2468{}", key::ENTER));
    window.sees("1 of 22 finished");
    window.photograph("panel");
    window.click("Go to Results");
    window.sees("A quiet cellar");
    window.sees("<b>horn & co");
    assert_eq!(query::<(u32,)>(&study, "SELECT count(*) FROM difference_grades"), [(4,)]);
}
