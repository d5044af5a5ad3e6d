//! What the study holds, together with what the files read so far will add to it.

mod controls;
mod names;
mod repeats;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use progress::Progress;
use study::{Method, Scale, Snapshot};
use tables::{Error, Place, tidy_name};

use crate::batch::{Batch, Format};
use crate::wording::listed;
use crate::{Counts, FileSummary, Options};
use controls::Controls;
use names::Names;
use repeats::{Comparison, Entry, Subject, millionths};

#[derive(Default)]
pub struct Ledger {
    /// `None` until a new study's first grades tell it.
    pub method: Option<Method>,
    /// `None` until grades have fixed it.
    pub scale: Option<Scale>,
    pub has_codes_of_first_release: bool,
    excerpts: Names,
    systems: Names,
    listeners: Names,
    /// By the indices of the excerpt and the system.
    item_index: HashMap<(usize, usize), usize>,
    items: Vec<Item>,
    /// One for each of `listeners`.
    panel: Vec<Listener>,
    metrics: BTreeSet<String>,
    counts: Counts,
    controls: Controls,
    /// The systems that [`Options::systems`] has renamed.
    renamed: BTreeSet<String>,
}

#[derive(Default)]
struct Item {
    in_study: bool,
    mentioned: bool,
    has_audio: bool,
    has_grades: bool,
    mean: Option<f64>,
    scores: BTreeMap<String, f64>,
}

struct Listener {
    uid: Option<String>,
    simulated: bool,
    grades: Vec<Entry>,
}

impl Listener {
    /// Only a data set tells who is behind a code, and a code without grades is still free.
    fn is_other_than(&self, named: &crate::batch::Listener) -> bool {
        let uids = self.uid.as_ref().zip(named.uid.as_ref());
        !self.grades.is_empty() && uids.is_some_and(|(own, named)| own != named)
    }
}

impl Ledger {
    pub fn of(study: &Snapshot) -> Self {
        let grid = &study.grid;
        let items = grid.items.iter().zip(&study.scores).map(|(item, scores)| Item {
            in_study: true,
            has_audio: item.stimulus.is_some(),
            mean: item.imported_mean.map(|imported| imported.mean),
            scores: scores.imported.clone(),
            ..Item::default()
        });
        let panel = study.listeners.iter().map(|l| Listener {
            uid: Some(l.uid.clone()),
            simulated: l.simulated,
            grades: vec![],
        });
        let mut ledger = Self {
            method: Some(study.method),
            scale: Some(study.scale()).filter(|_| grid.items.iter().any(|item| item.graded)),
            metrics: study
                .scores
                .iter()
                .flat_map(|scores| scores.imported.keys().cloned())
                .collect(),
            excerpts: Names::of_study(grid.excerpts.iter().map(|excerpt| &excerpt.name)),
            systems: Names::of_study(grid.systems.iter().map(|system| &system.name)),
            listeners: Names::of_study(study.listeners.iter().map(|listener| &listener.code)),
            item_index: grid
                .items
                .iter()
                .map(|item| (item.excerpt, item.system))
                .zip(0..)
                .collect(),
            items: items.collect(),
            panel: panel.collect(),
            ..Self::default()
        };
        let mut hold = |trial: usize, grades: &[(usize, f64)], is_check| {
            let study::Trial { listener, answer, .. } = &study.trials[trial];
            for (side, &(item, value)) in grades.iter().enumerate() {
                let rival =
                    (study.method == Method::Preference).then(|| grades[grades.len() - 1 - side].0);
                let entry =
                    Entry::new(Subject::new(item, rival, is_check), value, answer.source_repeat);
                ledger.hold(*listener, item, entry);
            }
        };
        for own in study.grades.chunk_by(|a, b| a.trial == b.trial) {
            hold(own[0].trial, &Vec::from_iter(own.iter().map(|one| (one.item, one.value))), false);
        }
        study.checks.iter().for_each(|check| hold(check.trial, &check.grades, true));
        ledger
    }

    pub fn has_items(&self) -> bool {
        !self.items.is_empty()
    }

    pub fn has_listener(&self, code: &str) -> bool {
        self.listeners.find(code).is_some()
    }

    pub fn has_excerpt(&self, name: &str) -> bool {
        self.excerpts.find(name).is_some()
    }

    pub fn has_system(&self, name: &str) -> bool {
        self.systems.find(name).is_some()
    }

    pub fn has_metric(&self, name: &str) -> bool {
        self.metrics.contains(&*tidy_name(name))
    }

