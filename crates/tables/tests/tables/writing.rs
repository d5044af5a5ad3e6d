use std::path::Path;

use earwitness_tables::{Cell, CsvWriter, Source, Table, TextTable};
use proptest::prelude::*;

use crate::{EXCERPT, SDG};

fn write<'a>(rows: impl IntoIterator<Item = [Cell<'a>; 2]>) -> std::io::Result<Vec<u8>> {
    let mut writer = CsvWriter::new(Vec::new(), ["excerpt", "sdg"])?;
    rows.into_iter().try_for_each(|row| writer.row(row))?;
    writer.finish()
}

#[test]
fn formulas_stay_text_and_negative_numbers_stay_numbers() {
    let written = write([
        ["=1+1".into(), (-1.5).into()],
        ["-6 dB".into(), (-0.0).into()],
        ["@a, \"b\"".into(), f64::NAN.into()],
        ["'tis".into(), None::<f64>.into()],
    ]);
    assert_eq!(
        String::from_utf8(written.unwrap()).unwrap(),
        "excerpt,sdg\n'=1+1,-1.5\n'-6 dB,0\n\"'@a, \"\"b\"\"\",\n'tis,\n"
    );
}

proptest! {
    #![proptest_config(testkit::seeded(256))]

    #[test]
    fn what_is_written_reads_back(
        name in "[-=+@'\",;aé]([-=+@'\",;aé \t\n]{0,6}[-=+@'\",;aé])?",
        number in -1e9..1e9,
    ) {
        let bytes = write([[name.as_str().into(), Cell::Number(number)]]).unwrap();
        let source = Source::from_bytes(Path::new("written.csv"), bytes).unwrap();
        let table = Table::parse(&source, &[EXCERPT, SDG]).unwrap();
        let row = table.rows().next().unwrap();
        prop_assert_eq!((row.text(0), row.number(1)), (Some(name.as_str()), Ok(Some(number))));
    }
}

#[test]
fn a_text_table_lines_up_and_spells_out_control_characters() {
    let mut table = TextTable::new(["system", "mean"]);
    table.row(["音楽", "-1.25"]);
    table.row(["a\x1b\nb", "–"]);
    let expected =
        ["system       mean", "----------  -----", "音楽        -1.25", "a\\u{1b}\\nb      –"];
    assert_eq!(table.to_string().lines().collect::<Vec<_>>(), expected);
}
