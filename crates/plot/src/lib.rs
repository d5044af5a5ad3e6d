//! Plots, as SVG. Numbers and labels in; nothing here knows a study.
//!
//! Plotting crates draw anonymous shapes in fixed colours. These plots need a title and an item id
//! on each point, and classes by which a stylesheet can recolour them, so `svg` writes the few
//! elements itself and leaves the escaping to the template engine.
//!
//! A [`Chart`] grows downwards by legends and [`Panel`]s, and ends as a [`Plot`].

mod axis;
mod bars;
mod chart;
mod heat;
mod ladder;
mod matrix;
mod panel;
mod style;
mod svg;

pub use axis::Axis;
pub use chart::{Chart, Plot};
pub use ladder::{Curve, Rung};
pub use panel::Panel;
pub use style::{Ink, Style};
pub use svg::Tip;
