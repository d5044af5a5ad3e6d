//! Expected values are worked by hand, or come from R 4.2, SciPy or a paper, as each test says.

mod anova;
mod delta_rate;
mod grades;
mod metrics;
mod mixed;
mod outside_data;
mod preference;
mod resampling;
