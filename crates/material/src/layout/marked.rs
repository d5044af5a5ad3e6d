//! Reads files as a grid, given the name that **marks** the references.
//!
//! What else tells one reference's path from the others is its excerpt's **key**. A file belongs
//! to the reference whose key it has, and the remainder of its path names its system. So the order
//! of the words, and which of them are folders, does not matter.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use super::coding::split_bitrate;
use super::label::{Label, repeats};
use super::names::{folder_of, name_of};
use super::path::{Part, Worded};
use super::reading::{Place, Reading};
use super::sound::{Ear, Likeness};

/// Places the references and the files that belong to them, and no others. A file with any of
/// the `marks` is a reference. Without an `ear` it goes by the names alone.
pub fn read<'a>(files: &[Worded<'a>], marks: &[Vec<String>], ear: Option<&dyn Ear>) -> Reading<'a> {
    let marked = |strike: fn(&Worded<'a>, &[String]) -> Option<Worded<'a>>| -> Vec<_> {
        files.iter().filter_map(|file| marks.iter().find_map(|mark| strike(file, mark))).collect()
    };
    let mut references = marked(Worded::without);
    if references.is_empty() {
        references = marked(Worded::without_scattered);
    }
    if let Some(ear) = ear {
        let derived = derived(&references, ear);
        references.retain(|file| !derived.contains(file.path));
    }
    around(references, files, ear)
}

/// The same where having no more than the excerpt's name is the mark: `harp` beside `net_harp_out`.
pub fn read_bare<'a>(files: &[Worded<'a>], ear: &dyn Ear) -> Reading<'a> {
    let stems: HashSet<_> = files.iter().map(|file| &file.stem().words[..]).collect();
    let (mut inner, mut outer) = (HashSet::new(), HashSet::new());
    for &stem in &stems {
        for run in (1..stem.len()).flat_map(|length| stem.windows(length)) {
            // A number only counts takes.
            let is_telling =
                |word: &String| !run.contains(word) && word.contains(char::is_alphabetic);
            if stems.contains(run) && stem.iter().any(is_telling) {
                inner.insert(run);
                outer.insert(stem);
            }
        }
    }
    let (longer, others): (Vec<_>, Vec<_>) =
        files.iter().cloned().partition(|file| outer.contains(&file.stem().words[..]));
    let bare = others.into_iter().filter(|file| inner.contains(&file.stem().words[..]));
    around(bare.collect(), &longer, Some(ear))
}

fn around<'a>(
    references: Vec<Worded<'a>>,
    files: &[Worded<'a>],
    ear: Option<&dyn Ear>,
) -> Reading<'a> {
    let taken: HashSet<_> = references.iter().map(|file| file.path).collect();
    let others: Vec<_> = files.iter().filter(|file| !taken.contains(file.path)).collect();
    let excerpts = Excerpts::new(gather_copies(references, ear));

    let mut stems: HashMap<_, usize> = HashMap::new();
    others.iter().for_each(|file| *stems.entry(&file.stem().words).or_default() += 1);
    let claims: Vec<_> = others
        .iter()
        .filter_map(|file| Some((file.path, excerpts.claim(file, stems[&file.stem().words] > 1)?)))
        .collect();
    // Whether the 1 of `1/dac_1` is the excerpt's or the system's shows in the other excerpts.
    let mut uses: HashMap<&Label, usize> = HashMap::new();
    for (_, claim) in &claims {
        let labels: HashSet<_> = claim.labels.iter().collect();
        labels.into_iter().for_each(|label| *uses.entry(label).or_default() += 1);
    }
    let likelier = |[cautious, thorough]: &[Label; 2]| {
        if uses[cautious] >= uses[thorough].max(2) { cautious } else { thorough }.clone()
    };

    let mut places = Vec::new();
    for Excerpt { name, copies, .. } in &excerpts.all {
        let place =
            |copy: &Worded<'a>| Place { file: copy.path, excerpt: name.clone(), system: None };
        places.extend(copies.iter().map(place));
    }
    places.extend(claims.iter().map(|(file, claim)| Place {
        file,
        excerpt: excerpts.all[claim.excerpt].name.clone(),
        system: Some(likelier(&claim.labels)),
    }));
    Reading { places }
}

