//! Every listener's booth. They share one thread and one connection, since SQLite has one writer
//! anyway, and a queue is fairer and quicker than its busy timeout.
//!
//! A booth is only a cache of the study: it can be dropped at any time, and is entered again.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use booth::{Booth, CheckSignal, Heard, Programme, Readiness, Reply, Request, SharedStudy, Step};
use serde::Serialize;
use study::{Admission, Completion, Holder, Listening, Pass, Playback, Study};
use tokio::sync::oneshot;

use crate::allowance::Allowance;
use crate::messages::{Asked, Entered, Greeting, Played, Told, Visitor};
use crate::refusal::Refusal;

/// Dragging a grade asks ten times a second.
const REQUESTS_AT_ONCE: f64 = 300.0;
const REQUESTS_PER_SECOND: f64 = 30.0;
/// In requests. Both are far more work than the others.
const COST_OF_SOUNDS: f64 = 6.0;
const COST_OF_ENTERING: f64 = 6.0;
const SEAT_KEPT_FOR: Duration = Duration::from_secs(30 * 60);
const LONGEST_WORKER_ID: usize = 200;

type Job = Box<dyn FnOnce(&mut Hall) + Send>;

/// The way to the hall's thread, which ends when this is dropped.
pub struct Queue(mpsc::Sender<Job>);

impl Queue {
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Hall) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let (done, outcome) = oneshot::channel();
        let _ = self.0.send(Box::new(move |hall| {
            if !done.is_closed() {
                let _ = done.send(job(hall));
            }
        }));
        outcome.await.unwrap_or(Err(Refusal::Fault))
    }
}

pub struct Hall {
    study: SharedStudy,
    skip_familiarisation: bool,
    /// By the secret of the listener's link.
    seats: HashMap<String, Seat>,
}

struct Seat {
    booth: Option<Booth>,
    allowance: Allowance,
    used_at: Instant,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Answered {
    Told(Box<Told>),
    Readiness(Readiness),
}

impl Hall {
    pub fn open(study: Study, skip_familiarisation: bool) -> Queue {
        let mut hall = Self { study: study.into(), skip_familiarisation, seats: HashMap::new() };
        let (queue, jobs) = mpsc::channel::<Job>();
        std::thread::spawn(move || {
            for job in jobs {
                if catch_unwind(AssertUnwindSafe(|| job(&mut hall))).is_err() {
                    hall.seats.clear();
                }
            }
        });
        Queue(queue)
    }

    pub fn greet(&mut self, secret: &str) -> Result<Greeting, Refusal> {
        let worker_parameter = match self.pass(secret)? {
            Pass::Open(terms) => terms.worker_parameter,
            Pass::Listener(_) => None,
        };
        let language = (&self.study.lock().design()?.reception).into();
        Ok(Greeting { language, worker_parameter })
    }

    /// Gives a volunteer their own link. The booth is entered anew, with the study as it now is.
    pub fn enter(&mut self, secret: &str, visitor: &Visitor) -> Result<Entered, Refusal> {
        let (mut secret, id) = (secret.to_owned(), visitor.id.trim());
        if let Pass::Open(_) = self.pass(&secret)? {
            // A platform's placeholder, such as {{%PROLIFIC_PID%}}, would make all workers one.
            if id.is_empty() || id.len() > LONGEST_WORKER_ID || id.contains(['{', '%']) {
                return Err(Refusal::NoWorkerId);
            }
            secret = match self.study.lock().change(|writer| writer.admit(&secret, id))? {
                Admission::Admitted(own) => own,
                Admission::Full => return Err(Refusal::Full),
                Admission::Withdrawn => return Err(Refusal::UnknownLink),
            };
        }
        self.seat(&secret, COST_OF_ENTERING)?.1.booth = None;
        Ok(Entered { secret })
    }

