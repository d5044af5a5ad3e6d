//! The real server over real HTTP, on loopback. The tests in browsers are in `tests/window`.

mod blindness;
mod crowd;
mod limits;
mod links;
mod rig;

use std::time::Duration;

use crate::rig::Lab;

#[test]
fn fifty_kills_under_load_lose_no_acknowledged_grade() {
    let lab = Lab::new(study::Method::Bs1116, 2, 2, 0.05);
    lab.design(|design| design.repeats = 25);
    let between_kills = Duration::from_millis(150);
    let outcome = crowd::Plan { listeners: 12, pace: Duration::from_millis(200) }.with_kills(
        &lab,
        50,
        between_kills,
    );
    assert!(outcome.waits.len() >= 50 && outcome.retries >= 50);
}
