//! The test methods. Each is one module with its trial plan, its rule for a valid answer and its
//! screening; the rest of the crate reaches them through [`Rules`].

mod abx;
mod bs1116;
mod mos;
mod mushra;
mod phrase;
mod verdict;

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use rand::Rng;
use serde::{Deserialize, Serialize};

pub use phrase::Phrase;
pub use verdict::Verdict;
pub(crate) use verdict::{Evidence, Judgement};

use crate::{Design, ExcerptId, ItemId, Result, Scale, SystemKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Method {
    Bs1116,
    Mushra,
    Abx,
    /// Grades without a reference. They can be imported, but not collected in the booth.
    Mos,
}

impl Method {
    /// The methods that the booth can run.
    pub const IN_BOOTH: [Self; 3] = [Self::Bs1116, Self::Mushra, Self::Abx];

    pub(crate) fn rules(self) -> &'static dyn Rules {
        match self {
            Self::Bs1116 => &bs1116::Bs1116,
            Self::Mushra => &mushra::Mushra,
            Self::Abx => &abx::Abx,
            Self::Mos => &mos::Mos,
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
        let mut all = Self::IN_BOOTH.into_iter().chain([Self::Mos]);
        all.find(spelt).ok_or("the methods are bs1116, mushra, abx and, for imported grades, mos")
    }
}

pub(crate) trait Rules: Sync {
    fn name(&self) -> &'static str;

    fn scale(&self) -> Scale;

    fn default_design(&self) -> Design;

    fn system_kind(&self, _name: &str) -> SystemKind {
        SystemKind::Tested
    }

    /// `None` for a method that the booth cannot run.
    fn procedure(&self) -> Option<&dyn Procedure>;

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

    /// Tells a listener how a practice trial went.
    fn feedback(&self, graded: &[Graded]) -> Vec<Phrase>;

    /// What a listener is told once all their trials are done, given their items' grades.
    fn closing_words(&self, _grades: &[f64]) -> Option<Phrase> {
        None
    }

    /// How often a listener typically plays each stimulus through, for the estimate of time.
    fn typical_passes(&self) -> f64;
}

/// What a listener still has to judge of one excerpt.
pub struct Due {
    pub excerpt: ExcerptId,
    pub name: String,
    /// The tested items, each with how many more times.
    pub items: Vec<(ItemId, u32)>,
    /// The excerpt's items of other kinds.
    pub controls: Vec<(SystemKind, ItemId)>,
}

/// What lies behind each button of a trial.
#[derive(Debug, Clone, PartialEq)]
pub struct Draw {
    pub excerpt: ExcerptId,
    pub slots: Vec<Slot>,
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
}

impl Draw {
    fn labelled<'a>(
        excerpt: ExcerptId,
        slots: impl IntoIterator<Item = (&'a str, Source)>,
    ) -> Self {
        let slot = |(label, source): (&str, _)| Slot { label: Some(label.to_owned()), source };
        Self { excerpt, slots: slots.into_iter().map(slot).collect() }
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

/// The grades of the slots: none for the open reference, then `grades`.
fn after_open_reference(grades: &[f64]) -> Vec<Option<f64>> {
    std::iter::once(None).chain(grades.iter().copied().map(Some)).collect()
}
