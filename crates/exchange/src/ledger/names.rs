//! The names of excerpts, systems or listeners that a study has or is about to get.

use std::collections::{BTreeSet, HashMap};

use tables::{resemblance, tidy_name};

use crate::Tally;

#[derive(Default)]
pub struct Names {
    names: Vec<String>,
    /// By each name, and by its tidy form.
    index: HashMap<String, usize>,
    in_study: usize,
    mentioned: BTreeSet<usize>,
}

impl Names {
    pub fn of_study<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut known = Self::default();
        names.for_each(|name| _ = known.push(name));
        Self { in_study: known.names.len(), ..known }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).or_else(|| self.index.get(&*tidy_name(name))).copied()
    }

    /// The name's index. It is added if need be, and respelled as the study has it.
    pub fn enter(&mut self, name: &mut String) -> usize {
        let index = self.find(name).unwrap_or_else(|| self.push(name));
        name.clone_from(&self.names[index]);
        self.mentioned.insert(index);
        index
    }

    /// Adds a name that must stay apart from any that only looks the same.
    pub fn enter_exactly(&mut self, name: &str) {
        let known = self.index.get(name).copied().filter(|&index| self.names[index] == name);
        let index = known.unwrap_or_else(|| self.push(name));
        self.mentioned.insert(index);
    }

    fn push(&mut self, name: &str) -> usize {
        let index = self.names.len();
        self.names.push(name.to_owned());
        self.index.insert(name.to_owned(), index);
        self.index.entry(tidy_name(name).into()).or_insert(index);
        index
    }

    pub fn tally(&self) -> Tally {
        let known = self.mentioned.range(..self.in_study).count();
        Tally { new: self.mentioned.len() - known, known }
    }

    /// A warning if a new name is probably a slip for another.
    pub fn note_on_slips(&self, kind: &str) -> Option<String> {
        let mut seen = HashMap::new();
        self.names.iter().enumerate().find_map(|(index, name)| {
            let other = seen.insert(resemblance(name), name).filter(|_| index >= self.in_study)?;
            Some(format!("\"{other}\" and \"{name}\" look alike, but count as two {kind}."))
        })
    }
}
