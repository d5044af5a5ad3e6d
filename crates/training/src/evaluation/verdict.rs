//! The answer in one plain sentence.

use std::cmp::Ordering;

use crate::{Comparison, Row};

/// A model has to beat guessing the mean grade by this share of the MSE to be said to have any skill.
const LEAST_SKILL: f64 = 0.1;

/// The rival is standard PEAQ after a straight line. Merely learning a panel's offset beats raw PEAQ.
pub(crate) fn verdict(overall: &Row, mean_grade_mse: f64, simulated: bool) -> String {
    let opening = format!(
        "On {} held-out items from {} excerpts{}",
        overall.items,
        overall.excerpts,
        if simulated { " with simulated grades" } else { "" }
    );
    let mse = overall.modified_peaq.mse;
    if mse > (1.0 - LEAST_SKILL) * mean_grade_mse {
        return format!(
            "{opening}, Modified PEAQ did little or no better than always guessing the mean grade \
             (MSE {mse:.3} against {mean_grade_mse:.3}), so this model should not be used."
        );
    }
    let [_, against_line, against_twin] = &overall.comparisons;
    let standing = match proven(against_line) {
        Ordering::Less => "predicted the grades better than",
        Ordering::Equal => "could not be shown to differ from",
        Ordering::Greater => "predicted the grades worse than",
    };
    let fqi = match proven(against_twin) {
        Ordering::Less => "FQI helped",
        Ordering::Equal => "FQI added nothing measurable",
        Ordering::Greater => "FQI did harm",
    };
    format!(
        "{opening}, Modified PEAQ {standing} standard PEAQ after a straight-line fit \
         (MSE {mse:.3} against {:.3}), and {fqi} (MSE {:.3} without it).",
        overall.peaq_line.mse, overall.without_fqi.mse
    )
}

/// How Modified PEAQ's error compares with the other's, as far as the test can tell.
fn proven(comparison: &Comparison) -> Ordering {
    if comparison.is_significant() {
        comparison.mse_difference.total_cmp(&0.0)
    } else {
        Ordering::Equal
    }
}
