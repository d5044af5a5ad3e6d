//! pymushra's database, as the table that its own page exports: a row for each response.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;
use serde_json::{Map, Value};
use tables::{Error, Place, Source, Table};

use crate::batch::Format;
use crate::formats::{Input, check_tree_size};

/// Far more than any questionnaire has questions.
const MAX_COLUMNS: usize = 200;

/// One page of one run.
#[derive(Deserialize)]
struct Record {
    #[serde(default)]
    id: Value,
    #[serde(default, rename = "type")]
    kind: Value,
    #[serde(default)]
    config: Value,
    #[serde(default)]
    responses: Vec<Map<String, Value>>,
    #[serde(default)]
    questionaire: Map<String, Value>,
}

pub fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"questionaire\"")
}

pub fn read(source: &Source, text: &str) -> Result<Input, Error> {
    check_tree_size(source)?;
    let refuse = |problem: String| Place::file(source.path()).error(problem);
    let tests: BTreeMap<String, BTreeMap<u64, Record>> = serde_json::from_str(text)
        .map_err(|cause| refuse(format!("is not a whole database of pymushra ({cause})")))?;
    let responses = || {
        let records =
            tests.iter().flat_map(|(test, records)| records.values().map(move |one| (test, one)));
        records.flat_map(|(test, one)| {
            one.responses.iter().map(move |response| cells(test, one, response))
        })
    };
    let (mut headings, mut positions) = (Vec::new(), HashMap::new());
    for (heading, _) in responses().flatten() {
        if !positions.contains_key(&heading) {
            positions.insert(heading.clone(), headings.len());
            headings.push(heading);
        }
        if headings.len() > MAX_COLUMNS {
            return Err(refuse(format!("has more than {MAX_COLUMNS} kinds of answer")));
        }
    }
    if headings.is_empty() {
        return Err(refuse("has no responses".into()));
    }
    let rows = responses().map(|cells| {
        let mut row = vec![String::new(); positions.len()];
        cells.into_iter().for_each(|(heading, value)| row[positions[&heading]] = spelt(value));
        row
    });
    let table = Table::of_rows(source, [headings].into_iter().chain(rows))?;
    Ok(Input { format: Some(Format::Pymushra), ..table.into() })
}

/// Each with its heading. The questionnaire's keep their own names, as in webMUSHRA's files.
fn cells(test: &str, record: &Record, response: &Map<String, Value>) -> Vec<(String, Value)> {
    let own = [
        ("testId", &test.into()),
        ("config", &record.config),
        ("type", &record.kind),
        ("id", &record.id),
    ];
    let mut cells = Vec::from(own.map(|(key, value)| (format!("wm_{key}"), Value::clone(value))));
    for (key, value) in response {
        match value.as_array().map(Vec::as_slice) {
            None => cells.push((format!("responses_{key}"), value.clone())),
            Some([only]) => cells.push((format!("responses_{key}"), only.clone())),
            Some(scales) => {
                let numbered = scales
                    .iter()
                    .zip(1..)
                    .map(|(one, n)| (format!("responses_{key}{n}"), one.clone()));
                cells.extend(numbered);
            }
        }
    }
    let heading = |key: &String| if key == "uuid" { "session_uuid".into() } else { key.clone() };
    cells.extend(record.questionaire.iter().map(|(key, value)| (heading(key), value.clone())));
    cells
}

fn spelt(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text,
        other => other.to_string(),
    }
}
