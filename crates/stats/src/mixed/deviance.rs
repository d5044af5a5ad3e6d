//! The REML deviance and its derivatives, as functions of each term's variance over the residual's.
//!
//! The blocks are solved one by one. What they share is one dense system of equations: for the
//! cells (the items, where blocks are listeners), for the cells' parents (the excerpts) and for the
//! systems. P is the inverse of the grades' covariance with the systems' effects projected out.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, ArrayViewMut2, s};

use super::block::{Block, Inverse, trace_of_level};
use super::design::{Design, Levels, PerTerm, Term};
use crate::cholesky::Cholesky;
use crate::sample::dot;

pub(super) struct Deviance<'a> {
    pub design: &'a Design,
    grades: &'a [f64],
    blocks: Vec<Block>,
    cell: Term,
    parent: Term,
    /// For each cell, the places of its parent and its system among the shared equations.
    links: Vec<[usize; 2]>,
}

/// The model at some ratios, with the residual variance that suits them best.
pub(super) struct Point {
    pub ratios: PerTerm,
    pub deviance: f64,
    pub gradient: PerTerm,
    /// Gilmour's average information, which stands in for the Hessian.
    pub information: PerTerm<PerTerm>,
    /// About the variance of a level's mean, over the residual's.
    pub reach: PerTerm,
    pub residual_variance: f64,
    pub effects: Array1<f64>,
    pub covariance: Array2<f64>,
}

/// The shared equations, solved.
struct Shared {
    log_determinant: f64,
    /// The variance of the error in each unknown.
    variances: Vec<f64>,
    /// Takes the cells' weighted totals to the systems' effects.
    to_effects: Array2<f64>,
    system_covariance: Array2<f64>,
    /// That of the errors in the cells' means, in the first rows and columns.
    cell_covariance: Array2<f64>,
}

impl<'a> Deviance<'a> {
    /// The blocks' own term, its interaction with the systems, the cells' term and its parent:
    /// whichever way round leaves fewer cells.
    pub fn roles(design: &Design) -> [Term; 4] {
        use Term::*;
        if design.levels(ExcerptSystem).count() <= design.levels(ListenerSystem).count() {
            [Listener, ListenerSystem, ExcerptSystem, Excerpt]
        } else {
            [Excerpt, ExcerptSystem, ListenerSystem, Listener]
        }
    }

    pub fn new(design: &'a Design, grades: &'a [f64]) -> Self {
        let [own, by_system, cell, parent] = Self::roles(design);
        let [owners, cells, parents] = [own, cell, parent].map(|term| design.levels(term));
        let mut rows = vec![Vec::new(); owners.count()];
        let mut links = vec![[0; 2]; cells.count()];
        for row in 0..grades.len() {
            rows[owners.of[row]].push(row);
            let system = parents.count() + design.systems().of[row];
            links[cells.of[row]] = [parents.of[row], system].map(|at| cells.count() + at);
        }
        let mut alike: BTreeMap<Vec<usize>, Vec<Vec<usize>>> = BTreeMap::new();
        for mut rows in rows {
            rows.sort_by_key(|&row| cells.of[row]);
            alike.entry(rows.iter().map(|&row| cells.of[row]).collect()).or_default().push(rows);
        }
        let blocks =
            alike.values().map(|members| Block::new(design, members, [own, by_system, cell]));
        Self { design, grades, blocks: blocks.collect(), cell, parent, links }
    }

    pub fn residual_df(&self) -> f64 {
        (self.grades.len() - self.design.systems().count()) as f64
    }

