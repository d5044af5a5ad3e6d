//! The grades of one listener, whose own random effects no other listener shares.
//!
//! In units of the residual variance their covariance is H = I + Σ γ·ZZᵀ, over the listener and its
//! two interactions. The interaction with more levels, the wide one, has an inverse in closed form,
//! H₁⁻¹. The other two leave a correction of low rank: H⁻¹ = H₁⁻¹ − UUᵀ.
//!
//! Listeners who graded the same items have the same H, so they are members of one block.
//!
//! The model treats listeners and excerpts alike, so a block may be an excerpt's grades instead.

use std::ops::Range;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array1, Array2, Axis, s};

use super::design::{Design, Levels, PerTerm, Term};
use crate::cholesky::Cholesky;

const CONTIGUOUS: &str = "a new matrix is in row order";

pub(super) struct Block {
    /// Each member's observations, in the order of the wide term's levels.
    members: Vec<Vec<usize>>,
    /// Each row's level of the interaction that the blocks share.
    cells: Vec<usize>,
    wide_levels: Vec<Range<usize>>,
    narrow_levels: Levels,
    own: Term,
    wide: Term,
    narrow: Term,
}

/// A block's H⁻¹ at some variance ratios γ.
pub(super) struct Inverse<'a> {
    block: &'a Block,
    ratios: PerTerm,
    /// Of the equations for the block's own effect and the narrow term's.
    factor: Cholesky,
    correction: Array2<f64>,
}

impl Block {
    /// Every member has the same cells, in the same order.
    pub fn new(design: &Design, members: &[Vec<usize>], [own, by_system, cell]: [Term; 3]) -> Self {
        let levels =
            |term, rows: &[usize]| Levels::new(rows.iter().map(|&row| design.levels(term).of[row]));
        let first = &members[0];
        let mut interactions = [by_system, Term::ListenerExcerpt];
        interactions.sort_by_key(|&term| levels(term, first).count());
        let [narrow, wide] = interactions;
        let mut order = Vec::from_iter(0..first.len());
        order.sort_by_key(|&at| design.levels(wide).of[first[at]]);
        let ordered = |rows: &Vec<usize>| Vec::from_iter(order.iter().map(|&at| rows[at]));
        let rows = ordered(first);
        let ranges = levels(wide, &rows).sizes.into_iter().scan(0, |end, size| {
            *end += size;
            Some(*end - size..*end)
        });
        Self {
            members: members.iter().map(ordered).collect(),
            cells: rows.iter().map(|&row| design.levels(cell).of[row]).collect(),
            wide_levels: ranges.collect(),
            narrow_levels: levels(narrow, &rows),
            own,
            wide,
            narrow,
        }
    }

    fn weight(&self) -> f64 {
        self.members.len() as f64
    }

    pub fn inverse(&self, ratios: PerTerm) -> Option<Inverse<'_>> {
        let rank = 1 + self.narrow_levels.count();
        let columns = |row: usize| [0, 1 + self.narrow_levels.of[row]];
        let mut reduced = Array2::zeros((self.cells.len(), rank));
        for (level, shrinkage) in self.shrinkages(ratios) {
            let mut common = Array1::zeros(rank);
            level.clone().flat_map(columns).for_each(|column| common[column] -= shrinkage);
            reduced.slice_mut(s![level, ..]).assign(&common);
        }
        let mut equations = Array2::zeros((rank, rank));
        for (index, mut row) in reduced.outer_iter_mut().enumerate() {
            columns(index).into_iter().for_each(|column| row[column] += 1.0);
            columns(index).into_iter().for_each(|at| equations.row_mut(at).scaled_add(1.0, &row));
        }
        for column in 0..rank {
            equations[[column, column]] += 1.0 / ratios[self.term_of(column)];
        }
        let factor = Cholesky::new(equations)?;
        let correction = reduced.dot(&factor.whitener.t());
        Some(Inverse { block: self, ratios, factor, correction })
    }

    /// H₁⁻¹ takes this share of a wide level's sum from each of its grades.
    fn shrinkages(&self, ratios: PerTerm) -> impl Iterator<Item = (Range<usize>, f64)> {
        let ratio = ratios[self.wide as usize];
        let shrinkage = move |size: usize| ratio / (1.0 + ratio * size as f64);
        self.wide_levels.iter().map(move |level| (level.clone(), shrinkage(level.len())))
    }

    fn term_of(&self, column: usize) -> usize {
        (if column == 0 { self.own } else { self.narrow }) as usize
    }
}

