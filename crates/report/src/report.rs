//! The one value that every output is made from.

use std::collections::BTreeSet;

use progress::Progress;
use study::{Listener, Screening, Snapshot, Study};
use training::Model;

use crate::analysis::{
    Anova, Comparison, Group, Groups, ItemFigures, ModelCheck, Panel, Validation, cautions,
    comparisons, departures, items,
};
use crate::method::{self, Analysis, Terms};
use crate::{Error, Metric, metric};

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Includes PEAQ Advanced.
    pub advanced: bool,
    /// Adds this model's modified ODG.
    pub model: Option<Model>,
    /// Keeps the listeners who fail the method's rule. The experimenter's exclusions still hold.
    pub no_screening: bool,
    /// Analyses the listeners of this group alone.
    pub group: Option<String>,
    /// Counts MUSHRA's anchors among the systems under test.
    pub with_anchors: bool,
}

impl Options {
    pub(crate) fn has_simulated_model(&self) -> bool {
        self.model.as_ref().is_some_and(|model| model.trained_on().simulated)
    }

    pub(crate) fn selects(&self, listener: &Listener) -> bool {
        self.group.as_ref().is_none_or(|group| listener.profile.group == group.trim())
    }
}

#[derive(Debug)]
pub struct Report {
    pub snapshot: Snapshot,
    /// Who is kept, and why.
    pub screening: Screening,
    /// One for each of the grid's items, in its order.
    pub items: Vec<ItemFigures>,
    /// The metrics that have a key in some item's scores.
    pub metrics: Vec<Metric>,
    pub(crate) options: Options,
    pub(crate) panel: Panel,
    pub(crate) groups: Groups,
    pub(crate) anova: Anova,
    pub(crate) comparisons: Result<Vec<Comparison>, String>,
    pub(crate) validation: Validation,
    pub(crate) model: Option<ModelCheck>,
    /// What was left out, and what else a reader should know.
    pub(crate) cautions: Vec<String>,
    /// From the method's Recommendation.
    pub(crate) departures: Vec<String>,
}

impl Report {
    /// Computes the scores that the study lacks, and then reports on it.
    pub fn of(study: &mut Study, options: Options, progress: &Progress) -> Result<Self, Error> {
        // Scoring can take long, so a mistyped group is refused first.
        check_group(&study.listeners()?, &options)?;
        // One lost file must not lock a lab out of its grades.
        let fault = match scoring::score_missing(study, options.advanced, progress) {
            Err(fault @ (study::Error::StimulusMissing(_) | study::Error::StimulusAltered(_))) => {
                Some(format!("Not every item could be scored: {fault}."))
            }
            outcome => outcome.map(|()| None)?,
        };
        let mut report = Self::new(study.snapshot()?, options)?;
        report.cautions.extend(fault);
        Ok(report)
    }

    /// Reports on the scores as they stand.
    pub fn new(snapshot: Snapshot, options: Options) -> Result<Self, Error> {
        check_group(&snapshot.listeners, &options)?;
        let screening =
            snapshot.screening(!options.no_screening, |listener| options.selects(listener));
        let panel = Panel::new(&snapshot, |listener| screening.verdicts[listener].kept);
        let imported = metric::imported(&snapshot);
        let items = items::figures(&snapshot, &panel, &imported, &options);
        let metrics: Vec<Metric> = metric::built_in(options.has_simulated_model())
            .chain(imported)
            .filter(|metric| items.iter().any(|item| item.scores.contains_key(&metric.key)))
            .collect();
        let unscreened = Panel::new(&snapshot, |index| {
            let listener = &snapshot.listeners[index];
            options.selects(listener) && listener.exclusion_reason.is_none()
        });
        let groups = Groups::new(&snapshot, &panel, &unscreened, &items);
        let mut report = Self {
            anova: Anova::new(&snapshot, &panel, &items),
            comparisons: comparisons::of_systems(&snapshot, &panel, &groups.systems),
            validation: Validation::new(&snapshot, &panel, &items, &groups.codecs, &metrics),
            model: None,
            cautions: Vec::new(),
            departures: Vec::new(),
            snapshot,
            screening,
            items,
            metrics,
            options,
            panel,
            groups,
        };
        report.model = report.options.model.as_ref().map(|model| ModelCheck::new(&report, model));
        report.cautions = cautions::of(&report);
        report.departures = departures::of(&report);
        Ok(report)
    }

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
    pub(crate) fn listeners(&self) -> impl Iterator<Item = (&Listener, &study::Verdict)> {
        let all = self.snapshot.listeners.iter().zip(&self.screening.verdicts);
        all.filter(|(listener, _)| self.options.selects(listener))
    }

    pub(crate) fn method(&self) -> &'static dyn Analysis {
        method::analysis(self.snapshot.method)
    }

    pub(crate) fn terms(&self) -> &'static Terms {
        self.method().terms()
    }

    pub(crate) fn title(&self) -> String {
        match self.snapshot.design.title.trim() {
            "" => format!("{} listening test", self.snapshot.method.name()),
            title => title.into(),
        }
    }

    /// The systems that have a mean, from the best to the worst.
    pub(crate) fn ranked_systems(&self) -> Vec<&Group> {
        Group::ranked(&self.groups.systems, self.terms())
    }
}

/// Every output of a study with simulated grades carries this.
pub(crate) const SIMULATED: &str =
    "This study holds simulated grades. Its figures say nothing about what people hear.";

fn check_group(listeners: &[Listener], options: &Options) -> Result<(), Error> {
    match &options.group {
        Some(group) if !listeners.iter().any(|listener| options.selects(listener)) => {
            let groups: BTreeSet<&String> =
                listeners.iter().map(|one| &one.profile.group).collect();
            let known = groups.into_iter().filter(|group| !group.is_empty()).cloned().collect();
            Err(Error::UnknownGroup { group: group.clone(), known })
        }
        _ => Ok(()),
    }
}