    /// `None` where rounding has made the equations singular.
    pub fn at(&self, ratios: PerTerm) -> Option<Point> {
        let blocks: Vec<Inverse> =
            self.blocks.iter().map(|block| block.inverse(ratios)).collect::<Option<_>>()?;
        let shared = self.solve_shared(&blocks, ratios)?;
        let mut traces = PerTerm::default();
        blocks.iter().for_each(|block| block.add_traces(&shared.cell_covariance, &mut traces));
        for (term, variance) in self.shared_terms().zip(&shared.variances) {
            traces[term] += trace_of_level(variance, ratios[term]);
        }

        let cells = self.design.levels(self.cell);
        let weighted = |mut values: Vec<f64>| {
            blocks.iter().for_each(|block| block.apply(&mut values));
            values
        };
        let totals = |values: &[f64]| Array1::from(cells.totals(&weighted(values.to_vec())));
        let times_p = |values: &[f64]| {
            let covariance = shared.cell_covariance.slice(s![..cells.count(), ..cells.count()]);
            let means = cells.spread(&covariance.dot(&totals(values)).to_vec());
            weighted(values.iter().zip(means).map(|(value, mean)| value - mean).collect())
        };
        let residuals = times_p(self.grades);
        let squares = dot(self.grades, &residuals);
        let residual_variance = squares / self.residual_df();

        let levels: PerTerm<&Levels> = Term::ALL.map(|term| self.design.levels(term));
        let working = levels.map(|levels| levels.spread(&levels.totals(&residuals)));
        let explained = working.each_ref().map(|working| dot(working, &residuals));
        let information = std::array::from_fn(|row| {
            let projected = times_p(&working[row]);
            std::array::from_fn(|column| {
                let profiled = explained[row] * explained[column] / squares;
                (dot(&projected, &working[column]) - profiled) / residual_variance
            })
        });
        let deviance = blocks.iter().map(Inverse::log_determinant).sum::<f64>()
            + shared.log_determinant
            + self.residual_df() * squares.ln();
        deviance.is_finite().then(|| Point {
            ratios,
            deviance,
            gradient: std::array::from_fn(|at| traces[at] - explained[at] / residual_variance),
            information,
            reach: std::array::from_fn(|at| levels[at].count() as f64 / traces[at].max(1e-9)),
            residual_variance,
            effects: shared.to_effects.dot(&totals(self.grades)),
            covariance: &shared.system_covariance * residual_variance,
        })
    }

    /// The term of each random unknown in the shared equations. The systems follow these.
    fn shared_terms(&self) -> impl Iterator<Item = usize> {
        let each_level =
            |term| std::iter::repeat_n(term as usize, self.design.levels(term).count());
        each_level(self.cell).chain(each_level(self.parent))
    }

    fn solve_shared(&self, blocks: &[Inverse], ratios: PerTerm) -> Option<Shared> {
        let (cells, random) = (self.links.len(), self.shared_terms().count());
        let size = random + self.design.systems().count();
        let mut equations = Array2::zeros((size, size));
        blocks.iter().for_each(|block| block.add_to(&mut equations));
        let links = self.links.iter().enumerate();
        let upwards = links.flat_map(|(cell, links)| links.map(|link| (cell, link)));
        add_columns(equations.view_mut(), upwards.clone());
        add_columns(equations.view_mut().reversed_axes(), upwards.clone());
        let mut log_determinant = 0.0;
        for (at, term) in self.shared_terms().enumerate() {
            equations[[at, at]] += 1.0 / ratios[term];
            log_determinant += ratios[term].ln();
        }

        let factor = Cholesky::new(equations)?;
        let mut inverse = factor.inverse();
        let variances = inverse.diag().to_vec();
        let system_covariance = inverse.slice(s![random.., random..]).to_owned();
        let downwards = upwards.map(|(cell, link)| (link, cell));
        add_columns(inverse.view_mut(), downwards.clone());
        let to_effects = inverse.slice(s![random.., ..cells]).to_owned();
        add_columns(inverse.view_mut().reversed_axes(), downwards);
        Some(Shared {
            log_determinant: log_determinant + factor.log_determinant(),
            variances,
            to_effects,
            system_covariance,
            cell_covariance: inverse,
        })
    }
}

/// Adds the first column of each pair to the second.
fn add_columns(mut matrix: ArrayViewMut2<f64>, pairs: impl Iterator<Item = (usize, usize)>) {
    for (from, to) in pairs {
        let (from, mut to) = matrix.multi_slice_mut((s![.., from], s![.., to]));
        to += &from;
    }
}
