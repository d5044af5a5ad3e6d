//! Everything about one item, for the app to show when a point or a row is opened.

use analysis::{Figure, Report};
use scoring::Scored;
use scoring::metric::{METRICS, Metric, Scale};
use serde::Serialize;
use study::{Grade, ItemId};
use tables::words::{capitalised, number, significant};

use crate::method::Terms;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct ItemDetail {
    pub id: ItemId,
    pub excerpt: String,
    pub system: String,
    pub codec: String,
    pub simulated: bool,
    pub has_audio: bool,
    /// What a grade is called in this study, such as "SDG".
    pub grade_name: String,
    /// The mean with its interval and the number of listeners, in words.
    pub summary: String,
    /// In the order of the listeners' codes.
    pub grades: Vec<GradeDetail>,
    pub scores: Vec<ScoreDetail>,
    pub movs: Vec<ScoreDetail>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct GradeDetail {
    pub listener: String,
    /// Whether the grade is in the mean.
    pub kept: bool,
    pub value: f64,
    /// The value as the report writes it.
    pub text: String,
    pub comment: String,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct ScoreDetail {
    pub key: String,
    pub label: String,
    pub value: Option<f64>,
    /// The value as the report writes it, or "undefined: " and the reason.
    pub text: String,
}

pub fn item_detail(report: &Report, id: ItemId) -> Option<ItemDetail> {
    let index = report.items.iter().position(|item| item.id == id)?;
    let item = &report.items[index];
    let mut grades: Vec<&Grade> =
        report.snapshot.grades.iter().filter(|grade| grade.item == index).collect();
    grades.sort_by_key(|grade| grade.listener);

    let mut scores: Vec<ScoreDetail> = (report.metrics.iter())
        .map(|one| ScoreDetail::new(&one.key, &one.label, &item.figure(one), |x| one.written(x)))
        .collect();
    let mut movs = Vec::new();
    for (key, figure) in &item.scores {
        if report.metrics.iter().all(|metric| metric.key != *key) {
            let label = METRICS.iter().find(|metric| metric.key == key).map(|metric| metric.label);
            let list = if label.is_some() { &mut scores } else { &mut movs };
            list.push(ScoreDetail::new(key, label.unwrap_or(key), figure, significant));
        }
    }
    Some(ItemDetail {
        id,
        excerpt: item.excerpt.clone(),
        system: item.system.clone(),
        codec: item.codec.clone(),
        simulated: report.simulated(),
        has_audio: report.snapshot.grid.items[index].stimulus.is_some(),
        grade_name: capitalised(Terms::of(report).grade),
        summary: capitalised(&Terms::of(report).described(&item.grades)),
        grades: grades.into_iter().map(|grade| grade_detail(report, grade)).collect(),
        scores,
        movs,
        warnings: item.warnings.clone(),
    })
}

/// The predictions of quality that one pair has, each with the ends of its scale.
pub fn headline_scores(scored: &Scored) -> Vec<ScoreDetail> {
    let detail = |metric: &Metric| {
        let (ends, decimals) = match metric.scale? {
            Scale::Odg => ("0 imperceptible, −4 very annoying", 2),
            Scale::Index => ("1 best, 0 worst", 3),
            Scale::Mushra => ("100 best, 0 worst", 1),
        };
        let (label, score) = (format!("{} ({ends})", metric.label), scored.get(metric.key)?);
        Some(ScoreDetail::new(metric.key, &label, &Ok(score), |it| number(it, decimals)))
    };
    METRICS.iter().filter_map(detail).collect()
}

fn grade_detail(report: &Report, grade: &Grade) -> GradeDetail {
    GradeDetail {
        listener: report.snapshot.listeners[grade.listener].code.clone(),
        kept: report.screening.verdicts[grade.listener].kept,
        value: grade.value,
        text: (Terms::of(report).written_grade)(grade.value),
        comment: report.snapshot.trials[grade.trial].answer.comment.clone(),
    }
}

impl ScoreDetail {
    fn new(key: &str, label: &str, figure: &Figure, written: impl Fn(f64) -> String) -> Self {
        Self {
            key: key.into(),
            label: label.into(),
            value: figure.as_ref().ok().copied(),
            text: figure.clone().map_or_else(|reason| format!("undefined: {reason}"), written),
        }
    }
}