    pub fn ask(
        &mut self,
        secret: &str,
        asked: Asked,
        browser: String,
    ) -> Result<Answered, Refusal> {
        if asked.played.as_ref().is_some_and(|played| !played.is_possible()) {
            return Err(Refusal::Malformed);
        }
        let (holder, booth) = self.booth(secret, 1.0)?;
        let programme = booth.programme();
        let is_stale = asked.played.as_ref().is_some_and(|played| played.at != programme.at);
        if is_stale && matches!(asked.request, Request::Readiness { .. }) {
            return Err(Refusal::NotFound);
        }
        let played = asked.played.filter(|_| !is_stale);
        let heard = played.and_then(|played| heard(played, &programme, browser));
        let is_an_answer = matches!(asked.request, Request::Answer { .. });
        match booth.ask(asked.request, heard) {
            Ok(Reply::Readiness(readiness)) => Ok(Answered::Readiness(readiness)),
            Ok(Reply::View(view)) => {
                let name = |it: Programme| (!it.buttons.is_empty()).then_some(it.at);
                let has_finished = matches!(view.step, Step::Thanks { .. });
                Ok(Answered::Told(Box::new(Told {
                    view: *view,
                    sounds: name(booth.programme()),
                    ahead: booth.programme_ahead().and_then(name),
                    completion: if has_finished {
                        holder.completion
                    } else {
                        Completion::default()
                    },
                })))
            }
            Err(study::Error::Refused(words)) => {
                // The app or the experimenter may have changed the trial behind this booth's back.
                if let Some(seat) = self.seats.get_mut(secret).filter(|_| is_an_answer) {
                    seat.booth = None;
                }
                Err(Refusal::ByTheBooth(words))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// The sounds of the listener's present step or the next, and the length of their fade.
    pub fn sounds(&mut self, secret: &str, name: &str) -> Result<(Programme, Duration), Refusal> {
        let (_, booth) = self.booth(secret, COST_OF_SOUNDS)?;
        let noise = || {
            let channel = name.strip_prefix("noise-")?.parse().ok()?;
            let buttons = vec![booth.check_signal(CheckSignal::Noise { channel })?];
            Some(Programme {
                at: name.into(),
                buttons,
                first_is_open: true,
                candidates: Vec::new(),
            })
        };
        let offered = [Some(booth.programme()), booth.programme_ahead(), noise()];
        let named =
            offered.into_iter().flatten().find(|it| it.at == name && !it.buttons.is_empty());
        Ok((named.ok_or(Refusal::NotFound)?, booth.fade()))
    }

    /// Read for every request, so that a withdrawal or an erasure holds at once.
    fn pass(&mut self, secret: &str) -> Result<Pass, Refusal> {
        let pass = self.study.lock().pass(secret)?;
        if pass.is_none() {
            self.seats.remove(secret);
        }
        pass.ok_or(Refusal::UnknownLink)
    }

    fn seat(&mut self, secret: &str, cost: f64) -> Result<(Holder, &mut Seat), Refusal> {
        let Pass::Listener(holder) = self.pass(secret)? else { return Err(Refusal::UnknownLink) };
        if !self.seats.contains_key(secret) {
            self.seats.retain(|_, seat| seat.used_at.elapsed() < SEAT_KEPT_FOR);
        }
        let seat = self.seats.entry(secret.to_owned()).or_insert_with(|| Seat {
            booth: None,
            allowance: Allowance::new(REQUESTS_AT_ONCE, REQUESTS_PER_SECOND),
            used_at: Instant::now(),
        });
        seat.used_at = Instant::now();
        seat.allowance.spend(cost)?;
        if holder.must_keep_place
            && !self.study.lock().change(|writer| writer.keep_place(secret))?
        {
            return Err(Refusal::Full);
        }
        Ok((holder, seat))
    }

    fn booth(&mut self, secret: &str, cost: f64) -> Result<(Holder, &mut Booth), Refusal> {
        let (study, skip) = (self.study.clone(), self.skip_familiarisation);
        let (holder, seat) = self.seat(secret, cost)?;
        let booth = match &mut seat.booth {
            Some(booth) => booth,
            none => none.insert(Booth::enter(study, &holder.code, skip)?),
        };
        booth.require_familiarisation();
        Ok((holder, booth))
    }
}

fn heard(played: Played, programme: &Programme, browser: String) -> Option<Heard> {
    let first = programme.buttons.first()?;
    let listening = |&(seconds, switches): &(f64, u32)| Listening { seconds, switches };
    Some(Heard {
        stimuli: played.stimuli.iter().map(listening).collect(),
        ended: played.ended,
        playback: Playback {
            device: String::new(),
            browser: Some(browser),
            device_rate: played.device_rate,
            device_bits: None,
            resampled: Some(played.device_rate != first.rate()),
            gain_db: played.gain_db,
            dropouts: played.dropouts,
        },
    })
}
