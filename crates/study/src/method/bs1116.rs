//! ITU-R BS.1116: A is the reference, and one of B and C is the reference again.

use std::time::Duration;

use rand::{Rng, RngExt};

use super::{
    Draw, Due, Graded, Phrase, Procedure, Response, Rules, Slot, Source, after_open_reference,
};
use super::{Evidence, Judgement, Verdict};
use crate::{Design, Grade, Result, Scale};

pub(super) struct Bs1116;

const IMPERCEPTIBLE: f64 = 5.0;

const INSTRUCTIONS: &str = "\
In each trial you hear three versions of one recording. A is the reference. One of B and C is the \
reference again, and the other has been processed.

Switch between them as often as you like, and loop a passage if that helps. Decide which of B and \
C differs from A, and grade how much the difference annoys you. Leave the other at 5.0.

Any difference counts, even a pleasant one. Some are very small: if you are unsure, make your best \
guess and grade it just below 5.0.";

impl Rules for Bs1116 {
    fn name(&self) -> &'static str {
        "BS.1116"
    }

    fn scale(&self) -> Scale {
        Scale::Sdg
    }

    fn default_design(&self) -> Design {
        Design::with_instructions(INSTRUCTIONS)
    }

    fn procedure(&self) -> &dyn Procedure {
        self
    }

    fn screen(&self, evidence: &Evidence) -> Judgement {
        let (grades, threshold) = (&evidence.grades, evidence.design.easy_item_sdg);
        let easy = easy_items(evidence.grid.items.len(), grades, threshold);
        let mut sdgs = vec![Vec::new(); evidence.listeners];
        for grade in grades.iter().filter(|grade| !easy[grade.item]) {
            sdgs[grade.listener].push(grade.value);
        }
        let set_aside = easy.iter().filter(|&&easy| easy).count();
        Judgement {
            rule: format!(
                "A listener is kept when a one-sided t-test finds their SDGs below zero at the 5 % level. \
                 Items with a mean SDG of {threshold:.1} or lower are too easy to tell listeners apart, \
                 and are set aside for this test only ({set_aside} of {}).",
                easy.len()
            )
            .replace("of -", "of −"),
            verdicts: sdgs.iter().map(|sdgs| verdict(sdgs)).collect(),
        }
    }
}

/// Each listener's repeats are averaged first, as for the item's mean in the report.
fn easy_items(items: usize, grades: &[&Grade], threshold: f64) -> Vec<bool> {
    let mut by_item = vec![Vec::new(); items];
    for grade in grades {
        by_item[grade.item].push((grade.listener, grade.value));
    }
    let is_easy = |mut grades: Vec<(usize, f64)>| {
        grades.sort_by_key(|&(listener, _)| listener);
        let means: Vec<f64> = grades
            .chunk_by(|a, b| a.0 == b.0)
            .map(|repeats| repeats.iter().map(|&(_, sdg)| sdg).sum::<f64>() / repeats.len() as f64)
            .collect();
        // A mean of exactly the threshold must not depend on the order of the sum.
        stats::mean(&means).is_ok_and(|mean| mean <= threshold + 1e-9)
    };
    by_item.into_iter().map(is_easy).collect()
}

fn verdict(sdgs: &[f64]) -> Verdict {
    let hits = sdgs.iter().filter(|&&sdg| sdg < 0.0).count();
    let hit_rate = (!sdgs.is_empty()).then(|| hits as f64 / sdgs.len() as f64);
    let verdict = match stats::t_test(sdgs) {
        Ok(test) => {
            let p = test.p_below();
            let failure = "did not find the hidden reference more often than by chance";
            Verdict {
                t: Some(test.t),
                p: Some(p),
                ..Verdict::judged((p >= stats::SIGNIFICANCE).then_some(failure))
            }
        }
        Err(stats::Undefined::NoVariance) if hits > 0 => Verdict {
            reason: Some("every SDG is the same and below zero, so t is undefined".into()),
            ..Verdict::judged(None)
        },
        Err(stats::Undefined::NoVariance) => {
            Verdict::judged(Some("never found the hidden reference"))
        }
        Err(_) => {
            Verdict::unjudged("cannot be judged: fewer than two grades of items that are not easy")
        }
    };
    Verdict { hit_rate, ..verdict }
}

impl Procedure for Bs1116 {
    fn fade(&self) -> Duration {
        Duration::from_millis(20)
    }

    fn draw(&self, due: &Due, random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        let trial = |item| {
            let (mut b, mut c) = (Source::HiddenReference, Source::Item(item));
            if random.random() {
                std::mem::swap(&mut b, &mut c);
            }
            vec![Draw::labelled(due.excerpt, [("A", Source::Reference), ("B", b), ("C", c)])]
        };
        Ok(due.each_time().map(|task| task.item).map(trial).collect())
    }

    fn grade(
        &self,
        design: &Design,
        _slots: &[Slot],
        response: &Response,
    ) -> Result<Vec<Option<f64>>, Phrase> {
        let on_scale = |grade: &f64| {
            (1.0..=IMPERCEPTIBLE).contains(grade) && (grade * 10.0).round() / 10.0 == *grade
        };
        let grades = match response {
            Response::Grades { grades } if grades.len() == 2 && grades.iter().all(on_scale) => {
                grades
            }
            _ => return Err(Phrase::new("Grade B and C from 1.0 to 5.0, in steps of 0.1")),
        };
        match grades.iter().filter(|&&grade| grade < IMPERCEPTIBLE).count() {
            0 if !design.allow_two_fives => {
                Err(Phrase::new("Grade the one that differs from A below 5.0"))
            }
            2 => Err(Phrase::new("One of B and C is the same as A: leave it at 5.0")),
            _ => Ok(after_open_reference(grades)),
        }
    }

    fn feedback(&self, graded: &[Graded]) -> Vec<Phrase> {
        let processed = graded.iter().find(|stimulus| stimulus.kind.is_some());
        let processed = processed.map_or("", |stimulus| stimulus.label);
        let lowered =
            |stimulus: &&Graded| stimulus.grade.is_some_and(|grade| grade < IMPERCEPTIBLE);
        let told = match graded.iter().find(lowered).map(|stimulus| stimulus.label) {
            Some(chosen) if chosen == processed => Phrase::new("Right: {label} was processed."),
            Some(chosen) => {
                Phrase::new("Not this time: {chosen} was the reference, and {label} was processed.")
                    .with("chosen", chosen)
            }
            None => Phrase::new("{label} was processed."),
        };
        vec![told.with("label", processed)]
    }

    fn typical_passes(&self) -> f64 {
        2.5
    }
}
