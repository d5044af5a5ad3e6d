//! What a reader needs to repeat the study.

use std::collections::BTreeSet;

use analysis::Report;
use study::{Induction, Preparation, SystemKind};
use tables::words::{self, count, list, number};

use crate::document::{Block, Section, Table};
use crate::method::{Fact, Terms};

const NOT_RECORDED: &str = "Not recorded.";

pub(super) fn section(report: &Report) -> Section {
    Section::new("design", "Design and conditions")
        .with(facts(procedure(report)))
        .with(Block::Heading("Listening conditions".into()))
        .with(facts(conditions(report)))
        .with(Block::Heading("Analysis and software".into()))
        .with(facts(analysis(report)))
        .with(excerpt_table(report))
        .with(system_table(report))
}

fn facts(facts: Vec<Fact>) -> Block {
    Block::Facts(facts.into_iter().filter_map(|(term, text)| Some((term.into(), text?))).collect())
}

fn given(text: &str) -> Option<String> {
    (!text.trim().is_empty()).then(|| text.trim().into())
}

fn procedure(report: &Report) -> Vec<Fact> {
    let (snapshot, design) = (&report.snapshot, &report.snapshot.design);
    let in_booth = snapshot.trials.iter().filter(|trial| trial.answer.playback.is_some()).count();
    let elsewhere = snapshot.trials.len() - in_booth;
    // The design's settings say nothing about grades that were collected elsewhere.
    let planned = in_booth > 0 || report.groups.all.grades.mean.is_err();
    let familiarised = snapshot.listeners.iter().filter(|one| one.induction == Induction::Complete);

    let order = format!(
        "Each listener has their own random order and draws. They judge {}, {}.",
        design.share.map_or("every item".into(), |share| format!("a balanced share of {share}")),
        if design.repeats == 1 {
            "once each".into()
        } else {
            format!("{} times each", design.repeats)
        }
    );
    let familiarisation = format!(
        "The labelled stimuli, then {} whose grades are not used. Completed by {}.",
        count(design.practice_trials as usize, "practice trial"),
        count(familiarised.count(), "listener")
    );
    let sessions = format!(
        "Up to {}, with a rest of {} offered between them.",
        count(design.trials_per_session as usize, "trial"),
        count(design.rest_seconds.div_ceil(60) as usize, "minute")
    );
    let sources: BTreeSet<&str> =
        snapshot.trials.iter().filter_map(|trial| trial.answer.source.as_deref()).collect();
    let sources = if sources.is_empty() { String::new() } else { format!(" ({})", list(sources)) };
    let elsewhere = (elsewhere > 0).then(|| {
        format!(
            "{} came from outside the booth{sources}. The study has no record of their order, \
             familiarisation or playback.",
            count(elsewhere, "trial")
        )
    });
    let times = || snapshot.trials.iter().filter_map(|trial| trial.answer.answered_at);
    let dates = times().min().zip(times().max()).map(|(first, last)| {
        let [first, last] = [first, last].map(|time| time.format("%-d %B %Y").to_string());
        if first == last { first } else { format!("{first} to {last}") }
    });
    let mut facts = vec![
        ("Purpose", given(&design.purpose)),
        ("Method", Some(Terms::procedure(report))),
        ("Attribute", planned.then(|| design.attribute.clone())),
        ("Presentation", planned.then_some(order)),
        (
            "Switching",
            (planned && design.restarts(snapshot.method))
                .then(|| "Each button plays from the beginning.".into()),
        ),
        ("Familiarisation", planned.then_some(familiarisation)),
        ("Listening sessions", planned.then_some(sessions)),
        (
            "Language",
            (design.reception.language != "en").then(|| design.reception.language.clone()),
        ),
        ("Consent text", given(&design.reception.consent)),
        ("Instructions", given(&design.instructions).filter(|_| planned)),
        ("Other trials", elsewhere),
        ("Dates", dates),
    ];
    let mut place = 1;
    for fact in (Terms::of(report).facts)(report, planned) {
        match facts.iter().position(|(term, _)| *term == fact.0) {
            Some(at) => (facts[at], place) = (fact, at),
            None => {
                place += 1;
                facts.insert(place, fact);
            }
        }
    }
    facts
}

fn conditions(report: &Report) -> Vec<Fact> {
    let design = &report.snapshot.design;
    let played =
        || report.snapshot.trials.iter().filter_map(|trial| trial.answer.playback.as_ref());
    let devices: BTreeSet<(&str, u32)> = played()
        .filter(|one| one.browser.is_none())
        .map(|one| (&*one.device, one.device_rate))
        .collect();
    let devices: Vec<String> =
        devices.into_iter().map(|(device, rate)| format!("{device} at {rate}\u{a0}Hz")).collect();
    let gain = words::range(played().map(|playback| playback.gain_db), 1);
    vec![
        ("Room", given(&design.room_notes).or(Some(NOT_RECORDED.into()))),
        ("Equipment", given(&design.equipment_notes).or(Some(NOT_RECORDED.into()))),
        ("Sound devices", given(&devices.join("\n"))),
        (
            "Playback gain",
            gain.map(|gain| format!("{gain}\u{a0}dB, the same for all stimuli of a trial.")),
        ),
    ]
}

