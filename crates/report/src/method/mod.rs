//! The words and plots that differ between the methods, with one module for each.

mod abx;
mod bs1116;
mod crowd;
mod listener_plot;
mod mushra;
mod preference;
mod rating;

use analysis::{Report, Summary};
use plot::Plot;
use study::{Ends, Method};
use tables::words;

use crate::document::{Block, Section};

/// A term of the design with its description, if there is one to give.
pub(crate) type Fact = (&'static str, Option<String>);
/// Questions with their answers.
type Answers = Vec<(&'static str, String)>;

/// How a method's grades are named and read.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// Such as "SDG", and "mean SDG".
    pub grade: &'static str,
    pub mean: &'static str,
    pub decimals: usize,
    /// The part of the scale that every plot shows.
    pub axis: [f64; 2],
    procedure: &'static str,
    pub treatment: &'static str,
    comparison: &'static str,
    /// The test by which a system is told from the reference.
    pub audibility: &'static str,
    pub written_grade: fn(f64) -> String,
    pub listener_plot: fn(&Report) -> Option<Plot>,
    /// What the method adds to the section on listeners.
    pub listener_details: fn(&Report) -> Vec<Block>,
    /// The heading of the share that screening finds.
    pub hit_rate: &'static str,
    /// The findings of a method whose results are not means. The report then leaves those out.
    pub answers: Option<fn(&Report) -> Answers>,
    /// A section of the method's own.
    pub results: fn(&Report) -> Section,
    /// Facts of the design, which replace those of their name. It is told whether the design is
    /// what the listeners met.
    pub facts: fn(&Report, bool) -> Vec<Fact>,
}

impl Terms {
    /// What a method has unless it says otherwise.
    const PLAIN: Self = Self {
        grade: "grade",
        mean: "mean grade",
        decimals: 2,
        axis: [0.0, 1.0],
        procedure: "",
        treatment: "",
        comparison: "",
        audibility: "",
        written_grade: |grade| grade.to_string(),
        listener_plot: |_| None,
        listener_details: |_| Vec::new(),
        hit_rate: "Hit rate",
        answers: None,
        results: |_| Section::new("results", "Results"),
        facts: |_, _| Vec::new(),
    };

    pub fn of(report: &Report) -> Self {
        let terms = match report.snapshot.method {
            Method::Bs1116 => bs1116::TERMS,
            Method::Mushra => mushra::TERMS,
            Method::Abx => abx::TERMS,
            Method::Mos => rating::MOS,
            Method::Dmos => rating::DMOS,
            Method::Preference => preference::TERMS,
        };
        let Some(Ends { low, high }) = report.snapshot.scale().custom_ends() else { return terms };
        // As fine as two decimals are on a scale from 1 to 5.
        let decimals = (2.5 - (high - low).log10()).ceil().clamp(0.0, 9.0) as usize;
        Self { axis: [low, high], decimals, written_grade: |grade| grade.to_string(), ..terms }
    }

    pub fn procedure(report: &Report) -> String {
        let usual = Self::of(report).procedure;
        match report.snapshot.scale().custom_ends() {
            Some(ends) => format!("{usual} In this study the scale ran from {ends} instead."),
            None => usual.into(),
        }
    }

    /// How grades are set against scores.
    pub fn comparison(report: &Report) -> String {
        match report.snapshot.scale().custom_ends() {
            Some(ends) => format!(
                "Grades are compared with ODG by mapping {ends} onto −4 to 0, and errors are on \
                 that scale."
            ),
            None if report.rules().model_leads
                && report.metrics.iter().all(|one| one.scale.is_none()) =>
            {
                "Errors are in points of the scale.".into()
            }
            None => Self::of(report).comparison.into(),
        }
    }

    /// Such as "mean SDG −1.20 ± 0.31, 12 listeners".
    pub fn described(&self, grades: &Summary) -> String {
        let Some(mean) = grades.mean() else { return "no grades".into() };
        let interval = match (&grades.ci95, &grades.interval) {
            (Ok(ci95), _) => format!(" ± {}", words::number(*ci95, self.decimals)),
            (_, Ok(interval)) => format!(" {}", words::interval(*interval, self.decimals)),
            _ => String::new(),
        };
        let listeners = grades.n.map(|n| format!(", {}", words::count(n, "listener")));
        let mean = words::number(mean, self.decimals);
        format!("{} {mean}{interval}{}", self.mean, listeners.unwrap_or_default())
    }
}
