//! One way to read a set of files as a grid.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::label::Label;
use super::names::{self, folder_of, stem_of};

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
