//! The linear mixed model in which both listeners and excerpts are drawn at random:
//!
//! `grade ~ system + (1|listener) + (1|excerpt) + (1|listener:system) + (1|excerpt:system) + (1|listener:excerpt)`
//!
//! `search` minimises the REML `deviance`, which takes the grades `block` by block.

mod block;
mod design;
mod deviance;
mod search;

use std::collections::BTreeMap;

use ndarray::{Array1, Array2};

use self::design::{Design, PerTerm};
pub use self::design::{Observation, Term};
use self::deviance::Deviance;
use crate::cholesky::Cholesky;
use crate::sample::{at_least, at_most, mean, rounding_noise};
use crate::{Estimate, Result, Undefined};

const MOST_GRADES: usize = 250_000;
/// The work grows with the cube of the cells.
const MOST_CELLS: usize = 2_500;

#[derive(Debug, Clone)]
pub struct MixedModel {
    variances: PerTerm<Option<f64>>,
    pub residual_variance: f64,
    /// Each system's place among the effects.
    places: BTreeMap<usize, usize>,
    effects: Array1<f64>,
    covariance: Array2<f64>,
    /// The slopes of `covariance` along each ratio, and the whitener of the ratios' Hessian.
    slopes: Vec<Array2<f64>>,
    whitener: Array2<f64>,
    residual_df: f64,
}

impl MixedModel {
    /// Takes one grade for each listener and item. It gives up when `carry_on` says no.
    pub fn fit(observations: &[Observation], carry_on: &dyn Fn() -> bool) -> Result<Self> {
        at_most(MOST_GRADES, observations.len(), "grades")?;
        let design = Design::new(observations);
        let count = |term| design.levels(term).count();
        at_least(2, count(Term::Listener), "listeners")?;
        at_least(design.systems().count() + 1, observations.len(), "grades")?;
        let [_, _, cell, _] = Deviance::roles(&design);
        if count(cell) > MOST_CELLS {
            at_most(MOST_CELLS, count(Term::ExcerptSystem), "items")?;
        }

        let mut grades: Vec<f64> = observations.iter().map(|one| one.grade).collect();
        mean(&grades)?;
        let (systems, noise) = (design.systems(), rounding_noise(&grades));
        let sizes = systems.sizes.iter().map(|&size| size as f64);
        let means =
            Vec::from_iter(systems.totals(&grades).iter().zip(sizes).map(|(sum, n)| sum / n));
        // Taking the systems' means out changes no variance, and spares the sums their rounding.
        grades.iter_mut().zip(systems.spread(&means)).for_each(|(grade, mean)| *grade -= mean);
        if grades.iter().all(|grade| grade.abs() <= noise) {
            return Err(Undefined::NoVariance);
        }

        let (deviance, estimable) = (Deviance::new(&design, &grades), design.estimable());
        let best = search::minimum(&deviance, estimable, carry_on)?;
        let curvature = search::curvature(&deviance, &best).ok_or(Undefined::NoConvergence)?;
        let variance =
            |ratio| if ratio > search::ZERO { ratio * best.residual_variance } else { 0.0 };
        Ok(Self {
            variances: std::array::from_fn(|at| estimable[at].then(|| variance(best.ratios[at]))),
            residual_variance: best.residual_variance,
            places: observations.iter().map(|one| one.system).zip(systems.of.clone()).collect(),
            effects: best.effects + Array1::from(means),
            covariance: best.covariance,
            slopes: curvature.covariance_slopes,
            whitener: Cholesky::new(curvature.hessian).ok_or(Undefined::NoConvergence)?.whitener,
            residual_df: deviance.residual_df(),
        })
    }

    /// `None` for a term that the design cannot tell from the others, and that was left out.
    pub fn variance(&self, term: Term) -> Option<f64> {
        self.variances[term as usize]
    }

    /// # Panics
    /// If the system has no observation.
    pub fn estimate(&self, system: usize) -> Estimate {
        self.contrast(&[(self.places[&system], 1.0)])
    }

    /// The first less the second.
    ///
    /// # Panics
    /// If a system has no observation.
    pub fn difference(&self, first: usize, second: usize) -> Estimate {
        self.contrast(&[(self.places[&first], 1.0), (self.places[&second], -1.0)])
    }

    /// With Satterthwaite's degrees of freedom. The residual variance was profiled out, which makes
    /// its error independent of the ratios'.
    fn contrast(&self, weights: &[(usize, f64)]) -> Estimate {
        let form = |matrix: &Array2<f64>| -> f64 {
            let row = |&(i, a): &(usize, f64)| weights.iter().map(move |&(j, b)| (i, j, a * b));
            weights.iter().flat_map(row).map(|(i, j, weight)| weight * matrix[[i, j]]).sum()
        };
        let variance = form(&self.covariance);
        let doubt = self.whitener.dot(&Array1::from_iter(self.slopes.iter().map(form))) / variance;
        Estimate {
            value: weights.iter().map(|&(at, weight)| weight * self.effects[at]).sum(),
            se: variance.sqrt(),
            df: 1.0 / (doubt.dot(&doubt) + 1.0 / self.residual_df),
        }
    }
}
