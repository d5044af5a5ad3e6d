//! What holds beyond these listeners and these excerpts, by the mixed model.

use std::collections::{BTreeMap, BTreeSet};

use progress::Progress;
use stats::{Estimate, MixedModel, Observation, SIGNIFICANCE, Term, Undefined};
use study::Snapshot;

use crate::ItemFigures;
use crate::comparisons::few_enough_systems;
use crate::effort::Effort;
use crate::figure::{Explained, Figure};
use crate::grading::Rules;
use crate::panel::Panel;

#[derive(Debug)]
pub struct Mixed {
    pub grades: usize,
    /// How many more there would be if each listener had graded each excerpt through each system.
    pub gaps: usize,
    /// By key, with the residual last.
    pub variances: Vec<(&'static str, Figure)>,
    /// By group, and within it from the best to the worst.
    pub systems: Vec<SystemEstimate>,
    pub pairs: Result<Vec<Difference>, String>,
    pub effort: Option<Effort>,
    /// Whether the crowd was too large for one fit, so that each system has its own.
    pub is_by_system: bool,
    /// Whether the design shows how much a system's grade changes with the excerpt.
    pub spans_excerpts: bool,
}

enum Fit {
    Whole(Box<MixedModel>),
    /// The listeners and excerpts that two systems share are not allowed for, which errs on the safe
    /// side in their difference.
    BySystem(BTreeMap<usize, MixedModel>),
}

#[derive(Debug)]
pub struct SystemEstimate {
    /// Its index in the grid.
    pub system: usize,
    pub name: String,
    /// From 1. A chain of shared excerpts connects the systems of a group, and no others.
    pub group: usize,
    pub estimate: Estimate,
}

/// Between two systems of one group.
#[derive(Debug)]
pub struct Difference {
    /// The better system, then the other.
    pub systems: [String; 2],
    pub estimate: Estimate,
    pub p: f64,
    pub p_holm: f64,
}

impl Difference {
    pub fn is_significant(&self) -> bool {
        self.p_holm < SIGNIFICANCE
    }
}

const KEYS: [&str; Term::ALL.len()] =
    ["listener", "excerpt", "listener_system", "excerpt_system", "listener_excerpt"];

impl Fit {
    fn new(grades: &[Observation], rules: &Rules, progress: &Progress) -> Result<Self, String> {
        let fit = |grades: &[Observation]| MixedModel::fit(grades, &|| progress.check().is_ok());
        progress.begin("Fitting the mixed model", 1);
        let whole = fit(grades);
        progress.advance(1);
        if !(rules.model_leads && matches!(whole, Err(Undefined::TooMany { .. }))) {
            return whole.map(|model| Self::Whole(model.into())).explained();
        }
        let mut by_system: BTreeMap<usize, Vec<Observation>> = BTreeMap::new();
        grades.iter().for_each(|&one| by_system.entry(one.system).or_default().push(one));
        progress.begin("Fitting the mixed model to each system", by_system.len());
        let own = |(system, grades): (usize, Vec<Observation>)| {
            let model = fit(&grades);
            progress.advance(1);
            model.map(|model| (system, model)).map_err(|why| format!("for one system alone, {why}"))
        };
        by_system.into_iter().map(own).collect::<Result<_, _>>().map(Self::BySystem)
    }

    fn estimate(&self, system: usize) -> Estimate {
        match self {
            Self::Whole(model) => model.estimate(system),
            Self::BySystem(models) => models[&system].estimate(system),
        }
    }

    fn difference(&self, first: usize, second: usize) -> Estimate {
        match self {
            Self::Whole(model) => model.difference(first, second),
            Self::BySystem(_) => self.estimate(first).less(&self.estimate(second)),
        }
    }

    fn whole(&self) -> Result<&MixedModel, String> {
        match self {
            Self::Whole(model) => Ok(model),
            Self::BySystem(_) => {
                Err("the study is so large that each system has its own fit".into())
            }
        }
    }

