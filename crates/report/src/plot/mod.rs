//! Plots, as SVG.
//!
//! Plotting crates draw anonymous shapes in fixed colours. These plots need a title and an item id
//! on each point, and classes by which a stylesheet can recolour them, so `svg` writes the few
//! elements itself and leaves the escaping to the template engine.
//!
//! A [`Chart`] grows downwards by legends and [`Panel`]s, and ends as a [`Plot`].

mod axis;
mod bitrate;
mod chart;
mod listeners;
mod means;
mod pairs;
mod panel;
mod scatter;
mod style;
mod svg;

pub(crate) use axis::Axis;
pub(crate) use bitrate::{against_bitrate, bitrate_axis};
pub(crate) use chart::{Chart, Plot};
pub(crate) use listeners::{ListenerMark, ListenerPlot};
pub(crate) use means::{by_excerpt, by_system};
pub(crate) use pairs::pair_matrix;
pub(crate) use panel::{Panel, Tip};
pub(crate) use scatter::scatter;
pub(crate) use style::{Ink, Style};
