//! What the experimenter decides about a study.

use serde::{Deserialize, Serialize};

use crate::scale::Ends;
use crate::{Checks, Reception};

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
    /// How many items each listener is given: in MUSHRA excerpts, and in a preference test pairs.
    /// `None` means all, or with `votes` one listening session.
    pub share: Option<u32>,
    /// How many listeners are to judge each item or pair. Each then gets what has the fewest so far.
    #[serde(default)]
    pub votes: Option<u32>,
    pub practice_trials: u32,
    pub trials_per_session: u32,
    pub rest_seconds: u32,
    pub room_notes: String,
    pub equipment_notes: String,
    /// Screening sets aside the items whose mean SDG is this or lower.
    pub easy_item_sdg: f64,
    /// MUSHRA, MOS and DMOS only: the scale that the listeners see, if it is not the method's own.
    /// Its points are the whole numbers from one end to the other.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "ts", ts(optional))]
    pub scale: Option<Ends>,
    /// What each trial asks. Empty for the method's own question.
    #[serde(default)]
    pub question: String,
    /// From the worst to the best, spread evenly over the scale. Empty for the method's own.
    #[serde(default)]
    pub labels: Vec<String>,
    /// Whether the scale is a slider, and not a row of categories.
    #[serde(default)]
    pub continuous: bool,
    /// Preference only: the system that each other is compared with. `None` means all pairs.
    #[serde(default)]
    pub baseline: Option<String>,
    /// Preference only.
    #[serde(default)]
    pub allow_neither: bool,
    /// Whether each button plays from the beginning. It always does where lengths may differ.
    #[serde(default)]
    pub restart_on_switch: bool,
    #[serde(default)]
    pub checks: Checks,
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
            votes: None,
            practice_trials: 3,
            // BS.1116: at most 15 trials in about 20 minutes, and a rest at least as long.
            trials_per_session: 15,
            rest_seconds: 20 * 60,
            room_notes: String::new(),
            equipment_notes: String::new(),
            easy_item_sdg: -2.0,
            scale: None,
            question: String::new(),
            labels: Vec::new(),
            continuous: false,
            baseline: None,
            allow_neither: false,
            restart_on_switch: false,
            checks: Checks::default(),
            reception: Reception::default(),
        }
    }

    /// The first difference from `other` under which grades would not mean the same.
    pub(crate) fn falsifying_difference(&self, other: &Self) -> Option<&'static str> {
        let checks = |design: &Self| Checks { tolerated_percent: 0, ..design.checks.clone() };
        first_that_holds([
            (self.attribute != other.attribute, "the attribute"),
            (self.question.trim() != other.question.trim(), "the question"),
            (self.scale != other.scale || self.continuous != other.continuous, "the scale"),
            (self.labels != other.labels, "the labelling of the scale"),
            (self.baseline != other.baseline, "the baseline"),
            (self.allow_neither != other.allow_neither, "the rule on \"neither\""),
            (self.restart_on_switch != other.restart_on_switch, "restarting on a switch"),
            (checks(self) != checks(other), "the choice of checks"),
            (self.votes.is_some() != other.votes.is_some(), "dealing by votes"),
            (self.repeats != other.repeats, "the number of repeats"),
            (self.allow_two_fives != other.allow_two_fives, "the rule on two 5.0s"),
            (self.share != other.share, "the share of each listener"),
        ])
    }
}

pub(crate) fn first_that_holds<const N: usize>(
    cases: [(bool, &'static str); N],
) -> Option<&'static str> {
    cases.into_iter().find_map(|(holds, what)| holds.then_some(what))
}
