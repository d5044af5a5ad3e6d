//! Bringing together the grades of several copies of one study.
//!
//! A merge only ever adds grades, so it can be repeated, and the order of the copies does not matter.

mod listener;
mod material;
mod records;

use std::path::{Path, PathBuf};

use progress::Progress;
use serde::Serialize;

use crate::error::refuse;
use crate::{Result, Study, db};

/// What to do when two copies have different grades under one listener code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OnClash {
    /// Leave the other copy's grades where they are, and say so.
    Report,
    /// They are two people: bring the other in under a numbered code, such as `L05-2`.
    KeepBoth,
}

/// What merging one copy did.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Merged {
    pub from: PathBuf,
    pub listeners_added: usize,
    pub trials_added: usize,
    /// The codes whose grades were left out, because this study has other grades under them.
    pub clashes: Vec<String>,
    pub notes: Vec<String>,
}

impl Study {
    /// Adds what the copies in `folders` have and this study lacks: all of it, or on an error none.
    pub fn merge(
        &mut self,
        folders: &[PathBuf],
        on_clash: OnClash,
        progress: &Progress,
    ) -> Result<Vec<Merged>> {
        let others: Vec<Study> =
            folders.iter().map(|folder| Study::view(folder)).collect::<Result<_>>()?;
        let same_designs: Vec<bool> =
            others.iter().map(|other| self.check_is_copy(other)).collect::<Result<_>>()?;
        let own_folder = self.folder().to_owned();
        self.change(|writer| {
            let merge = |(other, has_same_design): (&Study, bool)| {
                let mut merged = Merged { from: other.folder().to_owned(), ..Merged::default() };
                if same_folder(&own_folder, other.folder()) {
                    return Ok(merged);
                }
                other.read(|connection| {
                    let translation = material::bring_over(writer, other, connection)?;
                    writer.copy_consent_texts(connection)?;
                    writer.copy_open_links(connection)?;
                    let listeners = db::listeners::all(connection)?;
                    progress.begin("Merging", listeners.len());
                    let mut merger = listener::Merger {
                        writer,
                        other: connection,
                        translation: &translation,
                        has_same_design,
                        on_clash,
                        merged: &mut merged,
                    };
                    for listener in &listeners {
                        progress.check()?;
                        merger.bring_over(listener)?;
                        progress.advance(1);
                    }
                    merger.note_erasures()
                })?;
                Ok(merged)
            };
            others.iter().zip(same_designs).map(merge).collect()
        })
    }

    /// Tells whether its design is the same. A copy without grades may have another.
    fn check_is_copy(&self, other: &Study) -> Result<bool> {
        let (here, there) = (self.folder().display(), other.folder().display());
        if self.read(db::design::identity)?.0 != other.read(db::design::identity)?.0 {
            refuse!(
                "{there} is a different study from {here}. Only copies of one study's folder can be merged"
            );
        }
        let difference = if self.method()? == other.method()? {
            self.design()?.falsifying_difference(&other.design()?)
        } else {
            Some("the method")
        };
        match difference {
            Some(what) if other.has_grades()? => refuse!(
                "{there} was graded with another design: {what} differs. Make the design of {here} match it, or merge the other way"
            ),
            _ => Ok(difference.is_none()),
        }
    }
}

fn same_folder(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