/// Marked files that were made from a reference, such as `harp_ref_lowpass` beside `harp_ref`.
fn derived<'a>(marked: &[Worded<'a>], ear: &dyn Ear) -> HashSet<&'a Path> {
    let words: Vec<HashSet<_>> = marked.iter().map(|file| file.words().collect()).collect();
    let mut verdicts = HashMap::new();
    let mut derived = HashSet::new();
    for (file, own) in marked.iter().zip(&words) {
        let sources = marked.iter().zip(&words);
        let sources = sources.filter(|(_, other)| other.len() < own.len() && other.is_subset(own));
        let Some((source, its)) = sources.max_by_key(|(_, other)| other.len()) else { continue };
        let beside_mark =
            file.parts.iter().filter(|part| part.has_struck()).flat_map(|it| &it.words);
        let added: Vec<_> = beside_mark.filter(|word| !its.contains(word)).collect();
        // A number only counts takes.
        if added.iter().any(|word| word.contains(char::is_alphabetic))
            && *verdicts
                .entry(added)
                .or_insert_with(|| ear.between(source.path, file.path) != Likeness::Unrelated)
        {
            derived.insert(file.path);
        }
    }
    derived
}

/// People keep a copy of the reference in each part of a test.
fn gather_copies<'a>(references: Vec<Worded<'a>>, ear: Option<&dyn Ear>) -> Vec<Vec<Worded<'a>>> {
    let own_name = |file: &Worded| file.parts.iter().rev().map(key).find(|key| !key.is_empty());
    let mut namesakes: HashMap<_, usize> = HashMap::new();
    references.iter().for_each(|file| *namesakes.entry(own_name(file)).or_default() += 1);
    let (mut groups, mut indices) = (Vec::<Vec<_>>::new(), HashMap::new());
    for file in references {
        let name = own_name(&file);
        let fingerprint =
            ear.filter(|_| namesakes[&name] > 1).and_then(|it| it.fingerprint(file.path));
        let index = fingerprint.map(|print| *indices.entry((name, print)).or_insert(groups.len()));
        match index.and_then(|index| groups.get_mut(index)) {
            Some(group) => group.push(file),
            None => groups.push(vec![file]),
        }
    }
    groups
}

/// Equal for parts that have the same words left.
fn key(part: &Part) -> String {
    part.left().collect::<Vec<_>>().join(" ")
}

struct Excerpt<'a> {
    name: String,
    copies: Vec<Worded<'a>>,
    /// The parts that all the copies have.
    parts: Vec<Part>,
    /// The innermost of those that not every excerpt has, and whether it is the file's name.
    own: Option<(Part, bool)>,
}

struct Excerpts<'a> {
    all: Vec<Excerpt<'a>>,
    /// Words that are in every key, and so may be missing from a test file's name.
    filler: HashSet<String>,
    /// Each excerpt, under the rarest word of its key.
    by_word: HashMap<String, Vec<usize>>,
    by_folder: HashMap<&'a Path, Vec<usize>>,
    /// The folders without the mark that some reference lies in.
    folders: HashSet<String>,
    /// Those that are a bitrate, or that differ between copies, and so belong to a system's name.
    settings: HashSet<String>,
}

struct Claim {
    excerpt: usize,
    /// With the key taken out of the part where it fits best, and out of every part.
    labels: [Label; 2],
}

/// Where a key stands in a part of a path. The greater is the better fit.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Clone, Copy)]
struct Fit {
    words: usize,
    is_whole_part: bool,
    is_same_level: bool,
    begins_alike: bool,
    ends_alike: bool,
}

