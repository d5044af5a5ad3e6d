//! Two studies that differ only in their draws must look the same on the wire.

use rusqlite::Connection;
use serde_json::{Value, json};
use study::{Known, Method};

use crate::rig::{Client, Lab, answer, grading_b, having_listened, view};

/// The layout of a parcel, and the open reference, which is no secret.
fn before_the_hidden_samples(parcel: &[u8]) -> &[u8] {
    let number = |index: usize| u32::from_le_bytes(parcel.as_chunks().0[index]) as usize;
    &parcel[..20 + number(1) * number(2)]
}

#[derive(Default)]
struct Traffic {
    /// Every address, status, header but the date, length and body, but for the hidden samples.
    seen: Vec<String>,
    samples: Vec<u8>,
}

impl Traffic {
    fn exchange(&mut self, client: &Client, path: &str, body: Option<Value>) -> Value {
        let (mut head, mut reply) = client.send(path, body.as_ref()).expect("a reply").into_parts();
        let bytes = reply.read_to_vec().expect("a body");
        head.headers.remove("date");
        assert!(head.headers["cache-control"].to_str().is_ok_and(|rule| rule.contains("no-store")));
        let is_sound = head.headers["content-type"] == "application/octet-stream";
        let open = if is_sound { before_the_hidden_samples(&bytes) } else { &bytes };
        self.samples.extend(&bytes[open.len()..]);
        let text = String::from_utf8_lossy(open);
        self.seen.push(format!("{path} {body:?} {head:?} {} {text}", bytes.len()));
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    fn of_trials(lab: &Lab, link: &str, trials: u32, response: &Value) -> Self {
        let served = lab.serve(0);
        let (client, mut traffic) = (Client::new(served.port, link), Self::default());
        let mut exchange = |path: &str, body| traffic.exchange(&client, path, body);
        exchange("/", None);
        exchange("/api/greeting", None);
        exchange("/api/enter", Some(json!({ "id": "" })));
        let mut told = exchange("/api/ask", Some(view()));
        for number in 1..=trials {
            assert_eq!(told["view"]["step"]["number"], number);
            for name in [&told["sounds"], &told["ahead"]].into_iter().filter_map(Value::as_str) {
                exchange(&format!("/api/sounds/{name}"), None);
            }
            for entered in [response, &grading_b(5.0)] {
                let request = json!({ "ask": "readiness", "response": entered });
                exchange("/api/ask", Some(having_listened(&told, request)));
            }
            exchange("/api/ask", Some(answer(&told, &grading_b(0.5))));
            let sent = answer(&told, response);
            told = exchange("/api/ask", Some(sent.clone()));
            exchange("/api/ask", Some(sent));
        }
        traffic
    }
}

fn check(method: Method, other_draws: &str, response: Value) {
    let lab = Lab::new(method, 1, 2, 0.5);
    lab.design(|design| design.repeats = 3);
    compare(&lab, other_draws, 2, &response, str::to_owned);
}

/// Here a trial's system is as secret as its sides, and so is which trial has a known answer.
fn check_whole_plan(method: Method, response: Value) {
    let lab = Lab::new(method, 1, 3, 0.5);
    lab.design(|design| {
        let worst = f64::from(u8::from(method != Method::Preference));
        let known = Known { system: "secret-system-2".into(), low: worst, high: worst };
        (design.checks.known, design.checks.known_trials) = (vec![known], 1);
    });
    let trials = lab.open().workload().expect("the workload").trials as u32;
    compare(&lab, testkit::OTHER_ORDER_AND_SIDES, trials, &response, testkit::without_trial_hashes);
    assert_eq!(lab.open().snapshot().expect("the answers").checks.len(), 1);
}

fn compare(lab: &Lab, other_draws: &str, trials: u32, response: &Value, shown: fn(&str) -> String) {
    let link = lab.invite("L01");
    lab.open().seat("L01", true).expect("the plan is drawn");
    let twin = Lab(tempfile::tempdir().expect("a temporary folder"));
    testkit::copy_folder(lab.path(), twin.path());
    let database = Connection::open(twin.path().join("study.sqlite"));
    database.and_then(|twin| twin.execute_batch(other_draws)).expect("the draws are changed");

    let [first, second] = [lab, &twin].map(|lab| Traffic::of_trials(lab, &link, trials, response));

    assert!(shown(&first.seen.concat()) == shown(&second.seen.concat()), "the traffic differs");
    assert!(first.samples != second.samples, "the draws are the same");
    // Padding or a repeat would let a proxy that compresses tell the draws apart.
    let packed = miniz_oxide::deflate::compress_to_vec(&first.samples, 1);
    assert!(packed.len() >= first.samples.len());
    let (everything, grid) = (first.seen.concat(), lab.open().grid().expect("the material"));
    let hashes = grid.items.iter().filter_map(|item| Some(&item.stimulus.as_ref()?.hash[..8]));
    for secret in hashes.chain(["secret-", "anchor", "hidden_reference", "known"]) {
        assert!(!everything.contains(secret), "{secret} was sent");
    }
}

const REVERSED: &str = "
    CREATE TEMP TABLE old AS SELECT * FROM trial_stimuli;
    UPDATE trial_stimuli SET (role, item_id) = (
        SELECT role, item_id FROM old WHERE old.trial_id = trial_stimuli.trial_id
        AND old.slot = 1 + (SELECT max(slot) FROM old) - trial_stimuli.slot) WHERE slot > 0";

#[test]
fn bs1116_sends_the_same_for_either_draw() {
    check(Method::Bs1116, REVERSED, grading_b(4.0));
}

#[test]
fn mushra_sends_the_same_for_any_draw() {
    check(Method::Mushra, REVERSED, json!({ "kind": "grades", "grades": [100, 0, 0, 0, 0] }));
}

#[test]
fn abx_sends_the_same_whichever_x_is() {
    let other_x = "UPDATE trial_stimuli AS x SET role = iif(role = 'item', 'hidden_reference', 'item'),
        item_id = iif(role = 'item', NULL, (SELECT item_id FROM trial_stimuli WHERE trial_id = x.trial_id AND label = 'B'))
        WHERE label = 'X'";
    check(Method::Abx, other_x, json!({ "kind": "choice", "label": "A" }));
}

#[test]
fn mos_and_dmos_send_the_same_for_any_system_and_for_a_known_answer() {
    for method in [Method::Mos, Method::Dmos] {
        check_whole_plan(method, json!({ "kind": "grades", "grades": [3] }));
    }
}

#[test]
fn preference_sends_the_same_for_any_pair_on_either_side() {
    check_whole_plan(Method::Preference, json!({ "kind": "choice", "label": "A" }));
}

#[test]
fn the_length_of_a_trial_tells_nothing_of_its_system_and_is_less_than_its_samples() {
    let lab = Lab::new(Method::Bs1116, 1, 4, 2.0);
    let served = lab.serve(0);
    let client = Client::new(served.port, &lab.invite("L01"));
    let (mut told, mut lengths) = (client.json("/api/ask", view()), Vec::new());
    while let Some(name) = told["sounds"].as_str() {
        let mut reply = client.send(&format!("/api/sounds/{name}"), None).unwrap();
        lengths.push(reply.body_mut().read_to_vec().unwrap().len());
        told = client.json("/api/ask", answer(&told, &grading_b(4.0)));
    }
    assert_eq!(lengths, [lengths[0]; 4]);
    // A 16-bit reference, and two floats so that the hidden one does not stand out.
    assert!(lengths[0] < 2 * 48_000 * 2 * (2 + 4 + 4));
}
