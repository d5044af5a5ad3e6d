//! From the files and folders that a user gives to the rows of a grid.

mod names;
mod sorting;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use audio::{AudioFile, Finding, Resampled};
use progress::Progress;
use serde::Serialize;
use study::Study;
use walkdir::WalkDir;

use crate::prepare::{align_to_excerpt, read};
use crate::workshop::Workshop;
use crate::{Error, Result, Row};
use sorting::Likeness;

/// A guess at the grid, for the user to correct.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Layout {
    pub rows: Vec<Row>,
    /// What was left out or assumed, as sentences.
    pub notes: Vec<String>,
}

/// Finds the audio in `paths`, and guesses each file's excerpt and system. Nothing is stored.
///
/// A path is a folder, an audio file, or a table with the columns `excerpt`, `system`, `codec`,
/// `reference` and `test`.
pub fn guess_layout(study: &Study, paths: &[PathBuf], progress: &Progress) -> Result<Layout> {
    let mut layout = Layout::default();
    let mut files = BTreeSet::new();
    for path in paths {
        let metadata = fs::metadata(path).map_err(unreadable(path))?;
        if metadata.is_dir() {
            collect_audio(path, &mut files, progress)?;
        } else if is_hidden(path) {
            continue;
        } else if tables::has_table_extension(path) {
            table::read(path, &mut layout)?;
        } else if audio::has_audio_extension(path) || AudioFile::open(path, progress).is_ok() {
            files.insert(resolved(path)?);
        } else if let Err(error) = table::read(path, &mut layout) {
            if paths.len() == 1 {
                return Err(error);
            }
            layout.notes.push(format!("{} was left out: it is not audio", path.display()));
        }
    }

    let workshop = Workshop::new(study, progress)?;
    let with_audio = workshop.grid.excerpts.iter().filter(|excerpt| excerpt.reference.is_some());
    let stored: Vec<_> = with_audio.map(|excerpt| excerpt.name.as_str()).collect();
    // A file that cannot be read is reported when it is prepared.
    let likeness = |excerpt: &str, file: &Path| {
        workshop.likeness(excerpt, file).unwrap_or(Likeness::Unrelated)
    };
    layout.rows.extend(sorting::sort(&Vec::from_iter(files), &stored, likeness));
    progress.check()?;
    if layout.rows.is_empty() {
        let paths: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Error::NoAudio(paths.join(", ")));
    }
    Ok(layout)
}

pub(crate) fn collect_audio(
    folder: &Path,
    files: &mut BTreeSet<PathBuf>,
    progress: &Progress,
) -> Result<()> {
    let walk =
        WalkDir::new(fs::canonicalize(folder).map_err(unreadable(folder))?).follow_links(true);
    // A study's own stimuli are no new material, and a zip file from a Mac has a folder of notes.
    let wanted = |entry: &walkdir::DirEntry| {
        !Study::exists(entry.path())
            && (entry.depth() == 0 || !is_hidden(entry.path()) && entry.file_name() != "__MACOSX")
    };
    for entry in walk.into_iter().filter_entry(wanted) {
        progress.check()?;
        match entry {
            Ok(entry)
                if entry.file_type().is_file() && audio::has_audio_extension(entry.path()) =>
            {
                files.insert(entry.into_path());
            }
            Err(error) if error.loop_ancestor().is_none() => {
                let path = error.path().unwrap_or(folder).to_owned();
                if path.is_dir() || audio::has_audio_extension(&path) {
                    let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                    return Err(Error::Unreadable { path, cause });
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// With the real name of its folder, which `.` and `..` hide. A link keeps its own name.
fn resolved(file: &Path) -> Result<PathBuf> {
    let file = std::path::absolute(file).map_err(unreadable(file))?;
    let folder = fs::canonicalize(file.parent().unwrap_or(&file)).map_err(unreadable(&file))?;
    Ok(folder.join(file.file_name().unwrap_or_default()))
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Unreadable { path: path.into(), cause }
}

impl Workshop<'_> {
    fn likeness(&self, excerpt: &str, file: &Path) -> Result<Likeness> {
        let excerpt = self.grid.excerpt_named(excerpt).ok_or(Error::NoSuchExcerpt)?;
        let reference = self.store.load(excerpt.reference.as_ref().ok_or(Error::NoSuchExcerpt)?)?;
        let mut signal = Resampled::new(AudioFile::open(file, self.progress)?, reference.rate);
        if read(&mut signal, excerpt.start_frame.into(), reference.frames())? == reference {
            return Ok(Likeness::Same);
        }
        let alignment = align_to_excerpt(&reference, excerpt.start_frame as usize, &mut signal)?;
        let is_unrelated = alignment.findings.contains(&Finding::Unrelated);
        Ok(if is_unrelated { Likeness::Unrelated } else { Likeness::Related })
    }
}
