//! Fills a report in.

use std::collections::BTreeSet;

use progress::Progress;
use study::{Listener, Snapshot, Study};
use tables::words;

use crate::anova::Anova;
use crate::groups::Groups;
use crate::model_check::ModelCheck;
use crate::panel::Panel;
use crate::validation::Validation;
use crate::{Metric, Options, Report, cautions, comparisons, departures, items, method, metric};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("no listener is in the group {group:?}. {}", name_groups(known))]
    UnknownGroup { group: String, known: Vec<String> },
    #[error(transparent)]
    Study(#[from] study::Error),
}

fn name_groups(known: &[String]) -> String {
    if known.is_empty() {
        return "The listeners of this study have no groups".into();
    }
    format!("The study has {}", words::list(known.iter().map(|group| format!("{group:?}"))))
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
        let method = method::of(snapshot.method);
        let rules = method.rules();
        let screening =
            snapshot.screening(!options.no_screening, |listener| options.selects(listener));
        let panel = Panel::new(&snapshot, |listener| screening.verdicts[listener].kept);
        let imported = metric::imported(&snapshot);
        let items = items::figures(&snapshot, method, &panel, &imported, &options);
        let metrics: Vec<Metric> = metric::built_in(options.has_simulated_model())
            .chain(imported)
            .filter(|metric| items.iter().any(|item| item.scores.contains_key(&metric.key)))
            .collect();
        let unscreened = Panel::new(&snapshot, |index| {
            let listener = &snapshot.listeners[index];
            options.selects(listener) && listener.exclusion_reason.is_none()
        });
        let groups = Groups::new(&snapshot, method, &panel, &unscreened, &items);
        let mut report = Self {
            anova: Anova::new(&snapshot, rules, &panel, &items),
            comparisons: comparisons::of_systems(&snapshot, rules, &panel, &groups.systems),
            validation: Validation::new(&snapshot, rules, &panel, &items, &groups.codecs, &metrics),
            model: (options.model.as_ref()).map(|model| {
                ModelCheck::new(model, &snapshot, &screening, &items, &groups.codecs, &metrics)
            }),
            cautions: Vec::new(),
            departures: Vec::new(),
            grading: method,
            snapshot,
            screening,
            items,
            metrics,
            options,
            panel,
            groups,
        };
        report.cautions = cautions::of(&report, method);
        report.departures = departures::of(&report, method);
        Ok(report)
    }
}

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
