//! How a method's grades are summed up and tested.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::RangeInclusive;

use stats::SIGNIFICANCE;
use study::{Snapshot, SystemKind};

use crate::figure::{Explained, Figure, two_listeners};
use crate::panel::Panel;
use crate::summary::Summary;

pub trait Grading: Debug + Sync {
    fn rules(&self) -> &'static Rules;

    fn summarise(&self, panel: &Panel, items: &[usize]) -> Summary {
        Summary::of_listeners(panel, items)
    }

    /// Each listener's mean of these items' grades less the reference's, if there is one.
    fn differences(&self, snapshot: &Snapshot, panel: &Panel, items: &[usize]) -> Option<Vec<f64>> {
        let grid = &snapshot.grid;
        let references: BTreeMap<usize, usize> = (grid.items.iter().enumerate())
            .filter(|(_, item)| grid.system_of(item).kind == SystemKind::HiddenReference)
            .map(|(index, item)| (item.excerpt, index))
            .collect();
        let beside_reference =
            |&item: &usize| Some((item, *references.get(&grid.items[item].excerpt)?));
        let differences = panel.mean_differences(items.iter().filter_map(beside_reference));
        (!references.is_empty()).then_some(differences)
    }

    /// Whether the system with these items can be told from the reference.
    fn audibility(
        &self,
        snapshot: &Snapshot,
        panel: &Panel,
        items: &[usize],
    ) -> Option<Audibility> {
        Some(Audibility::of_differences(&self.differences(snapshot, panel, items)?))
    }

    /// The one-sided 95 % bound on how far below the reference the system lies.
    fn lower_bound(&self, snapshot: &Snapshot, panel: &Panel, items: &[usize]) -> Figure {
        let differences = self.differences(snapshot, panel, items);
        let differences = differences.ok_or("the study has no grades of a hidden reference")?;
        two_listeners(differences.len())?;
        stats::lower_bound(&differences).explained()
    }
}

/// Fixed, so that one study always gives one report.
pub const SEED: u64 = 1116;

pub struct Rules {
    /// 1 where a higher grade means better quality, and else −1.
    pub direction: f64,
    /// Why there are no t-tests and no ANOVA, where there are none.
    pub not_parametric: Option<&'static str>,
    /// Whether it has BS.1534's bootstrap and permutation test, and its choice of the ANOVA's test.
    pub robust: bool,
    pub limits: Option<Limits>,
    /// Whether a reference is judged like any other system, and screening does not go by it.
    pub reference_is_a_system: bool,
    /// Whether the mixed model leads even where the grid is full.
    pub model_leads: bool,
}

impl Rules {
    pub const PLAIN: Self = Self {
        direction: 1.0,
        not_parametric: None,
        robust: false,
        limits: None,
        reference_is_a_system: false,
        model_leads: false,
    };
}

/// What a Recommendation asks of a test.
pub struct Limits {
    pub recommendation: &'static str,
    pub usual_listeners: usize,
    pub excerpt_seconds: RangeInclusive<f64>,
    /// `excerpt_seconds` as the Recommendation puts it.
    pub excerpt_length: &'static str,
    pub session: Option<SessionLimits>,
}

pub struct SessionLimits {
    pub minutes: i64,
    pub trials: usize,
}

/// Whether listeners could tell a system from the reference.
#[derive(Debug, Clone)]
pub struct Audibility {
    /// One-sided.
    pub p: Figure,
    /// `None` where there are too few grades to say.
    pub audible: Option<bool>,
}

impl Audibility {
    pub fn of_p(p: Figure) -> Self {
        Self { audible: p.as_ref().ok().map(|&p| p < SIGNIFICANCE), p }
    }

    /// From each listener's mean of the system's grade less the reference's.
    pub fn of_differences(differences: &[f64]) -> Self {
        if let Err(reason) = two_listeners(differences.len()) {
            return Self::of_p(Err(reason));
        }
        match stats::t_test(differences) {
            Err(stats::Undefined::NoVariance) if differences[0] > -1e-9 => Self::of_p(Ok(1.0)),
            // All agree, so the sign test stands in. With few listeners it can only fail to decide.
            Err(stats::Undefined::NoVariance) => {
                let signs =
                    Self::of_p(stats::binomial_p(differences.len(), differences.len()).explained());
                Self { audible: signs.audible.filter(|&audible| audible), ..signs }
            }
            test => Self::of_p(test.map(|test| test.p_below()).explained()),
        }
    }
}
