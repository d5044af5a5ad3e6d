//! The stimuli as `audio/<excerpt>/<system>.wav`, under names that any file system takes.

use std::collections::HashSet;
use std::fs::File;
use std::io;

use progress::Progress;
use study::{Grid, Stimulus, Store, SystemKind};

use super::Staging;
use crate::Result;
use crate::dataset::AudioFile;

/// In bytes. Two of them must fit Windows' limit on a whole path.
const LONGEST_NAME: usize = 60;

pub struct AudioFiles<'a> {
    /// One for each excerpt.
    references: Vec<Option<(String, &'a Stimulus)>>,
    /// One for each item.
    tests: Vec<Option<(String, &'a Stimulus)>>,
}

impl<'a> AudioFiles<'a> {
    pub fn name(grid: &'a Grid) -> Self {
        const REFERENCE: &str = SystemKind::HIDDEN_REFERENCE_NAME;
        let mut taken = HashSet::new();
        let folders: Vec<_> = grid.excerpts.iter().map(|e| unique(&e.name, &mut taken)).collect();
        let mut taken = HashSet::from([REFERENCE.to_uppercase()]);
        // A MOS study may have a system of that name with audio of its own.
        let is_own = |at: usize| {
            let pairs = grid.items.iter().filter(|item| item.system == at);
            pairs.filter_map(|item| grid.pair(item)).any(|(reference, test)| reference != test)
        };
        let files = grid.systems.iter().enumerate().map(|(at, system)| match system.kind {
            SystemKind::HiddenReference if !is_own(at) => REFERENCE.to_owned(),
            _ => unique(&system.name, &mut taken),
        });
        let files: Vec<_> = files.collect();
        let place = |folder: &str, file: &str, stimulus: &'a Option<Stimulus>| {
            Some((format!("audio/{folder}/{file}.wav"), stimulus.as_ref()?))
        };
        let references = grid.excerpts.iter().zip(&folders);
        let tests = grid.items.iter();
        Self {
            references: references
                .map(|(e, folder)| place(folder, REFERENCE, &e.reference))
                .collect(),
            tests: tests
                .map(|i| place(&folders[i.excerpt], &files[i.system], &i.stimulus))
                .collect(),
        }
    }

    /// The study's own files.
    pub fn stored(grid: &'a Grid, store: &Store) -> Self {
        let place = |stimulus: &'a Option<Stimulus>| {
            let path = std::path::absolute(store.path(stimulus.as_ref()?)).ok()?;
            Some((path.to_string_lossy().into(), stimulus.as_ref()?))
        };
        Self {
            references: grid.excerpts.iter().map(|excerpt| place(&excerpt.reference)).collect(),
            tests: grid.items.iter().map(|item| place(&item.stimulus)).collect(),
        }
    }

    pub fn reference(&self, excerpt: usize) -> Option<&str> {
        self.references[excerpt].as_ref().map(|(path, _)| path.as_str())
    }

    pub fn test(&self, item: usize) -> Option<&str> {
        self.tests[item].as_ref().map(|(path, _)| path.as_str())
    }

    /// Returns the number of files.
    pub fn copy(&self, store: &Store, staging: &Staging, progress: &Progress) -> Result<usize> {
        let mut seen = HashSet::new();
        let files = self.references.iter().chain(&self.tests).flatten();
        let files: Vec<_> = files.filter(|(path, _)| seen.insert(path)).collect();
        progress.begin("Copying audio", files.len());
        for (path, stimulus) in &files {
            progress.check()?;
            store.verify(stimulus)?;
            staging.write(path, |file| {
                io::copy(&mut File::open(store.path(stimulus))?, file).map(drop)
            })?;
            progress.advance(1);
        }
        Ok(files.len())
    }
}

pub fn describe(path: Option<&str>, stimulus: Option<&Stimulus>) -> Option<AudioFile> {
    Some(AudioFile { path: path?.into(), sha256: stimulus?.hash.clone() })
}

/// Unique also where the file system ignores case.
fn unique(name: &str, taken: &mut HashSet<String>) -> String {
    let safe = safe(name);
    let (mut candidate, mut number) = (safe.clone(), 1);
    while !taken.insert(candidate.to_lowercase().to_uppercase()) {
        number += 1;
        candidate = format!("{safe}_{number}");
    }
    candidate
}

fn safe(name: &str) -> String {
    let name = tables::tidy_name(name);
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|w| !w.is_empty());
    let mut safe = words.collect::<Vec<_>>().join("_").trim_start_matches(['-', '_']).to_owned();
    while safe.len() > LONGEST_NAME {
        safe.pop();
    }
    let stem = safe.trim_end_matches(char::is_numeric).to_ascii_uppercase();
    match stem.as_str() {
        _ if safe.is_empty() => "unnamed".into(),
        // Windows keeps these names for devices, whatever the extension.
        "CON" | "PRN" | "AUX" | "NUL" | "COM" | "LPT" => format!("{safe}_"),
        _ => safe,
    }
}
