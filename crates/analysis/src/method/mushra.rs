//! ITU-R BS.1534 (MUSHRA): grades from 0 to 100, with a hidden reference and anchors.

use std::collections::BTreeMap;

use study::{Snapshot, SystemKind};
use tables::words::{self, count, list, percent};

use super::{Analysis, MethodHint};
use crate::grading::{Audibility, Grading, Limits, Rules};
use crate::panel::Panel;
use crate::{Report, Summary};

#[derive(Debug)]
pub(super) struct Mushra;

/// Where the scale's top band, "Excellent", begins.
const EXCELLENT: f64 = 80.0;
/// Below this ε, BS.1534-3 prefers the multivariate test to the Huynh-Feldt correction.
const LEAST_EPSILON: f64 = 0.85;
/// It also does from this many more listeners than the larger factor has levels.
const MOST_FURTHER_LISTENERS: usize = 30;

static RULES: Rules = Rules {
    direction: 1.0,
    not_parametric: None,
    limits: Some(Limits {
        recommendation: "BS.1534",
        usual_listeners: 20,
        excerpt_seconds: 0.0..=12.0,
        excerpt_length: "12\u{a0}s at most",
        session: None,
    }),
};

fn grades(panel: &Panel, items: &[usize]) -> Vec<f64> {
    panel.of_items(items).map(|judgement| judgement.grade()).collect()
}

impl Grading for Mushra {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    fn summarise(&self, panel: &Panel, items: &[usize]) -> Summary {
        let box_plot = stats::box_plot(&grades(panel, items)).ok();
        Summary { box_plot, ..Summary::of_listeners(panel, items) }
    }

    fn audibility(
        &self,
        snapshot: &Snapshot,
        panel: &Panel,
        items: &[usize],
    ) -> Option<Audibility> {
        let grid = &snapshot.grid;
        let references: BTreeMap<usize, usize> = (grid.items.iter().enumerate())
            .filter(|(_, item)| grid.system_of(item).kind == SystemKind::HiddenReference)
            .map(|(index, item)| (item.excerpt, index))
            .collect();
        let beside_reference =
            |&item: &usize| Some((item, *references.get(&grid.items[item].excerpt)?));
        let differences = panel.mean_differences(items.iter().filter_map(beside_reference));
        (!references.is_empty()).then(|| Audibility::of_differences(&differences))
    }
}

impl Analysis for Mushra {
    fn cautions(&self, report: &Report) -> Vec<String> {
        let mut cautions = Vec::new();
        let all = grades(&report.panel, &report.groups.all.items);
        let excellent = all.iter().filter(|&&grade| grade >= EXCELLENT).count();
        if 2 * excellent > all.len() {
            cautions.push(format!(
                "{} of the grades lie between 80 and 100, where MUSHRA may not be valid. BS.1116 \
                 suits such small impairments better.",
                percent(excellent as f64 / all.len() as f64)
            ));
        }
        let tested = report.groups.systems.iter().filter(|system| system.under_test);
        let multimodal: Vec<&str> = tested
            .filter(|system| {
                stats::multimodality(&grades(&report.panel, &system.items))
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
        let mut effects = report.anova.effects().filter_map(|(_, effect)| effect.ok());
        if effects.any(|effect| effect.huynh_feldt <= LEAST_EPSILON) {
            departures.push(
                "The ANOVA uses the Huynh-Feldt correction even where ε is 0.85 or less. There \
                 BS.1534 prefers the multivariate test."
                    .into(),
            );
        } else if report.anova.listeners >= report.anova.most_levels + MOST_FURTHER_LISTENERS {
            departures.push(
                "The ANOVA uses the Huynh-Feldt correction. With so many listeners, BS.1534 prefers \
                 the multivariate test."
                    .into(),
            );
        }
        departures
    }

    fn hint(&self, odgs: &[f64]) -> Option<MethodHint> {
        super::hint_if_slight(odgs)
    }
}
