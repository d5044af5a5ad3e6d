//! ABX: A is the reference and B the item. X is one of them, drawn afresh for each trial.

use std::time::Duration;

use rand::{Rng, RngExt};

use super::{Draw, Due, Graded, Phrase, Procedure, Response, Rules, Slot, Source, Task};
use super::{Evidence, Judgement};
use crate::{Design, Result, Scale};

pub(super) struct Abx;

const RIGHT: f64 = 1.0;
const WRONG: f64 = 0.0;

const INSTRUCTIONS: &str = "\
In each trial A is the reference and B is a processed version of it. X is one of the two, drawn \
afresh every time.

Switch between them as often as you like, and loop a passage if that helps. Then say whether X is \
A or B. If you are unsure, make your best guess.

The same pair comes several times in a row. You learn how you did only at the end.";

impl Rules for Abx {
    fn name(&self) -> &'static str {
        "ABX"
    }

    fn scale(&self) -> Scale {
        Scale::Correct
    }

    fn default_design(&self) -> Design {
        Design { repeats: 16, trials_per_session: 32, ..Design::with_instructions(INSTRUCTIONS) }
    }

    fn procedure(&self) -> &dyn Procedure {
        self
    }

    fn screen(&self, evidence: &Evidence) -> Judgement {
        Judgement::none(
            evidence,
            "ABX listeners are not screened: keeping those who hear a difference would prejudge the answer.",
        )
    }
}

impl Procedure for Abx {
    fn fade(&self) -> Duration {
        Duration::from_millis(20)
    }

    fn draw(&self, due: &Due, random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        let mut trial = |item| {
            let x = if random.random() { Source::HiddenReference } else { item };
            Draw::labelled(due.excerpt, [("A", Source::Reference), ("B", item), ("X", x)])
        };
        let run = |&(task, times): &(Task, u32)| {
            (0..times).map(|_| trial(Source::Item(task.item))).collect()
        };
        Ok(due.tasks.iter().map(run).collect())
    }

    fn grade(
        &self,
        _design: &Design,
        slots: &[Slot],
        response: &Response,
    ) -> Result<Vec<Option<f64>>, Phrase> {
        match (response, slots) {
            (Response::Choice { label }, [a, b, x]) if label == a.label() || label == b.label() => {
                let right = (x.source == b.source) == (label == b.label());
                Ok(vec![None, Some(if right { RIGHT } else { WRONG }), None])
            }
            _ => Err(Phrase::new("Say whether X is A or B")),
        }
    }

    fn feedback(&self, graded: &[Graded]) -> Vec<Phrase> {
        let right = graded.iter().any(|stimulus| stimulus.grade == Some(RIGHT));
        let x = if graded.last().is_some_and(|x| x.kind.is_some()) { "B" } else { "A" };
        let told = match right {
            true => Phrase::new("Right: X was {label}."),
            false => Phrase::new("Not this time: X was {label}."),
        };
        vec![told.with("label", x)]
    }

    fn closing_words(&self, grades: &[f64]) -> Option<Phrase> {
        let right = grades.iter().filter(|&&grade| grade == RIGHT).count();
        let told = Phrase::new("You identified X in {right} of {total} trials.");
        Some(told.with("right", right).with("total", grades.len()))
    }
}
