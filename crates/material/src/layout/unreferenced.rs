//! Reads the files of a method that needs no reference.
//!
//! Two syntheses of one sentence need not sound alike, so the names have to tell. Folders are
//! systems and files are excerpts, unless something says that it is the other way round.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use super::choice::{Choice, Chooser, Doubt};
use super::label::Label;
use super::names::{self, Grain, folder_of, name_of, stem_of};
use super::reading::{Place, Reading};
use super::sound::{Ear, Likeness};
use super::{Hints, Stored};
use crate::Result;

/// A test has more excerpts than systems, but a few of each prove nothing.
const MANY_TIMES_MORE: usize = 4;

/// The two names in a file's path, the likelier system first.
type Names = [String; 2];

/// The choice, and what it assumed as a sentence.
pub fn choose<'a>(
    chooser: &Chooser<'a, '_>,
    files: &[&'a Path],
    hints: &Hints,
    stored: &Stored,
    ear: &dyn Ear,
) -> Result<(Choice<'a>, Option<String>)> {
    if let Some(pattern) = &hints.pattern {
        let choice = chooser.by_pattern(pattern, hints.reference.as_deref())?;
        return Ok((Choice { doubt: None, ..choice }, None));
    }
    let in_paths = by_names(chooser, files, stored);
    let mark = in_paths.mark(hints.reference.as_deref());
    let is_mark = |name: &str| mark.as_deref() == Some(name);
    let (names, mut note) = in_paths.oriented(stored, &is_mark);
    match (&mark, &hints.reference) {
        (Some(mark), given) => {
            if given.is_none() && !names::sure_marks().iter().any(|sure| is_same_name(sure, mark)) {
                note = Some(format!("the files named \"{mark}\" were taken for the references"));
            }
            // The references' own names can show what the others have beside their excerpt.
            let is_tighter = |marked: &Choice| {
                marked.reading.places.len() == files.len()
                    && marked.reading.families(&[]).len() < distinct(&names, 1).len()
            };
            if let Some(marked) = chooser.by_reference(mark).ok().filter(is_tighter) {
                return Ok((marked, note));
            }
        }
        (None, Some(name)) => return Ok((chooser.by_reference(name)?, None)),
        (None, None) => {
            let guess = chooser.by_guess();
            if is_borne_out(chooser, &guess, files.len(), stored) {
                return Ok((Choice { doubt: None, ..guess }, None));
            }
        }
    }
    let is_alone = names.iter().all(|[system, _]| *system == names[0][0]);
    let place = |(&file, [system, excerpt]): (&&'a Path, Names)| {
        let is_reference =
            is_mark(&system) || is_alone && ear.beside_stored(&excerpt, file) == Likeness::Same;
        let system = (!is_reference).then(|| Label::new(Vec::new(), &system));
        Place { file, excerpt, system }
    };
    let reading = Reading { places: files.iter().zip(names).map(place).collect() };
    let note = note.filter(|_| !reading.systems().is_empty());
    Ok((reading.into(), note))
}

fn is_same_name(a: &str, b: &str) -> bool {
    names::words(a).map(str::to_lowercase).eq(names::words(b).map(str::to_lowercase))
}

/// Whether the reading for methods with a reference rests on more than that one must be there.
fn is_borne_out(chooser: &Chooser, guess: &Choice, files: usize, stored: &Stored) -> bool {
    let reading = &guess.reading;
    let is_named = |(reference, test): &(&Path, &Path)| {
        guess.assumed.is_some()
            || chooser.is_marked(reference)
            || folder_of(reference) == folder_of(test)
                && stem_of(test).contains(&stem_of(reference))
    };
    match guess.doubt {
        Some(Doubt::Reference) => reading.places.len() == files,
        Some(Doubt::Naming(..)) => false,
        None => {
            let has_grid = reading.cells(&stored.excerpts) > 0;
            let pairs = reading.pairs();
            let is_whole = reading.families(&[]).iter().all(|family| !family.tests.is_empty());
            has_grid && (is_whole || guess.assumed.is_some()) && pairs.iter().all(is_named)
        }
    }
}

