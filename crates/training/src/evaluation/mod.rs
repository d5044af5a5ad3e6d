//! The paper's Table V, from held-out items, with tests of its differences.

mod verdict;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{HeldOut, Kind};

/// A way of predicting grades.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Candidate {
    Peaq,
    PeaqLine,
    TwoFLine,
    Linear,
    WithoutFqi,
    ModifiedPeaq,
}

impl Candidate {
    pub const ALL: [Self; 6] = [
        Self::Peaq,
        Self::PeaqLine,
        Self::TwoFLine,
        Self::Linear,
        Self::WithoutFqi,
        Self::ModifiedPeaq,
    ];
    /// Those that show whether retraining helps, and whether FQI does.
    pub const OF_THE_PAPER: [Self; 4] =
        [Self::Peaq, Self::PeaqLine, Self::WithoutFqi, Self::ModifiedPeaq];
    /// Those that a user can choose among, the simplest first.
    pub const RANKED: [Self; 4] =
        [Self::PeaqLine, Self::TwoFLine, Self::Linear, Self::ModifiedPeaq];

    pub fn saved_as(kind: Kind) -> Self {
        match kind {
            Kind::Network => Self::ModifiedPeaq,
            Kind::Linear => Self::Linear,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Peaq => "Standard PEAQ",
            Self::PeaqLine => "PEAQ after a line",
            Self::TwoFLine => "2f after a line",
            Self::Linear => "Linear model",
            Self::WithoutFqi => "Retrained, no FQI",
            Self::ModifiedPeaq => "Modified PEAQ",
        }
    }

    pub fn prediction(self, item: &HeldOut) -> f64 {
        match self {
            Self::Peaq => item.example.odg,
            Self::PeaqLine => item.peaq_line,
            Self::TwoFLine => item.two_f_line,
            Self::Linear => item.linear,
            Self::WithoutFqi => item.without_fqi,
            Self::ModifiedPeaq => item.modified_peaq,
        }
    }

    fn squared_error(self, item: &HeldOut) -> f64 {
        (self.prediction(item) - item.example.grade).powi(2)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Evaluation {
    /// The answer in one plain sentence.
    pub verdict: String,
    pub folds: usize,
    /// The MSE of always guessing the training side's mean grade.
    pub mean_grade_mse: f64,
    pub overall: Row,
    pub codecs: Vec<Row>,
    /// Absent from the first release's models.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ranking: Option<Ranking>,
}

/// Which of [`Candidate::RANKED`] to use, by their MSE over all items.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ranking {
    pub verdict: String,
    pub best: Candidate,
    pub saved: Candidate,
    /// The saved model against each of the other three.
    pub comparisons: Vec<Comparison>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// None for all codecs together.
    pub codec: Option<String>,
    pub items: usize,
    pub excerpts: usize,
    pub peaq: Figures,
    pub peaq_line: Figures,
    /// This and the next are absent from the first release's models.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub two_f_line: Option<Figures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub linear: Option<Figures>,
    pub without_fqi: Figures,
    pub modified_peaq: Figures,
    /// Modified PEAQ against each other of [`Candidate::OF_THE_PAPER`].
    pub comparisons: [Comparison; 3],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Figures {
    pub pearson: Option<f64>,
    pub mse: f64,
    /// Why there is no correlation.
    pub undefined: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub against: Candidate,
    /// The model's MSE less the other's: negative when the model is the better.
    pub mse_difference: f64,
    pub ci95: Option<f64>,
    /// Two-sided.
    pub p: Option<f64>,
    /// With Holm's correction: among the three overall tests, or among those of all codecs.
    pub p_holm: Option<f64>,
    /// Why there is no test.
    pub undefined: Option<String>,
}

impl Evaluation {
    pub(crate) fn of(held_out: &[HeldOut], folds: usize, kind: Kind, simulated: bool) -> Self {
        let mut by_codec: BTreeMap<&String, Vec<&HeldOut>> = BTreeMap::new();
        for item in held_out {
            by_codec.entry(&item.example.codec).or_default().push(item);
        }
        let mut codecs: Vec<Row> =
            by_codec.into_iter().map(|(codec, items)| Row::of(Some(codec), &items)).collect();
        let all: Vec<&HeldOut> = held_out.iter().collect();
        let mut overall = Row::of(None, &all);
        correct(codecs.iter_mut().flat_map(|row| &mut row.comparisons));
        correct(overall.comparisons.iter_mut());
        let ranking = Ranking::of(&all, Candidate::saved_as(kind));

        let guesses = held_out.iter().map(|item| (item.mean_grade - item.example.grade).powi(2));
        let mean_grade_mse = guesses.sum::<f64>() / held_out.len() as f64;
        let verdict = verdict::on_model(&overall, &ranking, mean_grade_mse, simulated);
        Self { verdict, folds, mean_grade_mse, overall, codecs, ranking: Some(ranking) }
    }

    /// Each codec, and then all together.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.codecs.iter().chain([&self.overall])
    }
}

impl Ranking {
    fn of(items: &[&HeldOut], saved: Candidate) -> Self {
        let others = Candidate::RANKED.into_iter().filter(|&other| other != saved);
        let mut comparisons: Vec<_> =
            others.map(|other| Comparison::between(saved, other, items)).collect();
        correct(comparisons.iter_mut());
        let mse = |candidate| Figures::of(candidate, items).mse;
        let best = Candidate::RANKED.into_iter().min_by(|&a, &b| mse(a).total_cmp(&mse(b)));
        let best = best.unwrap_or(saved);
        Self {
            verdict: verdict::on_ranking(best, saved, &comparisons, mse),
            best,
            saved,
            comparisons,
        }
    }

