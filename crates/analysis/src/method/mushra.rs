//! ITU-R BS.1534 (MUSHRA): grades from 0 to 100, with a hidden reference and anchors.

use study::{Ends, SystemKind};
use tables::words::{self, count, list, percent};

use super::{Analysis, MethodHint};
use crate::grading::{Grading, Limits, Rules};
use crate::panel::Panel;
use crate::{Report, Summary};

#[derive(Debug)]
pub(super) struct Mushra;

/// The scale's top band, "Excellent", is one of so many.
const BANDS: f64 = 5.0;

static RULES: Rules = Rules {
    robust: true,
    limits: Some(Limits {
        recommendation: "BS.1534",
        usual_listeners: 20,
        excerpt_seconds: 0.0..=12.0,
        excerpt_length: "12\u{a0}s at most",
        session: None,
    }),
    ..Rules::PLAIN
};

impl Grading for Mushra {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    fn summarise(&self, panel: &Panel, items: &[usize]) -> Summary {
        let box_plot = stats::box_plot(&panel.grades(items)).ok();
        Summary { box_plot, ..Summary::of_listeners(panel, items) }
    }
}

impl Analysis for Mushra {
    fn cautions(&self, report: &Report) -> Vec<String> {
        let mut cautions = Vec::new();
        let all = report.panel.grades(&report.groups.all.items);
        let Ends { low, high } = report.snapshot.scale().ends();
        let band = (low + (BANDS - 1.0) * high) / BANDS;
        let excellent = all.iter().filter(|&&grade| grade >= band).count();
        if 2 * excellent > all.len() {
            cautions.push(format!(
                "{} of the grades lie between {band} and {high}, where MUSHRA may not be valid. \
                 BS.1116 suits such small impairments better.",
                percent(excellent as f64 / all.len() as f64)
            ));
        }
        let tested = report.groups.systems.iter().filter(|system| system.under_test);
        let multimodal: Vec<&str> = tested
            .filter(|system| {
                stats::multimodality(&report.panel.grades(&system.items))
                    .is_ok_and(|coefficient| coefficient > stats::MULTIMODAL_ABOVE)
            })
            .map(|system| system.name.as_str())
            .collect();
        if !multimodal.is_empty() {
            cautions.push(format!(
                "The grades of {} may have several modes, which neither a mean nor a median shows.",
                list(multimodal)
            ));
        }
        let box_plots = report.groups.all.items.iter().map(|&at| &report.items[at].grades.box_plot);
        let outliers: usize = box_plots.flatten().map(|plot| plot.outliers.len()).sum();
        if outliers > 0 {
            cautions.push(format!(
                "Of {}, {outliers} {} outside the whiskers of their item. They are kept.",
                count(all.len(), "grade"),
                words::agreeing(outliers, "lies", "lie")
            ));
        }
        cautions
    }

    fn departures(&self, report: &Report) -> Vec<String> {
        let grid = &report.snapshot.grid;
        let is_graded = |kind| {
            let mut systems = grid.systems.iter().zip(&report.groups.systems);
            systems.any(|(system, group)| system.kind == kind && group.grades.mean.is_ok())
        };
        let controls = [
            (SystemKind::HiddenReference, "the hidden reference (“reference”)"),
            (SystemKind::LowAnchor, "the 3.5 kHz anchor (“anchor35”)"),
            (SystemKind::MidAnchor, "the 7 kHz anchor (“anchor70”)"),
        ];
        let missing = controls.into_iter().filter(|&(kind, _)| !is_graded(kind));
        let missing: Vec<&str> = missing.map(|(_, name)| name).collect();
        let mut departures = Vec::new();
        if is_graded(SystemKind::Tested) && !missing.is_empty() {
            departures.push(format!("There are no grades of {}.", missing.join(" or ")));
        }
        for (name, effect) in report.anova.effects() {
            let Ok(effect) = effect else { continue };
            if let (true, Err(reason)) =
                (report.anova.prefers_multivariate(&effect), effect.multivariate)
            {
                departures.push(format!(
                    "The ANOVA uses the Huynh-Feldt correction for the {} effect. BS.1534 prefers \
                     the multivariate test there, which is undefined: {reason}.",
                    name.replace(':', " × ")
                ));
            }
        }
        departures
    }

    fn hint(&self, odgs: &[f64]) -> Option<MethodHint> {
        super::hint_if_slight(odgs)
    }
}
