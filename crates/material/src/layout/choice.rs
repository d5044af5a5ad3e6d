//! Chooses among the ways to read a set of files.
//!
//! The names propose readings, and the one that fills most of a grid wins if its test files sound
//! like their references. If none has a reference, but the sound shows that there is a grid, the
//! user has to say.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::label::Label;
use super::names::{self, Grain, common_folder, folder_of, stem_of};
use super::path::{Part, Worded};
use super::pattern::Pattern;
use super::reading::Reading;
use super::sound::{Ear, Likeness};
use super::{marked, sorting};
use crate::{Error, Result};

/// How many pairs are listened to before a reading is believed.
const PAIRS_HEARD: usize = 5;
/// How many names are tried as the reference's when none is known, and how many of the grids
/// that they give are listened to.
const NAMES_TRIED: usize = 40;
const GRIDS_HEARD: usize = 6;
/// Among fewer files, two that are alike are no sign of a grid.
const SMALLEST_GRID: usize = 3;
const SMALLEST_NAMELESS_GRID: usize = 4;
const NEIGHBOURS_HEARD: usize = 3;
const GRAINS: [Grain; 2] = [Grain::Coarse, Grain::Fine];

pub struct Choice<'a> {
    pub reading: Reading<'a>,
    /// The reference's name, if it was taken for that with some doubt.
    pub assumed: Option<&'static str>,
    pub doubt: Option<Doubt<'a>>,
}

pub enum Doubt<'a> {
    /// The reading has systems, and one of them must be the reference.
    Reference,
    /// These two are versions of one recording, yet the reading makes an excerpt of each file.
    Naming(&'a Path, &'a Path),
}

pub struct Chooser<'a, 'b> {
    files: &'b [&'a Path],
    root: &'a Path,
    /// The excerpts that the study has.
    stored: &'b [&'b str],
    ear: &'b dyn Ear,
}

struct Candidate<'a> {
    reading: Reading<'a>,
    /// The names leave no doubt, so the sound need not agree.
    is_sure: bool,
    assumed: Option<&'static str>,
}

impl<'a> From<Reading<'a>> for Choice<'a> {
    fn from(reading: Reading<'a>) -> Self {
        Self { reading, assumed: None, doubt: None }
    }
}

