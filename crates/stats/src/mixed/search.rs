//! Finds the variance ratios with the least deviance, by Newton's steps that stop at zero.

use ndarray::Array2;

use super::design::{PerTerm, Term};
use super::deviance::{Deviance, Point};
use crate::cholesky::Cholesky;
use crate::sample::dot;
use crate::{Result, Undefined};

/// The equations divide by each ratio, so this one stands for zero.
pub(super) const ZERO: f64 = 1e-8;
/// Beyond this ratio the residual variance is heading for zero, where the model has no likelihood.
const LARGEST: f64 = 1e7;
const START: f64 = 0.3;

const MOST_STEPS: usize = 60;
/// The average information converges slowly on few grades, so the Hessian then takes over.
const STEPS_BY_INFORMATION: usize = 10;
const MOST_HALVINGS: i32 = 12;
/// The fall in deviance that a step must promise. Its root is the step in standard errors.
const TOLERANCE: f64 = 1e-8;
const DEVIANCE_ROUNDING: f64 = 1e-6;
/// In standard errors, for derivatives by differences.
const NUDGE: f64 = 2e-4;

/// How the deviance and the effects' covariance change with the ratios that are not zero.
pub(super) struct Curvature {
    pub terms: Vec<usize>,
    pub hessian: Array2<f64>,
    pub covariance_slopes: Vec<Array2<f64>>,
}

pub(super) fn minimum(
    deviance: &Deviance,
    estimable: PerTerm<bool>,
    carry_on: &dyn Fn() -> bool,
) -> Result<Point> {
    let start = estimable.map(|estimable| if estimable { START } else { ZERO });
    let mut point = deviance.at(start).ok_or(Undefined::NoResidual)?;
    for steps in (0..MOST_STEPS).take_while(|_| carry_on()) {
        let mut hessian = damped_information(deviance, &point);
        if steps >= STEPS_BY_INFORMATION {
            refine(&mut hessian, deviance, &point);
        }
        let step = bounded_step(&point, &hessian, estimable);
        if -dot(&step, &point.gradient) < TOLERANCE {
            return Ok(point);
        }
        point = (0..MOST_HALVINGS)
            .take_while(|_| carry_on())
            .filter_map(|halvings| deviance.at(moved(&point, step, 0.5_f64.powi(halvings))))
            .find(|next| next.deviance < point.deviance + DEVIANCE_ROUNDING)
            .ok_or(Undefined::NoConvergence)?;
        if point.ratios.iter().any(|&ratio| ratio > LARGEST) {
            return Err(Undefined::NoResidual);
        }
    }
    Err(Undefined::NoConvergence)
}

/// Where a term's levels all have one mean, its average information is zero. A trace of the
/// expected information keeps the step finite.
fn damped_information(deviance: &Deviance, point: &Point) -> PerTerm<PerTerm> {
    let mut information = point.information;
    for (at, term) in Term::ALL.into_iter().enumerate() {
        let levels = deviance.design.levels(term).count() as f64;
        information[at][at] += 1e-4 * levels / point.reach[at].powi(2);
    }
    information
}

/// Puts the Hessian in the place of the information, where it leads downhill.
fn refine(information: &mut PerTerm<PerTerm>, deviance: &Deviance, point: &Point) {
    let Some(Curvature { terms, hessian, .. }) = curvature(deviance, point) else { return };
    if Cholesky::new(hessian.clone()).is_some() {
        for (row, values) in information.iter_mut().enumerate() {
            (0..values.len()).filter(|&at| at != row).for_each(|at| values[at] = 0.0);
        }
        for ((row, column), &value) in hessian.indexed_iter() {
            information[terms[row]][terms[column]] = value;
        }
    }
}

/// The least of the quadratic, by coordinate descent, with no ratio taken below zero.
fn bounded_step(point: &Point, hessian: &PerTerm<PerTerm>, estimable: PerTerm<bool>) -> PerTerm {
    let mut step = PerTerm::default();
    for at in (0..step.len()).filter(|&at| estimable[at]).cycle().take(1000) {
        let room = point.ratios[at] - ZERO;
        let lowest = -room / (1.0 - room / point.reach[at]).max(1e-12);
        let slope = point.gradient[at] + dot(&hessian[at], &step);
        step[at] = (step[at] - slope / hessian[at][at]).max(lowest);
    }
    step
}

/// The step is taken in the inverse of the reach, in which it is exact for a balanced design.
fn moved(point: &Point, step: PerTerm, share: f64) -> PerTerm {
    std::array::from_fn(|at| {
        let step = share * step[at];
        let ratio = point.ratios[at] + step / (1.0 - step / point.reach[at]).max(0.02);
        if ratio < 2.0 * ZERO { ZERO } else { ratio }
    })
}

pub(super) fn curvature(deviance: &Deviance, point: &Point) -> Option<Curvature> {
    let terms = Vec::from_iter((0..Term::ALL.len()).filter(|&at| point.ratios[at] > ZERO));
    let information = damped_information(deviance, point);
    let mut hessian = Array2::zeros((terms.len(), terms.len()));
    let mut covariance_slopes = Vec::new();
    for (row, &term) in terms.iter().enumerate() {
        let nudge = NUDGE / information[term][term].sqrt();
        let mut ratios = point.ratios;
        ratios[term] += nudge;
        let nudged = deviance.at(ratios)?;
        for (column, &other) in terms.iter().enumerate() {
            let half = (nudged.gradient[other] - point.gradient[other]) / nudge / 2.0;
            hessian[[row, column]] += half;
            hessian[[column, row]] += half;
        }
        covariance_slopes.push((nudged.covariance - &point.covariance) / nudge);
    }
    Some(Curvature { terms, hessian, covariance_slopes })
}
