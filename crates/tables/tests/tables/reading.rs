use std::path::Path;

use earwitness_tables::{Source, Table};

use crate::{EXCERPT, SDG, read};

const CLEAN: &str = "excerpt,sdg\nFlûte à bec,-1.5\nharp,0.25\n";

#[track_caller]
fn check_same_as_clean(bytes: impl AsRef<[u8]>) {
    let expected = vec![("Flûte à bec".to_owned(), Some(-1.5)), ("harp".to_owned(), Some(0.25))];
    assert_eq!(read(bytes), Ok(expected));
}

#[track_caller]
pub fn check_refused(bytes: impl AsRef<[u8]>, expected: &str) {
    let message = read(bytes).expect_err("the table is faulty").to_string();
    assert!(message.starts_with(expected), "{message}");
}

#[test]
fn encodings() {
    check_same_as_clean(CLEAN);
    for mark in ["\u{feff}", ""] {
        let text = format!("{mark}{CLEAN}");
        check_same_as_clean(&text);
        check_same_as_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        check_same_as_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    check_same_as_clean(b"excerpt,sdg\nFl\xFBte \xE0 bec,\x961.5\nharp,0.25\n\x1a");
    check_same_as_clean(b"excerpt,sdg\nFl\xFBte \xC3\xA0 bec,-1.5\nharp,0.25\n");
    check_same_as_clean(CLEAN.replace('û', "u\u{302}"));
}

#[test]
fn code_pages_of_other_scripts() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
    for (encoding, names) in [
        (SHIFT_JIS, ["琴", "笛"]),
        (GBK, ["钢琴独奏", "女声"]),
        (EUC_KR, ["가야금", "피리"]),
        (WINDOWS_1251, ["Флейта", "Арфа"]),
    ] {
        let text = format!("excerpt,sdg\n{}", names.map(|name| format!("{name},0\n")).concat());
        let bytes = encoding.encode(&text).0.into_owned();
        assert_eq!(read(&bytes), Ok(names.map(|name| (name.to_owned(), Some(0.0))).into()));
        let source = Source::from_bytes(Path::new("a"), bytes).unwrap();
        assert!(source.text().unwrap().guess.as_ref().unwrap().contains(encoding.name()));
    }
    for name in [
        "± 3",
        "Jörg",
        "ÅÄÖ",
        "Æ",
        "é",
        "cœur",
        "20°",
        "São João",
        "µ-law",
        "größe",
        "“Jazz”",
        "it’s",
        "Škoda",
    ] {
        let text = format!("excerpt,sdg\n{name},0\n");
        assert_eq!(read(encoding_rs::WINDOWS_1252.encode(&text).0).unwrap()[0].0, name);
    }
}

#[test]
fn a_code_page_is_reported_as_a_guess() {
    let guess = |bytes: &[u8]| {
        Source::from_bytes(Path::new("a"), bytes.into()).unwrap().text().unwrap().guess.clone()
    };
    assert!(guess(b"Fl\xFBte").unwrap().contains("Windows-1252"));
    assert_eq!(guess("Flûte".as_bytes()), None);
}

#[test]
fn line_ends_and_separators() {
    check_same_as_clean(CLEAN.replace('\n', "\r\n"));
    check_same_as_clean(CLEAN.replace('\n', "\r"));
    check_same_as_clean(CLEAN.replace('\n', "\r\r\n"));
    check_same_as_clean(CLEAN.trim_end());
    for separator in [";", "\t", "|"] {
        check_same_as_clean(CLEAN.replace(',', separator).replace('.', ","));
    }
    check_same_as_clean(format!("sep=:\n{}", CLEAN.replace(',', ":")));
}

#[test]
fn cells_as_people_type_them() {
    check_same_as_clean(CLEAN.replace("-1.5", "－１．５"));
    check_same_as_clean("excerpt , sdg\n Flûte\u{a0}à  bec\u{200b},\u{a0}−1.5\nharp ,+.25\n");
    check_same_as_clean("excerpt, sdg\n\"Flûte à bec\",\"-1,5\"\n=\"harp\", \"2.5e-1\"\n");
    assert_eq!(read("excerpt,sdg\na,NA\nb,\nc").unwrap().iter().flat_map(|row| row.1).count(), 0);
}

