//! Reads files one by one, which suits unmarked references, stored excerpts and mixed layouts.
//!
//! The files are taken in order of how much they look like references. Each one either belongs to
//! an excerpt that is known by then, or begins a new one. Where names cannot tell which file is the
//! reference, none is marked as such, so that the user has to say.

use std::collections::HashMap;
use std::path::Path;

use super::coding::{Coding, codec_of_extension};
use super::label::Label;
use super::names::{self, common_folder, name_of};
use super::reading::{Place, Reading};
use super::sound::{Ear, Likeness};

struct File<'a> {
    path: &'a Path,
    folder: &'a Path,
    stem: String,
    extension: String,
}

struct Excerpt<'a, 'p> {
    name: String,
    reference: Option<&'a File<'p>>,
    stored: bool,
    /// The index of the reference's place.
    place: Option<usize>,
}

struct Sorter<'a, 'p> {
    files: &'a [File<'p>],
    root: &'a Path,
    excerpts: Vec<Excerpt<'a, 'p>>,
    ear: &'a dyn Ear,
    places: Vec<Place<'p>>,
}

/// `root` holds all the `paths`, and `stored` names the excerpts that the study already has.
pub fn sort<'p>(paths: &[&'p Path], root: &Path, stored: &[&str], ear: &dyn Ear) -> Reading<'p> {
    let mut files: Vec<_> = paths.iter().map(|path| File::new(path)).collect();
    files.sort_by_cached_key(|file| {
        (file.rank(root), file.stem.len(), file.extension != "wav", file.path)
    });
    let known =
        |name: &&str| Excerpt { name: (*name).into(), reference: None, stored: true, place: None };
    let excerpts = stored.iter().map(known).collect();
    let mut sorter = Sorter { files: &files, root, excerpts, ear, places: Vec::new() };
    let orphans = orphans(&files);
    for file in &files {
        sorter.place(file, orphans.get(file.path).copied());
    }
    Reading { places: sorter.places }
}

impl<'a, 'p> Sorter<'a, 'p> {
    fn place(&mut self, file: &'a File<'p>, orphan_of: Option<&'a str>) {
        if let Some(name) = file.marked_name() {
            return self.add_reference(name, file);
        }
        let claims = self
            .excerpts
            .iter()
            .enumerate()
            .filter_map(|(index, excerpt)| Some((index, self.claim_by_name(excerpt, file)?)));
        let by_name = claims.min_by_key(|(_, rest)| rest.map_or(0, str::len));
        let by_folder =
            || self.excerpts.iter().position(|excerpt| self.shares_folder(excerpt, file));
        match by_name.or_else(|| Some((by_folder()?, Some(file.stem.as_str())))) {
            Some((index, Some(rest))) => self.add_test(index, file, rest),
            Some((index, None)) => self.add_reference(self.excerpts[index].name.clone(), file),
            None => match orphan_of {
                Some(name) => {
                    let index = self.excerpt_named(name.into());
                    self.add_test(index, file, names::without(&file.stem, name).unwrap_or(""));
                }
                None => self.add_reference(file.stem.clone(), file),
            },
        }
    }

