//! What holds beyond these listeners and these excerpts, by the mixed model.

use std::collections::{BTreeMap, BTreeSet};

use progress::Progress;
use stats::{Estimate, MixedModel, Observation, SIGNIFICANCE, Term};
use study::Snapshot;

use crate::comparisons::few_enough_systems;
use crate::effort::Effort;
use crate::figure::{Explained, Figure};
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

impl Mixed {
    /// `items` are those under test.
    pub fn new(
        snapshot: &Snapshot,
        panel: &Panel,
        items: &[usize],
        progress: &Progress,
    ) -> Result<Self, String> {
        let of_item = |&item: &usize| {
            let study::Item { excerpt, system, .. } = snapshot.grid.items[item];
            let judgements = panel.of_item(item).iter();
            judgements.map(move |one| Observation {
                listener: one.listener,
                excerpt,
                system,
                grade: one.grade(),
            })
        };
        let grades: Vec<Observation> = items.iter().flat_map(of_item).collect();
        if grades.is_empty() {
            return Err("needs each listener's grades".into());
        }
        progress.begin("Fitting the mixed model", 1);
        let model = MixedModel::fit(&grades, &|| progress.check().is_ok());
        progress.advance(1);
        let model = model.explained()?;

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
        let variances = Term::ALL.map(|term| model.variance(term).ok_or_else(left_out));
        let residual = ("residual", Ok(model.residual_variance));
        let distinct =
            |key: fn(&Observation) -> usize| BTreeSet::from_iter(grades.iter().map(key)).len();
        let (listeners, excerpts) = (distinct(|one| one.listener), distinct(|one| one.excerpt));
        Ok(Self {
            grades: grades.len(),
            gaps: listeners * excerpts * systems.len() - grades.len(),
            variances: KEYS.into_iter().zip(variances).chain([residual]).collect(),
            pairs: pairs(&model, &systems),
            effort: Effort::new(&model, &grades, listeners, excerpts),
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

    /// Whether the design shows how much a system's grade changes with the excerpt.
    pub fn spans_excerpts(&self) -> bool {
        [Term::Excerpt, Term::ExcerptSystem]
            .iter()
            .any(|&term| self.variances[term as usize].1.is_ok())
    }
}

fn pairs(model: &MixedModel, systems: &[SystemEstimate]) -> Result<Vec<Difference>, String> {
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
