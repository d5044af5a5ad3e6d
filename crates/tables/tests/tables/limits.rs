//! Input past the stated limits.

use std::io::{Cursor, Write};
use std::path::Path;

use earwitness_tables::{MAX_ROWS, Source, Table};
use progress::Progress;

use crate::reading::check_refused;
use crate::{EXCERPT, read};

type Part = (&'static str, String);

/// A sheet with the headings `excerpt` and `sdg` above `rows`.
pub fn sheet(rows: &str) -> Part {
    let header = ["excerpt", "sdg"].map(|name| format!("<c t=\"str\"><v>{name}</v></c>")).concat();
    let xml = format!("<worksheet><sheetData><row>{header}</row>{rows}</sheetData></worksheet>");
    ("xl/sheet.xml", xml)
}

pub fn workbook(parts: &[Part]) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            "<Relationships><Relationship Id=\"r\" Type=\"{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let frame = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "sheet.xml")),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name=\"A\" r:id=\"r\"/></sheets></workbook>".into(),
        ),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in frame.iter().chain(parts) {
        zip.start_file(*name, stored).expect("a new part");
        zip.write_all(content.as_bytes()).expect("memory");
    }
    zip.finish().expect("memory").into_inner()
}

/// Changes the size that the archive's directory gives for its last part.
fn claiming(size: u32, mut workbook: Vec<u8>) -> Vec<u8> {
    let entry = workbook.windows(4).rposition(|mark| mark == b"PK\x01\x02").expect("a directory");
    workbook[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
    workbook
}

#[test]
fn text() {
    let with = |rows: String| format!("excerpt,sdg\n{rows}");
    check_refused(with("a\n".repeat(MAX_ROWS + 1000)), "grades.csv: has more than 5 million rows");
    check_refused(with(",".repeat(16_384)), "grades.csv, row 2: has more than 16384 columns");
    check_refused("a\t".repeat(20_000), "grades.csv, row 1: has more than 16384 columns");
    check_refused(with("a".repeat(3 << 20)), "grades.csv, row 2: has a cell of more than 1 MiB");
    let name = |length| with(format!("{},1{}", "é".repeat(length), ",".repeat(16_382)));
    assert!(read(name(1001)).unwrap_err().to_string().ends_with("1000 characters at most"));
    assert!(read(name(1000)).is_ok());
}

#[test]
fn workbooks() {
    let with =
        |name| workbook(&[sheet("<row><c><v>7</v></c></row>"), (name, "<sst></sst>".into())]);
    let strings = || with("xl/sharedStrings.xml");
    assert_eq!(read(strings()), Ok(vec![("7".into(), None)]));
    check_refused(claiming(3 << 30, strings()), "grades.csv: unpacks to more than 256 MiB");
    check_refused(claiming(2, strings()), "grades.csv: cannot be read as an xlsx workbook");
    check_refused(claiming(17 << 20, with("xl/styles.xml")), "grades.csv: has more than 16 MiB");
    let far: String =
        (2..2000).map(|row| format!("<row><c r=\"XFD{row}\"><v>1</v></c></row>")).collect();
    check_refused(workbook(&[sheet(&far)]), "grades.csv: has more than 30 million cells");
    let long = format!("<row><c t=\"str\"><v>{}</v></c></row>", "a".repeat(2 << 20));
    check_refused(workbook(&[sheet(&long)]), "grades.csv: has a cell of more than 1 MiB");
}

#[test]
fn a_cancelled_table_ends_at_once() {
    let progress = Progress::default();
    let source = Source::from_bytes(Path::new("a"), "excerpt\na\nb\n".into()).unwrap();
    let table = Table::parse(&source.cancelled_by(&progress), &[EXCERPT]).unwrap();
    assert_eq!(table.rows().inspect(|_| progress.cancel()).count(), 1);
}
