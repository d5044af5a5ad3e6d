//! Sorts audio files into references and test files, by their names and folders.
//!
//! The files are taken in order of how much they look like references. Each one either belongs to
//! an excerpt that is known by then, or begins a new one. Where names cannot tell which file is the
//! reference, none is marked as such, so that the user has to say.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::names::{self, Coding};
use crate::{Row, system_name};

/// How a file sounds beside an excerpt that the study already has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Same,
    Related,
    Unrelated,
}

struct File<'a> {
    path: &'a Path,
    folder: &'a Path,
    stem: String,
    extension: String,
}

struct Excerpt<'a> {
    name: String,
    reference: Option<&'a File<'a>>,
    stored: bool,
    /// The index of the reference's row.
    row: Option<usize>,
}

struct Sorter<'a, L> {
    files: &'a [File<'a>],
    /// The deepest folder that holds all the files.
    root: PathBuf,
    excerpts: Vec<Excerpt<'a>>,
    likeness: L,
    rows: Vec<Row>,
}

/// `paths` are absolute, and `stored` names the excerpts that the study already has.
pub fn sort(
    paths: &[PathBuf],
    stored: &[&str],
    likeness: impl Fn(&str, &Path) -> Likeness,
) -> Vec<Row> {
    let mut files: Vec<_> = paths.iter().map(|path| File::new(path)).collect();
    let root = files.iter().map(|file| file.folder).reduce(common_folder).unwrap_or(Path::new(""));
    files.sort_by_cached_key(|file| {
        (file.rank(root), file.stem.len(), file.extension != "wav", file.path)
    });
    let known =
        |name: &&str| Excerpt { name: (*name).into(), reference: None, stored: true, row: None };
    let excerpts = stored.iter().map(known).collect();
    let mut sorter =
        Sorter { files: &files, root: root.into(), excerpts, likeness, rows: Vec::new() };
    let orphans = orphans(&files);
    for file in &files {
        sorter.place(file, orphans.get(file.path).copied());
    }
    let mut rows = sorter.rows;
    rows.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
    rows
}

fn order(row: &Row) -> impl PartialOrd {
    (&row.excerpt, row.role == crate::Role::Test, &row.codec, row.bitrate_kbps, &row.system)
}

impl<'a, L: Fn(&str, &Path) -> Likeness> Sorter<'a, L> {
    fn place(&mut self, file: &'a File<'a>, orphan_of: Option<&'a str>) {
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
        let likeness = || (self.likeness)(&excerpt.name, file.path);
        if rest.is_empty() {
            let is_reference = excerpt.stored
                && excerpt.reference.is_none()
                && match likeness() {
                    Likeness::Same => true,
                    Likeness::Related => false,
                    Likeness::Unrelated => !file.is_coded(&self.root),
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
                !reference.is_coded(&self.root) && file.in_coded_folder(&self.root)
            })
            || self.follows_another_name(rest, &excerpt.name)
            || excerpt.stored && likeness() != Likeness::Unrelated;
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
            self.excerpts.push(Excerpt { name, reference: None, stored: false, row: None });
            self.excerpts.len() - 1
        })
    }

    fn add_reference(&mut self, name: String, file: &'a File<'a>) {
        let index = self.excerpt_named(name);
        let excerpt = &mut self.excerpts[index];
        (excerpt.reference, excerpt.row) = (Some(file), Some(self.rows.len()));
        self.rows.push(Row::reference(&excerpt.name, file.path));
    }

    fn add_test(&mut self, index: usize, file: &'a File<'a>, rest: &str) {
        let excerpt = &self.excerpts[index];
        if let (Some(reference), Some(row)) = (excerpt.reference, excerpt.row)
            && rest.is_empty()
            && !excerpt.stored
            && reference.folder != file.folder
            && reference.rank(&self.root) == file.rank(&self.root)
        {
            self.rows[row] = self.test_row(&excerpt.name, reference, "", &self.root);
            self.excerpts[index].reference = None;
        }
        let excerpt = &self.excerpts[index];
        let base =
            excerpt.reference.map_or(&*self.root, |it| common_folder(it.folder, file.folder));
        self.rows.push(self.test_row(&excerpt.name, file, rest, base));
    }

    /// The system is named by the folders below `base` and the `rest` of the file's name.
    fn test_row(&self, excerpt: &str, file: &File, rest: &str, base: &Path) -> Row {
        let mut text = file.description(excerpt, rest, base);
        let is_vague = text.is_empty() || text.chars().all(|c| c.is_ascii_digit());
        let has_reference_here = |it: &Excerpt| it.reference.is_some_and(|it| it.folder == base);
        if is_vague && !self.excerpts.iter().any(has_reference_here) {
            let with_base = file.description(excerpt, rest, base.parent().unwrap_or(base));
            if file.implied_codec().is_none() || Coding::named_by(&with_base, None).says_anything()
            {
                text = with_base;
            }
        }
        let Coding { codec, kbps, says_more } = Coding::named_by(&text, file.implied_codec());
        let system = match (codec, kbps) {
            (Some(codec), Some(kbps)) if !says_more => system_name(codec, kbps),
            _ if text.is_empty() => codec.unwrap_or(&file.extension).to_owned(),
            _ => text,
        };
        let (codec, bitrate_kbps) = (codec.map(String::from), kbps.map(f64::from));
        Row { codec, bitrate_kbps, ..Row::test(excerpt, system, file.path) }
    }
}

impl<'a> File<'a> {
    fn new(path: &'a Path) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let folder = path.parent().unwrap_or(Path::new(""));
        Self { path, folder, stem: tables::tidy_name(&stem).into_owned(), extension }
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
        names::codec_of_extension(&self.extension)
    }

    fn in_coded_folder(&self, root: &Path) -> bool {
        Coding::named_by(&self.description("", "", root), None).says_anything()
    }

    fn is_coded(&self, root: &Path) -> bool {
        Coding::named_by(&self.stem, self.implied_codec()).says_anything()
            || self.in_coded_folder(root)
    }

    /// The folders below `base` that say something of their own, and then `rest`.
    fn description(&self, excerpt: &str, rest: &str, base: &Path) -> String {
        let below = self.folder.strip_prefix(base).unwrap_or(Path::new(""));
        let folders: Vec<_> = below.iter().map(|folder| name_of(folder.as_ref())).collect();
        let in_rest = |word: &str| names::words(rest).any(|it| it.eq_ignore_ascii_case(word));
        let says_more = |folder: &&str| {
            !folder.eq_ignore_ascii_case(excerpt) && !names::words(folder).all(in_rest)
        };
        let all = folders.iter().map(String::as_str).filter(says_more).chain([rest]);
        let (plain, telling): (Vec<_>, Vec<_>) =
            all.filter(|part| !part.is_empty()).partition(|part| names::is_plain_folder(part));
        if telling.is_empty() { plain } else { telling }.join(" ")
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

fn name_of(folder: &Path) -> String {
    tables::tidy_name(&folder.file_name().unwrap_or_default().to_string_lossy()).into_owned()
}

fn common_folder<'a>(a: &'a Path, b: &'a Path) -> &'a Path {
    a.ancestors().find(|ancestor| b.starts_with(ancestor)).unwrap_or(Path::new(""))
}
