//! Fills a report in.

use std::collections::BTreeSet;

use progress::Progress;
use study::{Grid, Listener, Snapshot, Study, SystemKind};
use tables::words;

use crate::anova::Anova;
use crate::groups::Groups;
use crate::model_check::ModelCheck;
use crate::objective::Objective;
use crate::panel::Panel;
use crate::validation::Validation;
use crate::{
    Metric, Mixed, Options, OverSystems, Report, Votes, cautions, comparisons, departures, items,
    method, metric,
};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("no listener is in the group {group:?}. {}", name_groups(known))]
    UnknownGroup { group: String, known: Vec<String> },
    #[error("the baseline {codec:?} is no codec of this study. {}", name_codecs(known))]
    UnknownBaseline { codec: String, known: Vec<String> },
    #[error(
        "the margin is how far below the reference a system may lie, so it must be above 0, not {0}"
    )]
    Margin(f64),
    #[error(transparent)]
    Study(#[from] study::Error),
}

fn name_groups(known: &[String]) -> String {
    if known.is_empty() {
        return "The listeners of this study have no groups".into();
    }
    format!("The study has {}", words::list(known.iter().map(|group| format!("{group:?}"))))
}

fn name_codecs(known: &[String]) -> String {
    if known.is_empty() { "It has no systems yet".into() } else { name_groups(known) }
}

impl Report {
    /// Computes the scores that the study lacks, and then reports on it.
    pub fn of(study: &mut Study, options: Options, progress: &Progress) -> Result<Self, Error> {
        // Scoring can take long, so a mistyped option is refused first.
        check(&study.listeners()?, &study.grid()?, &options)?;
        // One lost file must not lock a lab out of its grades.
        let fault = match scoring::score_missing(study, options.advanced, progress) {
            Err(fault @ (study::Error::StimulusMissing(_) | study::Error::StimulusAltered(_))) => {
                Some(format!("Not every item could be scored: {fault}."))
            }
            outcome => outcome.map(|()| None)?,
        };
        let mut report = Self::analysed(study.snapshot()?, options, progress)?;
        progress.check().map_err(study::Error::from)?;
        report.cautions.extend(fault);
        Ok(report)
    }

    /// Reports on the scores as they stand.
    pub fn new(snapshot: Snapshot, options: Options) -> Result<Self, Error> {
        Self::analysed(snapshot, options, &Progress::default())
    }

    fn analysed(snapshot: Snapshot, options: Options, progress: &Progress) -> Result<Self, Error> {
        check(&snapshot.listeners, &snapshot.grid, &options)?;
        let method = method::of(snapshot.method);
        let rules = method.rules();
        let screening =
            snapshot.screening(!options.no_screening, |listener| options.selects(listener));
        let kept = |listener: usize| screening.verdicts[listener].kept;
        let panel = Panel::new(&snapshot, kept);
        let imported = metric::imported(&snapshot);
        let items = items::figures(&snapshot, method, &panel, &imported, &options);
        let metrics: Vec<Metric> = metric::built_in(options.has_simulated_model())
            .chain(imported)
            .filter(|metric| items.iter().any(|item| item.scores.contains_key(&metric.key)))
            .collect();
        let unscreened = Panel::new(&snapshot, |index| {
            let listener = &snapshot.listeners[index];
            let took_part = options.selects(listener) && listener.exclusion_reason.is_none();
            if rules.reference_is_a_system { kept(index) } else { took_part }
        });
        let resample = rules.robust && !options.items_only;
        let groups = Groups::new(&snapshot, method, &panel, &unscreened, &items, resample);
        let validation =
            Validation::new(&snapshot, rules, &panel, &items, &groups.codecs, &metrics);
        let baseline = options.baseline.as_deref();
        let preferences = method.preferences(&snapshot, &kept, &items, &metrics);
        let over_systems = validation.metrics.iter().filter(|_| preferences.is_none());
        let mut report = Self {
            over_systems: over_systems.map(|judged| OverSystems::new(judged, &items)).collect(),
            preferences,
            votes: Votes::new(&snapshot, &kept),
            mixed: match rules.not_parametric.or(options.items_only.then_some("not asked for")) {
                Some(reason) => Err(reason.into()),
                None => Mixed::new(&snapshot, rules, &panel, &items, progress),
            },
            objective: Objective::new(
                &snapshot,
                rules,
                &items,
                &groups.systems,
                &validation.metrics,
                baseline,
            ),
            anova: Anova::new(&snapshot, rules, &panel, &items),
            comparisons: comparisons::of_systems(
                &snapshot,
                rules,
                &panel,
                &groups.systems,
                resample,
            ),
            validation,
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

fn check(listeners: &[Listener], grid: &Grid, options: &Options) -> Result<(), Error> {
    if let Some(margin) = options.margin.filter(|margin| !(*margin > 0.0 && margin.is_finite())) {
        return Err(Error::Margin(margin));
    }
    let tested = grid.systems.iter().filter(|system| system.kind == SystemKind::Tested);
    let codecs: BTreeSet<&String> = tested.map(|system| &system.codec).collect();
    if let Some(codec) = options.baseline.clone().filter(|codec| !codecs.contains(codec)) {
        return Err(Error::UnknownBaseline { codec, known: codecs.into_iter().cloned().collect() });
    }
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