fn analysis(report: &Report) -> Vec<Fact> {
    let terms = Terms::of(report);
    let inference = report.rules().not_parametric.is_none().then(|| {
        "Intervals are at 95 % by Student's t, and tests at the 5 % level. A listener's repeats are \
         averaged first, and for a system or codec their items too, so that n counts listeners. \
         The mixed model is grade ~ system + (1|listener) + (1|excerpt) + (1|listener:system) + \
         (1|excerpt:system) + (1|listener:excerpt)."
            .into()
    });
    let computed = report.metrics.iter().any(|metric| metric.imported_as.is_none()).then(|| {
        format!(
            "Version {}, computed on the study's prepared stimuli. PEAQ is based on ITU-R BS.1387; \
             FQI is the fuzzy quality index; 2f is Kastner and Herre's model.",
            study::METRIC_VERSION
        )
    });
    let imported: Vec<&str> =
        report.metrics.iter().filter_map(|one| one.imported_as.as_deref()).collect();
    let anchors = report
        .snapshot
        .grid
        .systems
        .iter()
        .any(|system| matches!(system.kind, SystemKind::LowAnchor | SystemKind::MidAnchor));
    let counted = if report.options.with_anchors { "Counted" } else { "Not counted" };
    vec![
        ("Grades", Some(terms.treatment.into())),
        ("Statistics", inference),
        ("Anchors", anchors.then(|| format!("{counted} among the systems under test."))),
        ("Metrics", computed),
        ("Imported metrics", given(&imported.join(", "))),
        ("Software", Some(format!("Earwitness {}", env!("CARGO_PKG_VERSION")))),
        ("Study id", Some(report.snapshot.uid.clone())),
    ]
}

fn excerpt_table(report: &Report) -> Option<Block> {
    let excerpts = report.snapshot.grid.excerpts.iter();
    Table::of(
        "Excerpts",
        excerpts.filter_map(|excerpt| Some((excerpt, excerpt.reference.as_ref()?))),
    )
    .text("Excerpt", |(excerpt, _)| excerpt.name.clone())
    .text("Source", |(excerpt, _)| excerpt.source.clone())
    .unless_empty()
    .figures("Length (s)", |(_, audio)| number(audio.seconds(), 1))
    .figures("Rate (Hz)", |(_, audio)| audio.sample_rate as usize)
    .figures("Channels", |(_, audio)| audio.channels as usize)
    .figures("Gain (dB)", |(excerpt, _)| {
        (excerpt.gain_db != 0.0).then(|| number(excerpt.gain_db, 1))
    })
    .unless_empty()
    .figures("SHA-256 begins", |(_, audio)| audio.hash.chars().take(12).collect::<String>())
    .block()
}

fn system_table(report: &Report) -> Option<Block> {
    let grid = &report.snapshot.grid;
    let prepared = grid.systems.iter().zip(&report.groups.systems).filter_map(|(system, group)| {
        let items = group.items.iter().map(|&item| &grid.items[item]);
        let items = items.filter(|item| grid.pair(item).is_some());
        let items: Vec<&Preparation> = items.filter_map(|item| item.preparation.as_ref()).collect();
        (!items.is_empty()).then_some((system, items))
    });
    Table::of("How the systems' stimuli were prepared", prepared)
        .text("System", |(system, _)| system.name.clone())
        .text("Encoder", |(_, items)| {
            let encodings = items.iter().filter_map(|item| item.encoding.as_ref());
            list(BTreeSet::from_iter(encodings.map(ToString::to_string)))
        })
        .unless_empty()
        .figures("Bitrate reached (kbit/s)", |(_, items)| {
            words::range(items.iter().filter_map(|item| item.encoding.as_ref()?.bitrate_kbps), 0)
        })
        .unless_empty()
        .figures("Delay removed (samples)", |(_, items)| {
            words::range(items.iter().map(|item| item.delay_samples.into()), 0)
        })
        .figures("Loudness against the reference (LU)", |(_, items)| {
            words::range(items.iter().filter_map(|item| item.loudness_difference_lu), 1)
        })
        .unless_empty()
        .figures("Gain applied (dB)", |(_, items)| {
            words::range(items.iter().map(|item| item.gain_db).filter(|&gain| gain != 0.0), 1)
        })
        .unless_empty()
        .block()
}
