//! A path with `{excerpt}` and `{system}` in it, by which the user says how files are named.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::label::Label;
use super::names::{self, Grain, extension_of, folder_of, name_of};
use super::path::{Worded, parts};
use super::reading::{Place, Reading};
use crate::{Error, Result};

/// Fields side by side can part a long name in countless ways. The search ends after this many steps.
const STEPS_FOR_A_FILE: usize = 20_000;
const MOST_PIECES: usize = 64;

pub struct Pattern {
    pieces: Vec<Piece>,
}

enum Piece {
    Literal(String),
    /// `None` stands for `*`. A width counts characters.
    Field {
        field: Option<Field>,
        width: Option<usize>,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Excerpt,
    System,
}

/// One way in which a path fits.
#[derive(Clone)]
struct Split {
    excerpt: String,
    system: String,
    /// A field that occurs twice has the same text twice.
    is_consistent: bool,
}

impl Pattern {
    pub fn new(pattern: &str) -> Result<Self> {
        let fault = |problem: String| Error::Pattern { pattern: pattern.into(), problem };
        let tidy = tables::tidy_name(pattern).replace('\\', "/");
        let (mut rest, mut pieces) = (tidy.trim_start_matches("./"), Vec::new());
        while let Some(at) = rest.find(['{', '*']) {
            pieces.push(Piece::Literal(rest[..at].into()));
            if let Some(after) = rest[at..].strip_prefix('*') {
                pieces.push(Piece::Field { field: None, width: None });
                rest = after.trim_start_matches('*');
                continue;
            }
            let (inner, after) =
                rest[at + 1..].split_once('}').ok_or_else(|| fault("a { is not closed".into()))?;
            let unknown = || fault(format!("{{{inner}}} is no field"));
            let (name, width) = inner.split_once(':').map_or((inner, None), |(a, b)| (a, Some(b)));
            let field = match name {
                "excerpt" => Field::Excerpt,
                "system" => Field::System,
                _ => return Err(unknown()),
            };
            let width = width.map(|it| it.parse().ok().filter(|&it| it > 0).ok_or_else(unknown));
            pieces.push(Piece::Field { field: Some(field), width: width.transpose()? });
            rest = after;
        }
        pieces.push(Piece::Literal(rest.into()));
        let pattern = Self { pieces };
        if pattern.pieces.len() > MOST_PIECES {
            return Err(fault("it has too many fields".into()));
        }
        if !pattern.has(Field::Excerpt) {
            return Err(fault("it has no {excerpt}".into()));
        }
        Ok(pattern)
    }

    fn has(&self, wanted: Field) -> bool {
        self.pieces
            .iter()
            .any(|it| matches!(it, Piece::Field { field, .. } if *field == Some(wanted)))
    }

    /// Places the files that fit, and the references that are named otherwise. The references are
    /// the system with the first of the `marks` that gives any.
    pub fn read<'a>(&self, files: &[&'a Path], marks: &[&str], stored: &[&str]) -> Reading<'a> {
        let (fitting, others): (Vec<_>, Vec<_>) =
            files.iter().map(|&file| (file, self.splits(file))).partition(|it| !it.1.is_empty());
        let is_mark = |system: &str, mark: &str| {
            names::words(system)
                .map(str::to_lowercase)
                .eq(names::words(mark).map(str::to_lowercase))
        };
        let splits = || fitting.iter().flat_map(|(_, splits)| splits);
        let mark = marks.iter().find(|mark| splits().any(|split| is_mark(&split.system, mark)));
        let is_reference = |split: &Split| {
            !self.has(Field::System) || mark.is_some_and(|mark| is_mark(&split.system, mark))
        };

        // `{excerpt}_{system}` parts `take_1_alpha` where a reference says, or the grid is fullest.
        let mut known: HashSet<_> = stored.iter().map(|name| name.to_string()).collect();
        known.extend(splits().filter(|split| is_reference(split)).map(|it| it.excerpt.clone()));
        known.extend(others.iter().map(|(file, _)| names::stem_of(file)));
        let (mut excerpts, mut systems) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
        for split in splits() {
            *excerpts.entry(&split.excerpt).or_default() += 1;
            *systems.entry(&split.system).or_default() += 1;
        }
        let rank = |split: &&Split| {
            let uses = (excerpts[&split.excerpt], systems[&split.system]);
            let known_length = known.get(&split.excerpt).map(String::len);
            (
                split.is_consistent,
                is_reference(split),
                known_length,
                uses.0.min(uses.1),
                uses.0 * uses.1,
            )
        };
        let mut places = Vec::new();
        for (file, splits) in &fitting {
            let Some(split) = splits.iter().rev().max_by_key(rank) else { continue };
            let system = (!is_reference(split)).then(|| Label::new(Vec::new(), &split.system));
            places.push(Place { file, excerpt: split.excerpt.clone(), system });
        }
        let others: Vec<_> = others.into_iter().map(|(file, _)| file).collect();
        places.extend(references_among(&others, &places, marks));
        Reading { places }
    }

    /// The pattern stands for the end of the path, with or without the extension.
    fn splits(&self, file: &Path) -> Vec<Split> {
        let slashes = |piece: &Piece| match piece {
            Piece::Literal(text) => text.matches('/').count(),
            Piece::Field { .. } => 0,
        };
        let depth = self.pieces.iter().map(slashes).sum();
        let Some(root) = folder_of(file).ancestors().nth(depth) else { return Vec::new() };
        let mut text = parts(file, root).join("/");
        let extension = format!(".{}", extension_of(file));
        if matches!(self.pieces.last(), Some(Piece::Literal(it)) if it.to_lowercase().ends_with(&extension))
        {
            text += &extension;
        }
        let mut search = Search { fields: Vec::new(), found: Vec::new(), steps: 0 };
        search.fit(&self.pieces, &text);
        search.found
    }
}