    /// If the file is named after the excerpt: the rest of its name, or `None` for its reference.
    fn claim_by_name(&self, excerpt: &Excerpt, file: &'a File) -> Option<Option<&'a str>> {
        let rest = names::without(&file.stem, &excerpt.name)?;
        let likeness = || self.ear.beside_stored(&excerpt.name, file.path);
        if rest.is_empty() {
            let is_reference = excerpt.stored
                && excerpt.reference.is_none()
                && match likeness() {
                    Likeness::Same => true,
                    Likeness::Related => false,
                    Likeness::Unrelated => !file.is_coded(self.root),
                };
            return Some((!is_reference).then_some(rest));
        }
        // `guitar_solo.wav` may well be a recording of its own, so a longer name needs a reason.
        let set_apart = excerpt.reference.is_some_and(|reference| {
            reference.marked_name().is_some()
                || reference.in_reference_folder() && !file.in_reference_folder()
        });
        let is_test = set_apart
            || Coding::named_by(rest, None).says_anything()
            || Coding::named_by(rest, file.implied_codec()).kbps.is_some()
            || excerpt.reference.is_some_and(|reference| {
                !reference.is_coded(self.root) && file.in_coded_folder(self.root)
            })
            || self.follows_another_name(rest, &excerpt.name)
            || excerpt.stored && likeness() != Likeness::Unrelated
            || rest.contains(char::is_alphabetic)
                && excerpt.reference.is_some_and(|reference| {
                    self.ear.between(reference.path, file.path) == Likeness::Related
                });
        is_test.then_some(Some(rest))
    }

    /// As `B` does in `oboe.wav` and `oboe_B.wav`. Numbers only count takes.
    fn follows_another_name(&self, rest: &str, name: &str) -> bool {
        let mut others = self.files.iter().filter_map(|file| names::without(&file.stem, rest));
        rest.contains(char::is_alphabetic)
            && others.any(|other| other != name && self.files.iter().any(|file| file.stem == other))
    }

    /// Whether the file lies in a folder that belongs to the excerpt.
    fn shares_folder(&self, excerpt: &Excerpt, file: &File) -> bool {
        let Some(reference) = excerpt.reference else {
            return name_of(file.folder).eq_ignore_ascii_case(&excerpt.name);
        };
        if !file.folder.starts_with(reference.folder) {
            return false;
        }
        let marked = reference.marked_name().is_some();
        let named_like_folder = name_of(reference.folder).eq_ignore_ascii_case(&excerpt.name);
        let in_same_folder = |other: &&File| other.folder == reference.folder;
        let alone = || {
            self.excerpts.iter().filter_map(|it| it.reference).filter(in_same_folder).count() == 1
        };
        let coding = Coding::named_by(&file.stem, file.implied_codec());
        let names_a_system = coding.codec.is_some() && !coding.says_more
            || self
                .files
                .iter()
                .any(|other| other.stem == file.stem && other.folder != file.folder);
        let beside_it = file.folder == reference.folder;
        marked && named_like_folder
            || beside_it && names_a_system && (named_like_folder || marked && alone())
    }

    fn excerpt_named(&mut self, name: String) -> usize {
        let known = self.excerpts.iter().position(|it| it.name.eq_ignore_ascii_case(&name));
        known.unwrap_or_else(|| {
            self.excerpts.push(Excerpt { name, reference: None, stored: false, place: None });
            self.excerpts.len() - 1
        })
    }

    fn add_reference(&mut self, name: String, file: &'a File<'p>) {
        let index = self.excerpt_named(name);
        let excerpt = &mut self.excerpts[index];
        (excerpt.reference, excerpt.place) = (Some(file), Some(self.places.len()));
        self.places.push(Place { file: file.path, excerpt: excerpt.name.clone(), system: None });
    }

    fn add_test(&mut self, index: usize, file: &'a File<'p>, rest: &str) {
        let excerpt = &self.excerpts[index];
        if let (Some(reference), Some(place)) = (excerpt.reference, excerpt.place)
            && rest.is_empty()
            && !excerpt.stored
            && reference.folder != file.folder
            && reference.rank(self.root) == file.rank(self.root)
        {
            self.places[place] = self.test(&excerpt.name, reference, "", self.root);
            self.excerpts[index].reference = None;
        }
        let excerpt = &self.excerpts[index];
        let base = excerpt.reference.map_or(self.root, |it| common_folder(it.folder, file.folder));
        self.places.push(self.test(&excerpt.name, file, rest, base));
    }

    /// The system is named by the folders below `base` and the `rest` of the file's name.
    fn test(&self, excerpt: &str, file: &File<'p>, rest: &str, base: &Path) -> Place<'p> {
        let mut label = file.label(excerpt, rest, base);
        let is_vague = label.text().chars().all(|c| c.is_ascii_digit());
        let has_reference_here = |it: &Excerpt| it.reference.is_some_and(|it| it.folder == base);
        if is_vague && !self.excerpts.iter().any(has_reference_here) {
            let with_base = file.label(excerpt, rest, base.parent().unwrap_or(base));
            if file.implied_codec().is_none()
                || Coding::named_by(&with_base.text(), None).says_anything()
            {
                label = with_base;
            }
        }
        Place { file: file.path, excerpt: excerpt.into(), system: Some(label) }
    }
}

impl<'a> File<'a> {
    fn new(path: &'a Path) -> Self {
        let (stem, extension) = (names::stem_of(path), names::extension_of(path));
        Self { path, folder: names::folder_of(path), stem, extension }
    }

    /// Lowest for what is most surely a reference.
    fn rank(&self, root: &Path) -> impl Ord + use<> {
        let coded = self.is_coded(root);
        let depth = if coded { 0 } else { self.folder.components().count() };
        let named_like_folder = self.stem.eq_ignore_ascii_case(&name_of(self.folder));
        (
            self.marked_name().is_none(),
            !self.in_reference_folder(),
            !named_like_folder,
            coded,
            depth,
        )
    }

    /// The excerpt's name, if the file's own name calls it a reference.
    fn marked_name(&self) -> Option<String> {
        let name = names::without_reference_mark(&self.stem)?;
        // `original_mp3_128.wav` was made from the reference.
        if Coding::named_by(name, None).is_system() {
            return None;
        }
        Some(if name.is_empty() { name_of(self.folder) } else { name.to_owned() })
    }

    fn in_reference_folder(&self) -> bool {
        names::without_reference_mark(&name_of(self.folder)).is_some()
    }

    fn implied_codec(&self) -> Option<&'static str> {
        codec_of_extension(&self.extension)
    }

    fn in_coded_folder(&self, root: &Path) -> bool {
        Coding::named_by(&self.label("", "", root).text(), None).says_anything()
    }

    fn is_coded(&self, root: &Path) -> bool {
        Coding::named_by(&self.stem, self.implied_codec()).says_anything()
            || self.in_coded_folder(root)
    }

    /// The folders below `base` that say something of their own, and then `rest`.
    fn label(&self, excerpt: &str, rest: &str, base: &Path) -> Label {
        let below = self.folder.strip_prefix(base).unwrap_or(Path::new(""));
        let mut folders: Vec<_> = below.iter().map(|folder| name_of(folder.as_ref())).collect();
        folders.retain(|it| !it.eq_ignore_ascii_case(excerpt));
        Label::new(folders, rest)
    }
}

/// Files such as `harp_mp3_64` and `harp_mp3_128`, with their common name. Even without a `harp`
/// they are plainly not references.
fn orphans<'a>(files: &'a [File]) -> HashMap<&'a Path, &'a str> {
    let mut families: HashMap<&str, Vec<&Path>> = HashMap::new();
    for file in files {
        let splits = file.stem.match_indices(['_', '-', ' ']).filter(|&(at, _)| at > 0);
        let mut halves = splits.map(|(at, _)| file.stem.split_at(at));
        if let Some((name, _)) = halves.find(|(_, rest)| Coding::named_by(rest, None).is_system()) {
            families.entry(name).or_default().push(file.path);
        }
    }
    let families = families.into_iter().filter(|(_, paths)| paths.len() > 1);
    families.flat_map(|(name, paths)| paths.into_iter().map(move |path| (path, name))).collect()
}