#[test]
fn headers_titles_and_gaps() {
    check_same_as_clean(
        "Pilot, second day;;\n\n;SDG (-4…0);Item\n;-1,5;Flûte à bec\n;;\n\n;0,25;harp\n",
    );
    check_same_as_clean("Sample,EXCERPT,sdg\n1,Flûte à bec,-1.5,,\n2,harp,0.25\n");
    check_same_as_clean("excerpt,sdg\nFlûte à bec,-1.5\n\u{feff}excerpt,sdg\nharp,0.25\n");
}

#[test]
fn faults_name_their_row_and_column() {
    check_refused(
        "Title\n\nexcerpt,SDG\n\"two\nlines\",1\n\nharp,good\n",
        "grades.csv, row 7, column \"SDG\": \"good\" is not a plain number",
    );
    check_refused("excerpt,sdg\n,1\n", "grades.csv, row 2, column \"excerpt\": the cell is empty");
    check_refused("excerpt,sdg\na,inf\n", "grades.csv, row 2, column \"sdg\": \"inf\" is not");
    check_refused(
        "excerpt,sdg\nharp,-1,5\n",
        "grades.csv, row 2: has 3 cells, but the header has 2",
    );
    check_refused("excerpt,sdg\n\"harp,1\nflute,2\n", "grades.csv, row 2: a quotation mark opens");
    check_refused("item,sample,sdg\n", "grades.csv, row 1: both \"item\" and \"sample\" could be");
    check_refused(
        "Title\nexcerpt;grade\n",
        "grades.csv, row 2: the header needs a column named sdg, but has \"excerpt\", \"grade\"",
    );
    check_refused("\n\n", "grades.csv: is empty");
    check_refused(b"RIFF\x24\0\0\0WAVEfmt ", "grades.csv: is neither text nor");
    check_refused(b"PK\x03\x04cut off", "grades.csv: cannot be read as an xlsx workbook");
}

#[test]
fn a_mark_that_may_separate_thousands_is_not_guessed() {
    check_refused(
        "excerpt;sdg\na;1,234\n",
        "grades.csv, row 2, column \"sdg\": \"1,234\" could be 1234 or 1.234",
    );
    check_refused("excerpt;sdg\na;1.234\nb;0,5\n", "grades.csv, row 2");
    assert_eq!(read("excerpt;sdg\na;1,234\nb;0,5\n").unwrap()[0].1, Some(1.234));
    assert_eq!(read("excerpt;sdg\na;1.234\n").unwrap()[0].1, Some(1.234));

    let source = Source::from_bytes(Path::new("a"), b"sdg;excerpt\n-1,234;a\n".into()).unwrap();
    let table = Table::parse(&source, &[EXCERPT, SDG]).unwrap();
    assert_eq!(table.rows().next().unwrap().number_in(0, -4.0..=4.0), Ok(Some(-1.234)));
}

#[test]
fn workbooks() {
    let rows = read(include_bytes!("fixtures/untidy.xlsx")).unwrap();
    let expected = [("Flûte", -1.5), ("Flûte", -0.25), ("7", 0.0)];
    assert_eq!(rows, expected.map(|(name, sdg)| (name.to_owned(), Some(sdg))));
    check_refused(
        include_bytes!("fixtures/two-sheets.xlsx"),
        "grades.csv: the sheets \"Sheet\" and \"Second\" both hold",
    );
    check_refused(
        include_bytes!("fixtures/date-for-grade.xlsx"),
        "grades.csv, row 2, column \"sdg\": \"2024-05-04 00:00:00\" is not a plain number",
    );
}

#[test]
fn paths_are_relative_to_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("list.csv");
    std::fs::write(&list, "excerpt\naudio\\harp.wav\n").unwrap();
    let table = Table::read(&list, &[EXCERPT]).unwrap();
    let path = table.rows().next().unwrap().required_path(0).unwrap();
    assert_eq!(path, folder.path().join("audio").join("harp.wav"));
}

#[test]
fn a_file_is_found_however_its_accents_are_composed() {
    for (on_disk, in_table) in
        [("flûte.wav", "flu\u{302}te.wav"), ("flu\u{302}te.wav", "flûte.wav")]
    {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(on_disk), "").unwrap();
        assert!(earwitness_tables::resolve_path(folder.path(), in_table).is_file());
    }
}