struct Search<'a> {
    fields: Vec<(Field, &'a str)>,
    found: Vec<Split>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn fit(&mut self, pieces: &[Piece], text: &'a str) {
        self.steps += 1;
        match pieces.split_first() {
            _ if self.steps > STEPS_FOR_A_FILE => {}
            None if text.is_empty() => self.record(),
            None => {}
            Some((Piece::Literal(literal), others)) => {
                let halves = text.split_at_checked(literal.len());
                if let Some((_, rest)) = halves.filter(|it| it.0.eq_ignore_ascii_case(literal)) {
                    self.fit(others, rest);
                }
            }
            Some((Piece::Field { field, width }, others)) => {
                let part = text.split('/').next().unwrap_or_default();
                let ends = part.char_indices().map(|(at, _)| at).chain([part.len()]).enumerate();
                for (length, end) in ends.skip(usize::from(field.is_some())) {
                    if width.is_none_or(|width| width == length) {
                        let before = self.fields.len();
                        self.fields.extend(field.map(|field| (field, &text[..end])));
                        self.fit(others, &text[end..]);
                        self.fields.truncate(before);
                    }
                }
            }
        }
    }

    fn record(&mut self) {
        let texts = |wanted: Field| {
            let fields = self.fields.iter().filter(|(field, _)| *field == wanted);
            let mut texts: Vec<_> = fields.map(|(_, text)| text.trim()).collect();
            texts.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
            texts
        };
        let (excerpt, system) = (texts(Field::Excerpt), texts(Field::System));
        let is_consistent = excerpt.len() <= 1 && system.len() <= 1;
        self.found.push(Split {
            excerpt: excerpt.join(" "),
            system: system.join(" "),
            is_consistent,
        });
    }
}

/// References often lack an ending that the test files have. Such a one is named after its excerpt,
/// and has a mark or no more to its name.
fn references_among<'a>(files: &[&'a Path], places: &[Place], marks: &[&str]) -> Vec<Place<'a>> {
    let mut lacking: HashSet<_> = places.iter().map(|place| place.excerpt.as_str()).collect();
    for place in places.iter().filter(|place| place.system.is_none()) {
        lacking.remove(place.excerpt.as_str());
    }
    let lower_words = |text: &str| names::words(text).map(str::to_lowercase).collect::<Vec<_>>();
    let lacking: Vec<_> = lacking.into_iter().map(|name| (lower_words(name), name)).collect();
    let marks: Vec<_> = marks.iter().map(|mark| lower_words(mark)).collect();
    let folders = files.iter().copied().chain(places.iter().map(|it| it.file)).map(folder_of);
    let root = folders.reduce(names::common_folder).unwrap_or(Path::new(""));

    let mut best: HashMap<&str, (usize, &Path)> = HashMap::new();
    for &file in files {
        let worded = Worded::new(file, root, Grain::Coarse);
        let mark = marks.iter().position(|mark| worded.without(mark).is_some());
        let is_named = |(words, name): &&(Vec<String>, &str)| match mark {
            Some(_) => worded.without_scattered(words).is_some() || name_of(root) == *name,
            None => worded.stem().words == *words,
        };
        if let Some((_, name)) = lacking.iter().filter(is_named).max_by_key(|it| (it.0.len(), it.1))
        {
            let found = (mark.unwrap_or(marks.len()), file);
            best.entry(name).and_modify(|best| *best = found.min(*best)).or_insert(found);
        }
    }
    best.into_iter()
        .map(|(name, (_, file))| Place { file, excerpt: name.into(), system: None })
        .collect()
}
