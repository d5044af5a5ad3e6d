//! Many listeners at once, each asking what the page asks, and trying again as it does.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::rig::{Client, Lab, Served, answer, grading_b, having_listened, view};

/// The page asks whenever a button is first heard or a grade moves.
const READINESS_CHECKS: u32 = 8;

pub struct Plan {
    pub listeners: usize,
    /// The mean time over a trial. Each takes from half to one and a half of it.
    pub pace: Duration,
}

pub struct Outcome {
    /// From sending each answer to its acknowledgement, the shortest first.
    pub waits: Vec<Duration>,
    pub retries: usize,
}

#[derive(Default)]
struct Shared {
    is_over: AtomicBool,
    retries: AtomicUsize,
    acknowledged: AtomicUsize,
}

/// A trial's number, the grade given to B, and the wait.
type Acknowledged = (u32, f64, Duration);

struct Listener<'a> {
    client: Client,
    shared: &'a Shared,
    random: ChaCha8Rng,
}

impl Listener<'_> {
    /// `None` once the run is over.
    fn persist<T>(
        &self,
        path: &str,
        body: Option<&Value>,
        read: impl Fn(&mut ureq::Body) -> Option<T>,
    ) -> Option<T> {
        while !self.shared.is_over.load(Relaxed) {
            if let Ok(mut reply) = self.client.send(path, body) {
                let status = reply.status().as_u16();
                assert!(
                    [200, 429, 503].contains(&status),
                    "{status}: {:?}",
                    reply.body_mut().read_to_string()
                );
                if let Some(read) = read(reply.body_mut()).filter(|_| status == 200) {
                    return Some(read);
                }
            }
            self.shared.retries.fetch_add(1, Relaxed);
            thread::sleep(Duration::from_millis(100));
        }
        None
    }

    fn ask(&self, body: &Value) -> Option<Value> {
        self.persist("/api/ask", Some(body), |body| {
            serde_json::from_slice(&body.read_to_vec().ok()?).ok()
        })
    }

    fn load(&self, name: &Value) -> Option<u64> {
        let path = format!("/api/sounds/{}", name.as_str()?);
        self.persist(&path, None, |body| {
            std::io::copy(&mut body.as_reader(), &mut std::io::sink()).ok()
        })
    }

    fn listen(&mut self, pace: Duration, acknowledged: &mut Vec<Acknowledged>) -> Option<()> {
        thread::sleep(pace.mul_f64(self.random.random()));
        let mut told = self.ask(&view())?;
        self.load(&told["sounds"])?;
        loop {
            let number = told["view"]["step"]["number"].as_u64()? as u32;
            self.load(&told["ahead"]);
            let grade = f64::from(self.random.random_range(10..50)) / 10.0;
            let pause = pace.mul_f64(self.random.random_range(0.5..1.5)) / READINESS_CHECKS;
            for _ in 0..READINESS_CHECKS {
                thread::sleep(pause);
                let request = json!({ "ask": "readiness", "response": grading_b(grade) });
                self.ask(&having_listened(&told, request))?;
            }
            let sent = Instant::now();
            told = self.ask(&answer(&told, &grading_b(grade)))?;
            acknowledged.push((number, grade, sent.elapsed()));
            self.shared.acknowledged.fetch_add(1, Relaxed);
        }
    }
}

/// Ends the run even if the test fails on the way.
struct Ending<'a>(&'a Shared);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.is_over.store(true, Relaxed);
    }
}

impl Plan {
    /// Runs for as long as `meanwhile`, which gets the server and a count of the answers so far.
    /// Then it kills the server, and checks that the study has every acknowledged grade.
    pub fn run(&self, lab: &Lab, meanwhile: impl FnOnce(Served, &AtomicUsize)) -> Outcome {
        let codes: Vec<_> = (0..self.listeners).map(|number| format!("L{number}")).collect();
        let links: Vec<_> =
            lab.write(|writer| codes.iter().map(|code| writer.invite(code)).collect());
        let (served, shared) = (lab.serve(0), &Shared::default());
        let acknowledged: Vec<Vec<Acknowledged>> = thread::scope(|scope| {
            let start = |(seed, link): (u64, &study::Link)| {
                let (client, random) =
                    (Client::new(served.port, &link.path), ChaCha8Rng::seed_from_u64(seed));
                scope.spawn(move || {
                    let mut acknowledged = Vec::new();
                    Listener { client, shared, random }.listen(self.pace, &mut acknowledged);
                    acknowledged
                })
            };
            let ending = Ending(shared);
            let threads: Vec<_> = (0..).zip(&links).map(start).collect();
            meanwhile(served, &shared.acknowledged);
            drop(ending);
            threads.into_iter().map(|thread| thread.join().expect("no listener failed")).collect()
        });

        let study = lab.open().snapshot().expect("the study is whole");
        let stored: HashMap<_, _> = (study.grades.iter())
            .map(|grade| {
                let of_b = if grade.label.as_deref() == Some("B") {
                    grade.test_grade
                } else {
                    grade.reference_grade
                };
                ((&study.listeners[grade.listener].code, study.trials[grade.trial].position), of_b)
            })
            .collect();
        let mut waits = Vec::new();
        for (code, acknowledged) in codes.iter().zip(acknowledged) {
            for (number, grade, wait) in acknowledged {
                assert_eq!(
                    stored.get(&(code, number)),
                    Some(&Some(grade)),
                    "trial {number} of {code}"
                );
                waits.push(wait);
            }
        }
        waits.sort();
        Outcome { waits, retries: shared.retries.load(Relaxed) }
    }

    /// Each server is killed a seeded time of up to `longest` after its first acknowledgement.
    pub fn with_kills(&self, lab: &Lab, kills: usize, longest: Duration) -> Outcome {
        let mut random = ChaCha8Rng::seed_from_u64(1116);
        self.run(lab, |mut served, acknowledged| {
            for _ in 0..kills {
                let (before, start) = (acknowledged.load(Relaxed), Instant::now());
                while acknowledged.load(Relaxed) == before {
                    assert!(start.elapsed() < Duration::from_secs(90), "nobody answers");
                    thread::sleep(Duration::from_millis(2));
                }
                thread::sleep(longest.mul_f64(random.random()));
                let port = served.port;
                drop(served);
                served = lab.serve(port);
            }
        })
    }
}
