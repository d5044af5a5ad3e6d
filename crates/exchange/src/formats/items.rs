//! The columns that say which item a row is about. Every kind of table has them.

use std::collections::HashMap;
use std::path::PathBuf;

use tables::{Error, Row};

use super::columns::{BITRATE, CODEC, EXCERPT, Header, REFERENCE, SYSTEM, TEST, agree};
use crate::batch::Batch;

pub struct ItemColumns {
    excerpt: usize,
    system: usize,
    codec: Option<usize>,
    bitrate: Option<usize>,
    reference: Option<usize>,
    test: Option<usize>,
    lacks_reference: bool,
    /// The codec and the bitrate of each system so far.
    systems: HashMap<String, (Option<String>, Option<f64>)>,
    /// The reference of each excerpt so far.
    references: HashMap<String, Option<PathBuf>>,
}

impl ItemColumns {
    pub fn find(header: &mut Header, with_audio: bool) -> Result<Self, Error> {
        let codec = header.find(&CODEC)?;
        let system = match header.find(&SYSTEM)?.or(codec) {
            Some(system) => system,
            None => header.require(&SYSTEM)?,
        };
        let (reference, test) = (header.find_filled(&REFERENCE)?, header.find_filled(&TEST)?);
        // Alone, `test` more likely names the listening test than a file.
        let lacks_reference = with_audio && test.is_some() && reference.is_none();
        let with_audio = with_audio && reference.is_some();
        Ok(Self {
            excerpt: header.require(&EXCERPT)?,
            system,
            codec,
            bitrate: header.find(&BITRATE)?,
            reference: reference.filter(|_| with_audio),
            test: test.filter(|_| with_audio),
            lacks_reference,
            systems: HashMap::new(),
            references: HashMap::new(),
        })
    }

    /// The index of the row's item in the batch.
    pub fn read(&mut self, row: &Row, batch: &mut Batch) -> Result<usize, Error> {
        let excerpt = row.required_name(self.excerpt)?;
        let bitrate = material::columns::bitrate(row, self.bitrate)?;
        let mut system = row.required_name(self.system)?;
        if let Some(bitrate) = bitrate.filter(|_| self.codec == Some(self.system)) {
            system = format!("{system} {bitrate}k").into();
        }
        let index = batch.item(&excerpt, &system, row.line());
        if self.codec.or(self.bitrate).is_some() {
            let known = self.systems.entry(system.into()).or_default();
            agree(&mut known.0, row.name(self.codec).map(Into::into), (row, self.codec), "system")?;
            agree(&mut known.1, bitrate, (row, self.bitrate), "system")?;
        }
        if self.reference.is_some() {
            let reference = self.references.entry(excerpt.into()).or_default();
            agree_on_file(reference, row, self.reference, "excerpt")?;
            agree_on_file(&mut batch.items[index].pair.test, row, self.test, "item")?;
        }
        Ok(index)
    }

    /// Gives each item what any row said of its system or its excerpt.
    pub fn finish(self, batch: &mut Batch) -> Result<(), Error> {
        if self.lacks_reference {
            batch
                .notes
                .push("The column test was not read, since there is no column reference.".into());
        }
        for item in &mut batch.items {
            (item.pair.codec, item.pair.bitrate_kbps) =
                self.systems.get(&item.pair.system).cloned().unwrap_or_default();
            item.pair.reference = self.references.get(&item.pair.excerpt).cloned().flatten();
        }
        match batch
            .items
            .iter()
            .find(|item| item.pair.test.is_some() && item.pair.reference.is_none())
        {
            Some(item) => Err(batch.place(item.row).error(format_args!(
                "names a test file, but no row names the reference of {}",
                item.pair.excerpt
            ))),
            None => Ok(()),
        }
    }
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
