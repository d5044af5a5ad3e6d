//! What the window does for a listener in the booth.

use study::{Method, Study};

use crate::rig::{Rig, key, wait_for};

#[test]
fn ending_the_program_is_no_way_past_the_pin() {
    let rig = Rig::without_sound();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    Study::open(&study).unwrap().write(|writer| writer.set_pin("1116")).unwrap();
    rig.seat(&study, "L01").sees("Trial 1 of 1");

    let window = rig.open(&[]);
    window.sees("L01 · Basic audio quality");
    window.click("Leave the booth");
    window.fill("The experimenter's PIN", &format!("1116{}", key::ENTER));
    window.sees("All studies");
    drop(window);
    rig.open(&[]).sees("New here?");
}

#[test]
fn the_desktop_is_asked_to_keep_the_screen_awake_in_the_booth_alone() {
    let mut rig = Rig::without_sound();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    let portal = rig.start_portal();
    let is_asked = || portal.calls().contains("A listening test is running");
    let window = rig.open(&[&study]);
    window.click("Panel");
    window.fill("How many listeners", &format!("1{}", key::ENTER));
    window.sees("0 of 1 finished");
    assert!(!is_asked());

    window.click("Start L01");
    wait_for("the request", || is_asked().then_some(()));
    // The portal's flag for idling.
    assert!(portal.calls().contains("uint32 8"));
}
