//! What the experimenter decides about a study.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::error::refuse;
use crate::scale::Ends;
use crate::{Reception, Result};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Design {
    pub title: String,
    pub purpose: String,
    pub instructions: String,
    /// What listeners are asked to judge.
    pub attribute: String,
    /// How often each listener judges each item. In ABX, the number of trials for an item.
    pub repeats: u32,
    /// BS.1116 only: whether a listener who hears no difference may leave both grades at 5.0.
    pub allow_two_fives: bool,
    /// How many items each listener is given (in MUSHRA, how many excerpts). `None` means all.
    pub share: Option<u32>,
    pub practice_trials: u32,
    pub trials_per_session: u32,
    pub rest_seconds: u32,
    pub room_notes: String,
    pub equipment_notes: String,
    /// Screening sets aside the items whose mean SDG is this or lower.
    pub easy_item_sdg: f64,
    /// MUSHRA and MOS only: the scale that the listeners saw, if it is not the method's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "ts", ts(optional))]
    pub scale: Option<Ends>,
    #[serde(default)]
    pub reception: Reception,
}

impl Design {
    /// What the methods have in common. Each one's defaults build on this.
    pub(crate) fn with_instructions(instructions: &str) -> Self {
        Self {
            title: String::new(),
            purpose: String::new(),
            instructions: instructions.to_owned(),
            attribute: "Basic audio quality".to_owned(),
            repeats: 1,
            allow_two_fives: false,
            share: None,
            practice_trials: 3,
            // BS.1116: at most 15 trials in about 20 minutes, and a rest at least as long.
            trials_per_session: 15,
            rest_seconds: 20 * 60,
            room_notes: String::new(),
            equipment_notes: String::new(),
            easy_item_sdg: -2.0,
            scale: None,
            reception: Reception::default(),
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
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
        self.reception.validate()
    }

    /// The first difference from `other` under which grades would not mean the same.
    pub(crate) fn falsifying_difference(&self, other: &Self) -> Option<&'static str> {
        [
            (self.attribute != other.attribute, "the attribute"),
            (self.scale != other.scale, "the scale"),
            (self.repeats != other.repeats, "the number of repeats"),
            (self.allow_two_fives != other.allow_two_fives, "the rule on two 5.0s"),
            (self.share != other.share, "the share of each listener"),
        ]
        .into_iter()
        .find_map(|(differs, what)| differs.then_some(what))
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
