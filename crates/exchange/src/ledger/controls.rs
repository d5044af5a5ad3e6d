//! Which systems of a MUSHRA test are its hidden reference and its anchors. A study knows them by
//! their names, so they are renamed.

use std::collections::{BTreeMap, BTreeSet};

use study::{Method, SystemKind};
use tables::{letters, quoted};

use super::names::Names;
use crate::batch::{Batch, Format};
use crate::wording::{flag, listed};
use crate::{Error, Options, Result};

const REFERENCE: &str = SystemKind::HIDDEN_REFERENCE_NAME;
const LOW: &str = SystemKind::LOW_ANCHOR_NAME;
const ANY: &str = SystemKind::ANCHOR_NAME;
const MID: &str = SystemKind::MID_ANCHOR_NAME;

/// Other ways to spell each control's name. Several of them may stand for it side by side.
const SPELLINGS: [(&str, &[&str]); 3] = [
    (REFERENCE, &["reference", "hiddenreference", "hiddenref", "ref"]),
    (LOW, &["anchor35", "anchor35k", "anchor35khz", "lp35"]),
    (MID, &["anchor70", "anchor7k", "anchor7khz", "lp70"]),
];
/// What else people call it. Beside a system with one of its spellings, these are tested systems.
#[rustfmt::skip]
const USUAL_NAMES: [(&str, &[&str]); 3] = [
    (REFERENCE, &[
        "orig", "original", "gt", "groundtruth", "hr", "href", "hidden", "hidref", "refhidden",
        "referencehidden", "hiddenoriginal", "uncoded", "referenz",
    ]),
    (LOW, &[
        "lp35k", "lp35khz", "lp3500", "lp3500hz", "lp3k5", "lpf35", "lpf3500", "lowpass35", "lowpass3500",
        "35khz", "35khzlp", "anchor3500", "anchor3k5", "lowanchor", "anchorlow", "anchorlp35", "lowqualityanchor",
    ]),
    (MID, &[
        "lp7", "lp7k", "lp7khz", "lp70k", "lp7000", "lp7000hz", "lpf7", "lpf70", "lpf7000", "lowpass7", "lowpass70",
        "lowpass7000", "7khz", "7khzlp", "anchor7", "anchor7000", "midanchor", "anchormid", "anchorlp70", "anchorlp7",
    ]),
];

/// For the other methods, in which a reference is a system only if the user says so.
pub fn rename_reference(method: Method, batches: &mut [Batch], options: &Options) -> Result<()> {
    let has_one = method.system_kind(REFERENCE) == SystemKind::HiddenReference;
    if !options.anchors.is_empty() || options.reference.is_some() && !has_one {
        return Err(Error::Refused(format!(
            "A {} study has no {}anchors among its systems. If this is a MUSHRA test, say --method mushra",
            method.name(),
            if has_one { "" } else { "hidden reference or " }
        )));
    }
    let Some(given) = options.reference.as_ref().filter(|name| *name != REFERENCE) else {
        return Ok(());
    };
    let items = batches.iter_mut().flat_map(|batch| &mut batch.items);
    let mut names = Vec::from_iter(items.map(|item| &mut item.pair.system));
    let has = |wanted: &str| names.iter().any(|name| *name == wanted);
    if has(REFERENCE) || !has(given) && !names.is_empty() {
        let (given, all) =
            (quoted(given), listed(BTreeSet::from_iter(names.iter().map(|name| name.as_str()))));
        return Err(Error::Refused(format!(
            "{given} cannot be the reference, since the systems are {all}"
        )));
    }
    names.retain(|name| *name == given);
    names.into_iter().for_each(|name| *name = REFERENCE.into());
    Ok(())
}

#[derive(Default)]
pub struct Controls {
    /// The control that each of the files' names stands for.
    taken: BTreeMap<String, &'static str>,
    /// The sum and the number of the grades of each system in the files.
    grades: BTreeMap<String, (f64, usize)>,
}

