//! BeaqleJS: a JSON array with an entry for each test set, and then one on the listener.

use serde_json::Value;
use study::Method;

use super::{Role, Run, Stimulus, Trial};
use crate::batch::Format;
use crate::formats::codes::Identity;
use crate::wording::listed;

const HIDDEN_REFERENCE: &str = "Reference";

pub fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('[')
        && ["\"TestID\"", "\"UserName\""].iter().any(|key| text.contains(key))
}

pub fn read(text: &str) -> Result<Run, String> {
    let entries: Vec<Value> = serde_json::from_str(text)
        .map_err(|cause| format!("is not a whole result of BeaqleJS ({cause})"))?;
    let (users, sets): (Vec<_>, Vec<_>) =
        entries.iter().partition(|entry| entry.get("UserName").is_some());
    let method = if sets.iter().any(|set| set.get("PresentationOrder").is_some()) {
        Method::Preference
    } else if sets.iter().any(|set| set.is_boolean()) {
        Method::Abx
    } else {
        Method::Mushra
    };
    let mut run = Run::new(Format::Beaqlejs, method);
    // Each download appends the listener again.
    let answer = |key: &str| spelt(users.last()?.get(key)?);
    run.identity =
        Identity { name: answer("UserName"), email: answer("UserEmail"), ..Identity::default() };

    let mut skipped = Vec::new();
    for (set, number) in sets.iter().zip(1..) {
        let name = set.get("TestID").and_then(spelt).unwrap_or_else(|| format!("set {number}"));
        match (set.as_bool(), set.get("rating").and_then(Value::as_object)) {
            _ if method == Method::Preference && set.get("PresentationOrder").is_some() => {
                run.trials.push(Trial::new(&name, pair(set)?));
            }
            (Some(is_right), _) => {
                let answer = Stimulus {
                    id: "B".into(),
                    grade: Some(is_right.into()),
                    ..Stimulus::default()
                };
                run.trials.push(Trial::new(&name, vec![answer]));
            }
            (None, Some(ratings)) if method == Method::Mushra => {
                let stimuli = ratings.iter().map(|(id, rating)| stimulus(set, id, rating));
                run.trials.push(Trial::new(&name, stimuli.collect::<Result<_, _>>()?));
            }
            (None, _) => skipped.push(name),
        }
    }
    if !skipped.is_empty() {
        run.notes.push(format!("Not presented: {}.", listed(skipped)));
    }
    run.notes.push(match method {
        Method::Preference => "BeaqleJS names no files, so the systems are A and B of its configuration. --rename-system names them.".into(),
        Method::Abx => {
            "BeaqleJS names no ABX trial, so the excerpts are numbered as in its configuration, \
                 and the system is B. A trial without an answer counts as wrong."
                .into()
        }
        _ => {
            "BeaqleJS does not record its scale. If it was not 0 to 100, give it (--scale).".into()
        }
    });
    Ok(run)
}

/// The order says which configured file each button played, and the answer names a button.
fn pair(set: &Value) -> Result<Vec<Stimulus>, String> {
    let text = |key: &str| set.get(key).and_then(spelt);
    let files = match tables::letters(&text("PresentationOrder").unwrap_or_default()).as_str() {
        "aabb" => ["A", "B"],
        "abba" => ["B", "A"],
        _ => return Err("has a PresentationOrder that is neither A=A, B=B nor A=B, B=A".into()),
    };
    let stimulus = |(button, file): (&str, &str)| Stimulus {
        id: file.into(),
        grade: text("Preference").map(|chosen| f64::from(chosen == button)),
        ..Stimulus::default()
    };
    Ok(["A", "B"].into_iter().zip(files).map(stimulus).collect())
}

fn stimulus(set: &Value, id: &str, rating: &Value) -> Result<Stimulus, String> {
    let grade = spelt(rating).as_deref().and_then(tables::parse_number);
    Ok(Stimulus {
        id: id.into(),
        file: set.get("filename").and_then(|files| spelt(files.get(id)?)).unwrap_or_default(),
        role: if id == HIDDEN_REFERENCE { Role::Reference } else { Role::Tested },
        grade: Some(
            grade.ok_or_else(|| format!("the rating of {} is not a number", tables::quoted(id)))?,
        ),
    })
}

fn spelt(value: &Value) -> Option<String> {
    let text = value.as_str().map(String::from).or(value.as_number().map(ToString::to_string))?;
    Some(tables::tidy_name(&text).into_owned()).filter(|text| !text.is_empty())
}
