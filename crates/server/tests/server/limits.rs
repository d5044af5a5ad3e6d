//! Too much, too often, too many and too slow: each is refused, and listeners are still served.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use serde_json::json;
use server::{Options, Server};
use study::{Completion, Method, Terms};

use crate::rig::{Client, Lab, answer, grading_b, view};

const PATIENCE: Duration = Duration::from_secs(90);

fn serve(options: Options) -> (Lab, Server) {
    let lab = Lab::new(Method::Bs1116, 1, 2, 0.05);
    let options =
        Options { listen: ([127, 0, 0, 1], 0).into(), skip_familiarisation: true, ..options };
    let server = Server::start(lab.path(), &options).expect("the server starts");
    (lab, server)
}

fn connect(server: &Server) -> TcpStream {
    let stream = TcpStream::connect(server.address()).expect("a connection");
    stream.set_read_timeout(Some(PATIENCE)).expect("a timeout");
    stream
}

/// All that comes back until the server hangs up.
fn reply_to(server: &Server, request: &str) -> String {
    let (mut stream, mut reply) = (connect(server), Vec::new());
    let _ = stream.write_all(request.as_bytes());
    let ended = stream.read_to_end(&mut reply);
    assert!(
        !ended.is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock),
        "still open"
    );
    String::from_utf8_lossy(&reply).into_owned()
}

#[test]
fn what_is_too_large_too_slow_or_nonsense_is_refused() {
    let (lab, server) = serve(Options { idle: Duration::from_secs(1), ..Options::default() });
    let post = |length: usize| {
        format!("POST /api/ask HTTP/1.1\r\nhost: x\r\ncontent-length: {length}\r\n\r\n{{")
    };
    assert!(reply_to(&server, &post(1 << 30)).starts_with("HTTP/1.1 413"));
    assert!(reply_to(&server, &post(10)).starts_with("HTTP/1.1 408"));
    assert_eq!(reply_to(&server, "GET / HTT"), "");

    let client = Client::new(server.address().port(), &lab.invite("L01"));
    let mut impossible = answer(&client.json("/api/ask", view()), &grading_b(4.0));
    impossible["played"]["device_rate"] = json!(0);
    for body in [json!([]), json!({ "request": { "ask": "report" } }), impossible] {
        assert_eq!(client.status_and_text("/api/ask", Some(body)).0, 400);
    }
    assert!(!lab.open().has_grades().unwrap());
}

#[test]
fn a_flood_is_refused_and_a_classroom_at_the_same_address_is_not() {
    let (lab, server) = serve(Options::default());
    let port = server.address().port();
    let is_refused = |client: &Client, path, body: Option<serde_json::Value>| {
        (0..20_000).any(|_| client.status_and_text(path, body.clone()).0 == 429)
    };
    assert!(is_refused(&Client::new(port, "guess"), "/api/greeting", None));
    assert!(is_refused(&Client::new(port, &lab.invite("greedy")), "/api/sounds/none", None));

    let terms = Terms {
        places: 60,
        worker_parameter: None,
        completion: Completion::default(),
        abandon_minutes: 60,
    };
    let open = Client::new(port, &lab.write(|writer| writer.open_link(&terms)).path);
    for pupil in 0..terms.places {
        for path in ["/", "/page.js", "/page.css", "/api/greeting"] {
            assert_eq!(open.status_and_text(path, None).0, 200);
        }
        let entered = open.json("/api/enter", json!({ "id": pupil.to_string() }));
        Client::new(port, entered["secret"].as_str().unwrap()).json("/api/ask", view());
    }
}

#[test]
fn a_full_house_refuses_at_once_but_idle_strangers_lose_their_places() {
    let (lab, server) =
        serve(Options { max_connections: 3, idle: 2 * PATIENCE, ..Options::default() });
    let link = lab.invite("L01");
    let seated = || {
        let (client, start) = (Client::new(server.address().port(), &link), Instant::now());
        while !client
            .send("/api/greeting", None)
            .is_ok_and(|mut reply| reply.body_mut().read_to_vec().is_ok() && reply.status() == 200)
        {
            assert!(start.elapsed() < PATIENCE, "a listener was kept out");
            std::thread::sleep(Duration::from_millis(50));
        }
        client
    };
    let mut strangers = [(); 3].map(|()| connect(&server));
    let listeners = [(); 3].map(|()| seated());

    assert!(
        strangers.iter_mut().all(|stranger| stranger.read(&mut [0]).is_ok_and(|read| read == 0))
    );
    assert!(reply_to(&server, "").starts_with("HTTP/1.1 503"));
    listeners[0].json("/api/ask", view());
}