    /// Whether the listener has given all these values, each at least as often.
    pub fn has_grades(&self, code: &str, mut values: impl Iterator<Item = f64>) -> bool {
        let mut held: HashMap<i32, usize> = HashMap::new();
        for entry in self.listeners.find(code).iter().flat_map(|&index| &self.panel[index].grades) {
            *held.entry(millionths(entry.value())).or_default() += 1;
        }
        values.all(|value| {
            held.get_mut(&millionths(value))
                .filter(|left| **left > 0)
                .map(|left| *left -= 1)
                .is_some()
        })
    }

    /// Renames the systems as the user asks, and then MUSHRA's hidden reference and anchors.
    pub fn rename_systems(
        &mut self,
        batches: &mut [Batch],
        options: &Options,
    ) -> crate::Result<()> {
        for batch in &mut *batches {
            let names = batch.items.iter_mut().map(|item| &mut item.pair.system);
            for name in names.chain(batch.systems.iter_mut().map(|system| &mut system.name)) {
                if let Some(new) = options.systems.get(name) {
                    self.renamed.insert(std::mem::replace(name, tidy_name(new).into()));
                }
            }
        }
        match self.method.or(batches.iter().find_map(|batch| batch.method)) {
            Some(Method::Mushra) => self.controls.rename(batches, &self.systems, options),
            Some(method) => controls::rename_reference(method, batches, options),
            None => Ok(()),
        }
    }

    /// Respells the batch's names as the study has them, and takes out what is not new.
    pub fn enter(
        &mut self,
        batch: &mut Batch,
        options: &Options,
        progress: &Progress,
    ) -> crate::Result<FileSummary> {
        self.check_method(batch, options)?;
        self.check_scale(batch)?;
        if batch.format == Format::Scores {
            self.drop_unknown_items(batch)?;
        }
        batch.excerpts.iter().for_each(|excerpt| self.excerpts.enter_exactly(&excerpt.name));
        batch.systems.iter().for_each(|system| self.systems.enter_exactly(&system.name));
        let items = self.enter_items(batch);
        progress.check()?;
        check_choices(batch, &items)?;
        let listeners = self.enter_listeners(batch)?;
        let summary = FileSummary::of(batch);
        self.enter_grades(batch, &items, &listeners, progress)?;
        self.enter_means(batch, &items)?;
        self.enter_scores(batch, &items);
        Ok(summary)
    }

    /// The counts, and the notes that concern all files together.
    pub fn finish(&self, options: &Options) -> crate::Result<(Counts, Vec<String>)> {
        if let Some(name) = options.systems.keys().find(|name| !self.renamed.contains(*name)) {
            let problem = format!("The files have no system named \"{name}\" to rename");
            return Err(crate::Error::Refused(problem));
        }
        let kinds = [
            (&self.excerpts, "excerpts"),
            (&self.systems, "systems"),
            (&self.listeners, "listeners"),
        ];
        let [excerpts, systems, listeners] = kinds.map(|(names, _)| names.tally());
        let has_controls = self.method.is_none_or(|method| method == Method::Mushra);
        let mut notes = if has_controls { self.controls.finish(options)? } else { Vec::new() };
        notes.extend(kinds.iter().filter_map(|(names, kind)| names.note_on_slips(kind)));
        Ok((Counts { excerpts, systems, listeners, ..self.counts }, notes))
    }

    fn check_method(&mut self, batch: &Batch, options: &Options) -> Result<(), Error> {
        let Some(method) = batch.method else { return Ok(()) };
        let expected = *self.method.get_or_insert(method);
        let problem = match options.method {
            Some(asked) if asked != method => format!("not of {} as was asked", asked.name()),
            _ if expected != method => format!(
                "but the study's method is {}. A study has one scale, so import it into another",
                expected.name()
            ),
            _ => return Ok(()),
        };
        Err(Place::file(&batch.file).error(format!("is of a {} test, {problem}", method.name())))
    }

    fn check_scale(&mut self, batch: &Batch) -> Result<(), Error> {
        let Some(scale) = batch.scale else { return Ok(()) };
        let expected = *self.scale.get_or_insert(scale);
        if scale == expected {
            return Ok(());
        }
        Err(Place::file(&batch.file).error(format_args!(
            "has grades from {}, but those of the study or an earlier file run from {}. \
             A study has one scale, so import it into another",
            scale.ends(),
            expected.ends()
        )))
    }

