//! Netflix's listening-test-app. The root's name is the method.

use study::Method;
use tables::{count, parse_number, quoted};

use super::xml::Element;
use super::{Role, Run, Stimulus, Trial};
use crate::batch::Format;

pub fn is_root(name: &str) -> bool {
    name.starts_with("MUSHRA") || name == "BS-1116" || name.ends_with("AB_Forced_Choice")
}

pub fn read(root: &Element) -> Result<Run, String> {
    let method = match root.name.as_str() {
        "BS-1116" => Method::Bs1116,
        name if name.starts_with("MUSHRA") => Method::Mushra,
        _ => Method::Preference,
    };
    let mut run = Run::new(Format::Netflix, method);
    run.ends = (method == Method::Mushra).then(|| method.scale().ends());
    let info = root.children("info").next().ok_or("has no element info")?;
    match info.attribute("subjectName") {
        Some(code)
            if code.chars().count() <= 2
                || code.contains(char::is_numeric) && !code.contains('@') =>
        {
            run.identity.code = Some(code.into());
        }
        name => run.identity.name = name.map(String::from),
    }

    let trials: Vec<_> =
        root.children("trials").flat_map(|trials| trials.children("trial")).collect();
    // The trials that an unfinished run did not reach hold the sliders' starting values.
    let done = match info.attribute("testStatus") {
        Some("incomplete") => {
            let current =
                root.children.iter().chain([root]).find_map(|one| one.attribute("currentTrial"));
            current.and_then(|text| text.parse().ok()).unwrap_or(0).min(trials.len())
        }
        _ => trials.len(),
    };
    if done < trials.len() {
        run.notes.push(format!(
            "Left out {} that the listener did not finish.",
            count(trials.len() - done, "trial")
        ));
    }
    if root.name == "MUSHRA_Demo" {
        run.notes
            .push("The demo mode shows the systems' names, so these grades are not blind.".into());
    }
    run.trials =
        trials[..done].iter().map(|trial| read_trial(trial, method)).collect::<Result<_, _>>()?;
    Ok(run)
}

fn read_trial(trial: &Element, method: Method) -> Result<Trial, String> {
    let name = trial.attribute("trialName").ok_or("has a trial without a name")?;
    let stimulus = |element: &Element| {
        let file = element.attribute("fileName").ok_or("has a testFile without a name")?;
        let score = element.attribute("score").and_then(parse_number);
        let score = score.ok_or_else(|| format!("has no score for {}", quoted(file)))?;
        // An excerpt may have that word in its own name.
        let own_part = file.strip_prefix(name).unwrap_or(file);
        let role = if own_part.to_lowercase().contains("reference") {
            Role::Reference
        } else {
            Role::Tested
        };
        // Scores were stored in single precision.
        let grade = Some((score * 1e4).round() / 1e4);
        Ok::<_, String>(Stimulus { id: String::new(), file: file.into(), role, grade })
    };
    let stimuli = trial.children("testFile").map(stimulus).collect::<Result<Vec<_>, _>>()?;
    let references = stimuli.iter().filter(|one| one.role == Role::Reference).count();
    if method == Method::Bs1116 && (references, stimuli.len()) != (1, 2) {
        return Err(format!(
            "the trial {} does not have a reference and one other file",
            quoted(name)
        ));
    }
    Ok(Trial::new(name, stimuli))
}
