//! Fourier transforms, a vector at a time.
//!
//! They are here because rustfft stops at AVX2, and spends much of its time shuffling real and
//! imaginary parts; `fft_model/benches.rs` compares the two.

mod butterfly;
mod columns;
mod real;

pub use butterfly::{Complex, Lanes, Real};
pub use columns::{Columns, Row, root_of_unity};
pub use real::{Bins, Fft};