    /// A metric is often run on more items than were graded.
    fn drop_unknown_items(&self, batch: &mut Batch) -> Result<(), Error> {
        let is_known = |item: &crate::batch::Item| {
            let cell =
                self.excerpts.find(&item.pair.excerpt).zip(self.systems.find(&item.pair.system));
            cell.is_some_and(|cell| self.item_index.contains_key(&cell))
        };
        let unknown: Vec<_> = batch.items.extract_if(.., |item| !is_known(item)).collect();
        let names = listed(
            unknown.iter().map(|item| format!("{} / {}", item.pair.excerpt, item.pair.system)),
        );
        if batch.items.is_empty() {
            return Err(Place::file(&batch.file).error(format_args!(
                "holds scores, but the study has none of its items ({names}). Import the grades \
                 first, under the same names. If these are grades, name their column sdg, mos or mushra"
            )));
        }
        if !unknown.is_empty() {
            let count = tables::count(unknown.len(), "item");
            batch.notes.push(format!("Left out {count} that the study does not have: {names}."));
        }
        Ok(())
    }

    /// The index here of each of the batch's items.
    fn enter_items(&mut self, batch: &mut Batch) -> Vec<usize> {
        let enter = |given: &mut crate::batch::Item| {
            let cell = (
                self.excerpts.enter(&mut given.pair.excerpt),
                self.systems.enter(&mut given.pair.system),
            );
            let index = *self.item_index.entry(cell).or_insert_with(|| {
                self.items.push(Item::default());
                self.items.len() - 1
            });
            let item = &mut self.items[index];
            if !std::mem::replace(&mut item.mentioned, true) {
                self.counts.items.count(!item.in_study);
            }
            if given.pair.test.is_some() || given.prepared.is_some() {
                self.counts.stimuli.count(!std::mem::replace(&mut item.has_audio, true));
            }
            index
        };
        batch.items.iter_mut().map(enter).collect()
    }

    /// The index here of each of the batch's listeners.
    fn enter_listeners(&mut self, batch: &mut Batch) -> Result<Vec<usize>, Error> {
        let is_data_set = batch.format == Format::DataSet;
        let enter = |given: &mut crate::batch::Listener| {
            if is_data_set {
                self.listeners.enter_exactly(&given.code);
            }
            let index = self.listeners.enter(&mut given.code);
            let simulated = given.simulated.unwrap_or(false);
            if index == self.panel.len() {
                self.panel.push(Listener { uid: given.uid.clone(), simulated, grades: Vec::new() });
            }
            if self.panel[index].simulated == simulated {
                return Ok(index);
            }
            let (here, there) =
                if simulated { ("simulated", "real") } else { ("real", "simulated") };
            Err(Place::file(&batch.file).error(format_args!(
                "{} is a {here} listener here, but a {there} one in the study; use another code",
                given.code
            )))
        };
        batch.listeners.iter_mut().map(enter).collect()
    }

    fn enter_grades(
        &mut self,
        batch: &mut Batch,
        items: &[usize],
        listeners: &[usize],
        progress: &Progress,
    ) -> crate::Result<()> {
        let mut by_listener = vec![Vec::new(); listeners.len()];
        for (position, grade) in batch.grades.iter().enumerate() {
            by_listener[grade.listener].push(position);
        }
        let entry = |grade: &crate::batch::Grade, repeat| {
            let rival = grade.rival.map(|rival| items[rival]);
            let subject = Subject::new(items[grade.item], rival, grade.check.is_some());
            Entry::new(subject, grade.given.value(), repeat)
        };
        let mut is_new = vec![true; batch.grades.len()];
        let mut repeating = Vec::new();
        for ((positions, &listener), named) in
            by_listener.iter().zip(listeners).zip(&batch.listeners)
        {
            progress.check()?;
            let grade = |index: usize| &batch.grades[positions[index]];
            let given = (0..positions.len()).map(grade);
            let given: Vec<_> = given.map(|g| entry(g, g.repeat)).collect();
            let held = &self.panel[listener];
            let comparison = repeats::compare(&held.grades, &given, batch.numbering);
            let is_all_known = matches!(&comparison, Comparison::New(new) if !new.contains(&true));
            if !is_all_known && held.is_other_than(named) {
                return Err(namesake(batch, &named.code).into());
            }
            match comparison {
                Comparison::New(new) => {
                    positions.iter().zip(new).for_each(|(&at, new)| is_new[at] = new)
                }
                Comparison::Repeats => repeating.push(&named.code),
                Comparison::Contradiction { index, held } => {
                    return Err(contradiction(batch, grade(index), held).into());
                }
            }
        }
        if !repeating.is_empty() {
            let codes = listed(repeating);
            batch
                .notes
                .push(format!("Graded these items before, so the grades are repeats: {codes}."));
        }
        is_new
            .iter()
            .step_by(batch.grades_per_answer())
            .for_each(|&new| self.counts.grades.count(new));
        let mut is_new = is_new.into_iter();
        batch.grades.retain(|_| is_new.next() == Some(true));
        for grade in &batch.grades {
            self.hold(
                listeners[grade.listener],
                items[grade.item],
                entry(grade, batch.own_number(grade)),
            );
        }
        Ok(())
    }

