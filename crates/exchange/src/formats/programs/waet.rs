//! The Web Audio Evaluation Tool. Its values run from 0 to 1, whatever the labels said.

use std::collections::BTreeSet;

use study::{Ends, Method};
use tables::{count, parse_number, quoted};

use super::xml::Element;
use super::{Role, Run, Stimulus, Trial};
use crate::batch::Format;
use crate::formats::codes::Identity;
use crate::formats::{columns, naming};
use crate::wording::listed;

const UNIT: Ends = Ends { low: 0.0, high: 1.0 };
const MAX_AXES: usize = 20;

pub fn is_root(name: &str) -> bool {
    name == "waetresult"
}

/// With the `labelled` ends of the scale, the values are stretched to lie between them.
pub fn read(root: &Element, labelled: Option<Ends>) -> Result<Run, String> {
    let setup = root.children("waet").flat_map(|copy| copy.children("setup")).next();
    let interface = setup.and_then(|setup| setup.attribute("interface")).unwrap_or("MUSHRA");
    let elements = || root.children("page").flat_map(|page| page.children("audioelement"));
    let method = match interface {
        "AB" => Method::Preference,
        "ABX" => Method::Abx,
        "MUSHRA" => Method::Mushra,
        "APE" | "horizontal"
            if elements().any(|one| one.attribute("type") == Some("reference")) =>
        {
            Method::Mushra
        }
        "APE" | "horizontal" | "discrete" => Method::Mos,
        other => {
            return Err(format!(
                "is of the interface {}, whose values are no grades",
                quoted(other)
            ));
        }
    };
    let mut run = Run::new(Format::Waet, method);
    let has_sliders = !matches!(method, Method::Abx | Method::Preference);
    let ends = labelled.filter(|_| has_sliders).unwrap_or(UNIT);
    run.ends = has_sliders.then_some(ends);
    run.identity = identity(root);

    let (done, undone): (Vec<_>, Vec<_>) =
        root.children("page").partition(|page| page.attribute("state") == Some("complete"));
    for page in &done {
        let id = page.attribute("ref").ok_or("has a page without an id")?;
        let excerpt = id.split_once("-repeat-").map_or(id, |(first, _)| first);
        match method {
            Method::Abx => run.trials.extend(abx_trial(excerpt, page)),
            _ => run.trials.extend(rated_trials(excerpt, page, ends)?),
        }
    }
    if !undone.is_empty() {
        let pages = listed(undone.iter().filter_map(|page| page.attribute("ref")));
        run.notes.push(format!("Left out the pages that were not finished: {pages}."));
    }
    let is_unmoved = |element: &&Element| {
        let mut results =
            element.children("metric").flat_map(|metric| metric.children("metricresult"));
        element.children("value").next().is_some()
            && results.any(|one| {
                one.attribute("name") == Some("elementFlagMoved") && one.text.trim() == "false"
            })
    };
    let unmoved =
        done.iter().flat_map(|page| page.children("audioelement")).filter(is_unmoved).count();
    if unmoved > 0 && has_sliders {
        run.notes.push(format!(
            "Never moved, and taken where they stood: {}.",
            count(unmoved, "slider")
        ));
    }
    Ok(run)
}

fn identity(root: &Element) -> Identity {
    let answer = |fits: &dyn Fn(&str) -> bool| {
        let mut results =
            root.children("survey").flat_map(|survey| survey.children("surveyresult"));
        let result = results.find(|result| result.attribute("ref").is_some_and(fits))?;
        let text = tables::tidy_name(&result.children("response").next()?.text);
        Some(text.into_owned()).filter(|text| !text.is_empty())
    };
    let is_one_of = |id: &str, names: &[&str]| names.contains(&tables::letters(id).as_str());
    Identity {
        code: answer(&|id| columns::LISTENER.matches(id) || is_one_of(id, &["id", "code"])),
        email: answer(&|id| is_one_of(id, &["email", "mail"])),
        name: answer(&|id| is_one_of(id, &["name"])),
        run: root.attribute("key").map(String::from),
    }
}

fn role(element: &Element) -> Role {
    match element.attribute("type") {
        Some("reference" | "outside-reference") => Role::Reference,
        Some("anchor") => Role::Anchor,
        _ => Role::Tested,
    }
}

fn stimulus(element: &Element, grade: Option<f64>) -> Stimulus {
    let text = |name| element.attribute(name).unwrap_or_default().to_owned();
    Stimulus { id: text("ref"), file: text("url"), role: role(element), grade }
}

/// One for each axis of the page.
fn rated_trials(
    excerpt: &str,
    page: &Element,
    Ends { low, high }: Ends,
) -> Result<Vec<Trial>, String> {
    let axis = |value: &Element| value.attribute("interface-name").unwrap_or_default().to_owned();
    let values = page.children("audioelement").flat_map(|element| element.children("value"));
    let axes: BTreeSet<_> = values.map(axis).collect();
    if axes.len() > MAX_AXES {
        return Err(format!("the page {} has more than {MAX_AXES} axes", quoted(excerpt)));
    }
    let trial = |question: &String| {
        let stimulus = |element: &Element| {
            let value = element.children("value").find(|value| axis(value) == *question);
            // −1 stands for no answer.
            let value =
                value.and_then(|value| parse_number(&value.text)).filter(|value| *value != -1.0);
            stimulus(element, value.map(|value| ((low + value * (high - low)) * 1e6).round() / 1e6))
        };
        let trial = Trial::new(excerpt, page.children("audioelement").map(stimulus).collect());
        Trial { question: question.clone(), ..trial }
    };
    Ok(axes.iter().map(trial).collect())
}

/// An added element, whose id is that of A or B with `-X`, tells which of them X was.
fn abx_trial(excerpt: &str, page: &Element) -> Option<Trial> {
    let id = |element: &'_ Element| element.attribute("ref").unwrap_or_default().to_owned();
    let (x, pair): (Vec<_>, Vec<_>) =
        page.children("audioelement").partition(|one| id(one).ends_with("-X"));
    let is_chosen =
        |one: &&&Element| one.children("value").any(|value| parse_number(&value.text) == Some(1.0));
    let is_right = format!("{}-X", id(pair.iter().find(is_chosen)?)) == id(x.first()?);
    let ids: Vec<_> = pair.iter().map(|one| id(one)).collect();
    let names = naming::systems(excerpt, &Vec::from_iter(ids.iter().map(String::as_str)));
    let is_tested = |(one, name): &(&&Element, String)| {
        role(one) != Role::Reference && !["ref", "reference"].contains(&&*name.to_lowercase())
    };
    let tested: BTreeSet<_> =
        pair.iter().zip(names).filter(is_tested).map(|(_, name)| name).collect();
    let id = Vec::from_iter(tested).join(" or ");
    Some(Trial::new(
        excerpt,
        vec![Stimulus { id, grade: Some(is_right.into()), ..Stimulus::default() }],
    ))
}