impl Controls {
    /// Renames the controls among the systems of `batches`. The study's systems keep their names.
    pub fn rename(
        &mut self,
        batches: &mut [Batch],
        study: &Names,
        options: &Options,
    ) -> Result<()> {
        let mut batches: Vec<_> =
            batches.iter_mut().filter(|batch| batch.format != Format::DataSet).collect();
        let (mut present, mut marked) = (BTreeSet::new(), BTreeSet::new());
        for batch in &batches {
            self.count_grades(batch);
            present.extend(batch.items.iter().map(|item| item.pair.system.clone()));
            marked.extend(batch.anchors.iter().cloned());
            // webMUSHRA adds these to the stimuli that its configuration names.
            present
                .extend((batch.format == Format::WebmushraConfiguration).then(|| REFERENCE.into()));
            present
                .extend([LOW, MID].map(String::from).into_iter().filter(|_| batch.wants_anchors));
        }
        self.take_given(&present, study, options)?;
        let is_open = |name: &&String| !is_tested(name, study);
        let open: Vec<_> =
            present.iter().filter(is_open).filter(|name| !self.taken.contains_key(*name)).collect();
        self.take_by_name(&open, options);
        if options.anchors.is_empty() {
            let is_anchor =
                |name: &&String| marked.contains(*name) || letters(name).contains("anchor");
            let anchors =
                open.into_iter().filter(is_anchor).filter(|name| !self.taken.contains_key(*name));
            let anchors: Vec<_> = anchors.collect();
            // Screening goes by the upper anchor, so no stray one is taken for it.
            let can_be_ordered =
                anchors.len() == 1 || anchors.iter().all(|name| self.grades.contains_key(*name));
            if self.is_free(LOW) && can_be_ordered {
                self.take_anchors(anchors);
            }
        }
        batches.iter_mut().for_each(|batch| self.apply(batch, study));
        Ok(())
    }

    fn count_grades(&mut self, batch: &Batch) {
        let mut sums = vec![(0.0, 0); batch.items.len()];
        let means =
            batch.items.iter().zip(0..).filter_map(|(item, at)| Some((at, item.mean?.mean)));
        for (item, value) in
            batch.grades.iter().map(|grade| (grade.item, grade.given.value())).chain(means)
        {
            sums[item] = (sums[item].0 + value, sums[item].1 + 1);
        }
        for (item, (sum, count)) in
            batch.items.iter().zip(sums).filter(|(_, (_, count))| *count > 0)
        {
            let total = self.grades.entry(item.pair.system.clone()).or_default();
            *total = (total.0 + sum, total.1 + count);
        }
    }

    fn mean(&self, system: &str) -> f64 {
        self.grades.get(system).map_or(0.0, |(sum, count)| sum / *count as f64)
    }

    fn is_free(&self, control: &str) -> bool {
        !self.taken.values().any(|taken| *taken == control)
    }

    fn take_given(
        &mut self,
        present: &BTreeSet<String>,
        study: &Names,
        options: &Options,
    ) -> Result<()> {
        let is_new = |name: &&String| present.contains(*name) && !self.taken.contains_key(*name);
        let reference = options.reference.as_ref().filter(is_new);
        let mut anchors: Vec<_> = options.anchors.iter().filter(is_new).collect();
        let given: Vec<_> = reference.into_iter().chain(anchors.clone()).collect();
        self.taken.extend(reference.map(|name| (name.clone(), REFERENCE)));
        for control in [LOW, MID] {
            let position = anchors.iter().position(|name| {
                known_as(name, &SPELLINGS).or(known_as(name, &USUAL_NAMES)) == Some(control)
            });
            let own = position.map(|at| anchors.remove(at).clone());
            self.taken.extend(own.or(present.get(control).cloned()).map(|name| (name, control)));
        }
        self.take_anchors(anchors);
        for name in given {
            let problem = match self.taken.get(name) {
                None => "MUSHRA has two anchors, and both are taken".into(),
                Some(control) if new_name(name, control, study) == name => continue,
                Some(control) if present.contains(new_name(name, control, study)) => {
                    let control = new_name(name, control, study);
                    format!(
                        "the files have a system \"{control}\" too. Rename that one (--rename-system)"
                    )
                }
                Some(_) if study.find(name).is_some() => {
                    "the study has it as a tested system. Import the files into a new study".into()
                }
                Some(_) => continue,
            };
            return Err(Error::Refused(format!("{} cannot be a control: {problem}", quoted(name))));
        }
        Ok(())
    }

