//! The plots of a study's report.

mod bitrate;
mod means;
mod pairs;
mod scatter;

pub(crate) use bitrate::against_bitrate;
pub(crate) use means::{by_excerpt, by_system, estimates};
pub(crate) use pairs::{median_pair_matrix, mixed_pair_matrix, pair_matrix};
pub(crate) use scatter::{scatter, system_scatter};
