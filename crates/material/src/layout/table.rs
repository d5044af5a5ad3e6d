//! A table that names the material: a row for each item.

use std::path::Path;

use tables::Table;

use super::Layout;
use crate::columns::{self, BITRATE, CODEC, EXCERPT, REFERENCE, SYSTEM, TEST};
use crate::{Pair, Result, error};

pub(super) fn read(file: &Path, layout: &mut Layout) -> Result<()> {
    let table = Table::read(file, &[EXCERPT, SYSTEM, TEST])?;
    let (excerpt, system, test) =
        (table.require(&EXCERPT)?, table.require(&SYSTEM)?, table.require(&TEST)?);
    let (codec, bitrate, reference) =
        (table.find(&CODEC)?, table.find(&BITRATE)?, table.find(&REFERENCE)?);
    let pairs = error::all(table.rows().map(|row| {
        // A row with a reference alone adds an excerpt.
        let is_item =
            row.text(system).is_some() || row.text(test).is_some() || row.text(reference).is_none();
        let mut pair = Pair {
            excerpt: row.required_name(excerpt)?.into(),
            codec: row.name(codec).map(String::from),
            bitrate_kbps: columns::bitrate(&row, bitrate)?,
            reference: row.path(reference),
            ..Pair::default()
        };
        if is_item {
            pair.system = row.required_name(system)?.into();
            pair.test = Some(row.required_path(test)?);
        }
        for (column, file) in [(reference, &pair.reference), (Some(test), &pair.test)] {
            if let (Some(column), Some(file)) =
                (column, file.as_ref().filter(|file| !file.exists()))
            {
                let problem =
                    format!("there is no file {}. Paths are relative to the table", file.display());
                return Err(crate::Error::NoSuchFile(row.error(column, problem)));
            }
        }
        Ok(pair)
    }))?;
    let mut seen = std::collections::HashSet::new();
    let rows = pairs.iter().flat_map(Pair::rows);
    layout.rows.extend(
        rows.filter(|row| seen.insert((row.excerpt.clone(), row.system.clone(), row.file.clone()))),
    );
    layout.notes.extend(table.guess().map(String::from));
    Ok(())
}
