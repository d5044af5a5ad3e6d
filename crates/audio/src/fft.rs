//! FFTs for every crate above this one. A crate that planned its own would compile all of
//! rustfft again.

use std::cell::RefCell;
use std::sync::Arc;

pub use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftDirection, FftPlanner};

thread_local! {
    /// Planning a transform costs more than running it.
    static PLANNER: RefCell<RealFftPlanner<f32>> = RefCell::default();
    static COMPLEX_PLANNER: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
}

/// The forward and the inverse transform of `length` samples. Neither scales.
#[inline(never)]
pub fn plans(length: usize) -> (Arc<dyn RealToComplex<f32>>, Arc<dyn ComplexToReal<f32>>) {
    PLANNER.with_borrow_mut(|planner| {
        (planner.plan_fft_forward(length), planner.plan_fft_inverse(length))
    })
}

pub(crate) fn complex_plan(length: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
    COMPLEX_PLANNER.with_borrow_mut(|planner| planner.plan_fft(length, direction))
}
