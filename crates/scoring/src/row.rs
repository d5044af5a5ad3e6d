//! One pair as every door reports it. As JSON it is a row of `earwitness score`.

use serde::ser::{Serialize, SerializeMap, Serializer};
use training::Model;

use crate::metric::{METRICS, MODIFIED_ODG, movs};
use crate::{METRIC_VERSION, Options, Outcome, Scored};

/// A pair's files as the user wrote them.
pub struct Names {
    pub reference: String,
    pub test: String,
}

pub struct Row<'a> {
    pub names: &'a Names,
    pub scored: Scored,
    pub error: Option<String>,
    advanced: bool,
}

impl<'a> Row<'a> {
    pub fn new(
        names: &'a Names,
        outcome: Outcome,
        options: &Options,
        model: Option<&Model>,
    ) -> Self {
        let (scored, error) = match outcome {
            Ok(mut scored) if scored.has_any() => {
                scored.warnings.extend(scored.absences());
                model
                    .into_iter()
                    .for_each(|model| add_modified_odg(&mut scored, model, options.level_db));
                (scored, None)
            }
            Ok(scored) => {
                let reasons = scored.absences().join(" ");
                (scored, Some(reasons))
            }
            Err(error) => (Scored::default(), Some(error.to_string())),
        };
        Self { names, scored, error, advanced: options.advanced }
    }
}

fn add_modified_odg(scored: &mut Scored, model: &Model, level_db: f64) {
    scored.warnings.extend(model.warnings(METRIC_VERSION, level_db));
    match model.predict(|key| scored.get(key)) {
        Ok(prediction) => {
            scored.scores.push((MODIFIED_ODG, Ok(prediction.odg)));
            scored.warnings.extend(prediction.warning());
        }
        Err(missing) => scored.warnings.push(missing.to_string()),
    }
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_map(None)?;
        row.serialize_entry("reference", &self.names.reference)?;
        row.serialize_entry("test", &self.names.test)?;
        row.serialize_entry("delay_samples", &self.scored.delay)?;
        for metric in &METRICS {
            row.serialize_entry(metric.key, &self.scored.get(metric.key))?;
        }
        row.serialize_entry("movs", &Movs(self))?;
        row.serialize_entry("warnings", &self.scored.warnings)?;
        row.serialize_entry("error", &self.error)?;
        row.end()
    }
}

struct Movs<'a>(&'a Row<'a>);

impl Serialize for Movs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(movs(self.0.advanced).map(|name| (name, self.0.scored.get(name))))
    }
}
