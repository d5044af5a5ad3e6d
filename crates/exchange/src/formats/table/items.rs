//! The columns that say which item a row is about. Every kind of table has them.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use study::SystemKind;
use tables::{Error, Row, Table, tidy_name};

use super::advice;
use crate::batch::Batch;
use crate::formats::columns::{BITRATE, CODEC, EXCERPT, FILE, REFERENCE, SYSTEM, TEST, agree};
use crate::formats::header::{Header, values_of};
use crate::formats::pattern::{Cut, Pattern};
use crate::formats::{Context, naming};

pub struct ItemColumns {
    excerpt: Names,
    system: Names,
    codec: Option<usize>,
    bitrate: Option<usize>,
    reference: Option<usize>,
    test: Option<usize>,
    lacks_reference: bool,
    /// The items' audio, in a table that names no reference.
    lone_audio: Option<usize>,
    needs_reference: bool,
    /// The codec and the bitrate of each system so far.
    systems: HashMap<String, (Option<String>, Option<f64>)>,
    /// The reference of each excerpt so far.
    references: HashMap<String, Option<PathBuf>>,
}

/// Where a row's excerpt or system comes from.
enum Names {
    Column(usize),
    /// By the text in a column that names more than it.
    Derived(usize, HashMap<String, String>),
}

impl Names {
    fn read<'a>(&'a self, row: &Row<'a>) -> Result<Cow<'a, str>, Error> {
        match self {
            Self::Column(column) => row.required_name(*column),
            Self::Derived(column, names) => {
                row.required_name(*column)?;
                let name = row.text(*column).and_then(|text| names.get(text));
                name.map(Into::into).ok_or_else(|| row.refusal(*column, "does not fit the pattern"))
            }
        }
    }

    fn derive<'a>(column: usize, names: impl Iterator<Item = (&'a str, String)>) -> Self {
        let names = names.filter(|(_, name)| !name.is_empty());
        Self::Derived(column, names.map(|(text, name)| (text.into(), name)).collect())
    }
}

impl ItemColumns {
    pub fn find(header: &mut Header, with_audio: bool, context: &Context) -> Result<Self, Error> {
        let codec = header.find(&CODEC)?;
        let (excerpt, system) = (header.find(&EXCERPT)?, header.find(&SYSTEM)?.or(codec));
        let (reference, test) = (header.find_filled(&REFERENCE)?, header.find_filled(&TEST)?);
        let (excerpt, system) = match (excerpt, system, &context.options.pattern) {
            (Some(excerpt), Some(system), None) => (Names::Column(excerpt), Names::Column(system)),
            _ => name_by_files(header, [excerpt, system, reference, test], context)?,
        };
        // Alone, `test` more likely names the listening test than a file.
        let names_items =
            [&excerpt, &system].iter().any(|names| matches!(names, Names::Derived(..)));
        let lacks_reference = with_audio && test.is_some() && reference.is_none() && !names_items;
        let derived_from = [&excerpt, &system].into_iter().find_map(|names| match names {
            Names::Derived(column, _) => Some(*column),
            Names::Column(_) => None,
        });
        let lone_audio = test.or(derived_from).filter(|_| with_audio && reference.is_none());
        let with_audio = with_audio && reference.is_some();
        Ok(Self {
            excerpt,
            system,
            codec,
            bitrate: header.find(&BITRATE)?,
            reference: reference.filter(|_| with_audio),
            test: test.filter(|_| with_audio),
            lacks_reference,
            lone_audio,
            needs_reference: true,
            systems: HashMap::new(),
            references: HashMap::new(),
        })
    }

    /// For a method that needs no reference. Such a column is often of names and not of paths, so
    /// it counts only if all its files are there.
    pub fn allow_lone_audio(&mut self, table: &Table) {
        self.needs_reference = false;
        let Some(column) = self.lone_audio else { return };
        let mut seen = HashSet::new();
        let firsts = table.rows().filter(|row| seen.insert(row.text(column)));
        if firsts.filter_map(|row| row.path(column)).all(|path| path.is_file()) {
            (self.test, self.lacks_reference) = (Some(column), false);
        }
    }

    /// The index of the row's item in the batch.
    pub fn read(&mut self, row: &Row, batch: &mut Batch) -> Result<usize, Error> {
        let excerpt = self.excerpt.read(row)?;
        let bitrate = material::columns::bitrate(row, self.bitrate)?;
        let mut system = self.system.read(row)?;
        let is_codec = matches!(self.system, Names::Column(at) if Some(at) == self.codec);
        if let Some(bitrate) = bitrate.filter(|_| is_codec) {
            system = format!("{system} {bitrate}k").into();
        }
        let index = batch.item(&excerpt, &system, row.line());
        if self.codec.or(self.bitrate).is_some() {
            let known = self.systems.entry(system.into()).or_default();
            let codec = row.optional_name(self.codec)?.map(Into::into);
            agree(&mut known.0, codec, (row, self.codec), "system")?;
            agree(&mut known.1, bitrate, (row, self.bitrate), "system")?;
        }
        if self.reference.is_some() {
            let reference = self.references.entry(excerpt.into()).or_default();
            agree_on_file(reference, row, self.reference, "excerpt")?;
        }
        agree_on_file(&mut batch.items[index].pair.test, row, self.test, "item")?;
        Ok(index)
    }