    pub fn against(&self, other: Candidate) -> Option<&Comparison> {
        self.comparisons.iter().find(|comparison| comparison.against == other)
    }
}

impl Row {
    fn of(codec: Option<&String>, items: &[&HeldOut]) -> Self {
        let compare = |rival: usize| {
            Comparison::between(Candidate::ModifiedPeaq, Candidate::OF_THE_PAPER[rival], items)
        };
        let [peaq, peaq_line, two_f_line, linear, without_fqi, modified_peaq] =
            Candidate::ALL.map(|candidate| Figures::of(candidate, items));
        Self {
            codec: codec.cloned(),
            items: items.len(),
            excerpts: by_recording(items).len(),
            peaq,
            peaq_line,
            two_f_line: Some(two_f_line),
            linear: Some(linear),
            without_fqi,
            modified_peaq,
            comparisons: [0, 1, 2].map(compare),
        }
    }

    pub fn figures(&self, candidate: Candidate) -> Option<&Figures> {
        match candidate {
            Candidate::Peaq => Some(&self.peaq),
            Candidate::PeaqLine => Some(&self.peaq_line),
            Candidate::TwoFLine => self.two_f_line.as_ref(),
            Candidate::Linear => self.linear.as_ref(),
            Candidate::WithoutFqi => Some(&self.without_fqi),
            Candidate::ModifiedPeaq => Some(&self.modified_peaq),
        }
    }
}

fn by_recording<'a>(items: &[&'a HeldOut]) -> BTreeMap<&'a str, Vec<&'a HeldOut>> {
    let mut recordings: BTreeMap<&str, Vec<&HeldOut>> = BTreeMap::new();
    for item in items {
        recordings.entry(&item.example.recording).or_default().push(item);
    }
    recordings
}

impl Figures {
    fn of(candidate: Candidate, items: &[&HeldOut]) -> Self {
        let (predictions, grades): (Vec<f64>, Vec<f64>) =
            items.iter().map(|item| (candidate.prediction(item), item.example.grade)).unzip();
        let pearson = stats::pearson(&predictions, &grades);
        let squares: f64 = items.iter().map(|item| candidate.squared_error(item)).sum();
        Self {
            pearson: pearson.ok(),
            mse: squares / items.len() as f64,
            undefined: pearson.err().map(|reason| reason.to_string()),
        }
    }
}

