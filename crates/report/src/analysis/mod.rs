//! The figures of a report. Nothing here knows how they are shown.

mod anova;
pub(crate) mod cautions;
pub(crate) mod comparisons;
pub(crate) mod departures;
mod groups;
pub(crate) mod items;
mod model_check;
mod panel;
mod summary;
mod validation;

pub(crate) use anova::Anova;
pub(crate) use comparisons::Comparison;
pub(crate) use groups::{Audibility, Group, Groups};
pub use items::ItemFigures;
pub(crate) use model_check::{ModelCheck, Unseen};
pub(crate) use panel::Panel;
pub(crate) use stats::SIGNIFICANCE;
pub(crate) use summary::Detections;
pub use summary::Summary;
pub(crate) use validation::{Agreement, Contest, Fit, Judged, Point, Validation};

pub(crate) trait Explained<T> {
    /// With the reason for an undefined statistic put into words.
    fn explained(self) -> Result<T, String>;
}

impl<T> Explained<T> for stats::Result<T> {
    fn explained(self) -> Result<T, String> {
        self.map_err(|undefined| undefined.to_string())
    }
}

/// One number out of a result that may be undefined as a whole.
pub(crate) fn part<T>(whole: &Result<T, String>, pick: impl FnOnce(&T) -> f64) -> crate::Figure {
    whole.as_ref().map(pick).map_err(String::clone)
}

/// Holm's correction over the tests that could be made.
fn holm(tests: impl IntoIterator<Item = crate::Figure>) -> Vec<crate::Figure> {
    let mut p_values: Vec<_> = tests.into_iter().collect();
    let corrected = stats::holm(&p_values.iter().flatten().copied().collect::<Vec<_>>());
    p_values.iter_mut().flatten().zip(corrected).for_each(|(p, corrected)| *p = corrected);
    p_values
}

/// Names the listeners where a statistic would speak of "values".
pub(crate) fn two_listeners(found: usize) -> Result<(), String> {
    let too_few = stats::Undefined::TooFew { what: "listeners", needed: 2, found };
    if found < 2 { Err(too_few.to_string()) } else { Ok(()) }
}
