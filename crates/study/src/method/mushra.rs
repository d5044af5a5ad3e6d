//! ITU-R BS.1534 (MUSHRA): all systems of an excerpt at once, with a hidden reference and anchors.

use std::time::Duration;

use rand::Rng;
use rand::seq::SliceRandom;

use super::{
    Draw, Due, Graded, Phrase, Procedure, Response, Rules, Slot, Source, after_open_reference,
};
use super::{Evidence, Judgement, Verdict};
use crate::error::refuse;
use crate::{Design, Ends, ItemId, Result, Scale, SystemKind};

pub(super) struct Mushra;

const TOP: f64 = 100.0;
/// The reference and the graded stimuli, of which BS.1534 allows twelve. L is the key that loops.
const LABELS: [&str; 13] =
    ["Reference", "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "M"];
const CONTROLS: [SystemKind; 3] =
    [SystemKind::HiddenReference, SystemKind::LowAnchor, SystemKind::MidAnchor];
const MOST_TESTED: usize = LABELS.len() - 1 - CONTROLS.len();

// The post-screening of BS.1534-3.
const SCREENING_PERCENT: f64 = 90.0;
const TOLERATED_SHARE: f64 = 0.15;
const MISLED_PANEL_SHARE: f64 = 0.25;

const INSTRUCTIONS: &str = "\
In each trial you hear a reference and several lettered versions of the same recording. At least \
one of them is the reference again.

Switch between them as often as you like, and loop a passage if that helps. Grade each from 0 to \
100 by how close it comes to the reference. Any difference counts, even a pleasant one.

Only the scale of the version that is playing can be moved. Give 100 to at least one.";

impl Rules for Mushra {
    fn name(&self) -> &'static str {
        "MUSHRA"
    }

    fn scale(&self) -> Scale {
        Scale::Mushra
    }

    fn default_design(&self) -> Design {
        Design { practice_trials: 1, ..Design::with_instructions(INSTRUCTIONS) }
    }

    fn system_kind(&self, name: &str) -> SystemKind {
        match name {
            SystemKind::HIDDEN_REFERENCE_NAME => SystemKind::HiddenReference,
            SystemKind::LOW_ANCHOR_NAME => SystemKind::LowAnchor,
            SystemKind::MID_ANCHOR_NAME => SystemKind::MidAnchor,
            _ => SystemKind::Tested,
        }
    }

    fn procedure(&self) -> &dyn Procedure {
        self
    }

    fn screen(&self, evidence: &Evidence) -> Judgement {
        let (grid, grades) = (evidence.grid, &evidence.grades);
        let Ends { low, high } = self.scale().with_ends(evidence.design.scale).ends();
        let limit = (low * (100.0 - SCREENING_PERCENT) + high * SCREENING_PERCENT) / 100.0;
        let of_kind = |kind| {
            grades.iter().filter(move |grade| grid.system_of(&grid.items[grade.item]).kind == kind)
        };
        let mut panel = vec![Tally::default(); grid.items.len()];
        for grade in of_kind(SystemKind::MidAnchor) {
            panel[grade.item].count(grade.value > limit);
        }
        let mut tallies = vec![(Tally::default(), Tally::default()); evidence.listeners];
        for grade in of_kind(SystemKind::HiddenReference) {
            tallies[grade.listener].0.count(grade.value < limit);
        }
        for grade in of_kind(SystemKind::MidAnchor) {
            let excused = panel[grade.item].exceeds(MISLED_PANEL_SHARE);
            tallies[grade.listener].1.count(grade.value > limit && !excused);
        }
        Judgement {
            rule: format!(
                "A listener is left out who grades the hidden reference below {limit}, or the 7 kHz \
                 anchor above {limit}, in more than 15 % of their trials. An excerpt whose 7 kHz anchor \
                 more than 25 % of the listeners grade above {limit} counts against nobody."
            ),
            verdicts: tallies
                .into_iter()
                .map(|(reference, anchor)| verdict(reference, anchor, limit))
                .collect(),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    faults: u32,
    total: u32,
}

impl Tally {
    fn count(&mut self, fault: bool) {
        self.faults += u32::from(fault);
        self.total += 1;
    }

    fn share(self) -> Option<f64> {
        (self.total > 0).then(|| f64::from(self.faults) / f64::from(self.total))
    }

    fn exceeds(self, limit: f64) -> bool {
        self.share().is_some_and(|share| share > limit)
    }
}

fn verdict(reference: Tally, anchor: Tally, limit: f64) -> Verdict {
    if reference.total + anchor.total == 0 {
        return Verdict::unjudged(
            "cannot be judged: no grades of a hidden reference or a 7 kHz anchor",
        );
    }
    let failure = [(reference, "the hidden reference below"), (anchor, "the 7 kHz anchor above")]
        .into_iter()
        .find(|(tally, _)| tally.exceeds(TOLERATED_SHARE))
        .map(|(tally, what)| {
            format!("graded {what} {limit} in {} of {} trials", tally.faults, tally.total)
        });
    Verdict {
        hit_rate: reference.share().map(|missed| 1.0 - missed),
        ..Verdict::judged(failure.as_deref())
    }
}

impl Procedure for Mushra {
    fn fade(&self) -> Duration {
        Duration::from_millis(5)
    }

    fn shares_whole_excerpts(&self) -> bool {
        true
    }

    fn draw(&self, due: &Due, random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        if due.controls.len() < CONTROLS.len() {
            refuse!(
                "{} has no anchors yet. Add its audio to the study again to make them",
                due.name
            );
        }
        let rounds = due.tasks.iter().map(|&(_, times)| times).max().unwrap_or(0);
        let mut trials = Vec::new();
        for round in 0..rounds {
            let still_due = due.tasks.iter().filter(|&&(_, times)| times > round);
            let mut tested: Vec<ItemId> = still_due.map(|&(task, _)| task.item).collect();
            tested.shuffle(random);
            // Too many systems for one trial are dealt evenly over several.
            let parts = tested.len().div_ceil(MOST_TESTED);
            for part in 0..parts {
                let controls = due.controls.iter().map(|(_, item)| item);
                let items = tested.iter().skip(part).step_by(parts).chain(controls);
                let mut sources: Vec<Source> = items.copied().map(Source::Item).collect();
                sources.shuffle(random);
                sources.insert(0, Source::Reference);
                trials.push(vec![Draw::labelled(due.excerpt, LABELS.into_iter().zip(sources))]);
            }
        }
        Ok(trials)
    }

    fn grade(
        &self,
        _design: &Design,
        slots: &[Slot],
        response: &Response,
    ) -> Result<Vec<Option<f64>>, Phrase> {
        let on_scale = |grade: &f64| (0.0..=TOP).contains(grade) && grade.fract() == 0.0;
        match response {
            Response::Grades { grades }
                if grades.len() + 1 == slots.len() && grades.iter().all(on_scale) =>
            {
                if !grades.contains(&TOP) {
                    return Err(Phrase::new("One of them is the reference: give at least one 100"));
                }
                Ok(after_open_reference(grades))
            }
            _ => Err(Phrase::new("Grade every version from 0 to 100")),
        }
    }

    fn feedback(&self, graded: &[Graded]) -> Vec<Phrase> {
        let of_kind = |kind| graded.iter().find(|stimulus| stimulus.kind == Some(kind));
        [
            (
                SystemKind::HiddenReference,
                Phrase::new("{label} was the reference again, and you gave it {grade}."),
            ),
            (
                SystemKind::LowAnchor,
                Phrase::new("{label} was the dullest version, and you gave it {grade}."),
            ),
        ]
        .into_iter()
        .filter_map(|(kind, told)| {
            let stimulus = of_kind(kind)?;
            Some(told.with("label", stimulus.label).with("grade", stimulus.grade?))
        })
        .collect()
    }

    fn typical_passes(&self) -> f64 {
        2.0
    }
}
