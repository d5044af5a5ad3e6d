mod limits;
mod lost_cells;
mod reading;
mod warnings;
mod words;
mod writing;

use std::path::Path;

use earwitness_tables::{Column, Error, Source, Table};

const EXCERPT: Column = Column::new("excerpt", &["item", "sample"]);
const SDG: Column = Column::new("sdg", &[]);

/// The excerpt and the SDG of each row.
fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<(String, Option<f64>)>, Error> {
    let source = Source::from_bytes(Path::new("grades.csv"), bytes.as_ref().to_vec())?;
    let table = Table::parse(&source, &[EXCERPT, SDG])?;
    table.check_widths()?;
    let (excerpt, sdg) = (table.require(&EXCERPT)?, table.require(&SDG)?);
    table.rows().map(|row| Ok((row.required_name(excerpt)?.into(), row.number(sdg)?))).collect()
}
