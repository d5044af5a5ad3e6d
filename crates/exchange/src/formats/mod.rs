//! Recognises each file by its content, and reads it into a [`Batch`].
//!
//! Most programs' files are first turned into a table, so that the user's choice of columns and
//! rows holds for them too.

mod abchr;
pub mod codes;
pub mod columns;
mod data_set;
mod experiments;
mod grading;
mod header;
mod naming;
mod pattern;
mod programs;
mod search;
mod sheet;
mod table;
mod webmushra;

use std::path::PathBuf;

use progress::Progress;
use tables::{Place, Source, Table, Warnings};

use crate::batch::{Batch, Format};
use crate::ledger::Ledger;
use crate::wording::flag;
use crate::{Options, Result};
use grading::Told;
pub use sheet::{Sheet, SheetColumn};
use webmushra::configuration::{self, Pages};

/// Of all files of one import together. It bounds scores too.
const MAX_GRADES: usize = tables::MAX_ROWS;
/// Of a JSON or XML file, whose tree takes many times the memory of its text.
const MAX_TREE_BYTES: usize = 32 << 20;

/// What a reader may go by where its file is silent.
pub struct Context<'a> {
    pub options: &'a Options,
    pub ledger: &'a Ledger,
    /// The study's secret for [`codes::of_person`].
    pub code_key: &'a str,
}

#[derive(Default)]
pub struct Files {
    pub batches: Vec<Batch>,
    /// Their columns are listeners or metrics. Which, may depend on what the other files hold.
    pub wide_tables: Vec<Input>,
    pub warnings: Warnings,
}

/// A table, and what its file says beside it.
pub struct Input {
    table: Table,
    /// Set for a table that was made from another program's file.
    format: Option<Format>,
    told: Told,
    /// The systems that the file marks as anchors.
    anchors: Vec<String>,
    notes: Vec<String>,
}

impl From<Table> for Input {
    fn from(table: Table) -> Self {
        Self { table, format: None, told: Told::default(), anchors: Vec::new(), notes: Vec::new() }
    }
}

impl Input {
    pub fn read_wide(self, context: &Context) -> Result<Batch> {
        let batch = table::read_wide(&self.table, context)?;
        Ok(self.complete(batch))
    }

    fn complete(self, mut batch: Batch) -> Batch {
        batch.format = self.format.unwrap_or(batch.format);
        batch.anchors = self.anchors;
        batch.notes.extend(self.notes);
        batch
    }
}

enum Opened {
    DataSet(Source),
    AbcHr(Source),
    Configuration(Source),
    Table(Box<Input>),
}

fn open(path: &std::path::Path, context: &Context, progress: &Progress) -> Result<Opened> {
    let source = Source::read(path)?.cancelled_by(progress).at_sheet(context.options.sheet.clone());
    let input = match text_of(&source) {
        text if data_set::recognises(text) => return Ok(Opened::DataSet(source)),
        text if abchr::recognises(text) => return Ok(Opened::AbcHr(source)),
        text if webmushra::pymushra::recognises(text) => webmushra::pymushra::read(&source, text)?,
        text if programs::recognises(text) => programs::read(&source, text, context)?,
        text if configuration::recognises(text) => return Ok(Opened::Configuration(source)),
        text if is_tree(text) => {
            let problem = "is JSON or XML, but not of a program that Earwitness knows. Save its grades as a table";
            return Err(Place::file(path).error(problem).into());
        }
        _ => {
            let is_header = |cells: &[&str]| {
                webmushra::is_header(cells) || table::is_header(cells, context.options)
            };
            let mut table = Table::search(&source, is_header)?;
            let note = table::numbered::spread(&mut table, context.options)?;
            Input { notes: Vec::from_iter(note), ..table.into() }
        }
    };
    Ok(Opened::Table(Box::new(input)))
}

fn is_tree(text: &str) -> bool {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(5).collect();
    ["{\"", "[{", "<?xml"].iter().any(|mark| start.starts_with(mark))
}

/// Empty for a workbook.
fn text_of(source: &Source) -> &str {
    source.text().map_or("", |text| &text.content)
}