    fn take_by_name(&mut self, open: &[&String], options: &Options) {
        for (control, _) in SPELLINGS {
            let is_given = |(name, taken): (&String, &&str)| {
                *taken == control
                    && (options.reference.as_ref() == Some(name) || options.anchors.contains(name))
            };
            let named = |names| {
                Vec::from_iter(open.iter().filter(|name| known_as(name, names) == Some(control)))
            };
            let names = match (named(&SPELLINGS), named(&USUAL_NAMES)) {
                _ if self.taken.iter().any(is_given) => continue,
                (spelt, usual) if spelt.is_empty() && usual.len() == 1 && self.is_free(control) => {
                    usual
                }
                (spelt, _) => spelt,
            };
            self.taken.extend(names.into_iter().map(|name| ((*name).clone(), control)));
        }
    }

    /// The one that was graded lower is the low anchor.
    fn take_anchors(&mut self, mut anchors: Vec<&String>) {
        anchors.sort_by(|one, other| self.mean(one).total_cmp(&self.mean(other)));
        let free: Vec<_> = [LOW, MID].into_iter().filter(|control| self.is_free(control)).collect();
        self.taken.extend(anchors.into_iter().cloned().zip(free));
    }

    fn apply(&self, batch: &mut Batch, study: &Names) {
        let mut notes = BTreeSet::new();
        for name in batch.items.iter_mut().map(|item| &mut item.pair.system) {
            let Some(control) = self.taken.get(name).filter(|control| *control != name) else {
                continue;
            };
            let role = match *control {
                REFERENCE => "hidden reference (--reference)",
                LOW => "low anchor (--anchor)",
                _ => "mid anchor (--anchor)",
            };
            let new = new_name(name, control, study).to_owned();
            let called =
                if new == *name { String::new() } else { format!(", and is called \"{new}\"") };
            notes.insert(format!("The system {} was taken as the {role}{called}.", quoted(name)));
            *name = new;
        }
        batch.notes.extend(notes);
    }

    /// Refuses a name that the user gave and no file has. Returns the notes on missing controls.
    pub fn finish(&self, options: &Options) -> Result<Vec<String>> {
        let mut given = options.reference.iter().chain(&options.anchors);
        if let Some(name) = given.find(|name| !self.taken.contains_key(*name)) {
            let (name, systems) = (quoted(name), listed(self.grades.keys()));
            return Err(Error::Refused(format!(
                "The files have no system named {name}, only {systems}"
            )));
        }
        let control_of = |name: &String| self.taken.get(name).copied();
        let is_graded = |control| self.grades.keys().any(|name| control_of(name) == Some(control));
        let mut tested: Vec<_> =
            self.grades.keys().filter(|name| control_of(name).is_none()).collect();
        tested.sort_by(|one, other| self.mean(one).total_cmp(&self.mean(other)));
        let Some((worst, best)) = tested.first().zip(tested.last()) else { return Ok(Vec::new()) };
        let mut notes = Vec::new();
        if !is_graded(REFERENCE) {
            let effect = if is_graded(MID) { "goes by the anchor alone" } else { "does nothing" };
            notes.push(format!(
                "No hidden reference was found, so screening {effect}. If a system is one, name it, as with {}.",
                flag("reference", best)
            ));
        }
        if !is_graded(LOW) && !is_graded(MID) {
            notes.push(format!(
                "No anchor was found. If a system is one, name it, as with {}.",
                flag("anchor", worst)
            ));
        }
        Ok(notes)
    }
}

/// Whether the study has the system, and not as a control.
fn is_tested(name: &str, study: &Names) -> bool {
    let is_low_anchor = name.eq_ignore_ascii_case(ANY) && study.find(LOW).is_none();
    study.find(name).is_some() && !is_low_anchor && ![REFERENCE, LOW, MID].contains(&name)
}

/// A low anchor is not called `anchor35` unless its name, or the study, says that it is that one.
fn new_name<'a>(name: &'a str, control: &'static str, study: &Names) -> &'a str {
    let is_known = known_as(name, &SPELLINGS).or(known_as(name, &USUAL_NAMES)).is_some();
    match control {
        _ if control != LOW || is_known || study.find(LOW).is_some() => control,
        _ if name.eq_ignore_ascii_case(ANY) => name,
        _ => ANY,
    }
}

fn known_as(system: &str, names: &[(&'static str, &[&str]); 3]) -> Option<&'static str> {
    let system = letters(system);
    names.iter().find(|(_, names)| names.contains(&system.as_str())).map(|(control, _)| *control)
}
