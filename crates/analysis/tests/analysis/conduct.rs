use chrono::{TimeDelta, Utc};
use study::{Induction, Method, Playback, Snapshot, Stimulus};

use crate::{graded, json, panel, unscreened, warns};

/// Each listener takes two listening sessions of three minutes, with an hour's rest.
fn in_the_booth() -> Snapshot {
    let mut snapshot = graded(Method::Bs1116, &panel());
    let start = Utc::now();
    for trial in &mut snapshot.trials {
        let session = trial.position.div_ceil(3);
        let at = start + TimeDelta::minutes((60 * session + trial.position).into());
        trial.answer.listening_session = Some(session);
        trial.answer.started_at = Some(at);
        trial.answer.answered_at = Some(at + TimeDelta::minutes(1));
        trial.answer.playback = Some(Playback {
            device: "DAC".into(),
            browser: None,
            device_rate: 48_000,
            device_bits: Some(32),
            resampled: Some(false),
            gain_db: 0.0,
            dropouts: Some(0),
        });
    }
    snapshot
}

fn playback(snapshot: &mut Snapshot) -> &mut Playback {
    snapshot.trials[1].answer.playback.as_mut().expect("played")
}

#[test]
fn each_departure_is_reported_when_it_happens_and_only_then() {
    let well_run = in_the_booth();
    let warnings = json(&well_run, unscreened())["warnings"].to_string();
    assert!(warnings.contains("rest on 4 listeners"));

    let check = |words: &str, change: fn(&mut Snapshot)| {
        assert!(!warnings.contains(words), "{words}");
        let mut snapshot = well_run.clone();
        change(&mut snapshot);
        warns(&json(&snapshot, unscreened()), words);
    };
    check("skipped for L2", |study| study.listeners[1].induction = Induction::Skipped);
    check("L3 (6 of 9) has not finished", |study| study.listeners[2].planned = 9);
    check("resampled in 1 trial of L1", |study| playback(study).resampled = Some(true));
    check("only 16 bits", |study| playback(study).device_bits = Some(16));
    check("dropped out in 1 trial of L1", |study| playback(study).dropouts = Some(2));
    check("unknown whether the system resampled", |study| playback(study).resampled = None);
    check("unknown how many bits", |study| playback(study).device_bits = None);
    check("unknown whether the sound dropped out", |study| playback(study).dropouts = None);
    check("L1 listened remotely", |study| playback(study).browser = Some("Firefox".into()));
    check("gain changed", |study| playback(study).gain_db = -3.0);
    check("5.0 to both", |study| study.design.allow_two_fives = true);
    check("over 30 minutes", |study| {
        let answer = &mut study.trials[5].answer;
        answer.answered_at = answer.answered_at.map(|at| at + TimeDelta::minutes(40));
    });
    check("L1 took a rest shorter", |study| {
        study.trials[3].answer.started_at = study.trials[2].answer.answered_at;
    });
    check("e1 (2.0", |study| {
        let short =
            Stimulus { hash: "0".repeat(64), sample_rate: 48_000, channels: 1, frames: 96_000 };
        study.grid.excerpts[0].reference = Some(short);
    });
}