    fn spans_excerpts(&self) -> bool {
        let spans = |model: &MixedModel| {
            model.variance(Term::Excerpt).or(model.variance(Term::ExcerptSystem)).is_some()
        };
        match self {
            Self::Whole(model) => spans(model),
            Self::BySystem(models) => models.values().all(spans),
        }
    }
}

impl Mixed {
    pub fn new(
        snapshot: &Snapshot,
        rules: &Rules,
        panel: &Panel,
        items: &[ItemFigures],
        progress: &Progress,
    ) -> Result<Self, String> {
        let of_item = |item: usize| {
            let study::Item { excerpt, system, .. } = snapshot.grid.items[item];
            let judgements = panel.of_item(item).iter();
            judgements.map(move |one| Observation {
                listener: one.listener,
                excerpt,
                system,
                grade: one.grade(),
            })
        };
        let compared = (0..items.len()).filter(|&item| items[item].is_compared);
        let grades: Vec<Observation> = compared.flat_map(of_item).collect();
        if grades.is_empty() {
            return Err("needs each listener's grades".into());
        }
        let model = Fit::new(&grades, rules, progress)?;

        let estimate = |(system, group): (usize, usize)| SystemEstimate {
            name: snapshot.grid.systems[system].name.clone(),
            estimate: model.estimate(system),
            system,
            group,
        };
        let mut systems = Vec::from_iter(connected(&grades).into_iter().map(estimate));
        systems.sort_by(|a, b| {
            a.group.cmp(&b.group).then(b.estimate.value.total_cmp(&a.estimate.value))
        });

        let left_out =
            || "the design cannot tell it from the other terms, so it is left out".into();
        let variances = Term::ALL.map(|term| model.whole()?.variance(term).ok_or_else(left_out));
        let residual = ("residual", model.whole().map(|whole| whole.residual_variance));
        let distinct =
            |key: fn(&Observation) -> usize| BTreeSet::from_iter(grades.iter().map(key)).len();
        let (listeners, excerpts) = (distinct(|one| one.listener), distinct(|one| one.excerpt));
        Ok(Self {
            grades: grades.len(),
            gaps: listeners * excerpts * systems.len() - grades.len(),
            variances: KEYS.into_iter().zip(variances).chain([residual]).collect(),
            pairs: pairs(&model, &systems),
            effort: (model.whole().ok())
                .and_then(|whole| Effort::new(whole, &grades, listeners, excerpts)),
            is_by_system: model.whole().is_err(),
            spans_excerpts: model.spans_excerpts(),
            systems,
        })
    }

    pub fn groups(&self) -> impl Iterator<Item = &[SystemEstimate]> {
        self.systems.chunk_by(|a, b| a.group == b.group)
    }

    /// Of all the variances together.
    pub fn share(&self, variance: f64) -> f64 {
        variance / self.variances.iter().filter_map(|(_, one)| one.as_ref().ok()).sum::<f64>()
    }
}

fn pairs(model: &Fit, systems: &[SystemEstimate]) -> Result<Vec<Difference>, String> {
    few_enough_systems(systems.len())?;
    let mut pairs = Vec::new();
    for (rank, first) in systems.iter().enumerate() {
        for second in systems[rank + 1..].iter().filter(|other| other.group == first.group) {
            let estimate = model.difference(first.system, second.system);
            let (systems, p) =
                ([first, second].map(|one| one.name.clone()), estimate.test().p_two_sided());
            pairs.push(Difference { systems, estimate, p, p_holm: p });
        }
    }
    if pairs.is_empty() {
        return Err("needs two systems that share an excerpt".into());
    }
    let corrected = stats::holm(&Vec::from_iter(pairs.iter().map(|pair| pair.p)));
    pairs.iter_mut().zip(corrected).for_each(|(pair, p)| pair.p_holm = p);
    Ok(pairs)
}

/// Each system's group.
fn connected(grades: &[Observation]) -> BTreeMap<usize, usize> {
    let mut by_system: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    let mut by_excerpt = by_system.clone();
    for one in grades {
        by_system.entry(one.system).or_default().insert(one.excerpt);
        by_excerpt.entry(one.excerpt).or_default().insert(one.system);
    }
    let (mut groups, mut group) = (BTreeMap::new(), 0);
    while let Some(&first) = by_system.keys().next() {
        group += 1;
        let mut reached = vec![first];
        while let Some(system) = reached.pop() {
            groups.insert(system, group);
            let excerpts = by_system.remove(&system).into_iter().flatten();
            reached.extend(excerpts.filter_map(|excerpt| by_excerpt.remove(&excerpt)).flatten());
        }
    }
    groups
}
