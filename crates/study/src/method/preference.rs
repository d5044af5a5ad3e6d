//! Preference: one excerpt through two systems, on drawn sides.

use std::time::Duration;

use rand::{Rng, RngExt};

use super::{Condition, Task, crowd, reference_is_a_system};
use super::{Draw, Due, Evidence, Judgement, Phrase, Procedure, Response, Rules, Slot, Source};
use crate::error::refuse;
use crate::{CheckKind, Design, Expected, Grid, Result, Scale, SystemKind};

pub(super) struct Preference;

const LABELS: [&str; 2] = ["A", "B"];
const WON: f64 = 1.0;
const TIED: f64 = 0.5;
const LOST: f64 = 0.0;

const INSTRUCTIONS: &str = "\
In each trial you hear two recordings, A and B. Listen to each to its end, and then answer the \
question on the screen.

You may play them again. Go by your own impression, and read the screen in every trial.";

impl Rules for Preference {
    fn name(&self) -> &'static str {
        "Preference"
    }

    fn scale(&self) -> Scale {
        Scale::Preference
    }

    fn default_design(&self) -> Design {
        crowd::default_design(INSTRUCTIONS)
    }

    fn question(&self) -> &'static str {
        "Which of the two do you prefer?"
    }

    fn needs_reference(&self) -> bool {
        false
    }

    fn system_kind(&self, name: &str) -> SystemKind {
        reference_is_a_system(name)
    }

    fn validate(&self, design: &Design) -> Result<()> {
        for known in &design.checks.known {
            if ![(WON, WON), (LOST, LOST)].contains(&(known.low, known.high)) {
                refuse!("In a preference test, {} is known either to win or to lose", known.system);
            }
        }
        match design.baseline.as_deref() {
            Some(name) if name.trim().is_empty() => refuse!("Name the baseline's system"),
            Some(name) if design.checks.knows(name) && self.system_kind(name).is_tested() => {
                refuse!("{name} has a known answer, so it cannot also be the baseline")
            }
            _ => Ok(()),
        }
    }

    fn procedure(&self) -> &dyn Procedure {
        self
    }

    fn screen(&self, evidence: &Evidence) -> Judgement {
        crowd::screen(evidence)
    }
}

impl Procedure for Preference {
    fn fade(&self) -> Duration {
        Duration::from_millis(5)
    }

    fn suits_crowds(&self) -> bool {
        true
    }

    fn compares_pairs(&self) -> bool {
        true
    }

    fn conditions(&self, design: &Design, grid: &Grid) -> Result<Vec<Condition>> {
        let is_compared = |&index: &usize| grid.systems[index].kind != SystemKind::Known;
        let systems: Vec<usize> = (0..grid.systems.len()).filter(is_compared).collect();
        let mut pairs = Vec::new();
        // Near neighbours in the list share no more systems than they must.
        for distance in 1..systems.len() {
            let pair = |(&system, &other)| Condition { system, against: Some(other) };
            pairs.extend(systems.iter().zip(&systems[distance..]).map(pair));
        }
        if let Some(name) = design.baseline.as_ref().filter(|_| !systems.is_empty()) {
            let Some(baseline) = grid.systems.iter().position(|it| it.name == *name) else {
                refuse!(
                    "The baseline, {name}, is not a system of this study. Add its audio, or choose another"
                );
            };
            pairs.retain(|pair| pair.system == baseline || pair.against == Some(baseline));
        }
        Ok(pairs)
    }

    fn draw(&self, due: &Due, random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        let trial = |task: Task| {
            let mut sides: Vec<Source> = task.items().map(Source::Item).collect();
            if random.random() {
                sides.reverse();
            }
            vec![Draw::labelled(due.excerpt, LABELS.into_iter().zip(sides))]
        };
        Ok(due.each_time().map(trial).collect())
    }

    fn grade(
        &self,
        design: &Design,
        _slots: &[Slot],
        response: &Response,
    ) -> Result<Vec<Option<f64>>, Phrase> {
        let first = match response {
            Response::Choice { label } if label == LABELS[0] => WON,
            Response::Choice { label } if label == LABELS[1] => LOST,
            Response::Neither if design.allow_neither => TIED,
            _ => return Err(Phrase::new("Choose A or B")),
        };
        Ok(vec![Some(first), Some(WON - first)])
    }

    fn demand(&self, _design: &Design, random: &mut dyn Rng) -> Option<Expected> {
        let first = if random.random() { WON } else { LOST };
        Some(Expected { kind: CheckKind::Attention, low: first, high: first })
    }

    fn demanded(&self, _design: &Design, expected: Expected) -> Option<String> {
        Some(LABELS[usize::from(expected.low != WON)].to_owned())
    }
}