    /// Gives each item what any row said of its system or its excerpt.
    pub fn finish(self, batch: &mut Batch) -> Result<(), Error> {
        if self.lacks_reference {
            let why = match self.needs_reference {
                true => "there is no column reference",
                false => "not all its files are there",
            };
            batch.notes.push(format!("The column test was not read, since {why}."));
        }
        if matches!(self.system, Names::Derived(..)) {
            let systems: BTreeSet<_> = batch.items.iter().map(|item| &item.pair.system).collect();
            let systems = crate::wording::listed(systems);
            batch
                .notes
                .push(format!("The systems were cut from longer names (--pattern): {systems}."));
        }
        for item in &mut batch.items {
            (item.pair.codec, item.pair.bitrate_kbps) =
                self.systems.get(&item.pair.system).cloned().unwrap_or_default();
            item.pair.reference = self.references.get(&item.pair.excerpt).cloned().flatten();
        }
        match batch.items.iter().find(|item| {
            self.needs_reference && item.pair.test.is_some() && item.pair.reference.is_none()
        }) {
            Some(item) => Err(batch.place(item.row).error(format_args!(
                "names a test file, but no row names the reference of {}",
                item.pair.excerpt
            ))),
            None => Ok(()),
        }
    }
}

/// The excerpts and the systems of a table that lacks a column for one of them.
fn name_by_files(
    header: &mut Header,
    [excerpt, system, reference, test]: [Option<usize>; 4],
    context: &Context,
) -> Result<(Names, Names), Error> {
    let table = header.table;
    let is_audio = |at: &usize| {
        let first = table.rows().find_map(|row| row.text(*at));
        first.is_some_and(|path| {
            path.contains(['/', '\\']) || audio::has_audio_extension(Path::new(path))
        })
    };
    let reference = header.mapped(&REFERENCE).or(reference.filter(is_audio));
    let file = match header.mapped(&TEST).or(test.filter(is_audio)) {
        Some(test) => Some(test),
        // A `test` without paths tells experiments apart, unless the user says how it is built.
        None => header
            .find_filled(&FILE)?
            .filter(|&at| Some(at) != test || context.options.pattern.is_some()),
    };
    let (mut excerpts, mut systems) = (excerpt.map(Names::Column), system.map(Names::Column));
    if let Some((pattern, column)) =
        context.options.pattern.as_ref().zip(file.or(excerpt).or(system))
    {
        let pattern = Pattern::parse(pattern).map_err(|problem| table.header_error(problem))?;
        let cells = values_of(table, column, usize::MAX);
        let cuts = pattern.cut_paths(&cells);
        let derive = |part: fn(Cut) -> Option<String>| {
            let cuts = cells.iter().zip(&cuts);
            Names::derive(column, cuts.filter_map(|(cell, cut)| Some((*cell, part(cut.clone()?)?))))
        };
        excerpts = pattern.has("excerpt").then(|| derive(|cut| cut.excerpt)).or(excerpts);
        systems = pattern.has("system").then(|| derive(|cut| cut.system)).or(systems);
    }
    let excerpts = match (excerpts, reference, file) {
        (None, Some(reference), _) => {
            let paths = values_of(table, reference, usize::MAX);
            let names = naming::excerpts(&paths).into_iter().map(|name| tidy_name(name).into());
            Some(Names::derive(reference, paths.iter().copied().zip(names)))
        }
        (None, None, Some(file)) => {
            let name = |row: Row<'_>, path: &str| {
                let system = systems.as_ref().and_then(|names| names.read(&row).ok());
                naming::without_words(naming::stem(path), &system.unwrap_or_default())
            };
            let paths = table.rows().filter_map(|row| Some((row, row.text(file)?)));
            Some(Names::derive(file, paths.map(|(row, path)| (path, name(row, path)))))
        }
        (excerpts, ..) => excerpts,
    };
    let systems = systems.or_else(|| systems_by_file(table, excerpts.as_ref()?, reference, file?));
    let problem = match (excerpts, systems) {
        (Some(excerpts), Some(systems)) => return Ok((excerpts, systems)),
        (Some(_), None) if file.is_some() => {
            "names files, but not in a way that shows their systems. \
             Say how they are named, as with --pattern '{system}-{excerpt}'"
        }
        (Some(_), None) => "has no column for the system",
        (None, Some(_)) => "has no column for the excerpt",
        (None, None) => "has no columns for the excerpt and the system",
    };
    Err(advice::refusal(table, problem, context.options))
}

/// `None` unless some excerpt has two files, its reference included, to tell what differs.
fn systems_by_file(
    table: &Table,
    excerpts: &Names,
    reference: Option<usize>,
    file: usize,
) -> Option<Names> {
    let mut versions: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for row in table.rows() {
        if let Ok(excerpt) = excerpts.read(&row) {
            let paths = row.text(reference).into_iter().chain(row.text(file));
            versions.entry(excerpt.into()).or_default().extend(paths);
        }
    }
    let named = versions.iter().flat_map(|(excerpt, paths)| {
        let paths = Vec::from_iter(paths.iter().copied());
        let systems = naming::systems(excerpt, &paths);
        paths.into_iter().zip(systems)
    });
    let mut names: HashMap<_, _> = named.collect();
    let references = reference.map_or(Vec::new(), |at| values_of(table, at, usize::MAX));
    references.iter().for_each(|path| _ = names.remove(path));
    naming::drop_shared_folders(names.values_mut().collect());
    names.extend(references.iter().map(|path| (*path, SystemKind::HIDDEN_REFERENCE_NAME.into())));
    versions.values().any(|paths| paths.len() > 1).then(|| Names::derive(file, names.into_iter()))
}

fn agree_on_file(
    known: &mut Option<PathBuf>,
    row: &Row,
    column: Option<usize>,
    subject: &str,
) -> Result<(), Error> {
    let path = row.path(column);
    if let Some((column, path)) = column.zip(path.as_ref())
        && known.is_none()
        && !path.is_file()
    {
        let problem = format_args!(
            "there is no file {}; paths are relative to the table. \
             Correct it, or import without audio (--no-audio)",
            path.display()
        );
        return Err(row.error(column, problem));
    }
    agree(known, path, (row, column), subject)
}