/// The two names of each file.
struct Parted {
    names: Vec<Names>,
    /// The first is the name of their one folder, so it is surely no excerpt's.
    is_one_system: bool,
}

fn by_names(chooser: &Chooser, files: &[&Path], stored: &Stored) -> Parted {
    let names =
        without_affixes(files.iter().map(|file| in_folder(chooser, file)).collect(), stored);
    if files.iter().any(|file| folder_of(file) != folder_of(files[0])) {
        return Parted { names, is_one_system: false };
    }
    match flat_grid(files).filter(|_| !are_stored(&names, stored)) {
        Some(names) => Parted { names, is_one_system: false },
        None => Parted { names, is_one_system: true },
    }
}

fn are_stored(names: &[Names], stored: &Stored) -> bool {
    names.iter().any(|[_, excerpt]| has(&stored.all_excerpts, excerpt))
}

impl Parted {
    /// The name that was `given` for the references, or else a usual one, as the files spell it.
    fn mark(&self, given: Option<&str>) -> Option<String> {
        let likely = names::likely_marks().into_iter().filter(|mark| names::means_reference(mark));
        let usual = names::sure_marks().into_iter().chain(likely).collect();
        let sides = if self.is_one_system { 0..1 } else { 0..2 };
        let all: Vec<&str> = sides.flat_map(|side| distinct(&self.names, side)).collect();
        let spelt = |mark: &&str| all.iter().find(|name| is_same_name(name, mark));
        given.map_or(usual, |name| vec![name]).iter().find_map(spelt).map(|name| name.to_string())
    }

    /// The system and the excerpt of each file, and what had to be assumed.
    fn oriented(
        self,
        stored: &Stored,
        is_mark: &dyn Fn(&str) -> bool,
    ) -> (Vec<Names>, Option<String>) {
        let mut names = self.names;
        if self.is_one_system {
            let note = format!(
                "the files were taken for one system, \"{}\". If they are references, give that as the references' name",
                names[0][0]
            );
            let is_new = !are_stored(&names, stored);
            return (names, is_new.then_some(note));
        }
        let sides = [0, 1].map(|side| distinct(&names, side));
        let evidence = |systems: &BTreeSet<&str>, excerpts: &BTreeSet<&str>| {
            let is_system = |name: &&str| is_mark(name) || has(&stored.systems, name);
            let known = systems.iter().any(is_system)
                || excerpts.iter().any(|name| has(&stored.all_excerpts, name));
            let counted = is_numbered(excerpts) && !is_numbered(systems);
            (known, excerpts.len() >= MANY_TIMES_MORE * systems.len(), counted)
        };
        let (straight, turned) = (evidence(&sides[0], &sides[1]), evidence(&sides[1], &sides[0]));
        let is_grid = sides[1].len() < names.len();
        if turned > straight && (is_grid || turned.0) {
            names.iter_mut().for_each(|names| names.reverse());
        }
        let note = (!straight.0 && !turned.0).then(|| {
            let systems = Vec::from_iter(distinct(&names, 0).into_iter().map(String::from));
            format!(
                "no file was taken for a reference, and the systems were read as {}. \
                 If that is wrong, name the references or give a pattern",
                tables::first_few(&systems)
            )
        });
        (names, note)
    }
}

/// The top folder, and the rest of the path.
fn in_folder(chooser: &Chooser, file: &Path) -> Names {
    let folders = folder_of(chooser.below_root(file)).iter().map(|it| name_of(it.as_ref()));
    let mut folders = folders.filter(|it| !names::is_plain_folder(it) && it != "wavs");
    let top = folders.next().unwrap_or_else(|| {
        let named = file.ancestors().skip(1).map(name_of).take(2);
        let mut telling = named.filter(|it| !names::is_plain_folder(it) && it != "wavs");
        telling.next().unwrap_or_else(|| name_of(folder_of(file)))
    });
    [top, Vec::from_iter(folders.chain([stem_of(file)])).join(" ")]
}