impl Inverse<'_> {
    /// Of H itself, summed over the members, as all that follows is.
    pub fn log_determinant(&self) -> f64 {
        let (block, ratios) = (self.block, self.ratios);
        let wide =
            block.wide_levels.iter().map(|level| ratios[block.wide as usize] * level.len() as f64);
        let others = (0..self.correction.ncols()).map(|column| ratios[block.term_of(column)].ln());
        block.weight()
            * (wide.map(f64::ln_1p).chain(others).sum::<f64>() + self.factor.log_determinant())
    }

    /// Multiplies the block's rows of `values` by H⁻¹.
    pub fn apply(&self, values: &mut [f64]) {
        for rows in &self.block.members {
            let mut along = Array1::zeros(self.correction.ncols());
            for (&row, direction) in rows.iter().zip(self.correction.rows()) {
                along.scaled_add(values[row], &direction);
            }
            let correction = self.correction.dot(&along);
            for (level, shrinkage) in self.block.shrinkages(self.ratios) {
                let common = shrinkage * level.clone().map(|at| values[rows[at]]).sum::<f64>();
                level.for_each(|at| values[rows[at]] -= common + correction[at]);
            }
        }
    }

    /// Adds H⁻¹ to the rows and columns of the block's cells.
    pub fn add_to(&self, shared: &mut Array2<f64>) {
        let (cells, weight) = (&self.block.cells, self.block.weight());
        let mut inverse = Array2::eye(cells.len());
        for (level, shrinkage) in self.block.shrinkages(self.ratios) {
            inverse.slice_mut(s![level.clone(), level]).mapv_inplace(|value| value - shrinkage);
        }
        general_mat_mul(-weight, &self.correction, &self.correction.t(), weight, &mut inverse);
        for (row, &cell) in inverse.as_slice().expect(CONTIGUOUS).chunks(cells.len()).zip(cells) {
            let target = shared.row_mut(cell).into_slice().expect(CONTIGUOUS);
            row.iter().zip(cells).for_each(|(value, &other)| target[other] += value);
        }
    }

    /// Adds the block's share of tr(ZᵀPZ) for its three terms, given the covariance of the errors
    /// in the cells' means.
    pub fn add_traces(&self, cell_covariance: &Array2<f64>, traces: &mut PerTerm) {
        let (block, cells) = (self.block, &self.block.cells);
        let mut covariance = Vec::with_capacity(cells.len() * cells.len());
        for &cell in cells {
            let row = cell_covariance.row(cell).to_slice().expect(CONTIGUOUS);
            covariance.extend(cells.iter().map(|&other| row[other]));
        }
        let covariance =
            Array2::from_shape_vec((cells.len(), cells.len()), covariance).expect("it is square");
        let carried = covariance.dot(&self.correction);
        let spread = self.correction.t().dot(&carried) + Array2::<f64>::eye(carried.ncols());

        let whitener = &self.factor.whitener;
        for (column, variance) in (spread.dot(whitener) * whitener).sum_axis(Axis(0)).indexed_iter()
        {
            let term = block.term_of(column);
            traces[term] += block.weight() * trace_of_level(variance, self.ratios[term]);
        }
        for (level, shrinkage) in block.shrinkages(self.ratios) {
            let size = level.len() as f64;
            let kept = 1.0 - shrinkage * size;
            let total = |rows: &Array2<f64>| rows.slice(s![level.clone(), ..]).sum_axis(Axis(0));
            let within = covariance.slice(s![level.clone(), level.clone()]).sum();
            let correction = total(&self.correction);
            let trace = kept * size - kept * kept * within
                + correction.dot(&(2.0 * kept * total(&carried) - spread.dot(&correction)));
            traces[block.wide as usize] += block.weight() * trace;
        }
    }
}

/// Henderson's form of one level's zᵀPz, from the variance of the error in its effect.
pub(super) fn trace_of_level(error_variance: &f64, ratio: f64) -> f64 {
    (1.0 - error_variance / ratio) / ratio
}
