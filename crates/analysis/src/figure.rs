//! A statistic that may be undefined.

/// A number, or why there is none. The reason completes "undefined: …".
pub type Figure = Result<f64, String>;

pub trait Explained<T> {
    /// With the reason for an undefined statistic put into words.
    fn explained(self) -> Result<T, String>;
}

impl<T> Explained<T> for stats::Result<T> {
    fn explained(self) -> Result<T, String> {
        self.map_err(|undefined| undefined.to_string())
    }
}

/// One number out of a result that may be undefined as a whole.
pub fn part<T>(whole: &Result<T, String>, pick: impl FnOnce(&T) -> f64) -> Figure {
    whole.as_ref().map(pick).map_err(String::clone)
}

/// Holm's correction over the tests that could be made.
pub fn holm(tests: impl IntoIterator<Item = Figure>) -> Vec<Figure> {
    let mut p_values: Vec<_> = tests.into_iter().collect();
    let corrected = stats::holm(&p_values.iter().flatten().copied().collect::<Vec<_>>());
    p_values.iter_mut().flatten().zip(corrected).for_each(|(p, corrected)| *p = corrected);
    p_values
}

/// Names the listeners where a statistic would speak of "values".
pub fn two_listeners(found: usize) -> Result<(), String> {
    let too_few = stats::Undefined::TooFew { what: "listeners", needed: 2, found };
    if found < 2 { Err(too_few.to_string()) } else { Ok(()) }
}