impl Comparison {
    fn between(model: Candidate, against: Candidate, items: &[&HeldOut]) -> Self {
        let difference = |item: &HeldOut| model.squared_error(item) - against.squared_error(item);
        let recordings = by_recording(items).into_values();
        let differences = recordings.map(|items| items.into_iter().map(difference).collect());
        Self::of(against, &differences.collect::<Vec<_>>())
    }

    /// Tests the mean of `differences`, which holds the items' values for each excerpt.
    ///
    /// Items of one excerpt err together, so the excerpt is the unit. Leaving out one at a time (the
    /// jackknife) gives the standard error, and there is one degree of freedom fewer than excerpts.
    fn of(against: Candidate, differences: &[Vec<f64>]) -> Self {
        let items = differences.iter().map(Vec::len).sum::<usize>() as f64;
        let total: f64 = differences.iter().flatten().sum();
        let mean = total / items;
        let excerpts = differences.len();
        let tested = if excerpts < 2 {
            Err(stats::Undefined::TooFew { what: "excerpts", needed: 2, found: excerpts })
        } else {
            let without =
                |own: &Vec<f64>| (total - own.iter().sum::<f64>()) / (items - own.len() as f64);
            jackknife(mean, &differences.iter().map(without).collect::<Vec<_>>())
        };
        Self {
            against,
            mse_difference: mean,
            ci95: tested.ok().map(|(ci95, _)| ci95),
            p: tested.ok().map(|(_, p)| p),
            p_holm: None,
            undefined: tested.err().map(|reason| reason.to_string()),
        }
    }

    /// Whether the difference is real at the 5 % level, after the correction.
    pub fn is_significant(&self) -> bool {
        self.p_holm.is_some_and(|p| p < stats::SIGNIFICANCE)
    }
}

/// The interval and p of `estimate`, from its values with each unit left out in turn.
fn jackknife(estimate: f64, left_out: &[f64]) -> stats::Result<(f64, f64)> {
    let centre = stats::mean(left_out)?;
    let stretch = (left_out.len() - 1) as f64;
    let pseudo_values: Vec<f64> =
        left_out.iter().map(|value| estimate + stretch * (centre - value)).collect();
    Ok((stats::ci95(&pseudo_values)?, stats::t_test(&pseudo_values)?.p_two_sided()))
}

fn correct<'a>(tests: impl Iterator<Item = &'a mut Comparison>) {
    let (p_values, tests): (Vec<f64>, Vec<&mut Comparison>) =
        tests.filter_map(|test| Some((test.p?, test))).unzip();
    for (test, corrected) in tests.into_iter().zip(stats::holm(&p_values)) {
        test.p_holm = Some(corrected);
    }
}

#[cfg(test)]
mod tests {
    use testkit::assert_close;

    use super::*;

    /// R's `t.test` on these eight values gives p = 0.03628 and an interval of ± 0.54913.
    #[test]
    fn repeating_an_excerpts_items_adds_no_certainty() {
        for repeats in [1, 20] {
            let excerpts = [-0.8, -1.2, 0.3, -0.5, -1.0, 0.4, -0.6, -1.4].map(|d| vec![d; repeats]);
            let test = Comparison::of(Candidate::Peaq, &excerpts);
            assert_close(test.p.unwrap(), 0.03628, 1e-5);
            assert_close(test.ci95.unwrap(), 0.54913, 1e-5);
        }
    }

    /// Left out in turn, the excerpts leave means of −2.5, −1.6 and −2, so the variance is 0.27111.
    #[test]
    fn unequal_excerpts_keep_the_difference_of_the_table() {
        let excerpts = [vec![-1.0, -1.0], vec![-4.0], vec![-1.0, -2.0, -3.0]];
        let test = Comparison::of(Candidate::Peaq, &excerpts);
        assert_close(test.mse_difference, -2.0, 1e-12);
        assert_close(test.ci95.unwrap(), 4.302653 * 0.271111_f64.sqrt(), 1e-5);
    }

    #[test]
    fn one_excerpt_allows_no_test() {
        let test = Comparison::of(Candidate::Peaq, &[vec![-1.0, -2.0, -1.5]]);
        assert_eq!(test.p, None);
        assert_eq!(test.undefined.unwrap(), "needs at least 2 excerpts, has 1");
    }
}