    fn hold(&mut self, listener: usize, item: usize, entry: Entry) {
        self.panel[listener].grades.push(entry);
        self.items[item].has_grades = true;
    }

    fn enter_means(&mut self, batch: &mut Batch, items: &[usize]) -> Result<(), Error> {
        let mut superseded = 0;
        for (position, &index) in items.iter().enumerate() {
            let (given, item) = (&mut batch.items[position], &mut self.items[index]);
            let Some(imported) = &mut given.mean else { continue };
            if item.has_grades && item.mean.is_none() && batch.format != Format::DataSet {
                given.mean = None;
                superseded += 1;
                continue;
            }
            self.counts.means.count(item.mean.is_none());
            let held = *item.mean.get_or_insert(imported.mean);
            let mean = std::mem::replace(&mut imported.mean, held);
            if millionths(held) != millionths(mean) {
                let problem = format!(
                    "the mean of {} / {} is {mean} here, but {held} in the study. \
                     Grades are never changed, so import it into a new study",
                    given.pair.excerpt, given.pair.system
                );
                let row = given.row;
                return Err(batch.place(row).error(problem));
            }
        }
        if superseded > 0 {
            let count = tables::count(superseded, "mean");
            batch.notes.push(format!("Left out {count}, since the study has the single grades."));
        }
        Ok(())
    }

    fn enter_scores(&mut self, batch: &mut Batch, items: &[usize]) {
        let mut replaced = 0;
        for (given, &index) in batch.items.iter_mut().zip(items) {
            given.scores.retain(|(metric, score)| {
                if !self.metrics.contains(metric) {
                    self.metrics.insert(metric.clone());
                }
                let held = self.items[index].scores.insert(metric.clone(), *score);
                let is_new = held.is_none_or(|held| (held - score).abs() > 1e-12 * score.abs());
                replaced += usize::from(is_new && held.is_some());
                self.counts.scores.count(is_new);
                is_new
            });
        }
        if replaced > 0 {
            batch
                .notes
                .push(format!("Replaces {} of the same metric.", tables::count(replaced, "score")));
        }
    }
}

/// `items` are the study's, which two names in a file may share after renaming.
fn check_choices(batch: &Batch, items: &[usize]) -> Result<(), Error> {
    let has_lone_grades = batch.grades.iter().any(|grade| grade.rival.is_none())
        || batch.format != Format::DataSet && batch.items.iter().any(|item| item.mean.is_some());
    if batch.method == Some(Method::Preference) && has_lone_grades {
        let problem = "does not say which two systems were compared. Preferences need the columns \
                       listener, excerpt, system_a, system_b and preferred";
        return Err(batch.place(0).error(problem));
    }
    match batch.grades.iter().find(|one| one.rival.is_some_and(|at| items[at] == items[one.item])) {
        Some(grade) => Err(batch.place(grade.row).error("compares a system with itself")),
        None => Ok(()),
    }
}

fn contradiction(batch: &Batch, grade: &crate::batch::Grade, held: Entry) -> Error {
    let item = &batch.items[grade.item];
    batch.place(grade.row).error(format_args!(
        "{} gives {} / {} the grade {} here, but {} in the study or an earlier file, and grades are \
         never changed. Import a corrected file into a new study. For a further sitting, number it \
         in a column named repeat. For another person, use another code",
        batch.listeners[grade.listener].code,
        item.pair.excerpt,
        item.pair.system,
        grade.given.value(),
        held.value()
    ))
}

fn namesake(batch: &Batch, code: &str) -> Error {
    Place::file(&batch.file).error(format_args!(
        "its {code} is another listener than the {code} of the study or an earlier file. \
         Import each data set into a study of its own; `earwitness train` takes several"
    ))
}
