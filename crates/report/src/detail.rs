//! Everything about one item, for the app to show when a point or a row is opened.

use serde::Serialize;
use study::{Grade, ItemId};

use crate::{Figure, Report, metric};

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

impl Report {
    pub fn item_detail(&self, id: ItemId) -> Option<ItemDetail> {
        let index = self.items.iter().position(|item| item.id == id)?;
        let item = &self.items[index];
        let mut grades: Vec<&Grade> =
            self.snapshot.grades.iter().filter(|grade| grade.item == index).collect();
        grades.sort_by_key(|grade| grade.listener);

        let mut scores: Vec<ScoreDetail> = (self.metrics.iter())
            .map(|one| {
                ScoreDetail::new(&one.key, &one.label, &item.figure(one), |x| one.written(x))
            })
            .collect();
        let mut movs = Vec::new();
        for (key, figure) in &item.scores {
            if self.metrics.iter().all(|metric| metric.key != *key) {
                let label = metric::label(key);
                let list = if label.is_some() { &mut scores } else { &mut movs };
                list.push(ScoreDetail::new(
                    key,
                    label.unwrap_or(key),
                    figure,
                    crate::words::significant,
                ));
            }
        }
        Some(ItemDetail {
            id,
            excerpt: item.excerpt.clone(),
            system: item.system.clone(),
            codec: item.codec.clone(),
            simulated: self.simulated(),
            has_audio: item.has_audio,
            grade_name: crate::words::capitalised(self.terms().grade),
            summary: crate::words::capitalised(&self.terms().described(&item.grades)),
            grades: grades.into_iter().map(|grade| self.grade_detail(grade)).collect(),
            scores,
            movs,
            warnings: item.warnings.clone(),
        })
    }

    fn grade_detail(&self, grade: &Grade) -> GradeDetail {
        GradeDetail {
            listener: self.snapshot.listeners[grade.listener].code.clone(),
            kept: self.screening.verdicts[grade.listener].kept,
            value: grade.value,
            text: self.method().written_grade(grade.value),
            comment: self.snapshot.trials[grade.trial].answer.comment.clone(),
        }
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
