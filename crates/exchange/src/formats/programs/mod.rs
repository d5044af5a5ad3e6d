//! Programs that write one file for each run of a test. Each reader gives a [`Run`], which becomes
//! a table with a row for each grade.

mod beaqlejs;
mod netflix;
mod waet;
mod xml;

use std::collections::BTreeSet;

use study::{Ends, Method, SystemKind};
use tables::{Error, Place, Source, Table, tidy_name};

use super::codes::{self, Identity};
use super::grading::Told;
use super::{Context, Input, check_tree_size, columns, naming};
use crate::batch::Format;
use crate::wording::listed;

struct Run {
    format: Format,
    method: Method,
    /// Where the format fixes the scale.
    ends: Option<Ends>,
    identity: Identity,
    trials: Vec<Trial>,
    notes: Vec<String>,
}

struct Trial {
    excerpt: String,
    /// What was judged, where a page asks several questions.
    question: String,
    stimuli: Vec<Stimulus>,
}

#[derive(Default)]
struct Stimulus {
    /// What the configuration calls it. Empty if the file does not say.
    id: String,
    file: String,
    role: Role,
    /// `None` for an open reference, which only helps to name the others.
    grade: Option<f64>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Tested,
    Reference,
    Anchor,
}

pub fn recognises(text: &str) -> bool {
    beaqlejs::recognises(text)
        || xml::root_name(text).is_some_and(|root| waet::is_root(&root) || netflix::is_root(&root))
}

pub fn read(source: &Source, text: &str, context: &Context) -> Result<Input, Error> {
    check_tree_size(source)?;
    let run = if beaqlejs::recognises(text) {
        beaqlejs::read(text)
    } else {
        let root = xml::parse(text)
            .map_err(|(row, problem)| Place::file(source.path()).row(row).error(problem))?;
        if waet::is_root(&root.name) {
            waet::read(&root, context.options.scale)
        } else {
            netflix::read(&root)
        }
    };
    let mut run = run.map_err(|problem| Place::file(source.path()).error(problem))?;

    let given = run.identity.code.as_ref().or(context.options.listener.as_ref()).cloned();
    let listener = given.unwrap_or_else(|| {
        let code = run.identity.made_up_code(context.code_key);
        let code = code.unwrap_or_else(|| codes::of_content(text.trim()));
        run.notes.push(format!("The code \"{code}\" was made up for its listener."));
        code
    });
    let is_preference = run.method == Method::Preference;
    if is_preference {
        run.keep_choices();
    }
    let systems = name_systems(&run.trials, is_preference);
    let grades = match run.method {
        Method::Bs1116 => vec![columns::TEST_GRADE.name, columns::REFERENCE_GRADE.name],
        method => vec![columns::of_method(method).name],
    };
    let number = if is_preference { &["trial"][..] } else { &[] };
    let headings =
        [&["listener", "excerpt", "system"][..], &grades, &["question"], number].concat();
    let mut rows = vec![Vec::from_iter(headings.into_iter().map(String::from))];
    let mut anchors = BTreeSet::new();
    for (index, (trial, systems)) in run.trials.iter().zip(&systems).enumerate() {
        let is_pair = run.method == Method::Bs1116;
        let hidden = trial.stimuli.iter().find(|one| is_pair && one.role == Role::Reference);
        for (stimulus, system) in trial.stimuli.iter().zip(systems) {
            let Some(grade) =
                stimulus.grade.filter(|_| !is_pair || stimulus.role != Role::Reference)
            else {
                continue;
            };
            let grades = [grade].into_iter().chain(hidden.and_then(|hidden| hidden.grade));
            let names = [&listener, &trial.excerpt, system].map(String::clone).into_iter();
            rows.push(
                names
                    .chain(grades.map(|grade| grade.to_string()))
                    .chain([trial.question.clone()])
                    .chain(is_preference.then(|| index.to_string()))
                    .collect(),
            );
            anchors.extend((stimulus.role == Role::Anchor).then(|| system.clone()));
        }
    }
    Ok(Input {
        table: Table::of_rows(source, rows)?,
        format: Some(run.format),
        told: Told { method: Some(run.method), ends: run.ends },
        anchors: anchors.into_iter().collect(),
        notes: run.notes,
    })
}

impl Run {
    fn new(format: Format, method: Method) -> Self {
        Self {
            format,
            method,
            ends: None,
            identity: Identity::default(),
            trials: Vec::new(),
            notes: Vec::new(),
        }
    }

    fn keep_choices(&mut self) {
        let is_choice = |trial: &Trial| {
            let grades = Vec::from_iter(trial.stimuli.iter().filter_map(|one| one.grade));
            grades == [1.0, 0.0] || grades == [0.0, 1.0]
        };
        let others = Vec::from_iter(self.trials.extract_if(.., |trial| !is_choice(trial)));
        if !others.is_empty() {
            let names = listed(others.iter().map(|trial| &trial.excerpt));
            self.notes.push(format!("Left out, since not one of two was chosen: {names}."));
        }
    }
}

impl Trial {
    fn new(excerpt: &str, stimuli: Vec<Stimulus>) -> Self {
        Self { excerpt: tidy_name(excerpt).into(), question: String::new(), stimuli }
    }
}

/// For each stimulus of each trial. An id such as `1` need not mean the same in every trial, so
/// the audio's path is asked first, unless each trial's paths are unlike all others.
fn name_systems(trials: &[Trial], are_pairs: bool) -> Vec<Vec<String>> {
    let by = |text: fn(&Stimulus) -> &str| -> Vec<Vec<String>> {
        let of_trial = |trial: &Trial| {
            // Without a reference beside them, `opus_32` and `opus_64` would lose what they share.
            let paths = trial.stimuli.iter().map(text).chain(are_pairs.then_some(&*trial.excerpt));
            let mut names = naming::systems(&trial.excerpt, &Vec::from_iter(paths));
            names.truncate(trial.stimuli.len());
            names
        };
        let mut names: Vec<_> = trials.iter().map(of_trial).collect();
        let all = names.iter_mut().flatten().zip(trials.iter().flat_map(|trial| &trial.stimuli));
        naming::drop_shared_folders(
            all.filter(|(_, one)| one.role != Role::Reference).map(|(name, _)| name).collect(),
        );
        names
    };
    let (mut names, mut by_file) = (by(|one| &one.id), by(|one| &one.file));
    let stimuli = trials.iter().flat_map(|trial| &trial.stimuli);
    let tested = || stimuli.clone().map(|one| one.role != Role::Reference);
    let uses = |names: &[Vec<String>]| {
        naming::distinct(names.iter().flatten().zip(tested()).filter(|(_, is_tested)| *is_tested))
    };
    let count = tested().filter(|is_tested| *is_tested).count();
    let is_telling = uses(&by_file) <= uses(&names).max(count / 2);
    for ((name, by_file), stimulus) in
        names.iter_mut().flatten().zip(by_file.iter_mut().flatten()).zip(stimuli)
    {
        let is_vague = naming::is_placeholder(name) && is_telling && !stimulus.file.is_empty();
        if stimulus.role == Role::Reference {
            *name = SystemKind::HIDDEN_REFERENCE_NAME.into();
        } else if stimulus.id.is_empty() || is_vague {
            std::mem::swap(name, by_file);
        }
    }
    names
}
