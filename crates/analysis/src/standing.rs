//! Which system is best, and which others could be as good.

use std::collections::BTreeSet;

use stats::Interval;

use crate::{Group, Report};

#[derive(Debug)]
pub struct Standing<'a> {
    /// From the best to the worst, each with its mean or the mixed model's estimate.
    pub ranked: Vec<(&'a str, f64)>,
    /// Whether the values are the mixed model's and not the plain means.
    pub is_adjusted: bool,
    /// Whether every system has its grades on the same excerpts.
    pub is_even: bool,
    /// Whether the tests allow for other excerpts as well as other listeners.
    pub spans_excerpts: bool,
    /// The other systems, in their order.
    pub rivals: Vec<Rival<'a>>,
}

/// The best system against another.
#[derive(Debug)]
pub struct Rival<'a> {
    pub name: &'a str,
    /// The best one's lead with its interval, where the two could be compared.
    pub lead: Option<(f64, Interval)>,
    pub is_beaten: bool,
    /// By the paired test, which speaks of these excerpts alone.
    pub is_beaten_on_these_excerpts: bool,
}

impl Report {
    /// One for each group of systems that shared excerpts connect. Empty without grades.
    pub fn standings(&self) -> Vec<Standing<'_>> {
        let groups: Vec<Vec<(&str, f64)>> = match self.leading_model() {
            Some(mixed) => (mixed.groups())
                .map(|group| {
                    let own =
                        group.iter().filter(|one| self.groups.systems[one.system].is_candidate());
                    own.map(|one| (&*one.name, one.estimate.value)).collect()
                })
                .collect(),
            None => {
                let tested = self.ranked_systems().into_iter().filter(|one| one.is_candidate());
                vec![tested.filter_map(named_mean).collect()]
            }
        };
        let excerpts = |system: &&Group| {
            let graded = system
                .items
                .iter()
                .map(|&item| &self.items[item])
                .filter(|item| item.grades.mean.is_ok());
            system
                .is_candidate()
                .then(|| BTreeSet::from_iter(graded.map(|item| item.excerpt_index)))
        };
        let is_even =
            BTreeSet::from_iter(self.ranked_systems().iter().filter_map(excerpts)).len() < 2;
        groups.into_iter().filter_map(|ranked| self.standing(ranked, is_even)).collect()
    }

    fn standing<'a>(&self, ranked: Vec<(&'a str, f64)>, is_even: bool) -> Option<Standing<'a>> {
        let (&(best, _), others) = ranked.split_first()?;
        let mixed = self.mixed.as_ref().ok();
        let rival = |&(name, _): &(&'a str, f64)| {
            // Systems of one mean stand in either order.
            let sign = |systems: &[String; 2]| {
                [([best, name], 1.0), ([name, best], -1.0)]
                    .into_iter()
                    .find(|one| *systems == one.0)
                    .map(|one| one.1)
            };
            let paired = self.comparisons.iter().flatten().find_map(|pair| {
                let lead = sign(&pair.systems)? * pair.difference.clone().ok()?;
                Some((lead, pair.ci95.clone().ok()?, pair.is_significant() && lead > 0.0))
            });
            let mut modelled = mixed.iter().flat_map(|mixed| mixed.pairs.iter().flatten());
            let modelled = modelled.find_map(|pair| {
                let lead = sign(&pair.systems)? * pair.estimate.value;
                Some((lead, pair.estimate.ci95(), pair.is_significant()))
            });
            let test = if mixed.is_some() { modelled } else { paired };
            Rival {
                name,
                lead: test.map(|(lead, ci95, _)| {
                    (lead, Interval { low: lead - ci95, high: lead + ci95 })
                }),
                is_beaten: test.is_some_and(|(.., is_beaten)| is_beaten),
                is_beaten_on_these_excerpts: paired.is_some_and(|(.., is_beaten)| is_beaten),
            }
        };
        Some(Standing {
            is_even,
            is_adjusted: self.leading_model().is_some_and(|mixed| mixed.gaps > 0),
            spans_excerpts: mixed.is_some_and(|mixed| mixed.spans_excerpts),
            rivals: others.iter().map(rival).collect(),
            ranked,
        })
    }
}

fn named_mean(system: &Group) -> Option<(&str, f64)> {
    Some((&system.name, system.grades.mean()?))
}
