//! Inverts a positive definite matrix by halves, so that all the work is in matrix products.

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, s};

/// A pivot that is a smaller share of its diagonal element is only rounding.
const SMALLEST_PIVOT: f64 = 1e-12;
/// Below this size, skipping a triangle's zeros costs more than it saves.
const SMALL: usize = 128;

pub(crate) struct Cholesky {
    /// L⁻¹, where LLᵀ is the matrix.
    pub whitener: Array2<f64>,
}

impl Cholesky {
    /// `None` unless the matrix is positive definite.
    pub fn new(mut matrix: Array2<f64>) -> Option<Self> {
        let diagonal = matrix.diag().to_vec();
        whiten(matrix.view_mut());
        let mut pivots = matrix.diag().into_iter().zip(diagonal);
        (pivots.all(|(root, whole)| root * root * whole * SMALLEST_PIVOT < 1.0))
            .then_some(Self { whitener: matrix })
    }

    pub fn log_determinant(&self) -> f64 {
        self.whitener.diag().iter().map(|root| -2.0 * root.ln()).sum()
    }

    pub fn inverse(&self) -> Array2<f64> {
        let mut inverse = Array2::zeros(self.whitener.raw_dim());
        square(self.whitener.view(), inverse.view_mut());
        inverse
    }
}

/// A pivot that is not positive leaves NaN or infinity on the diagonal.
fn whiten(mut matrix: ArrayViewMut2<f64>) {
    let half = matrix.nrows() / 2;
    if half == 0 {
        return matrix.mapv_inplace(|pivot| pivot.sqrt().recip());
    }
    let (top, bottom) = matrix.split_at(Axis(0), half);
    let ((mut first, mut above), (mut below, mut second)) =
        (top.split_at(Axis(1), half), bottom.split_at(Axis(1), half));
    whiten(first.view_mut());
    let factor = below.dot(&first.t());
    general_mat_mul(-1.0, &factor, &factor.t(), 1.0, &mut second);
    whiten(second.view_mut());
    general_mat_mul(-1.0, &second, &factor.dot(&first), 0.0, &mut below);
    above.fill(0.0);
}

/// Writes WᵀW, for a lower triangle W.
fn square(triangle: ArrayView2<f64>, mut product: ArrayViewMut2<f64>) {
    if triangle.nrows() <= SMALL {
        return general_mat_mul(1.0, &triangle.t(), &triangle, 0.0, &mut product);
    }
    let half = triangle.nrows() / 2;
    let (first, below, second) = (s![..half, ..half], s![half.., ..half], s![half.., half..]);
    square(triangle.slice(first), product.slice_mut(first));
    square(triangle.slice(second), product.slice_mut(second));
    let corner = triangle.slice(below);
    general_mat_mul(1.0, &corner.t(), &corner, 1.0, &mut product.slice_mut(first));
    let across = triangle.slice(second).t().dot(&corner);
    product.slice_mut(below).assign(&across);
    product.slice_mut(s![..half, half..]).assign(&across.t());
}
