//! What MOS, DMOS and preference share: dealt trials, and checks on listeners whom nobody watches.

use analysis::Report;
use plot::{Axis, Plot};
use study::{Check, CheckKind};
use tables::words::{count, list, percent};

use super::listener_plot::{ListenerMark, ListenerPlot};
use super::{Fact, Terms};
use crate::document::{Block, Table};

pub(super) const TERMS: Terms =
    Terms { hit_rate: "Checks passed", listener_plot, listener_details, ..Terms::PLAIN };

fn listener_plot(report: &Report) -> Option<Plot> {
    let tolerated = f64::from(report.snapshot.design.checks.tolerated_percent);
    let plot = ListenerPlot {
        title: "Screening",
        caption: "The share of their checks that each listener passed. Those to the left of the \
                  line fail.",
        axis: Axis::covering("Checks passed (%)", [0.0, 100.0]),
        threshold: (100.0 - tolerated, "needed"),
    };
    plot.draw(report, |_, verdict| {
        let rate = verdict.hit_rate?;
        Some(ListenerMark { value: 100.0 * rate, interval: None, text: percent(rate) })
    })
}

fn listener_details(report: &Report) -> Vec<Block> {
    let (study, written) = (&report.snapshot, Terms::of(report).written_grade);
    let mut missed = report.checks();
    missed.retain(|one| {
        !one.passed() && report.screening.verdicts[one.listener].passed == Some(false)
    });
    let is_first = |at: usize| at == 0 || missed[at - 1].listener != missed[at].listener;
    let system = |check: &Check, side: usize| Some(&report.items[check.grades.get(side)?.0].system);
    let asked = |check: &Check| {
        let item = report.items[check.grades.first()?.0].name();
        Some(match (check.expected.kind, system(check, 1)) {
            (CheckKind::Attention, _) => "Attention".into(),
            (CheckKind::Known, Some(rival)) => format!("{item} against {rival}"),
            (CheckKind::Known, None) => item,
        })
    };
    // Of two items, the first one's grade tells which was chosen.
    let answer = |check: &Check, grade: f64| {
        let side = usize::from(grade < 0.5);
        match system(check, side).filter(|_| check.grades.len() == 2 && grade != 0.5) {
            Some(_) if check.expected.kind == CheckKind::Attention => ["A", "B"][side].into(),
            Some(system) => system.clone(),
            None => written(grade),
        }
    };
    let expected = |check: &Check| match [check.expected.low, check.expected.high]
        .map(|end| answer(check, end))
    {
        [low, high] if low == high => low,
        [low, high] => format!("{low} to {high}"),
    };
    let table = Table::of("What those who failed got wrong", missed.iter().copied().enumerate())
        .continuing(|&(at, _)| !is_first(at))
        .text("Listener", |&(at, one)| {
            is_first(at).then(|| study.listeners[one.listener].code.clone())
        })
        .figures("Trial", |(_, check)| study.trials[check.trial].position as usize)
        .text("Check", |(_, check)| asked(check))
        .figures("Expected", |(_, check)| expected(check))
        .figures("Given", |(_, check)| check.grades.first().map(|&(_, grade)| answer(check, grade)))
        .note("Checks take no part in any other figure. The report's JSON and CSV list them all.");
    Vec::from_iter(table.block())
}

/// `unit` is what the votes are counted for.
pub(super) fn facts(report: &Report, planned: bool, unit: &str) -> Vec<Fact> {
    let (method, design) = (report.snapshot.method, &report.snapshot.design);
    let checks = &design.checks;
    let known = count(checks.known_trials as usize, "trial");
    let systems = list(checks.known.iter().map(|known| &known.system));
    let mixed_in = [
        (checks.known_trials > 0 && !systems.is_empty())
            .then(|| format!("{known} with a known answer ({systems})")),
        (checks.attention_trials > 0)
            .then(|| count(checks.attention_trials as usize, "attention trial")),
    ];
    let mixed_in = list(mixed_in.into_iter().flatten());
    let practice = count(design.practice_trials as usize, "practice trial");
    let mut facts = vec![
        ("Attribute", None),
        ("Question", planned.then(|| design.question_for(method).to_owned())),
        ("Familiarisation", planned.then(|| format!("{practice}, whose answers are not used."))),
        (
            "Checks",
            (!mixed_in.is_empty()).then(|| format!("For each listener, unannounced: {mixed_in}.")),
        ),
    ];
    facts.extend(design.votes.filter(|_| planned).map(|votes| {
        let votes = count(votes as usize, "vote");
        let dealt = format!("Trials are dealt so that each {unit} gets {votes}, in random order.");
        ("Presentation", Some(dealt))
    }));
    facts
}
