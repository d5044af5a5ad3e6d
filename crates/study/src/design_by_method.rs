//! What a design means under a method, and whether the method can run it.

use std::ops::RangeInclusive;

use crate::design::first_that_holds;
use crate::error::refuse;
use crate::{Design, Ends, Method, Rating, Result};

impl Design {
    /// Empty for a method whose trials ask none.
    pub fn question_for(&self, method: Method) -> &str {
        Some(self.question.trim())
            .filter(|own| !own.is_empty())
            .unwrap_or(method.rules().question())
    }

    /// `None` for a method whose scale is fixed.
    pub fn rating(&self, method: Method) -> Option<Rating> {
        method.rules().rating(self)
    }

    /// Whether each button plays from the beginning, by the design or of necessity.
    pub fn restarts(&self, method: Method) -> bool {
        self.restart_on_switch || !method.needs_reference()
    }

    /// Refuses a design that the method cannot run.
    pub fn validate(&self, method: Method) -> Result<()> {
        within("The votes for each item", self.votes.unwrap_or(1), 1..=10_000)?;
        within("Trials with a known answer", self.checks.known_trials, 0..=100)?;
        within("Attention trials", self.checks.attention_trials, 0..=100)?;
        within(
            "The percentage of checks that may be missed",
            self.checks.tolerated_percent,
            0..=99,
        )?;
        within("Repeats", self.repeats, 1..=100)?;
        within("The share of each listener", self.share.unwrap_or(1), 1..=100_000)?;
        within("Practice trials", self.practice_trials, 0..=20)?;
        within("Trials in a listening session", self.trials_per_session, 1..=1000)?;
        within("The rest, in minutes,", self.rest_seconds.div_ceil(60), 0..=24 * 60)?;
        within("The SDG of an easy item", self.easy_item_sdg, -4.0..=0.0)?;
        self.scale.map(Ends::check).transpose()?;
        if self.attribute.trim().is_empty() {
            refuse!("Name the attribute that listeners are to judge");
        }
        if let Some(what) = self.foreign_setting(method) {
            refuse!("A test by {} cannot have {what}", method.name());
        }
        self.rating(method).map(|rating| rating.check_labels(self.labels.len())).transpose()?;
        method.rules().validate(self)?;
        self.checks.validate(method.scale().with_ends(self.scale).ends())?;
        self.reception.validate()
    }

    fn foreign_setting(&self, method: Method) -> Option<&'static str> {
        let procedure = method.rules().procedure();
        let (crowd, pairs) = (procedure.suits_crowds(), procedure.compares_pairs());
        let rated = self.rating(method).is_some();
        first_that_holds([
            (!crowd && !self.question.trim().is_empty(), "a question of its own"),
            (!crowd && self.votes.is_some(), "a number of votes"),
            (!crowd && (self.checks.trials() > 0 || !self.checks.known.is_empty()), "checks"),
            (!rated && (self.continuous || !self.labels.is_empty()), "a scale of its own"),
            (!pairs && self.baseline.is_some(), "a baseline"),
            (!pairs && self.allow_neither, "the answer \"neither\""),
        ])
    }
}

fn within<T: PartialOrd + std::fmt::Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<()> {
    if !range.contains(&value) {
        refuse!("{what} must be from {} to {}, not {value}", range.start(), range.end());
    }
    Ok(())
}
