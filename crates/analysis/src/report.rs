//! The one value that every output is made from.

use study::{Check, Listener, Screening, Snapshot};

use crate::anova::Anova;
use crate::grading::{Grading, Rules};
use crate::groups::{Group, Groups};
use crate::model_check::ModelCheck;
use crate::objective::Objective;
use crate::panel::Panel;
use crate::validation::Validation;
use crate::{Comparison, ItemFigures, Metric, Mixed, Options, OverSystems, Preferences, Votes};

#[derive(Debug)]
pub struct Report {
    pub snapshot: Snapshot,
    /// Who is kept, and why.
    pub screening: Screening,
    /// One for each of the grid's items, in its order.
    pub items: Vec<ItemFigures>,
    /// The metrics that have a key in some item's scores.
    pub metrics: Vec<Metric>,
    pub options: Options,
    pub(crate) grading: &'static dyn Grading,
    pub(crate) panel: Panel,
    pub groups: Groups,
    pub anova: Anova,
    pub comparisons: Result<Vec<Comparison>, String>,
    pub mixed: Result<Mixed, String>,
    pub preferences: Option<Preferences>,
    pub votes: Option<Votes>,
    pub validation: Validation,
    /// One for each metric. Empty for preferences, whose shares depend on the rivals.
    pub over_systems: Vec<OverSystems>,
    pub objective: Objective,
    pub model: Option<ModelCheck>,
    /// What was left out, and what else a reader should know.
    pub cautions: Vec<String>,
    /// From the method's Recommendation.
    pub departures: Vec<String>,
}

impl Report {
    pub fn simulated(&self) -> bool {
        self.snapshot.simulated()
    }

    /// What was left out and why, and each departure from the method's Recommendation.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        let simulated = self.simulated().then_some(SIMULATED);
        simulated
            .into_iter()
            .chain(self.cautions.iter().chain(&self.departures).map(String::as_str))
    }

    /// The listeners whose grades are in the figures.
    pub fn kept_listeners(&self) -> impl Iterator<Item = &Listener> {
        self.listeners().filter(|(_, verdict)| verdict.kept).map(|(listener, _)| listener)
    }

    /// The listeners of the chosen group.
    pub fn listeners(&self) -> impl Iterator<Item = (&Listener, &study::Verdict)> {
        let all = self.snapshot.listeners.iter().zip(&self.screening.verdicts);
        all.filter(|(listener, _)| self.options.selects(listener))
    }

    /// The checks that the listeners of the chosen group have answered, listener by listener.
    pub fn checks(&self) -> Vec<&Check> {
        let study = &self.snapshot;
        let is_chosen = |check: &&Check| self.options.selects(&study.listeners[check.listener]);
        let mut checks = Vec::from_iter(study.checks.iter().filter(is_chosen));
        checks.sort_by_key(|check| (check.listener, study.trials[check.trial].position));
        checks
    }

    pub fn rules(&self) -> &'static Rules {
        self.grading.rules()
    }

    /// The mixed model, where the method or gaps in the grid make it the better guide.
    pub fn leading_model(&self) -> Option<&Mixed> {
        let covers_all = !self.items.iter().any(|item| item.under_test && item.mean_is_imported);
        self.mixed
            .as_ref()
            .ok()
            .filter(|mixed| (mixed.gaps > 0 || self.rules().model_leads) && covers_all)
    }

    /// Dealt trials leave the ANOVA little to go on, and the mixed model has no need of it.
    pub fn cites_anova(&self) -> bool {
        !(self.rules().model_leads && self.leading_model().is_some_and(|mixed| mixed.gaps > 0))
    }

    /// Whether the system is shown to lie within the margin of the reference.
    pub fn is_within_margin(&self, system: &Group) -> Option<Result<bool, String>> {
        let margin = self.options.margin?;
        Some(system.lower_bound.clone()?.map(|bound| bound > -margin))
    }

    /// The systems that have a mean, from the best to the worst.
    pub fn ranked_systems(&self) -> Vec<&Group> {
        Group::ranked(&self.groups.systems, self.rules())
    }
}

/// Every output of a study with simulated grades carries this.
pub const SIMULATED: &str =
    "This study holds simulated grades. Its figures say nothing about what people hear.";
