//! Recognises each file by its content, and reads it into a [`Batch`].

mod abchr;
pub mod columns;
mod configuration;
mod data_set;
mod items;
mod long;
mod scale;
mod webmushra;
pub mod wide;
mod yaml;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use progress::Progress;
use tables::{Column, Place, Source, Table};

use crate::batch::Batch;
use crate::ledger::Ledger;
use crate::wording::listed;
use crate::{Options, Result};

const LAYOUTS: [&[Column]; 4] = [
    &[columns::EXCERPT, columns::SYSTEM],
    &[columns::EXCERPT, columns::CODEC],
    webmushra::BS1116_LAYOUT,
    webmushra::MUSHRA_LAYOUT,
];
const MAX_FOLDER_DEPTH: usize = 4;

/// What a reader may go by where its file is silent.
pub struct Context<'a> {
    pub options: &'a Options,
    pub ledger: &'a Ledger,
}

#[derive(Default)]
pub struct Files {
    pub batches: Vec<Batch>,
    /// Their columns are listeners or metrics. Which, may depend on what the other files hold.
    pub wide_tables: Vec<Table>,
    pub notes: Vec<String>,
}

pub fn read_all(paths: &[PathBuf], context: &Context, progress: &Progress) -> Result<Files> {
    let mut files = Files::default();
    let mut found = Vec::new();
    for path in paths {
        expand(path, context.options, &mut found, &mut files.notes)?;
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));

    progress.begin("Reading", found.len());
    let mut abchr_sources = Vec::new();
    for path in found {
        progress.check()?;
        let source = Source::read(&path)?;
        match source.text().map(|text| (&text.content, &text.guess)) {
            Some((text, _)) if data_set::recognises(text) => {
                files.batches.push(data_set::read(&path, text, context.options)?);
            }
            Some((text, _)) if abchr::recognises(text) => abchr_sources.push(source),
            Some((text, guess)) if configuration::recognises(text) => {
                let mut batch = configuration::read(&path, text, context)?;
                batch.notes.extend(guess.clone());
                files.batches.push(batch);
            }
            _ => read_table(source, context, &mut files)?,
        }
        progress.advance(1);
    }
    files.batches.extend(abchr::read_all(&abchr_sources, context)?);
    files.wide_tables.sort_by_key(|table| !columns::has_listener_columns(table));
    Ok(files)
}

fn read_table(source: Source, context: &Context, files: &mut Files) -> Result<()> {
    let table = Table::parse(&source, &LAYOUTS)?;
    drop(source);
    if table.rows().next().is_none() {
        return Err(table.header_error("there are no rows below the header").into());
    }
    let mut batch = webmushra::read(&table, context)?;
    if batch.is_none() {
        table.check_widths()?;
        if context.options.columns.is_none() {
            batch = long::read(&table, context)?;
        }
    }
    match batch {
        Some(mut batch) => {
            batch.notes.extend(table.guess().map(String::from));
            files.batches.push(batch);
        }
        None => files.wide_tables.push(table),
    }
    Ok(())
}

/// The files that a path stands for: a data set's manifest, a folder's result files, or itself.
fn expand(
    path: &Path,
    options: &Options,
    found: &mut Vec<PathBuf>,
    notes: &mut Vec<String>,
) -> Result<()> {
    if let Some(manifest) = data_set::manifest_of(path).filter(|_| options.columns.is_none()) {
        found.push(manifest);
    } else if study::Study::exists(path) {
        return Err(Place::file(path).error("is a study; merge it instead").into());
    } else if path.is_dir() {
        let (before, mut skipped) = (found.len(), Vec::new());
        search(path, MAX_FOLDER_DEPTH, found, &mut skipped)?;
        if found.len() == before {
            return Err(Place::file(path).error("holds no tables and no ABC/HR results").into());
        }
        if !skipped.is_empty() {
            notes.push(format!("Not read in {}: {}.", path.display(), listed(skipped)));
        }
    } else {
        found.push(path.to_owned());
    }
    Ok(())
}

fn search(
    folder: &Path,
    depth: usize,
    found: &mut Vec<PathBuf>,
    skipped: &mut Vec<String>,
) -> Result<()> {
    let list =
        || -> io::Result<Vec<_>> { fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect() };
    let mut paths = list()
        .map_err(|cause| Place::file(folder).error(format_args!("cannot be read: {cause}")))?;
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        // Excel keeps a lock file beside an open workbook.
        if name.starts_with(['.', '~']) || audio::has_audio_extension(&path) {
            continue;
        }
        if path.is_dir() && depth > 0 {
            match data_set::manifest_of(&path) {
                Some(manifest) => found.push(manifest),
                None => search(&path, depth - 1, found, skipped)?,
            }
        } else if path.is_file()
            && (tables::has_table_extension(&path) || (extension == "txt" && is_abchr(&path)?))
        {
            found.push(path);
        } else {
            skipped.push(name);
        }
    }
    Ok(())
}

fn is_abchr(path: &Path) -> Result<bool> {
    Ok(Source::read(path)?.text().is_some_and(|text| abchr::recognises(&text.content)))
}
