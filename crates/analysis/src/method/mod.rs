//! What differs between the methods, with one module for each.

mod abx;
mod bs1116;
mod mushra;
mod preference;
mod rating;

use scoring::metric;
use serde::Serialize;
use study::{Method, Snapshot, SystemKind};

use crate::grading::Grading;
use crate::{ItemFigures, Metric, Preferences, Report};

pub use abx::runs as abx_runs;

/// A hint needs this many scored items, and this share of them beyond its threshold.
const HINT_ITEMS: usize = 3;
const HINT_SHARE: f64 = 2.0 / 3.0;

/// ODGs from "slightly annoying" down, and those better than "perceptible but not annoying".
const OBVIOUS_ODG: f64 = -2.0;
const SLIGHT_ODG: f64 = -1.0;

/// What only a method knows to say of a report.
pub trait Analysis: Grading {
    fn preferences(
        &self,
        _snapshot: &Snapshot,
        _kept: &dyn Fn(usize) -> bool,
        _items: &[ItemFigures],
        _metrics: &[Metric],
    ) -> Option<Preferences> {
        None
    }

    fn cautions(&self, _report: &Report) -> Vec<String> {
        Vec::new()
    }

    /// Departures that only this method knows.
    fn departures(&self, _report: &Report) -> Vec<String> {
        Vec::new()
    }

    /// Given the ODGs of the items under test.
    fn hint(&self, _odgs: &[f64]) -> Option<MethodHint> {
        None
    }
}

pub fn of(method: Method) -> &'static dyn Analysis {
    match method {
        Method::Bs1116 => &bs1116::Bs1116,
        Method::Mushra => &mushra::Mushra,
        Method::Abx => &abx::Abx,
        Method::Mos | Method::Dmos => &rating::Rating,
        Method::Preference => &preference::Preference,
    }
}

/// For a method that has no hidden reference to screen by.
fn unchecked(report: &Report) -> Option<String> {
    let mut played = report.snapshot.trials.iter().filter_map(|one| one.answer.playback.as_ref());
    (played.any(|playback| playback.browser.is_some()) && report.snapshot.checks.is_empty()).then(
        || {
            "The test had no checks, so remote listeners who answered at random cannot be found."
                .into()
        },
    )
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct MethodHint {
    pub method: Method,
    /// Why, in whole sentences.
    pub text: String,
}

/// Says when the study's scores suggest that another method would suit its material better.
pub fn method_hint(snapshot: &Snapshot) -> Option<MethodHint> {
    let odgs: Vec<f64> = (snapshot.grid.items.iter().zip(&snapshot.scores))
        .filter(|(item, _)| snapshot.grid.system_of(item).kind == SystemKind::Tested)
        .filter_map(|(_, scores)| scores.computed.get(metric::ODG)?.clone().ok())
        .collect();
    of(snapshot.method).hint(&odgs)
}

/// `why` says what is wrong with the present method for such material.
fn hint_if_obvious(odgs: &[f64], why: &str) -> Option<MethodHint> {
    let most = most_of(odgs, |odg| odg <= OBVIOUS_ODG)?;
    let text = format!(
        "{most} have an ODG of −2 or lower, so their impairments are probably obvious. {why} \
         MUSHRA is made for such material."
    );
    Some(MethodHint { method: Method::Mushra, text })
}

fn hint_if_slight(odgs: &[f64]) -> Option<MethodHint> {
    let most = most_of(odgs, |odg| odg > SLIGHT_ODG)?;
    let text = format!(
        "{most} have an ODG above −1, so their impairments are probably slight and their grades \
         would crowd at the top of the scale. BS.1116 tells such systems apart better."
    );
    Some(MethodHint { method: Method::Bs1116, text })
}

fn most_of(odgs: &[f64], applies: impl Fn(f64) -> bool) -> Option<String> {
    let found = odgs.iter().filter(|&&odg| applies(odg)).count();
    (odgs.len() >= HINT_ITEMS && found as f64 / odgs.len() as f64 >= HINT_SHARE)
        .then(|| format!("{found} of the {} scored items", odgs.len()))
}