impl<'a> Excerpts<'a> {
    fn new(groups: Vec<Vec<Worded<'a>>>) -> Self {
        let mut all: Vec<_> = groups.into_iter().map(Excerpt::new).collect();
        let several = all.len() > 1;
        let everywhere = |counts: HashMap<String, usize>, total: usize| -> HashSet<_> {
            counts
                .into_iter()
                .filter(|(_, count)| several && *count == total)
                .map(|it| it.0)
                .collect()
        };
        let shared = everywhere(tally(all.iter().map(|it| it.parts.iter().map(key))), all.len());
        for excerpt in &mut all {
            let own = excerpt.parts.iter().rfind(|part| !shared.contains(&key(part)));
            excerpt.own = own.map(|own| (own.clone(), key(own) == key(excerpt.copies[0].stem())));
        }
        let uses = tally(all.iter().map(|excerpt| excerpt.key_words().map(String::from)));
        let filler = everywhere(uses.clone(), all.len());

        all.iter_mut().for_each(|excerpt| excerpt.name = excerpt.short_name(&filler));
        let namesakes = tally(all.iter().map(|excerpt| [excerpt.name.to_lowercase()]));
        for excerpt in all.iter_mut().filter(|it| namesakes[&it.name.to_lowercase()] > 1) {
            let parts = excerpt.parts.iter().filter(|part| !shared.contains(&key(part)));
            let name = parts.map(Part::text).collect::<Vec<_>>().join(" ");
            if !name.is_empty() {
                excerpt.name = name;
            }
        }

        let (mut by_word, mut by_folder) =
            (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        let (mut folders, mut settings) = (HashSet::new(), HashSet::new());
        for (index, excerpt) in all.iter().enumerate() {
            if let Some(rarest) = excerpt.key_words().min_by_key(|word| uses[*word]) {
                by_word.entry(rarest.into()).or_default().push(index);
            }
            for copy in &excerpt.copies {
                by_folder.entry(folder_of(copy.path)).or_default().push(index);
                for folder in copy.folders().iter().filter(|it| !it.has_struck()).map(key) {
                    let is_replaced = |other: &Worded| {
                        other.parts.len() == copy.parts.len()
                            && !other.parts.iter().any(|part| key(part) == folder)
                    };
                    if split_bitrate(&folder).1.is_empty() || excerpt.copies.iter().any(is_replaced)
                    {
                        settings.insert(folder.clone());
                    }
                    folders.insert(folder);
                }
            }
        }
        Self { all, filler, by_word, by_folder, folders, settings }
    }

    /// `name_recurs` tells that another test file has the same name, which is then a system's.
    fn claim(&self, file: &Worded, name_recurs: bool) -> Option<Claim> {
        let folders: Vec<_> = file.folders().iter().map(key).collect();
        let candidates: HashSet<_> =
            file.words().filter_map(|word| self.by_word.get(word)).flatten().copied().collect();
        let mut fits: Vec<_> = candidates
            .into_iter()
            .filter_map(|index| {
                let excerpt = &self.all[index];
                let near = excerpt.copies.iter().enumerate();
                let near = near.filter_map(|(at, copy)| Some((self.nearness(copy, &folders)?, at)));
                let (nearness, copy) = near.max()?;
                let parts = 0..file.parts.len();
                let (fit, part) =
                    parts.filter_map(|at| Some((self.fit(excerpt, file, at)?.0, at))).max()?;
                Some(((nearness, fit), index, copy, Some(part)))
            })
            .collect();
        fits.sort_by_key(|(rank, ..)| std::cmp::Reverse(*rank));
        let (excerpt, copy, part) = match fits[..] {
            [(best, ..), (second, ..), ..] if best == second => return None,
            [(_, excerpt, copy, part), ..] => (excerpt, copy, part),
            [] => (self.alone_beside(file, name_recurs)?, 0, None),
        };
        let label = |strikes: &dyn Fn(usize) -> bool| self.label(excerpt, copy, file, strikes);
        Some(Claim { excerpt, labels: [label(&|at| Some(at) == part), label(&|_| true)] })
    }

    /// The excerpt of a file that has no key: the only one there is, or the only one in its folder.
    fn alone_beside(&self, file: &Worded, name_recurs: bool) -> Option<usize> {
        match (&self.all[..], self.by_folder.get(folder_of(file.path)).map(Vec::as_slice)) {
            ([only], _) if only.own.is_none() => Some(0),
            (_, Some(&[index])) if name_recurs => Some(index),
            _ => None,
        }
    }

    /// How many of its `folders` a file shares with a reference. `None` if one of them takes it to
    /// other references: `oboe/vocals_alpha` is no version of `harp/vocals_gt`.
    fn nearness(&self, reference: &Worded, folders: &[String]) -> Option<usize> {
        let its: Vec<_> =
            reference.folders().iter().filter(|it| !it.has_struck()).map(key).collect();
        let shared = its.iter().filter(|folder| folders.contains(folder)).count();
        let strays = folders.iter().any(|it| self.folders.contains(it) && !its.contains(it));
        (shared == its.len() || !strays).then_some(shared)
    }

    /// How the excerpt's key fits part `at` of the file's path, and which words it takes there.
    fn fit(&self, excerpt: &Excerpt, file: &Worded, at: usize) -> Option<(Fit, Vec<Range<usize>>)> {
        let ((own, is_stem), part) = (excerpt.own.as_ref()?, &file.parts[at]);
        let mut fit =
            Fit { is_same_level: *is_stem == (at + 1 == file.parts.len()), ..Fit::default() };
        let mut taken = Vec::new();
        for run in own.runs() {
            let (begins, ends) = (run.start == 0, run.end == own.words.len());
            let is_needed =
                |word: &&String| !self.filler.contains(*word) || part.words.contains(word);
            let wanted: Vec<_> = own.words[run].iter().filter(is_needed).collect();
            if wanted.is_empty() {
                continue;
            }
            let mut places = part.places(&wanted);
            let place = if begins { places.next() } else { places.next_back() }?;
            fit.words += place.len();
            fit.begins_alike |= begins && place.start == 0;
            fit.ends_alike |= ends && place.end == part.words.len();
            taken.push(place);
        }
        fit.is_whole_part = fit.words == part.words.len();
        (fit.words > 0).then_some((fit, taken))
    }

    /// The file's path without what it shares with its reference. The key goes from each part
    /// that `strikes` names.
    fn label(
        &self,
        index: usize,
        copy: usize,
        file: &Worded,
        strikes: &dyn Fn(usize) -> bool,
    ) -> Label {
        let excerpt = &self.all[index];
        let reference = &excerpt.copies[copy];
        let mut texts = Vec::new();
        for (at, part) in file.parts.iter().enumerate() {
            let mut part = part.clone();
            let is_its = |its: &Part| !its.has_struck() && its.words == part.words;
            if reference.parts.iter().any(is_its) && !self.settings.contains(&key(&part)) {
                part.strike(0..part.words.len());
            } else if let Some((_, taken)) = self.fit(excerpt, file, at).filter(|_| strikes(at)) {
                taken.into_iter().for_each(|words| part.strike(words));
            } else if at + 1 == file.parts.len() {
                strike_ends(&mut part, std::slice::from_ref(reference.stem()));
            } else {
                strike_ends(&mut part, reference.folders());
            }
            texts.push(part.text());
        }
        let rest = texts.pop().unwrap_or_default();
        let is_repeated = repeats(&texts, &rest);
        Label::new(texts, if is_repeated { "" } else { &rest })
    }
}

/// Leaves `alpha` of `alpha_speech`, where the reference has `gt_speech`.
fn strike_ends(part: &mut Part, reference: &[Part]) {
    let length = part.words.len();
    let is_same = |(a, b): &(&String, &String)| a == b && a.contains(char::is_alphabetic);
    for its in reference.iter().filter(|its| its.has_struck()) {
        let start = part.words.iter().zip(&its.words).take_while(is_same).count();
        let end = part.words.iter().rev().zip(its.words.iter().rev()).take_while(is_same).count();
        // The mark itself stays, as in `gt_dull`.
        let left = its.left().count();
        let (start, end) = (start.min(left), end.min(left));
        if start + end < length {
            part.strike(0..start);
            part.strike(length - end..length);
        }
    }
}

/// In how many of the `lists` each text occurs.
fn tally(lists: impl Iterator<Item: IntoIterator<Item = String>>) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    for list in lists {
        for text in list.into_iter().collect::<HashSet<_>>() {
            *counts.entry(text).or_default() += 1;
        }
    }
    counts
}

impl<'a> Excerpt<'a> {
    fn new(copies: Vec<Worded<'a>>) -> Self {
        let is_in_all = |part: &&Part| {
            let wanted = key(part);
            !wanted.is_empty()
                && copies.iter().all(|it| it.parts.iter().any(|its| key(its) == wanted))
        };
        let parts = copies[0].parts.iter().filter(is_in_all).cloned().collect();
        Self { name: String::new(), copies, parts, own: None }
    }

    fn key_words(&self) -> impl Iterator<Item = &str> {
        self.own.iter().flat_map(|(own, _)| own.left())
    }

    /// `01` for `t_gt_01`, where every reference has the `t`.
    fn short_name(&self, filler: &HashSet<String>) -> String {
        let Some((own, _)) = &self.own else { return name_of(folder_of(self.copies[0].path)) };
        let mut runs = own.runs();
        runs.retain(|run| !own.words[run.clone()].iter().all(|word| filler.contains(word)));
        let name = runs.into_iter().map(|run| own.spell(run)).collect::<Vec<_>>().join(" ");
        if name.is_empty() { own.text() } else { name }
    }
}
