//! Who graded what: the levels of each random term, and which terms the design can tell apart.

use std::collections::HashMap;

use crate::sample::dot;

/// One listener's grade of one item. The indices need not be consecutive.
#[derive(Debug, Clone, Copy)]
pub struct Observation {
    pub listener: usize,
    pub excerpt: usize,
    pub system: usize,
    pub grade: f64,
}

/// A random effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Listener,
    Excerpt,
    ListenerSystem,
    ExcerptSystem,
    ListenerExcerpt,
}

/// A number for each [`Term`].
pub(super) type PerTerm<T = f64> = [T; Term::ALL.len()];

/// Sets of factors, as bits.
const LISTENER: usize = 1;
const EXCERPT: usize = 2;
const SYSTEM: usize = 4;
const EVERY_FACTOR: usize = 7;

impl Term {
    pub const ALL: [Self; 5] = {
        use Term::*;
        [Listener, Excerpt, ListenerSystem, ExcerptSystem, ListenerExcerpt]
    };

    fn factors(self) -> usize {
        [LISTENER, EXCERPT, LISTENER | SYSTEM, EXCERPT | SYSTEM, LISTENER | EXCERPT][self as usize]
    }
}

/// The combinations of some factors that occur, numbered from 0 as they first do.
pub(super) struct Levels {
    /// For each observation.
    pub of: Vec<usize>,
    pub sizes: Vec<usize>,
}

impl Levels {
    pub fn new<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> Self {
        let (mut numbers, mut sizes) = (HashMap::new(), Vec::new());
        let level = |key| {
            let level = *numbers.entry(key).or_insert(sizes.len());
            sizes.resize(numbers.len(), 0);
            sizes[level] += 1;
            level
        };
        Self { of: keys.map(level).collect(), sizes }
    }

    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// The sum of `values` within each level.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.count()];
        self.of.iter().zip(values).for_each(|(&level, value)| totals[level] += value);
        totals
    }

    /// For each observation, the value of its level.
    pub fn spread(&self, values: &[f64]) -> Vec<f64> {
        self.of.iter().map(|&level| values[level]).collect()
    }
}

/// The levels of every set of factors.
pub(super) struct Design([Levels; EVERY_FACTOR + 1]);

impl Design {
    pub fn new(observations: &[Observation]) -> Self {
        Self(std::array::from_fn(|factors| {
            let key = |one: &Observation| {
                [(LISTENER, one.listener), (EXCERPT, one.excerpt), (SYSTEM, one.system)]
                    .map(|(factor, index)| if factors & factor == 0 { 0 } else { index })
            };
            Levels::new(observations.iter().map(key))
        }))
    }

    pub fn levels(&self, term: Term) -> &Levels {
        &self.0[term.factors()]
    }

    pub fn systems(&self) -> &Levels {
        &self.0[SYSTEM]
    }

    /// A term adds its variance to the covariance of each two grades that share its level. It can
    /// be estimated if that pattern is no blend of the residual's, the systems' and the earlier
    /// terms' patterns.
    pub fn estimable(&self) -> PerTerm<bool> {
        let sets = || 0..=EVERY_FACTOR;
        let mut pairs = [0; EVERY_FACTOR + 1];
        for set in sets().rev() {
            let sharing: usize = self.0[set].sizes.iter().map(|size| size * size).sum();
            let sharing_more: usize =
                sets().filter(|more| more & set == set).map(|at| pairs[at]).sum();
            pairs[set] = sharing - sharing_more;
        }
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let mut is_new = |factors: usize| {
            let shares = |set: usize| f64::from(pairs[set] > 0 && set & factors == factors);
            let mut rest: Vec<f64> = sets().map(shares).collect();
            for axis in &basis {
                let along = dot(&rest, axis) / dot(axis, axis);
                rest.iter_mut().zip(axis).for_each(|(value, axis)| *value -= along * axis);
            }
            let is_new = dot(&rest, &rest) > 1e-9;
            basis.extend(is_new.then_some(rest));
            is_new
        };
        for known in [0, SYSTEM, EVERY_FACTOR] {
            is_new(known);
        }
        let varies_within_a_system =
            |factors: usize| self.0[factors | SYSTEM].count() > self.systems().count();
        Term::ALL.map(|term| varies_within_a_system(term.factors()) && is_new(term.factors()))
    }
}
