//! Degradation category rating, which gives the DMOS: the open reference, and then the item.

use std::time::Duration;

use rand::Rng;

use super::{Draw, Due, Evidence, Judgement, Phrase, Procedure, Response, Rules, Slot, Source};
use super::{category, crowd, reference_is_a_system};
use crate::{Design, Expected, Rating, Result, Scale, SystemKind};

pub(super) struct Dmos;

const LABELS: [&str; 5] =
    ["Very annoying", "Annoying", "Slightly annoying", "Audible but not annoying", "Inaudible"];

const INSTRUCTIONS: &str = "\
In each trial you hear a reference, and then a version of it, A. Listen to each to its end, and \
then answer the question on the screen.

You may play them again. Go by your own impression, and read the screen in every trial.";

fn rating(design: &Design) -> Rating {
    Rating::new(design, Scale::Mos.with_ends(design.scale).ends(), &LABELS)
}

impl Rules for Dmos {
    fn name(&self) -> &'static str {
        "DMOS"
    }

    fn scale(&self) -> Scale {
        Scale::Mos
    }

    fn default_design(&self) -> Design {
        crowd::default_design(INSTRUCTIONS)
    }

    fn question(&self) -> &'static str {
        "How degraded is A, compared with the reference?"
    }

    fn rating(&self, design: &Design) -> Option<Rating> {
        Some(rating(design))
    }

    fn system_kind(&self, name: &str) -> SystemKind {
        reference_is_a_system(name)
    }

    fn procedure(&self) -> &dyn Procedure {
        self
    }

    fn screen(&self, evidence: &Evidence) -> Judgement {
        crowd::screen(evidence)
    }
}

impl Procedure for Dmos {
    fn fade(&self) -> Duration {
        Duration::from_millis(5)
    }

    fn suits_crowds(&self) -> bool {
        true
    }

    fn draw(&self, due: &Due, _random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>> {
        let trial = |item| {
            let slots = [("Reference", Source::Reference), ("A", Source::Item(item))];
            vec![Draw::labelled(due.excerpt, slots)]
        };
        Ok(due.each_time().map(|task| trial(task.item)).collect())
    }

    fn grade(
        &self,
        design: &Design,
        _slots: &[Slot],
        response: &Response,
    ) -> Result<Vec<Option<f64>>, Phrase> {
        Ok(vec![None, Some(category::grade(&rating(design), response)?)])
    }

    fn demand(&self, design: &Design, random: &mut dyn Rng) -> Option<Expected> {
        Some(category::demand(&rating(design), random))
    }

    fn demanded(&self, design: &Design, expected: Expected) -> Option<String> {
        Some(category::demanded(&rating(design), expected))
    }
}
