//! The test methods. Each is one module with its trial plan, its rule for a valid answer and its
//! screening; the rest of the crate reaches them through [`Rules`].

mod abx;
mod bs1116;
mod category;
mod crowd;
mod dmos;
mod mos;
mod mushra;
mod phrase;
mod preference;
mod verdict;

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use rand::Rng;
use serde::{Deserialize, Serialize};

pub use phrase::Phrase;
pub use verdict::Verdict;
pub(crate) use verdict::{Evidence, Judgement};

use crate::{
    Design, ExcerptId, Expected, Grid, ItemId, Rating, Result, Scale, Stimulus, SystemKind,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Method {
    Bs1116,
    Mushra,
    Abx,
    Mos,
    Dmos,
    Preference,
}

impl Method {
    pub const ALL: [Self; 6] =
        [Self::Bs1116, Self::Mushra, Self::Abx, Self::Mos, Self::Dmos, Self::Preference];

    pub(crate) fn rules(self) -> &'static dyn Rules {
        match self {
            Self::Bs1116 => &bs1116::Bs1116,
            Self::Mushra => &mushra::Mushra,
            Self::Abx => &abx::Abx,
            Self::Mos => &mos::Mos,
            Self::Dmos => &dmos::Dmos,
            Self::Preference => &preference::Preference,
        }
    }

    /// As people write it, such as "BS.1116".
    pub fn name(self) -> &'static str {
        self.rules().name()
    }

    /// The method's own. A study's is [`crate::Snapshot::scale`].
    pub fn scale(self) -> Scale {
        self.rules().scale()
    }

    pub fn default_design(self) -> Design {
        self.rules().default_design()
    }

    /// Otherwise an excerpt may lack one, and its stimuli may differ in length and timing.
    pub fn needs_reference(self) -> bool {
        self.rules().needs_reference()
    }

    pub fn system_kind(self, name: &str) -> SystemKind {
        self.rules().system_kind(name)
    }
}

/// As the command line spells it, such as "bs1116".
impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl FromStr for Method {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let spelt = |method: &Self| text.replace('.', "").eq_ignore_ascii_case(&method.to_string());
        let found = Self::ALL.into_iter().find(spelt);
        found.ok_or("the methods are bs1116, mushra, abx, mos, dmos and preference")
    }
}

pub(crate) trait Rules: Sync {
    fn name(&self) -> &'static str;

    fn scale(&self) -> Scale;

    fn default_design(&self) -> Design;

    /// What each trial asks, unless the design has its own words. Empty if it asks no question.
    fn question(&self) -> &'static str {
        ""
    }

    /// `None` unless the design chooses the scale.
    fn rating(&self, _design: &Design) -> Option<Rating> {
        None
    }

    fn needs_reference(&self) -> bool {
        true
    }

    /// Refuses what makes no sense in this method alone.
    fn validate(&self, _design: &Design) -> Result<()> {
        Ok(())
    }

    fn system_kind(&self, _name: &str) -> SystemKind {
        SystemKind::Tested
    }

    fn procedure(&self) -> &dyn Procedure;

    fn screen(&self, evidence: &Evidence) -> Judgement;
}

/// How a method runs in the booth.
pub trait Procedure: Sync {
    /// The length of each half of a switch: down, and then up.
    fn fade(&self) -> Duration;

    /// Whether a listener's share is counted in whole excerpts, not in items.
    fn shares_whole_excerpts(&self) -> bool {
        false
    }

    /// Whether it is for untrained listeners. They have no familiarisation and hear each stimulus to
    /// its end, and the design can have checks and a number of votes.
    fn suits_crowds(&self) -> bool {
        false
    }

    /// Whether each [`Task`] has two items.
    fn compares_pairs(&self) -> bool {
        false
    }

    /// What is judged of each excerpt. A hidden reference that is not in every trial is one of them.
    fn conditions(&self, _design: &Design, grid: &Grid) -> Result<Vec<Condition>> {
        let is_dealt = |&index: &usize| match grid.systems[index].kind {
            SystemKind::HiddenReference => !self.shares_whole_excerpts(),
            kind => kind.is_tested(),
        };
        let systems = (0..grid.systems.len()).filter(is_dealt);
        Ok(systems.map(|system| Condition { system, against: None }).collect())
    }

    /// Draws the trials that are due for one excerpt, as runs that stay together in the order.
    fn draw(&self, due: &Due, random: &mut dyn Rng) -> Result<Vec<Vec<Draw>>>;

    /// The grade of each slot, or what the listener has yet to do. It must give the same
    /// complaint whatever the draw.
    fn grade(
        &self,
        design: &Design,
        slots: &[Slot],
        response: &Response,
    ) -> Result<Vec<Option<f64>>, Phrase>;

