//! Paired t-tests, and BS.1534's permutation tests, between the systems under test.

use std::collections::BTreeMap;

use stats::{MedianTest, SIGNIFICANCE, TTest};
use study::Snapshot;

use crate::Group;
use crate::figure::{Explained, Figure, holm, part, two_listeners};
use crate::grading::{Rules, SEED};
use crate::panel::Panel;

/// The pairs grow with the square of this, and under Holm's correction so many tests find little.
const MOST_SYSTEMS: usize = 50;

#[derive(Debug)]
pub struct Comparison {
    /// The better system by its mean, then the other.
    pub systems: [String; 2],
    /// Listeners who graded both systems on some excerpt.
    pub n: usize,
    /// First less second.
    pub difference: Figure,
    pub ci95: Figure,
    pub test: Result<TTest, String>,
    pub p_holm: Figure,
    /// Of all grades on the excerpts that both have, where the method asks for it.
    pub medians: Option<MedianTest>,
    pub medians_p_holm: Option<f64>,
}

impl Comparison {
    pub fn p(&self) -> Figure {
        part(&self.test, TTest::p_two_sided)
    }

    pub fn is_significant(&self) -> bool {
        self.p_holm.as_ref().is_ok_and(|&p| p < SIGNIFICANCE)
    }
}

/// Two systems are compared only on the excerpts that a listener graded through both, so that
/// missing grades cannot pass for a difference.
pub fn of_systems(
    snapshot: &Snapshot,
    rules: &Rules,
    panel: &Panel,
    systems: &[Group],
    resample: bool,
) -> Result<Vec<Comparison>, String> {
    if let Some(reason) = rules.not_parametric {
        return Err(reason.into());
    }
    let mut ranked = Group::ranked(systems, rules);
    ranked.retain(|system| system.is_compared);
    few_enough_systems(ranked.len())?;
    let by_excerpt = |system: &&Group| -> BTreeMap<usize, usize> {
        system.items.iter().map(|&item| (snapshot.grid.items[item].excerpt, item)).collect()
    };
    let items: Vec<_> = ranked.iter().map(by_excerpt).collect();

    let mut comparisons = Vec::new();
    for first in 0..ranked.len() {
        for second in first + 1..ranked.len() {
            let shared = (items[first].iter())
                .filter_map(|(excerpt, &item)| Some((item, *items[second].get(excerpt)?)));
            let differences = panel.mean_differences(shared.clone());
            if two_listeners(differences.len()).is_ok() {
                let (own, others): (Vec<usize>, Vec<usize>) = shared.unzip();
                let test =
                    || stats::permutation_test(&panel.grades(&own), &panel.grades(&others), SEED);
                let medians = resample.then(test).and_then(Result::ok);
                comparisons.push(compare([ranked[first], ranked[second]], &differences, medians));
            }
        }
    }
    if comparisons.is_empty() {
        return Err("needs 2 listeners who graded one excerpt through two systems".into());
    }
    let corrected = holm(comparisons.iter().map(Comparison::p));
    comparisons.iter_mut().zip(corrected).for_each(|(comparison, p)| comparison.p_holm = p);
    let corrected = holm(
        comparisons.iter().map(|pair| pair.medians.map(|test| test.p).ok_or_else(String::new)),
    );
    comparisons.iter_mut().zip(corrected).for_each(|(pair, p)| pair.medians_p_holm = p.ok());
    Ok(comparisons)
}

pub fn few_enough_systems(systems: usize) -> Result<(), String> {
    if systems > MOST_SYSTEMS {
        return Err(format!("{systems} systems are more than the limit of {MOST_SYSTEMS}"));
    }
    Ok(())
}

fn compare(systems: [&Group; 2], differences: &[f64], medians: Option<MedianTest>) -> Comparison {
    Comparison {
        systems: systems.map(|system| system.name.clone()),
        n: differences.len(),
        difference: stats::mean(differences).explained(),
        ci95: stats::ci95(differences).explained(),
        test: stats::t_test(differences).explained(),
        p_holm: Err(String::new()),
        medians,
        medians_p_holm: None,
    }
}
