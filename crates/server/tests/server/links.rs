//! What a link opens, and what it does not.

use std::fs;

use progress::Progress;
use serde_json::{Value, json};
use study::{Completion, Method, OnClash, Terms};

use crate::rig::{Client, Lab, answer, grading_b, view};

impl Client {
    #[track_caller]
    pub fn status_and_text(&self, path: &str, body: Option<Value>) -> (u16, String) {
        let mut reply = self.send(path, body.as_ref()).expect("a reply");
        let bytes = reply.body_mut().read_to_vec().expect("a body");
        (reply.status().as_u16(), String::from_utf8_lossy(&bytes).into_owned())
    }

    #[track_caller]
    pub fn json(&self, path: &str, body: Value) -> Value {
        let (status, text) = self.status_and_text(path, Some(body));
        assert_eq!(status, 200, "{text}");
        serde_json::from_str(&text).expect("JSON")
    }

    fn status_of_sounds(&self, name: &Value) -> u16 {
        self.status_and_text(&format!("/api/sounds/{}", name.as_str().expect("a name")), None).0
    }
}

#[test]
fn without_a_link_there_is_only_the_empty_page() {
    let lab = Lab::new(Method::Bs1116, 1, 1, 0.05);
    let (link, served) = (lab.invite("L01"), lab.serve(0));
    let told = Client::new(served.port, &link).json("/api/ask", view());
    lab.write(|writer| writer.withdraw("L01"));

    for secret in ["", "L01", &"0".repeat(32), &link] {
        let client = Client::new(served.port, secret);
        assert_eq!(client.status_and_text("/api/greeting", None).0, 403);
        assert_eq!(client.status_and_text("/api/enter", Some(json!({ "id": "x" }))).0, 403);
        assert_eq!(client.status_and_text("/api/ask", Some(view())).0, 403);
        assert_eq!(client.status_of_sounds(&told["sounds"]), 403);
        for path in ["/study.sqlite", "/audio/", "/../study.sqlite", "/api/report"] {
            assert_eq!(client.status_and_text(path, None).0, 404, "{path}");
        }
    }
    let page = Client::new(served.port, "").send("/", None).unwrap();
    assert!(
        page.headers()["content-security-policy"]
            .to_str()
            .unwrap()
            .starts_with("default-src 'none'")
    );
    assert_eq!(page.headers()["referrer-policy"], "no-referrer");
}

#[test]
fn a_link_gives_the_sounds_of_its_present_and_next_trial_only() {
    let lab = Lab::new(Method::Bs1116, 1, 3, 0.05);
    let link = lab.invite("L01");
    lab.open().seat("L01", true).unwrap();
    // A copy tells the names of the later trials.
    let copy = Lab(tempfile::tempdir().unwrap());
    testkit::copy_folder(lab.path(), copy.path());
    let (served, copy_served) = (lab.serve(0), copy.serve(0));
    let [client, ahead] = [&served, &copy_served].map(|served| Client::new(served.port, &link));
    let first = client.json("/api/ask", view());
    let third = ahead.json("/api/ask", answer(&first, &grading_b(4.0)))["ahead"].take();
    let other = Client::new(served.port, &lab.invite("L02")).json("/api/ask", view());

    let statuses = || {
        [&first["sounds"], &first["ahead"], &third, &other["sounds"]]
            .map(|name| client.status_of_sounds(name))
    };
    assert_eq!(statuses(), [200, 200, 404, 404]);
    client.json("/api/ask", answer(&first, &grading_b(4.0)));
    assert_eq!(statuses(), [404, 200, 200, 404]);
}

#[test]
fn an_answer_counts_once_across_tabs_and_restarts() {
    let lab = Lab::new(Method::Bs1116, 1, 3, 0.05);
    let (link, served) = (lab.invite("L01"), lab.serve(0));
    let first = Client::new(served.port, &link).json("/api/ask", view());
    drop(served);
    let served = lab.serve(0);
    let client = Client::new(served.port, &link);
    assert_eq!(client.json("/api/ask", view()), first);

    let second = client.json("/api/ask", answer(&first, &grading_b(4.0)));
    assert_eq!(client.json("/api/ask", answer(&first, &grading_b(4.0))), second);
    let from_another_tab =
        client.status_and_text("/api/ask", Some(answer(&first, &grading_b(2.0))));
    assert_eq!(from_another_tab, (409, "This trial has already been answered".into()));

    let study = lab.open().snapshot().unwrap();
    assert_eq!(study.grades.iter().map(|grade| grade.value.abs()).collect::<Vec<_>>(), [1.0]);
    let playback = study.trials[0].answer.playback.as_ref().unwrap();
    assert_eq!(
        (playback.device_rate, playback.resampled, playback.dropouts),
        (44_100, Some(true), None)
    );
}

