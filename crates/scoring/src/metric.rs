//! The one table of metrics. Every key, column, label and scale follows from it.

use metrics::{ADVANCED_MOV_NAMES, BASIC_MOV_NAMES, Score, Scores};

pub const ODG: &str = "odg";
pub const MODIFIED_ODG: &str = "modified_odg";

#[derive(Debug)]
pub struct Metric {
    pub key: &'static str,
    pub label: &'static str,
    /// Its heading and decimals in a terminal, if it is shown there.
    pub column: Option<(&'static str, usize)>,
    pub source: Source,
    /// `None` for a step on the way to a prediction, which no panel can judge.
    pub scale: Option<Scale>,
    pub(crate) read: fn(&Scores) -> Option<Score>,
}

/// What a user must ask for to get it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Basic,
    Advanced,
    Model,
}

/// What a metric predicts quality on. Higher is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scale {
    Odg,
    /// From 0 to 1. It becomes a grade only through a fitted mapping.
    Index,
    Mushra,
}

/// In the order of the JSON and the CSV.
#[rustfmt::skip]
pub static METRICS: [Metric; 9] = {
    use {Scale::*, Source::*};
    [
        Metric { key: ODG, label: "ODG", column: Some(("ODG", 3)), source: Basic, scale: Some(Odg), read: |all| Some(all.basic.odg) },
        Metric { key: "di", label: "DI", column: Some(("DI", 3)), source: Basic, scale: None, read: |all| Some(all.basic.di) },
        Metric { key: "fqi", label: "FQI", column: Some(("FQI", 3)), source: Basic, scale: Some(Index), read: |all| Some(all.fqi) },
        Metric { key: "i1", label: "I1", column: None, source: Basic, scale: None, read: |all| Some(all.i1) },
        Metric { key: "i2", label: "I2", column: None, source: Basic, scale: None, read: |all| Some(all.i2) },
        Metric { key: "two_f", label: "2f", column: Some(("2f", 1)), source: Basic, scale: Some(Mushra), read: |all| Some(all.two_f) },
        Metric { key: MODIFIED_ODG, label: "Modified ODG", column: Some(("mod ODG", 3)), source: Model, scale: Some(Odg), read: |_| None },
        Metric { key: "advanced_odg", label: "Advanced ODG", column: Some(("adv ODG", 3)), source: Advanced, scale: Some(Odg), read: |all| Some(all.advanced.as_ref()?.odg) },
        Metric { key: "advanced_di", label: "Advanced DI", column: Some(("adv DI", 3)), source: Advanced, scale: None, read: |all| Some(all.advanced.as_ref()?.di) },
    ]
};

/// The metrics that these choices give, in the order in which a reader meets them.
pub fn asked_for(advanced: bool, model: bool) -> impl Iterator<Item = &'static Metric> {
    let sources = [(Source::Basic, true), (Source::Advanced, advanced), (Source::Model, model)];
    let sources = sources.into_iter().filter(|&(_, wanted)| wanted);
    sources.flat_map(|(source, _)| METRICS.iter().filter(move |metric| metric.source == source))
}

pub fn movs(advanced: bool) -> impl Iterator<Item = &'static str> {
    let is_further = move |name: &&str| advanced && !BASIC_MOV_NAMES.contains(name);
    BASIC_MOV_NAMES.into_iter().chain(ADVANCED_MOV_NAMES.into_iter().filter(is_further))
}

/// The key of every computed score, and then the name of every MOV.
pub fn keys(advanced: bool) -> impl Iterator<Item = &'static str> {
    asked_for(advanced, false).map(|metric| metric.key).chain(movs(advanced))
}
