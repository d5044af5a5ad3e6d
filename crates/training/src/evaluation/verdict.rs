//! The answers in plain sentences.

use std::cmp::Ordering;

use super::{Candidate, Comparison, Ranking, Row};

/// A model has to beat guessing the mean grade by this share of the MSE to be said to have any skill.
const LEAST_SKILL: f64 = 0.1;

/// The rival is standard PEAQ after a straight line. Merely learning a panel's offset beats raw PEAQ.
pub(super) fn on_model(
    overall: &Row,
    ranking: &Ranking,
    mean_grade_mse: f64,
    simulated: bool,
) -> String {
    let opening = format!(
        "On {} held-out items from {} excerpts{}",
        overall.items,
        overall.excerpts,
        if simulated { " with simulated grades" } else { "" }
    );
    let (model, mse) = match &overall.linear {
        Some(linear) if ranking.saved == Candidate::Linear => ("the linear model", linear.mse),
        _ => ("Modified PEAQ", overall.modified_peaq.mse),
    };
    if mse > (1.0 - LEAST_SKILL) * mean_grade_mse {
        return format!(
            "{opening}, {model} did little or no better than always guessing the mean grade \
             (MSE {mse:.3} against {mean_grade_mse:.3}), so this model should not be used."
        );
    }
    let [_, against_line, against_twin] = &overall.comparisons;
    let own_test =
        ranking.against(Candidate::PeaqLine).filter(|_| ranking.saved == Candidate::Linear);
    let standing = match proven(own_test.unwrap_or(against_line)) {
        Ordering::Less => "predicted the grades better than",
        Ordering::Equal => "could not be shown to differ from",
        Ordering::Greater => "predicted the grades worse than",
    };
    let answer = format!(
        "{opening}, {model} {standing} standard PEAQ after a straight-line fit \
         (MSE {mse:.3} against {:.3})",
        overall.peaq_line.mse
    );
    if own_test.is_some() {
        return answer + ".";
    }
    let fqi = match proven(against_twin) {
        Ordering::Less => "FQI helped",
        Ordering::Equal => "FQI added nothing measurable",
        Ordering::Greater => "FQI did harm",
    };
    format!("{answer}, and {fqi} (MSE {:.3} without it).", overall.without_fqi.mse)
}

/// Names the best, and says how the saved model stands against the better of the two lines.
pub(super) fn on_ranking(
    best: Candidate,
    saved: Candidate,
    comparisons: &[Comparison],
    mse: impl Fn(Candidate) -> f64,
) -> String {
    let name = |candidate| match candidate {
        Candidate::Peaq | Candidate::PeaqLine => "a line on the ODG",
        Candidate::TwoFLine => "a line on 2f",
        Candidate::Linear => "the linear model",
        Candidate::WithoutFqi | Candidate::ModifiedPeaq => "the network",
    };
    let is_proven = |other| comparisons.iter().any(|it| it.against == other && it.is_significant());
    let lines = [Candidate::PeaqLine, Candidate::TwoFLine];
    let line = if mse(lines[1]) < mse(lines[0]) { lines[1] } else { lines[0] };

    let mut text = format!("The best of the four is {} (MSE {:.3})", name(best), mse(best));
    if best == saved {
        text += ", which is the model trained here.";
    } else {
        let lead = if is_proven(best) { "" } else { ", a gap that may be chance" };
        text += &format!("; {} trained here has {:.3}{lead}.", name(saved), mse(saved));
    }
    if mse(saved) >= mse(line) {
        text += &format!(" This model is no better than {}, which is simpler.", name(line));
    } else if !is_proven(line) {
        text += &format!(
            " This model is not shown to be better than {} (MSE {:.3}).",
            name(line),
            mse(line)
        );
    }
    if best != saved && !lines.contains(&best) {
        let kind = if best == Candidate::Linear { "linear" } else { "network" };
        text += &format!(" To save the best, train the kind \"{kind}\".");
    }
    text
}

/// How the model's error compares with the other's, as far as the test can tell.
fn proven(comparison: &Comparison) -> Ordering {
    if comparison.is_significant() {
        comparison.mse_difference.total_cmp(&0.0)
    } else {
        Ordering::Equal
    }
}