impl<'a, 'b> Chooser<'a, 'b> {
    /// `files` are absolute.
    pub fn new(files: &'b [&'a Path], stored: &'b [&'b str], ear: &'b dyn Ear) -> Self {
        let folders = files.iter().map(|&file| folder_of(file));
        Self { files, root: folders.reduce(common_folder).unwrap_or(Path::new("")), stored, ear }
    }

    pub fn below_root<'f>(&self, file: &'f Path) -> &'f Path {
        file.strip_prefix(self.root).unwrap_or(file)
    }

    pub fn by_pattern(&self, text: &str, reference: Option<&str>) -> Result<Choice<'a>> {
        let usual = || [names::sure_marks(), names::likely_marks()].concat();
        let marks = reference.map_or_else(usual, |name| vec![name]);
        let reading = Pattern::new(text)?.read(self.files, &marks, self.stored);
        if reading.places.is_empty() {
            let first = self.files.first().map_or(self.root, |file| self.below_root(file));
            let problem = format!("it fits no file; the first is {}", first.display());
            return Err(Error::Pattern { pattern: text.into(), problem });
        }
        let systems = reading.systems();
        if systems.is_empty() || reading.cells(self.stored) > 0 {
            return Ok(reading.into());
        }
        match reference {
            Some(name) => Err(Error::NoSuchReference { name: name.into(), names: systems }),
            None => Ok(Choice { doubt: Some(Doubt::Reference), ..reading.into() }),
        }
    }

    pub fn by_reference(&self, name: &str) -> Result<Choice<'a>> {
        let readings = GRAINS.map(|grain| self.marked(&self.worded(grain), &[name], grain));
        let fullest =
            readings.into_iter().rev().max_by_key(|it| (it.cells(&[]), !it.places.is_empty()));
        fullest.filter(|reading| !reading.places.is_empty()).map(Choice::from).ok_or_else(|| {
            let names = self.unmarked_grid(0).map(|grid| grid.systems()).unwrap_or_default();
            Error::NoSuchReference { name: name.into(), names }
        })
    }

    pub fn by_guess(&self) -> Choice<'a> {
        let plain = self.sorted(self.files);
        let plain_pairs: HashSet<_> = plain.pairs().into_iter().map(|(_, test)| test).collect();
        let mut candidates = vec![Candidate { reading: plain, is_sure: true, assumed: None }];
        for grain in GRAINS {
            if grain == Grain::Coarse || !candidates.iter().any(|it| self.is_full(&it.reading)) {
                candidates.extend(self.known_marks(grain));
            }
        }
        if !candidates[1..].iter().any(|it| self.is_full(&it.reading)) {
            let bare = marked::read_bare(&self.worded(Grain::Coarse), self.ear);
            if bare.pairs().iter().any(|(_, test)| !plain_pairs.contains(test)) {
                let reading = self.completed(bare.without_numbering());
                candidates.insert(0, Candidate { reading, is_sure: false, assumed: None });
            }
        }
        // Of two readings that fill as many cells, the one with fewer systems has fewer holes.
        candidates.sort_by_cached_key(|Candidate { reading, .. }| {
            (Reverse(reading.cells(self.stored)), reading.systems().len())
        });
        let is_alone = candidates.iter().filter(|it| it.reading.cells(self.stored) > 0).count() < 2;
        let holds = |it: &Candidate| {
            let cells = it.reading.cells(self.stored);
            let is_beyond_doubt = it.is_sure && (is_alone || it.reading.pairs().is_empty());
            // What a reading adds to the plain one is what the sound has to bear out.
            let mut pairs = it.reading.pairs();
            if pairs.iter().any(|(_, test)| !plain_pairs.contains(test)) {
                pairs.retain(|(_, test)| !plain_pairs.contains(test));
            }
            cells > 0 && (is_beyond_doubt || self.sounds_right(&it.reading, &pairs))
        };
        let fullest_sure = || candidates.iter().position(|it| it.is_sure).unwrap_or_default();
        let chosen = candidates.iter().position(holds).unwrap_or_else(fullest_sure);
        let Candidate { reading, assumed, .. } = candidates.swap_remove(chosen);

        if !self.is_full(&reading) {
            let grid = self.unmarked_grid(reading.cells(self.stored));
            // A grid of a few of the files may be an accident of their names.
            if grid.as_ref().is_none_or(|grid| 2 * grid.places.len() <= self.files.len())
                && let Some((first, second)) = self.versions_among_excerpts(&reading)
            {
                return Choice { doubt: Some(Doubt::Naming(first, second)), ..reading.into() };
            }
            if let Some(grid) = grid {
                return Choice { doubt: Some(Doubt::Reference), ..grid.into() };
            }
        }
        Choice { reading, assumed, doubt: None }
    }

    /// Whether a word of the file's path can only mean the reference.
    pub fn is_marked(&self, file: &Path) -> bool {
        let path = self.below_root(file).with_extension("");
        let mut words = path.iter().flat_map(|part| names::words(part.to_str().unwrap_or("")));
        words.any(|word| names::sure_marks().iter().any(|it| it.eq_ignore_ascii_case(word)))
    }

    /// The references' own folder, if nothing but the names of the other folders makes them that.
    pub fn unmarked_folder(&self, reading: &Reading) -> Option<String> {
        let pairs = reading.pairs();
        let folder = self.below_root(folder_of(pairs.first()?.0)).iter().next()?;
        let is_inside = |file: &Path| self.below_root(file).starts_with(folder);
        let is_own = pairs.iter().all(|(reference, test)| {
            is_inside(reference) && !is_inside(test) && !self.is_marked(reference)
        });
        let name = names::name_of(folder.as_ref());
        (is_own && !names::means_reference(&name)).then_some(name)
    }

    /// A reading for each usual name of the reference that makes a grid.
    fn known_marks(&self, grain: Grain) -> Vec<Candidate<'a>> {
        let files = self.worded(grain);
        let occurs = |mark: &&str, test: &dyn Fn(&Part, &[String]) -> bool| {
            let mark = Part::new(mark.to_string(), grain).words;
            files.iter().flat_map(|file| &file.parts).any(|part| test(part, &mark))
        };
        let present = |mut marks: Vec<&'static str>| {
            marks.retain(|mark| occurs(mark, &|part, mark| part.places(mark).next().is_some()));
            marks
        };
        let candidate = |marks: &[&'static str], is_sure: bool, assumed| {
            let reading = self.marked(&files, marks, grain);
            let is_sure = is_sure && grain == Grain::Coarse;
            (reading.cells(&[]) > 0).then(|| Candidate {
                reading: self.completed(reading),
                is_sure,
                assumed,
            })
        };

        let sure = present(names::sure_marks());
        let several = sure.len() > 1;
        let mut candidates: Vec<_> = sure
            .iter()
            .filter_map(|&mark| candidate(&[mark], true, several.then_some(mark)))
            .collect();
        candidates.extend(several.then(|| candidate(&sure, false, None)).flatten());
        if !candidates.iter().any(|candidate| self.is_full(&candidate.reading)) {
            candidates.extend(present(names::likely_marks()).into_iter().filter_map(|mark| {
                let is_whole_name = occurs(&mark, &|part, mark| part.words == mark);
                candidate(&[mark], is_whole_name && names::means_reference(mark), Some(mark))
            }));
        }
        candidates
    }

    /// With the files that it has no place for, as far as their names make sense by themselves.
    fn completed(&self, mut reading: Reading<'a>) -> Reading<'a> {
        let placed: HashSet<_> = reading.places.iter().map(|place| place.file).collect();
        let excerpts: HashSet<_> =
            reading.places.iter().map(|it| it.excerpt.to_lowercase()).collect();
        let others: Vec<_> = self.files.iter().copied().filter(|it| !placed.contains(it)).collect();
        let others = self.sorted(&others).places.into_iter();
        reading.places.extend(others.filter(|it| !excerpts.contains(&it.excerpt.to_lowercase())));
        reading
    }

    /// A grid of more than `cells` cells, found by taking each frequent name for the reference's.
    /// Its reference is then made a system like the others.
    fn unmarked_grid(&self, cells: usize) -> Option<Reading<'a>> {
        GRAINS.into_iter().find_map(|grain| {
            let files = self.worded(grain);
            let mut grids: Vec<_> = frequent_names(&files)
                .into_iter()
                .map(|name| {
                    (marked::read(&files, &[Part::new(name.clone(), grain).words], None), name)
                })
                .filter(|(grid, _)| grid.cells(&[]) >= SMALLEST_GRID.max(cells + 1))
                .filter(|(grid, _)| self.is_full(grid) || grid.systems().len() < grid.pairs().len())
                .collect();
            grids.sort_by_cached_key(|(grid, _)| (Reverse(grid.cells(&[])), grid.systems().len()));
            // Each system's name gives the same families, which need be heard only once.
            let mut heard = HashSet::new();
            let is_new = |(grid, _): &(Reading<'a>, String)| {
                let families = grid.families(&[]);
                let mut firsts: Vec<_> = families
                    .iter()
                    .map(|it| it.references.iter().chain(&it.tests).map(|place| place.file).min())
                    .collect();
                firsts.sort();
                heard.insert(firsts)
            };
            let mut grids = grids.into_iter().filter(is_new).take(GRIDS_HEARD);
            let (mut grid, name) =
                grids.find(|(grid, _)| self.sounds_right(grid, &grid.pairs()))?;
            for place in &mut grid.places {
                place.system.get_or_insert_with(|| Label::new(Vec::new(), &name));
            }
            Some(grid)
        })
    }

    /// Two of the reading's references, if most sound like one that has a similar name.
    fn versions_among_excerpts(&self, reading: &Reading<'a>) -> Option<(&'a Path, &'a Path)> {
        if reading.places.len() < SMALLEST_NAMELESS_GRID || !reading.systems().is_empty() {
            return None;
        }
        let files: Vec<_> = reading.places.iter().map(|it| (it.file, stem_of(it.file))).collect();
        let mut example = None;
        let has_version = |(file, name): &(&'a Path, String)| {
            let mut others: Vec<_> = files.iter().filter(|(other, _)| other != file).collect();
            others.sort_by_cached_key(|(_, other)| {
                let same = |(a, b): &(char, char)| a == b;
                let start = name.chars().zip(other.chars()).take_while(same).count();
                let end = name.chars().rev().zip(other.chars().rev()).take_while(same).count();
                (Reverse(start + end), Reverse(start))
            });
            let mut others = others.into_iter().take(NEIGHBOURS_HEARD).map(|(other, _)| *other);
            let version = others.find(|other| self.ear.between(file, other) == Likeness::Related);
            example = example.or(version.map(|version| (*file, version)));
            version.is_some()
        };
        holds_for_most(&files, has_version).then_some(example)?
    }

    fn sounds_right(&self, reading: &Reading, pairs: &[(&Path, &Path)]) -> bool {
        // Copies of one file under several names make no grid.
        let is_single = reading.families(&[]).len() == 1;
        holds_for_most(pairs, |(reference, test)| match self.ear.between(reference, test) {
            Likeness::Same => !is_single,
            likeness => likeness == Likeness::Related,
        })
    }

    fn is_full(&self, reading: &Reading) -> bool {
        2 * reading.cells(self.stored) > self.files.len()
    }

    fn worded(&self, grain: Grain) -> Vec<Worded<'a>> {
        self.files.iter().map(|file| Worded::new(file, self.root, grain)).collect()
    }

    fn marked(&self, files: &[Worded<'a>], marks: &[&str], grain: Grain) -> Reading<'a> {
        let marks = marks.iter().map(|mark| Part::new(tables::tidy_name(mark).into(), grain).words);
        marked::read(files, &marks.filter(|it| !it.is_empty()).collect::<Vec<_>>(), Some(self.ear))
            .without_numbering()
    }

    fn sorted(&self, files: &[&'a Path]) -> Reading<'a> {
        sorting::sort(files, self.root, self.stored, self.ear).without_numbering()
    }
}

/// Tries a few of the `things`, spread evenly, and only until the vote is decided.
fn holds_for_most<T>(things: &[T], mut holds: impl FnMut(&T) -> bool) -> bool {
    let votes = things.len().min(PAIRS_HEARD);
    let (mut ayes, mut noes) = (0, 0);
    for vote in 0..votes {
        // The offset keeps the votes from falling on the same system of each excerpt.
        let stride = things.len() / votes;
        *(if holds(&things[vote * stride + vote % stride]) { &mut ayes } else { &mut noes }) += 1;
        if 2 * ayes > votes || 2 * noes >= votes {
            break;
        }
    }
    2 * ayes > votes
}

/// The folders, and the beginnings and ends of file names, that most files have but not all.
/// Of those that the same files have, only the longest counts.
fn frequent_names(files: &[Worded]) -> Vec<String> {
    let mut holders: BTreeMap<&[String], (&str, Vec<usize>)> = BTreeMap::new();
    for (index, file) in files.iter().enumerate() {
        let (stem, length) = (file.stem(), file.stem().words.len());
        let ends = (0..length).flat_map(|at| [(stem, 0..at + 1), (stem, at..length)]);
        for (part, words) in file.folders().iter().map(|it| (it, 0..it.words.len())).chain(ends) {
            let name = part.spell(words.clone());
            let (_, holders) = holders.entry(&part.words[words]).or_insert((name, Vec::new()));
            if holders.last() != Some(&index) {
                holders.push(index);
            }
        }
    }
    let mut longest: HashMap<&[usize], &str> = HashMap::new();
    for (name, holders) in holders.values().filter(|it| 2 * it.1.len() <= files.len() + 1) {
        let known = longest.entry(holders).or_insert(name);
        if name.len() > known.len() {
            *known = name;
        }
    }
    let mut names: Vec<_> = longest.into_iter().collect();
    names.sort_by_key(|&(holders, name)| (Reverse(holders.len()), name));
    // With many systems the excerpts' names are the more frequent, so each frequency has its turn.
    let turns = names.chunk_by(|a, b| a.0.len() == b.0.len()).flat_map(|it| it.iter().enumerate());
    let mut turns: Vec<_> = turns.collect();
    turns.sort_by_key(|(turn, _)| *turn);
    turns.into_iter().take(NAMES_TRIED).map(|(_, (_, name))| name.to_string()).collect()
}