    /// Draws the answer that an attention trial asks for.
    fn demand(&self, _design: &Design, _random: &mut dyn Rng) -> Option<Expected> {
        None
    }

    /// That answer, as the listener's screen labels it.
    fn demanded(&self, _design: &Design, _expected: Expected) -> Option<String> {
        None
    }

    /// Tells a listener how a practice trial went, where an answer can be right.
    fn feedback(&self, _graded: &[Graded]) -> Vec<Phrase> {
        Vec::new()
    }

    /// What a listener is told once all their trials are done, given their items' grades.
    fn closing_words(&self, _grades: &[f64]) -> Option<Phrase> {
        None
    }

    /// How often a listener typically plays each stimulus through, for the estimate of time.
    fn typical_passes(&self) -> f64 {
        1.0
    }
}

/// A system, or two that are compared, as indices into [`Grid::systems`].
#[derive(Debug, Clone, Copy)]
pub struct Condition {
    pub system: usize,
    pub against: Option<usize>,
}

/// A condition on one excerpt: what gets a vote.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Task {
    pub item: ItemId,
    pub against: Option<ItemId>,
}

/// What a listener still has to judge of one excerpt.
pub struct Due {
    pub excerpt: ExcerptId,
    pub name: String,
    /// Each with how many more times.
    pub tasks: Vec<(Task, u32)>,
    /// The excerpt's items of other kinds.
    pub controls: Vec<(SystemKind, ItemId)>,
}

/// What lies behind each button of a trial.
#[derive(Debug, Clone, PartialEq)]
pub struct Draw {
    pub excerpt: ExcerptId,
    pub slots: Vec<Slot>,
    /// Set if the trial tests the listener, and not its items.
    pub check: Option<Expected>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Slot {
    pub label: Option<String>,
    pub source: Source,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Reference,
    HiddenReference,
    Item(ItemId),
}

/// One stimulus of a finished practice trial.
pub struct Graded<'a> {
    pub label: &'a str,
    /// `None` unless it is an item.
    pub kind: Option<SystemKind>,
    pub grade: Option<f64>,
}

/// What the listener entered. It speaks of buttons only, never of what is behind them.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Response {
    /// A grade for each button after the open reference.
    Grades { grades: Vec<f64> },
    /// The label of the button that the listener chose.
    Choice { label: String },
    /// The listener prefers neither button.
    Neither,
}

impl Task {
    /// The same whichever comes first.
    pub(crate) fn pair(one: ItemId, other: ItemId) -> Self {
        Self { item: one.min(other), against: Some(one.max(other)) }
    }

    pub(crate) fn items(self) -> impl Iterator<Item = ItemId> {
        std::iter::once(self.item).chain(self.against)
    }
}

impl Due {
    fn each_time(&self) -> impl Iterator<Item = Task> {
        self.tasks.iter().flat_map(|&(task, times)| (0..times).map(move |_| task))
    }
}

impl Draw {
    fn labelled<'a>(
        excerpt: ExcerptId,
        slots: impl IntoIterator<Item = (&'a str, Source)>,
    ) -> Self {
        let slot = |(label, source): (&str, _)| Slot { label: Some(label.to_owned()), source };
        Self { excerpt, slots: slots.into_iter().map(slot).collect(), check: None }
    }

    /// What each button plays.
    pub(crate) fn stimuli<'a>(&'a self, grid: &'a Grid) -> impl Iterator<Item = &'a Stimulus> {
        self.slots.iter().filter_map(|slot| match slot.source.item() {
            Some(item) => grid.item(item)?.stimulus.as_ref(),
            None => grid.excerpt(self.excerpt)?.reference.as_ref(),
        })
    }

    pub fn items(&self) -> impl Iterator<Item = ItemId> {
        self.slots.iter().filter_map(|slot| slot.source.item())
    }
}

impl Slot {
    pub fn label(&self) -> &str {
        self.label.as_deref().unwrap_or_default()
    }
}

impl Source {
    pub fn item(self) -> Option<ItemId> {
        match self {
            Self::Item(item) => Some(item),
            Self::Reference | Self::HiddenReference => None,
        }
    }
}

/// For a method that rates the reference, where there is one, as one more system.
fn reference_is_a_system(name: &str) -> SystemKind {
    match name {
        SystemKind::HIDDEN_REFERENCE_NAME => SystemKind::HiddenReference,
        _ => SystemKind::Tested,
    }
}

/// The grades of the slots: none for the open reference, then `grades`.
fn after_open_reference(grades: &[f64]) -> Vec<Option<f64>> {
    std::iter::once(None).chain(grades.iter().copied().map(Some)).collect()
}
