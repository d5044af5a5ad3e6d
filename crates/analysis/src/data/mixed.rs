//! The JSON's `mixed_model`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::records::{Object, Records};
use crate::Mixed;

#[derive(Serialize)]
pub(super) struct Json<'a> {
    n: usize,
    variances: Object<Vec<(&'static str, Option<f64>)>>,
    systems: Records,
    pairs: Records,
    further_listeners: Option<usize>,
    further_excerpts: Option<usize>,
    undefined: BTreeMap<&'static str, &'a String>,
}

impl<'a> Json<'a> {
    pub fn new(mixed: &'a Mixed) -> Self {
        let mut systems = Vec::from_iter(&mixed.systems);
        systems.sort_by_key(|one| one.system);
        let variances = mixed.variances.iter();
        let left_out = variances.clone().filter_map(|(key, one)| Some((*key, one.as_ref().err()?)));
        Self {
            n: mixed.grades,
            variances: Object(variances.map(|(key, one)| (*key, one.clone().ok())).collect()),
            systems: Records::of(systems)
                .with("system", |one| one.name.clone())
                .with("estimate", |one| one.estimate.value)
                .with("se", |one| one.estimate.se)
                .with("df", |one| one.estimate.df)
                .with("ci95", |one| one.estimate.ci95())
                .with("group", |one| one.group)
                .done(),
            pairs: Records::of(mixed.pairs.iter().flatten())
                .with("first", |pair| pair.systems[0].clone())
                .with("second", |pair| pair.systems[1].clone())
                .with("difference", |pair| pair.estimate.value)
                .with("se", |pair| pair.estimate.se)
                .with("df", |pair| pair.estimate.df)
                .with("p", |pair| pair.p)
                .with("p_holm", |pair| pair.p_holm)
                .done(),
            further_listeners: mixed.effort.and_then(|effort| effort.listeners),
            further_excerpts: mixed.effort.and_then(|effort| effort.excerpts),
            undefined: left_out
                .chain(mixed.pairs.as_ref().err().map(|why| ("pairs", why)))
                .collect(),
        }
    }
}