#[test]
fn a_worker_gets_one_place_and_the_code_only_at_the_end() {
    let lab = Lab::new(Method::Bs1116, 1, 1, 0.05);
    let completion = Completion { code: Some("C0FFEE".into()), redirect: None };
    let terms =
        Terms { places: 1, worker_parameter: Some("PID".into()), completion, abandon_minutes: 60 };
    let (link, served) = (lab.write(|writer| writer.open_link(&terms)).path, lab.serve(0));
    let open = Client::new(served.port, &link);
    let enter = |id: &str| open.status_and_text("/api/enter", Some(json!({ "id": id })));

    assert!(!open.status_and_text("/api/greeting", None).1.contains("C0FFEE"));
    assert_eq!(open.status_and_text("/api/ask", Some(view())).0, 403);
    assert_eq!([enter(" ").0, enter("{{%PID%}}").0], [400, 400]);
    assert!(lab.open().listeners().unwrap().is_empty());

    let entered = open.json("/api/enter", json!({ "id": "ann" }));
    assert_eq!((enter("ann").1, enter("bob").0), (entered.to_string(), 410));
    let ann = Client::new(served.port, entered["secret"].as_str().unwrap());
    let told = ann.json("/api/ask", view());
    assert!(!told.to_string().contains("C0FFEE"));
    assert_eq!(
        ann.json("/api/ask", answer(&told, &grading_b(4.0)))["completion"]["code"],
        "C0FFEE"
    );
}

#[test]
fn a_served_study_merges_with_a_booths_and_follows_its_changes() {
    let lab = Lab::new(Method::Bs1116, 1, 3, 0.05);
    let (link, served) = (lab.invite("L01"), lab.serve(0));
    let client = Client::new(served.port, &link);
    let second = client.json("/api/ask", answer(&client.json("/api/ask", view()), &grading_b(4.0)));

    // The listener goes on in a copy, which is merged back while the first server still runs.
    let copy = Lab(tempfile::tempdir().unwrap());
    testkit::copy_folder(lab.path(), copy.path());
    let elsewhere = copy.serve(0);
    Client::new(elsewhere.port, &link).json("/api/ask", answer(&second, &grading_b(3.0)));
    lab.open().merge(&[copy.path().to_owned()], OnClash::Report, &Progress::default()).unwrap();

    assert_eq!(client.status_and_text("/api/ask", Some(answer(&second, &grading_b(2.0)))).0, 409);
    client.json("/api/ask", answer(&client.json("/api/ask", view()), &grading_b(1.0)));
    let study = lab.open().snapshot().unwrap();
    assert_eq!(
        study.grades.iter().map(|grade| grade.value.abs()).collect::<Vec<_>>(),
        [1.0, 2.0, 4.0]
    );
    assert!(
        study.trials.iter().all(|trial| trial.answer.playback.as_ref().unwrap().browser.is_some())
    );
}

#[test]
fn altered_audio_is_not_sent_and_not_named() {
    let lab = Lab::new(Method::Bs1116, 1, 1, 0.05);
    let study = lab.open();
    let stimulus = study.grid().unwrap().items[0].stimulus.clone().unwrap();
    fs::write(study.store().path(&stimulus), "not what was stored").unwrap();
    let served = lab.serve(0);
    let client = Client::new(served.port, &lab.invite("L01"));

    let path =
        format!("/api/sounds/{}", client.json("/api/ask", view())["sounds"].as_str().unwrap());
    let (status, text) = client.status_and_text(&path, None);
    assert!(status == 500 && text.contains("experimenter") && !text.contains(".wav"), "{text}");
}
