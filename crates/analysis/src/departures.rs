//! Where the conduct of the test fell short of its method, as far as the study has a record.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, TimeDelta, Utc};
use study::{Induction, Playback, Trial};
use tables::words::{self, agreeing, count, list};

use crate::Report;
use crate::grading::{Limits, SessionLimits};
use crate::method::Analysis;

pub fn of(report: &Report, method: &dyn Analysis) -> Vec<String> {
    let kept = |trial: &&Trial| report.screening.verdicts[trial.listener].kept;
    let trials: Vec<&Trial> = report.snapshot.trials.iter().filter(kept).collect();
    let mut departures = Vec::new();
    if let Some(limits) = &report.rules().limits {
        departures.extend(panel_size(report, limits));
        departures.extend(excerpt_lengths(report, limits));
        if let Some(session) = &limits.session {
            departures.extend(listening_sessions(report, &trials, session));
        }
    }
    let skipped = report.kept_listeners().filter(|one| one.induction == Induction::Skipped);
    let skipped: Vec<&str> = skipped.map(|listener| listener.code.as_str()).collect();
    if !skipped.is_empty() {
        departures.push(format!("Familiarisation was skipped for {}.", list(skipped)));
    }
    departures.extend(playback(report, &trials));
    departures.extend(method.departures(report));
    departures
}

fn panel_size(report: &Report, limits: &Limits) -> Option<String> {
    let kept = report.kept_listeners().count();
    (1..limits.usual_listeners).contains(&kept).then(|| {
        format!(
            "The results rest on {}, where {} finds about {} usually enough.",
            count(kept, "listener"),
            limits.recommendation,
            limits.usual_listeners
        )
    })
}

fn excerpt_lengths(report: &Report, limits: &Limits) -> Option<String> {
    let outside: Vec<String> = (report.snapshot.grid.excerpts.iter())
        .filter_map(|excerpt| Some((&excerpt.name, excerpt.reference.as_ref()?.seconds())))
        .filter(|(_, seconds)| !limits.excerpt_seconds.contains(&seconds.round()))
        .map(|(name, seconds)| format!("{name} ({seconds:.1}\u{a0}s)"))
        .collect();
    (!outside.is_empty()).then(|| {
        let lies = agreeing(outside.len(), "does", "do");
        format!("Excerpts should last {}; {} {lies} not.", limits.excerpt_length, list(outside))
    })
}

struct Session {
    start: DateTime<Utc>,
    end: DateTime<Utc>,
    trials: usize,
}

impl Session {
    fn length(&self) -> TimeDelta {
        self.end - self.start
    }
}

fn listening_sessions(report: &Report, trials: &[&Trial], limits: &SessionLimits) -> Vec<String> {
    let mut sessions: BTreeMap<(usize, u32), Session> = BTreeMap::new();
    for Trial { listener, answer, .. } in trials {
        if let (Some(number), Some(start), Some(end)) =
            (answer.listening_session, answer.started_at, answer.answered_at)
        {
            let first = Session { start, end, trials: 0 };
            let session = sessions.entry((*listener, number)).or_insert(first);
            session.start = session.start.min(start);
            session.end = session.end.max(end);
            session.trials += 1;
        }
    }
    let where_ever = |fault: &dyn Fn(&Session, Option<&Session>) -> bool| {
        let faulty = sessions.iter().filter(|&(&(listener, number), session)| {
            fault(session, sessions.get(&(listener, number + 1)))
        });
        codes(report, faulty.map(|(&(listener, _), _)| listener))
    };
    let long = where_ever(&|session, _| session.length() > TimeDelta::minutes(limits.minutes));
    let full = where_ever(&|session, _| session.trials > limits.trials);
    let hurried = where_ever(&|session, next| {
        next.is_some_and(|next| next.start - session.end < session.length())
    });
    [
        long.map(|who| {
            format!("A listening session of {who} ran over {} minutes.", limits.minutes)
        }),
        full.map(|who| format!("A listening session of {who} had over {} trials.", limits.trials)),
        hurried
            .map(|who| format!("{who} took a rest shorter than the listening session before it.")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn playback(report: &Report, trials: &[&Trial]) -> Vec<String> {
    let played: Vec<(usize, &Playback)> = (trials.iter())
        .filter_map(|trial| Some((trial.listener, trial.answer.playback.as_ref()?)))
        .collect();
    let in_trials = |what: &str, happened: fn(&Playback) -> bool| {
        let concerned = played.iter().filter(|(_, playback)| happened(playback));
        let who = codes(report, concerned.clone().map(|&(listener, _)| listener))?;
        Some(format!("{what} in {} of {who}.", count(concerned.count(), "trial")))
    };

    let mut first_gain = BTreeMap::new();
    let changed = played.iter().filter(|(listener, playback)| {
        *first_gain.entry(*listener).or_insert(playback.gain_db) != playback.gain_db
    });
    let changed = codes(report, changed.map(|&(listener, _)| listener));
    let gains = words::range(played.iter().map(|(_, playback)| playback.gain_db), 1);
    let remote = played.iter().filter(|(_, playback)| playback.browser.is_some());
    [
        codes(report, remote.map(|&(listener, _)| listener)).map(|who| {
            format!("{who} listened remotely, in a browser, so the study cannot vouch for the room, the equipment or the level.")
        }),
        in_trials("Playback was resampled", |playback| playback.resampled == Some(true)),
        in_trials(
            "The device took only 16 bits, which rounds any finer stimulus or gain,",
            |playback| playback.device_bits.is_some_and(|bits| bits <= 16),
        ),
        in_trials("The sound dropped out", |playback| playback.dropouts > Some(0)),
        in_trials("It is unknown whether the system resampled the sound", |playback| {
            playback.resampled.is_none()
        }),
        in_trials("It is unknown how many bits the device took", |playback| {
            playback.device_bits.is_none() && playback.browser.is_none()
        }),
        in_trials("It is unknown whether the sound dropped out", |playback| {
            playback.dropouts.is_none()
        }),
        changed.zip(gains).map(|(who, gains)| {
            format!("The gain changed between the trials of {who}. The study used {gains}\u{a0}dB.")
        }),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// Names each listener once. `None` without any.
fn codes(report: &Report, listeners: impl Iterator<Item = usize>) -> Option<String> {
    let listeners: BTreeSet<usize> = listeners.collect();
    let codes = listeners.iter().map(|&listener| &report.snapshot.listeners[listener].code);
    (!listeners.is_empty()).then(|| list(codes))
}
