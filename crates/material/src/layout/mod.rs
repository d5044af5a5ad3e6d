//! From the files and folders that a user gives to the rows of a grid.

mod choice;
mod coding;
mod label;
mod marked;
mod names;
mod path;
mod pattern;
mod reading;
mod sorting;
mod sound;
mod table;
#[cfg(test)]
mod tests;
mod unreferenced;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use audio::{AudioFile, MaxDelay};
use progress::Progress;
use serde::{Deserialize, Serialize};
use study::Study;
use tables::{count, first_few};
use walkdir::WalkDir;

use crate::workshop::Workshop;
use crate::{Error, Result, Role, Row, Span, Unclear};
use choice::{Choice, Chooser, Doubt};
use label::Namer;
use sound::{Ear, Listening};

/// What the user knows about the files' names.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "LayoutHints"))]
pub struct Hints {
    /// The name that marks the references, such as `clean`.
    pub reference: Option<String>,
    /// The end of each path, such as `{system}/{excerpt}_out`.
    pub pattern: Option<String>,
    /// How late a file may be and still be heard as a version of another.
    #[serde(skip)]
    pub max_delay: MaxDelay,
}

/// A guess at the grid, for the user to correct.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Layout {
    pub rows: Vec<Row>,
    /// What was left out or assumed, as sentences.
    pub notes: Vec<String>,
    /// Why the rows should not be added as they are.
    pub unclear: Option<Unclear>,
}

impl Layout {
    /// The rows to add where nobody corrects the guess, with `span` of each reference.
    pub fn settled(mut self, span: Option<Span>) -> Result<Vec<Row>> {
        if let Some(unclear) = self.unclear {
            return Err(Error::Unclear(unclear));
        }
        if span.is_some() {
            if !self.rows.iter().any(|row| row.role == Role::Reference) {
                return Err(Error::SpanOfNothing);
            }
            self.rows.iter_mut().for_each(|row| row.span = span);
        }
        Ok(self.rows)
    }
}

/// Finds the audio in `paths`, and guesses each file's excerpt and system. Nothing is stored.
///
/// A path is a folder, an audio file, or a table with the columns `excerpt`, `system`, `codec`,
/// `reference` and `test`.
pub fn guess_layout(
    study: &Study,
    paths: &[PathBuf],
    hints: &Hints,
    progress: &Progress,
) -> Result<Layout> {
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

    if !files.is_empty() {
        progress.begin("Reading the names", 0);
        let workshop = Workshop::new(study, progress)?;
        let grid = &workshop.grid;
        let with_audio = grid.excerpts.iter().filter(|excerpt| excerpt.reference.is_some());
        let stored = Stored {
            excerpts: with_audio.map(|excerpt| excerpt.name.as_str()).collect(),
            all_excerpts: grid.excerpts.iter().map(|excerpt| excerpt.name.as_str()).collect(),
            systems: grid.systems.iter().map(|system| system.name.as_str()).collect(),
            needs_no_reference: !workshop.method.needs_reference(),
        };
        let files: Vec<_> = files.iter().map(PathBuf::as_path).collect();
        let placed =
            layout.place(&files, hints, &stored, &Listening::new(&workshop, hints.max_delay));
        progress.check()?;
        placed?;
    }
    if layout.rows.is_empty() {
        let paths: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Error::NoAudio(paths.join(", ")));
    }
    Ok(layout)
}

/// The names that the study has.
#[derive(Default)]
struct Stored<'a> {
    /// Those that have a reference.
    excerpts: Vec<&'a str>,
    all_excerpts: Vec<&'a str>,
    systems: Vec<&'a str>,
    needs_no_reference: bool,
}

impl Layout {
    /// `files` are absolute.
    fn place(
        &mut self,
        files: &[&Path],
        hints: &Hints,
        stored: &Stored,
        ear: &dyn Ear,
    ) -> Result<()> {
        let chooser = Chooser::new(files, &stored.excerpts, ear);
        let Choice { mut reading, assumed, doubt } = match (&hints.pattern, &hints.reference) {
            _ if stored.needs_no_reference => {
                let (choice, note) = unreferenced::choose(&chooser, files, hints, stored, ear)?;
                self.notes.extend(note);
                choice
            }
            (Some(pattern), reference) => chooser.by_pattern(pattern, reference.as_deref())?,
            (None, Some(reference)) => chooser.by_reference(reference)?,
            (None, None) => chooser.by_guess(),
        };
        let short = |file: &Path| chooser.below_root(file).display().to_string();
        let is_guess =
            !stored.needs_no_reference && hints.pattern.is_none() && hints.reference.is_none();
        let unmarked = || chooser.unmarked_folder(&reading).filter(|_| is_guess);
        let assumed = assumed.map(String::from).or_else(unmarked);
        self.notes.extend(
            assumed.map(|name| format!("the files named \"{name}\" were taken for the references")),
        );
        self.unclear = doubt.map(|doubt| match doubt {
            Doubt::Reference => Unclear::Reference { names: reading.systems() },
            Doubt::Naming(first, second) => {
                Unclear::Naming { first: short(first), second: short(second) }
            }
        });

        if !stored.needs_no_reference {
            reading.remove_strays(&stored.excerpts);
        }
        let placed: HashSet<_> = reading.places.iter().map(|place| place.file).collect();
        let left_out: Vec<_> =
            files.iter().filter(|it| !placed.contains(*it)).map(|it| short(it)).collect();
        if !left_out.is_empty() {
            let lack = match (stored.needs_no_reference, &hints.pattern) {
                (true, _) => "name that fits",
                (false, Some(_)) => "reference, or not fitting the pattern",
                (false, None) => "reference",
            };
            let (files, names) = (count(left_out.len(), "file"), first_few(&left_out));
            self.notes.push(format!("left out {files} for having no {lack}: {names}"));
        }

        let labels = reading.places.iter().filter_map(|place| place.system.as_ref());
        let namer = Namer::new(labels, &stored.systems);
        let mut rows = Vec::new();
        for place in &reading.places {
            let names =
                if stored.needs_no_reference { &stored.all_excerpts } else { &stored.excerpts };
            let known = names.iter().find(|it| it.eq_ignore_ascii_case(&place.excerpt));
            let excerpt = known.copied().unwrap_or(&place.excerpt);
            rows.push(match &place.system {
                None => Row::reference(excerpt, place.file),
                Some(label) => {
                    let label::System { name, codec, bitrate_kbps } =
                        namer.system(label, &names::extension_of(place.file));
                    Row { codec, bitrate_kbps, ..Row::test(excerpt, name, place.file) }
                }
            });
        }
        rows.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        self.rows.extend(rows);
        Ok(())
    }
}

fn order(row: &Row) -> impl PartialOrd {
    (&row.excerpt, row.role == Role::Test, &row.codec, row.bitrate_kbps, &row.system)
}

pub(crate) fn collect_audio(
    folder: &Path,
    files: &mut BTreeSet<PathBuf>,
    progress: &Progress,
) -> Result<()> {
    let walk =
        WalkDir::new(dunce::canonicalize(folder).map_err(unreadable(folder))?).follow_links(true);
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
    let folder = dunce::canonicalize(file.parent().unwrap_or(&file)).map_err(unreadable(&file))?;
    Ok(folder.join(file.file_name().unwrap_or_default()))
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Unreadable { path: path.into(), cause }
}
