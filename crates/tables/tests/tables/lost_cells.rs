//! Cells that a strict reader would lose or take for something else.

use crate::limits::{sheet, workbook};
use crate::read;
use crate::reading::check_refused;

#[test]
fn quotation_marks_that_swallow_cells() {
    let swallowed = "a quotation mark makes one cell of the";
    for (rows, place) in [
        ("a,1,dull\nb,2,\"\nc,3,\nd,4,\"\n", format!("row 3: {swallowed} 2 lines after it")),
        ("a,1,\n\",2,\n\",3,\n", format!("row 3: {swallowed} 1 line after it")),
        ("a,1,\"dull\nb,2,a 12\"\n", format!("row 2: {swallowed} 1 line")),
        ("a,1,\n\",\",dull\n", format!("row 3: {swallowed} cells after it")),
    ] {
        check_refused(format!("excerpt,sdg,notes\n{rows}"), &format!("grades.csv, {place}"));
    }
    let prose = "excerpt,sdg,notes\na,1,\"dull, flat, thin,\nand, later, harsh\"\nb,2,\"\nlate\"\n";
    assert_eq!(read(prose).unwrap().len(), 2);
}

#[test]
fn formulas_without_a_value_and_error_values() {
    let text = |text: &str| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>");
    let with = |cells: &[&str]| workbook(&[sheet(&format!("<row>{}</row>", cells.concat()))]);
    let (harp, formula) = (text("harp"), "<c><f>1-2</f><v/></c>");
    check_refused(
        with(&[&harp, formula]),
        "grades.csv, row 2, column \"sdg\": the cell B2 holds a formula without a stored value; open",
    );
    check_refused(
        with(&["<c t=\"e\"><v>#N/A</v></c>", "<c><v>1</v></c>"]),
        "grades.csv, row 2, column \"excerpt\": the cell A2 holds the error value \"#N/A\"",
    );
    check_refused("excerpt,sdg\n#REF!,1\n", "grades.csv, row 2, column \"excerpt\": the cell A2");
    let saved = with(&[&harp, "<c><f>1-2</f><v>-1</v></c>", formula]);
    assert_eq!(read(saved), Ok(vec![("harp".into(), Some(-1.0))]));
    let left_blank = with(&[&text("#1"), "<c t=\"str\"><f>\"\"</f><v></v></c>"]);
    assert_eq!(read(left_blank), Ok(vec![("#1".into(), None)]));
}
