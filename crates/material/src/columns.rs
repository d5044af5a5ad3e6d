//! The columns that name material, in a table of material and in a table of grades alike.

use tables::{Column, Error, Row};

#[rustfmt::skip]
pub const EXCERPT: Column = Column::new(
    "excerpt",
    &[
        "item", "sample", "track", "clip", "signal", "song", "material", "programme", "program",
        "test item", "excerpt name", "excerpt id", "item name", "sample name",
    ],
);
pub const SYSTEM: Column = Column::new(
    "system",
    &["condition", "treatment", "algorithm", "stimulus", "system name", "system id", "sut"],
);
pub const CODEC: Column = Column::new("codec", &["encoder", "coder", "codec name"]);
pub const BITRATE: Column = Column::new("bitrate", &["bitrate kbps", "kbps", "kbit/s"]);
pub const REFERENCE: Column =
    Column::new("reference", &["ref", "original", "reference file", "reference path", "ref file"]);
pub const TEST: Column =
    Column::new("test", &["coded", "degraded", "deg", "processed", "test file", "test path"]);

/// The cell in kbit/s, with or without its unit. People write 0 for what was not coded.
pub fn bitrate(row: &Row, column: Option<usize>) -> Result<Option<f64>, Error> {
    let with_unit = row.text(column).and_then(|text| {
        let text = text.to_lowercase();
        let units = ["kbit/s", "kbps", "kb/s", "k"];
        tables::parse_number(units.iter().find_map(|unit| text.strip_suffix(unit))?.trim_end())
    });
    let bitrate = match with_unit {
        Some(bitrate) => Some(bitrate),
        None => row.number_in(column, 0.0..=f64::MAX)?,
    };
    Ok(bitrate.filter(|&bitrate| bitrate > 0.0))
}