fn check_tree_size(source: &Source) -> Result<(), tables::Error> {
    if text_of(source).len() > MAX_TREE_BYTES {
        let problem =
            format!("is larger than {} MiB, the limit for its format", MAX_TREE_BYTES >> 20);
        return Err(Place::file(source.path()).error(problem));
    }
    Ok(())
}

fn too_many_grades(place: Place) -> tables::Error {
    let limit = MAX_GRADES / 1_000_000;
    place
        .error(format!("brings the import to more than {limit} million values; import it in parts"))
}

/// The first table among the files, for choosing its columns by eye.
pub fn first_sheet(
    paths: &[PathBuf],
    context: &Context,
    progress: &Progress,
) -> Result<Option<Sheet>> {
    for path in search::files(paths, context.options, &mut Warnings::default(), progress)? {
        if let Opened::Table(input) = open(&path, context, progress)? {
            return Ok(Some(Sheet::of(&input.table, context.options)));
        }
    }
    Ok(None)
}

pub fn read_all(paths: &[PathBuf], context: &Context, progress: &Progress) -> Result<Files> {
    let mut files = Files::default();
    let found = search::files(paths, context.options, &mut files.warnings, progress)?;
    progress.begin("Reading", found.len());
    let (mut inputs, mut abchr_sources, mut configurations) = (Vec::new(), Vec::new(), Vec::new());
    for path in &found {
        progress.check()?;
        match open(path, context, progress)? {
            Opened::DataSet(source) => {
                files.batches.push(data_set::read(
                    path,
                    text_of(&source),
                    context.options,
                    progress,
                )?);
            }
            Opened::AbcHr(source) => abchr_sources.push(source),
            Opened::Configuration(source) => configurations.push(source),
            Opened::Table(input) => {
                let cure = |own: &str| format!("choose one, as with {}", flag("sheet", own));
                input.table.check_sole_sheet(cure)?;
                inputs.push(*input);
            }
        }
        progress.advance(1);
    }
    header::check_options(
        &Vec::from_iter(inputs.iter().map(|input| &input.table)),
        context.options,
    )?;

    let results = inputs.iter().find_map(|input| webmushra::method(&input.table, context));
    let mut pages = Pages::default();
    for source in &configurations {
        let mut batch =
            configuration::read(source.path(), text_of(source), results, &mut pages, context)?;
        batch.notes.extend(source.text().and_then(|text| text.guess.clone()));
        files.batches.push(batch);
    }
    let mut grades = 0;
    for input in inputs {
        progress.check()?;
        let place = Place::file(input.table.path());
        grades += read_table(input, found.len() > 1, &pages, context, &mut files)?;
        if grades > MAX_GRADES {
            return Err(too_many_grades(place).into());
        }
    }
    files.batches.extend(abchr::read_all(&abchr_sources, context)?);
    files.wide_tables.sort_by_key(|input| !columns::has_listener_columns(&input.table));
    Ok(files)
}

/// Returns the number of grades.
fn read_table(
    mut input: Input,
    has_others: bool,
    pages: &Pages,
    context: &Context,
    files: &mut Files,
) -> Result<usize> {
    let (place, is_empty) = (Place::file(input.table.path()), input.table.rows().next().is_none());
    // A program leaves such a file for a run that was only begun.
    if is_empty && input.format.is_some() && has_others {
        let name = place.file.file_name().unwrap_or_default().to_string_lossy();
        files.warnings.add("file", &[&name], "left out, since it has no finished trial.");
        return Ok(0);
    } else if is_empty && input.format.is_some() {
        return Err(place.error("has no finished trial").into());
    } else if is_empty {
        return Err(input.table.header_error("there are no rows below the header").into());
    }
    input.notes.extend(header::filter(&mut input.table, context.options)?);
    if input.table.rows().next().is_none() {
        return Err(place.error("has no row that --where lets through").into());
    }
    header::spread_lists(&mut input.table, context.options)?;
    let batch = match webmushra::read(&input.table, pages, context)? {
        Some(batch) => Some(batch),
        None => table::read(&input.table, input.told, context)?,
    };
    let grades = batch.as_ref().map_or(0, |batch| batch.grades.len());
    match batch {
        Some(batch) => files.batches.push(input.complete(batch)),
        None => files.wide_tables.push(input),
    }
    Ok(grades)
}
