//! From the paths that the user gave to the files to read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use progress::Progress;
use tables::{Place, Source, Warnings, quoted};

use super::{abchr, data_set, programs, webmushra};
use crate::{Options, Result};

const MAX_FOLDER_DEPTH: usize = 4;

/// Each file once. A data set stands for its manifest, and a folder for the results in it.
pub fn files(
    paths: &[PathBuf],
    options: &Options,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if let Some(manifest) = data_set::manifest_of(path).filter(|_| options.columns.is_none()) {
            found.push(manifest);
        } else if study::Study::exists(path) {
            return Err(Place::file(path).error("is a study; merge it instead").into());
        } else if path.is_dir() {
            let (before, mut skipped) = (found.len(), Vec::new());
            search(path, MAX_FOLDER_DEPTH, &mut found, &mut skipped, progress)?;
            if found.len() == before {
                return Err(Place::file(path).error("holds no tables and no result files").into());
            }
            let text = format!("not read in the folder {}.", quoted(&path.to_string_lossy()));
            skipped.iter().for_each(|name| warnings.add("file", &[name], &text));
        } else {
            found.push(path.to_owned());
        }
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(found)
}

fn search(
    folder: &Path,
    depth: usize,
    found: &mut Vec<PathBuf>,
    skipped: &mut Vec<String>,
    progress: &Progress,
) -> Result<()> {
    let list =
        || -> io::Result<Vec<_>> { fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect() };
    let mut paths = list()
        .map_err(|cause| Place::file(folder).error(format_args!("cannot be read: {cause}")))?;
    paths.sort();
    for path in paths {
        progress.check()?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // Excel keeps a lock file beside an open workbook.
        if name.starts_with(['.', '~']) || audio::has_audio_extension(&path) {
            continue;
        }
        if path.is_dir() && depth > 0 {
            match data_set::manifest_of(&path) {
                Some(manifest) => found.push(manifest),
                None => search(&path, depth - 1, found, skipped, progress)?,
            }
        } else if path.is_file() && (tables::has_table_extension(&path) || holds_results(&path)?) {
            found.push(path);
        } else {
            skipped.push(name);
        }
    }
    Ok(())
}

fn holds_results(path: &Path) -> Result<bool> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let source = match extension.as_str() {
        "txt" => Some(Source::read(path)?),
        "xml" | "json" => Source::read(path).ok(),
        _ => None,
    };
    let text = source.as_ref().and_then(Source::text).map_or("", |text| &text.content);
    Ok(abchr::recognises(text)
        || programs::recognises(text)
        || webmushra::pymushra::recognises(text))
}