/// Without a folder's own name, or the ending that all its files have, where more names then meet.
fn without_affixes(mut all: Vec<Names>, stored: &Stored) -> Vec<Names> {
    let different = |all: &[Names]| {
        let names =
            all.iter().map(|[_, name]| name.as_str()).chain(stored.all_excerpts.iter().copied());
        names.collect::<HashSet<_>>().len()
    };
    let mut endings: BTreeMap<&str, Option<String>> = BTreeMap::new();
    for [folder, name] in &all {
        let last = names::words(name).last().filter(|it| it.chars().all(char::is_alphabetic));
        let ending = endings.entry(folder).or_insert(last.map(String::from));
        ending.take_if(|ending| Some(ending.as_str()) != last);
    }
    let shorten = |affix: &dyn Fn(&str) -> Option<String>| {
        let short = |[folder, name]: &Names| {
            let rest = affix(folder).and_then(|affix| without_words(name, &affix));
            [folder.clone(), rest.filter(|rest| !rest.is_empty()).unwrap_or_else(|| name.clone())]
        };
        Vec::from_iter(all.iter().map(short))
    };
    let tries =
        [shorten(&|folder| Some(folder.into())), shorten(&|folder| endings[folder].clone())];
    for shorter in tries {
        if different(&shorter) < different(&all) {
            all = shorter;
        }
    }
    all
}

/// From either end, or one word from within.
fn without_words(name: &str, part: &str) -> Option<String> {
    names::without(name, part).map(String::from).or_else(|| {
        let mut words = names::word_ranges(name, Grain::Coarse).into_iter();
        let word = words.find(|word| name[word.clone()].eq_ignore_ascii_case(part))?;
        Some(names::without_range(name, word))
    })
}

/// Parts names such as `tacotron_001` at the word that fills most of a grid.
fn flat_grid(files: &[&Path]) -> Option<Vec<Names>> {
    let stems: Vec<String> = files.iter().map(|file| stem_of(file)).collect();
    let part = |count: usize, from_end: bool| {
        let halves = |stem: &String| {
            let words = names::word_ranges(stem, Grain::Coarse);
            let at = if from_end { words.len().checked_sub(count)? } else { count };
            let (head, tail) = (words.get(at.checked_sub(1)?)?, words.get(at)?);
            Some([stem[..head.end].to_owned(), stem[tail.start..].to_owned()])
        };
        stems.iter().map(halves).collect::<Option<Vec<Names>>>()
    };
    let cells = |names: &Vec<Names>| distinct(names, 0).len() * distinct(names, 1).len();
    let is_grid = |names: &Vec<Names>| {
        let sides = [0, 1].map(|side| distinct(names, side));
        // `p225_001` is a speaker and a sentence.
        sides.iter().all(|side| side.len() > 1)
            && 3 * cells(names) <= 4 * names.len()
            && !(sides.iter().all(is_numbered)
                && sides[1].iter().all(|it| it.parse::<u64>().is_ok()))
    };
    let ways = (1..=3).flat_map(|count| [part(count, false), part(count, true)]);
    ways.flatten().filter(is_grid).min_by_key(cells)
}

fn distinct(names: &[Names], side: usize) -> BTreeSet<&str> {
    names.iter().map(|names| names[side].as_str()).collect()
}

/// Whether the names differ only in their digits, as `utt01` and `utt02` do.
fn is_numbered(names: &BTreeSet<&str>) -> bool {
    let letters = names.iter().map(|name| name.replace(|c: char| c.is_ascii_digit(), ""));
    names.len() > 1 && letters.collect::<HashSet<_>>().len() == 1
}

fn has(names: &[&str], name: &str) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}
