//! One way to read a set of files as a grid.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::label::Label;
use super::names::{self, folder_of, stem_of};

/// With fewer, a number that each excerpt has to itself may be a setting.
const LEAST_NUMBERED: usize = 3;

#[derive(Debug, Clone, Default)]
pub struct Reading<'a> {
    pub places: Vec<Place<'a>>,
}

#[derive(Debug, Clone)]
pub struct Place<'a> {
    pub file: &'a Path,
    pub excerpt: String,
    /// `None` for the reference.
    pub system: Option<Label>,
}

/// The files of one excerpt.
#[derive(Default)]
pub struct Family<'r, 'a> {
    pub references: Vec<&'r Place<'a>>,
    pub tests: Vec<&'r Place<'a>>,
    is_stored: bool,
}

impl Family<'_, '_> {
    fn has_items(&self) -> bool {
        (self.is_stored || !self.references.is_empty()) && !self.tests.is_empty()
    }
}

impl<'a> Reading<'a> {
    pub fn families(&self, stored: &[&str]) -> Vec<Family<'_, 'a>> {
        let stored: HashSet<_> = stored.iter().map(|name| name.to_lowercase()).collect();
        let mut families: BTreeMap<String, Family> = BTreeMap::new();
        for place in &self.places {
            let name = place.excerpt.to_lowercase();
            let is_stored = stored.contains(&name);
            let family =
                families.entry(name).or_insert_with(|| Family { is_stored, ..Family::default() });
            if place.system.is_some() { &mut family.tests } else { &mut family.references }
                .push(place);
        }
        families.into_values().collect()
    }

    /// How many cells of the grid it fills, among the excerpts that get items.
    pub fn cells(&self, stored: &[&str]) -> usize {
        let cells = |family: Family| {
            let systems = family.tests.iter().map(|it| (&it.system, it.file.extension()));
            family.references.len().min(1) + systems.collect::<HashSet<_>>().len()
        };
        self.families(stored).into_iter().filter(Family::has_items).map(cells).sum()
    }

    /// In the order of their names.
    pub fn systems(&self) -> Vec<String> {
        let labels = self.places.iter().filter_map(|place| place.system.as_ref());
        let mut systems: Vec<_> = labels.map(Label::text).collect();
        systems.sort();
        systems.dedup();
        systems
    }

    /// Each test file whose reference is among the files, after that reference.
    pub fn pairs(&self) -> Vec<(&'a Path, &'a Path)> {
        let mut pairs = Vec::new();
        for family in self.families(&[]) {
            let Some(reference) = family.references.first() else { continue };
            pairs.extend(family.tests.iter().map(|test| (reference.file, test.file)));
        }
        pairs
    }

    /// Where all the test files of each excerpt have a number of their own, as in `alpha/4 harp`
    /// and `beta/4 harp`, it counts the excerpts and is no part of a system's name.
    pub fn without_numbering(mut self) -> Self {
        let mut owners: HashMap<(bool, String), Vec<String>> = HashMap::new();
        for family in self.families(&[]).iter().filter(|family| family.tests.len() > 1) {
            let numbers = family.tests.iter().filter_map(|test| test.system.as_ref());
            let numbers = numbers.map(|label| label.numbers().collect::<HashSet<_>>());
            for (is_folder, number) in numbers.reduce(|a, b| &a & &b).unwrap_or_default() {
                owners
                    .entry((is_folder, number.into()))
                    .or_default()
                    .push(family.tests[0].excerpt.clone());
            }
        }
        owners.retain(|_, excerpts| excerpts.len() == 1);
        if owners.len() < LEAST_NUMBERED {
            return self;
        }
        for Place { excerpt, system, .. } in &mut self.places {
            let Some(label) = system else { continue };
            let numbers: Vec<_> =
                label.numbers().map(|(is_folder, it)| (is_folder, it.to_owned())).collect();
            for number in
                numbers.iter().filter(|it| owners.get(it).is_some_and(|its| its[0] == *excerpt))
            {
                label.remove((number.0, &number.1));
            }
        }
        self
    }

    /// Beside a grid, takes out the test files that have no reference. One that has no sibling
    /// either was taken for an excerpt, and is known by its system's folder or name.
    pub fn remove_strays(&mut self, stored: &[&str]) {
        let (grid, others): (Vec<_>, Vec<_>) =
            self.families(stored).into_iter().partition(Family::has_items);
        if grid.is_empty() {
            return;
        }
        let tests = || grid.iter().flat_map(|family| &family.tests);
        let mut folders: HashSet<_> = tests().map(|test| folder_of(test.file)).collect();
        for family in &grid {
            for reference in &family.references {
                folders.remove(folder_of(reference.file));
            }
        }
        let endings: HashSet<_> = tests()
            .filter_map(|test| Some(test.system.as_ref()?.rest()))
            .filter(|rest| rest.contains(char::is_alphabetic))
            .collect();
        // Beside the files of stored excerpts there may well be a new recording.
        let has_references = grid.iter().any(|family| !family.references.is_empty());
        let is_of_a_system = |place: &&Place| {
            let stem = stem_of(place.file);
            let is_marked = stem != place.excerpt;
            let has_ending = || endings.iter().any(|it| names::without(&stem, it).is_some());
            has_references
                && !is_marked
                && (folders.contains(folder_of(place.file)) || has_ending())
        };

        let mut strays = HashSet::new();
        for family in others.iter().filter(|family| !family.is_stored) {
            strays.extend(family.tests.iter().map(|place| place.file));
            strays
                .extend(family.references.iter().copied().filter(is_of_a_system).map(|it| it.file));
        }
        self.places.retain(|place| !strays.contains(place.file));
    }
}
