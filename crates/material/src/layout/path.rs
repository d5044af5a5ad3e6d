//! A file's path as a row of words.

use std::ops::Range;
use std::path::Path;

use super::names::{Grain, folder_of, name_of, stem_of, word_ranges};

/// The **parts** of a path are its folders below the root, and then the file's name.
#[derive(Clone)]
pub struct Worded<'a> {
    pub path: &'a Path,
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub struct Part {
    text: String,
    ranges: Vec<Range<usize>>,
    /// In lower case.
    pub words: Vec<String>,
    /// Which words are struck out, having been accounted for.
    struck: Vec<bool>,
}

impl<'a> Worded<'a> {
    pub fn new(path: &'a Path, root: &Path, grain: Grain) -> Self {
        let parts = parts(path, root).into_iter().map(|text| Part::new(text, grain)).collect();
        Self { path, parts }
    }

    pub fn words(&self) -> impl Iterator<Item = &String> {
        self.parts.iter().flat_map(|part| &part.words)
    }

    pub fn folders(&self) -> &[Part] {
        &self.parts[..self.parts.len() - 1]
    }

    pub fn stem(&self) -> &Part {
        &self.parts[self.parts.len() - 1]
    }

    /// With `mark` struck out of each part that has it. `None` if none has.
    pub fn without(&self, mark: &[String]) -> Option<Self> {
        self.parts.iter().find_map(|part| part.places(mark).next())?;
        let mut parts = self.parts.clone();
        for part in &mut parts {
            let place = part.places(mark).next_back();
            place.into_iter().for_each(|place| part.strike(place));
        }
        Some(Self { path: self.path, parts })
    }

    /// The same for a mark whose words lie apart, as `alpha out` does in `alpha/harp_out`.
    pub fn without_scattered(&self, mark: &[String]) -> Option<Self> {
        let (mut parts, mut wanted) = (self.parts.clone(), mark.iter().peekable());
        for Part { words, struck, .. } in &mut parts {
            for (word, struck) in words.iter().zip(struck) {
                *struck = wanted.next_if_eq(&word).is_some();
            }
        }
        wanted.peek().is_none().then_some(Self { path: self.path, parts })
    }
}

pub fn parts(path: &Path, root: &Path) -> Vec<String> {
    let folders = folder_of(path).strip_prefix(root).unwrap_or(Path::new("")).iter();
    folders.map(|folder| name_of(folder.as_ref())).chain([stem_of(path)]).collect()
}

impl Part {
    pub fn new(text: String, grain: Grain) -> Self {
        let ranges = word_ranges(&text, grain);
        let words = ranges.iter().map(|range| text[range.clone()].to_lowercase()).collect();
        Self { struck: vec![false; ranges.len()], text, ranges, words }
    }

    /// Where `run` stands among the words.
    pub fn places<'a, W: AsRef<str>>(
        &'a self,
        run: &'a [W],
    ) -> impl DoubleEndedIterator<Item = Range<usize>> + 'a {
        let windows = self.words.windows(run.len().max(1)).enumerate();
        windows
            .filter(|(_, words)| words.iter().map(String::as_str).eq(run.iter().map(W::as_ref)))
            .map(|(start, words)| start..start + words.len())
    }

    pub fn strike(&mut self, words: Range<usize>) {
        self.struck[words].fill(true);
    }

    pub fn has_struck(&self) -> bool {
        self.struck.contains(&true)
    }

    /// The stretches of words that are left.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut start = 0;
        let stretches = self.struck.chunk_by(|a, b| a == b).map(|stretch| {
            start += stretch.len();
            (stretch[0], start - stretch.len()..start)
        });
        stretches.filter(|(is_struck, _)| !is_struck).map(|(_, run)| run).collect()
    }

    /// The words that are left.
    pub fn left(&self) -> impl Iterator<Item = &str> {
        let words = self.words.iter().zip(&self.struck);
        words.filter(|(_, struck)| !**struck).map(|(word, _)| word.as_str())
    }

    /// Some words as they were written.
    pub fn spell(&self, words: Range<usize>) -> &str {
        if words.len() == self.words.len() {
            return &self.text;
        }
        &self.text[self.ranges[words.start].start..self.ranges[words.end - 1].end]
    }

    /// What is left, as it was written.
    pub fn text(&self) -> String {
        self.runs().into_iter().map(|run| self.spell(run)).collect::<Vec<_>>().join(" ")
    }
}
