//! Rows, gathered by excerpt.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use study::{Method, SystemKind};

use crate::{Error, Result, Role, Row, error};

/// The files of one excerpt, each of them once.
pub(super) struct Request<'a> {
    pub excerpt: &'a str,
    pub reference: Option<&'a Row>,
    pub tests: Vec<&'a Row>,
    /// The test files that are not fitted to the reference.
    pub whole: Vec<&'a Row>,
}

impl<'a> Request<'a> {
    /// In the order in which the rows first name the excerpts.
    pub fn gather(rows: &'a [Row], method: Method) -> Result<Vec<Self>> {
        let mut requests = Vec::new();
        let mut indices = HashMap::new();
        // The study makes the hidden reference itself.
        let is_hidden = |row: &Row| {
            row.role == Role::Test
                && method.system_kind(row.system.trim()) == SystemKind::HiddenReference
        };
        let hidden = rows.iter().filter(|row| is_hidden(row) && !method.needs_reference());
        let rows = rows.iter().filter(|row| !is_hidden(row));
        error::all(rows.map(|row| {
            let excerpt = row.excerpt.trim();
            let index = *indices.entry(excerpt).or_insert_with(|| {
                requests.push(Self::empty(excerpt));
                requests.len() - 1
            });
            requests[index].take(row)
        }))?;
        // Where no reference need be given, that system may be all that names one.
        for row in hidden.filter(|row| !row.excerpt.trim().is_empty()) {
            let index = *indices.entry(row.excerpt.trim()).or_insert_with(|| {
                requests.push(Self::empty(row.excerpt.trim()));
                requests.len() - 1
            });
            requests[index].reference.get_or_insert(row);
        }
        Ok(requests)
    }

    /// For a stored excerpt that gets no file.
    pub fn empty(excerpt: &'a str) -> Self {
        Self { excerpt, reference: None, tests: Vec::new(), whole: Vec::new() }
    }

    pub fn files(&self) -> usize {
        usize::from(self.reference.is_some()) + self.tests.len() + self.whole.len()
    }

    fn take(&mut self, row: &'a Row) -> Result<()> {
        let system = row.system.trim();
        let unnamed = |what| Err(Error::Unnamed { file: row.file.clone(), what });
        let earlier = match row.role {
            _ if self.excerpt.is_empty() => return unnamed("excerpt"),
            Role::Test if system.is_empty() => return unnamed("system"),
            Role::Test => self.tests.iter().copied().find(|test| test.system.trim() == system),
            Role::Reference => self.reference,
        };
        match (earlier, row.role) {
            (None, Role::Reference) => self.reference = Some(row),
            (None, Role::Test) => self.tests.push(row),
            (Some(earlier), _) if is_same_file(&earlier.file, &row.file) => {}
            (Some(earlier), role) => {
                return Err(Error::Doubled {
                    excerpt: self.excerpt.into(),
                    role: if role == Role::Test { system } else { "the reference" }.into(),
                    first: earlier.file.clone(),
                    second: row.file.clone(),
                });
            }
        }
        Ok(())
    }
}

/// A copy counts too, since people often keep one of the reference beside each coded file.
fn is_same_file(a: &Path, b: &Path) -> bool {
    let size = |file| fs::metadata(file).ok().filter(fs::Metadata::is_file).map(|it| it.len());
    a == b
        || size(a).is_some_and(|bytes| Some(bytes) == size(b))
            && matches!((fs::read(a), fs::read(b)), (Ok(a), Ok(b)) if a == b)
}
