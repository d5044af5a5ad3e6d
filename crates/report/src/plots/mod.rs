//! The plots of a study's report.

mod bitrate;
mod means;
mod pairs;
mod scatter;

pub(crate) use bitrate::against_bitrate;
pub(crate) use means::{by_excerpt, by_system};
pub(crate) use pairs::pair_matrix;
pub(crate) use scatter::scatter;
