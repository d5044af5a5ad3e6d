//! The report for a terminal.

use analysis::SIMULATED;
use tables::{TextTable, printable};

use super::{Block, Cell, Table};

const LINE_LENGTH: usize = 100;

/// The findings and tables among `blocks`.
pub(crate) fn plain_text(title: &str, simulated: bool, blocks: &[Block]) -> String {
    let mut parts = vec![wrapped(title)];
    parts.extend(simulated.then(|| wrapped(SIMULATED)));
    parts.extend(blocks.iter().filter_map(|block| match block {
        Block::Lead(text) | Block::Text(text) => Some(wrapped(text)),
        Block::Answers(answers) => {
            let each =
                answers.iter().map(|(question, answer)| wrapped(question) + &wrapped(answer));
            Some(Vec::from_iter(each).join("\n"))
        }
        Block::Table(table) => Some(lined_up(table)),
        _ => None,
    }));
    parts.join("\n").replace('\u{a0}', " ")
}

fn lined_up(table: &Table) -> String {
    let headings =
        table.columns.iter().map(|column| format!("{} {}", column.group, column.heading));
    let mut lines = TextTable::new(headings.map(|heading| heading.trim().to_owned()));
    for row in 0..table.rows.len() {
        lines.row(table.columns.iter().map(|column| match &column.cells[row] {
            Cell::Blank => String::new(),
            // Figures that are copied from a terminal should be read as numbers.
            Cell::Text(text) if column.numeric => text.replace('−', "-"),
            Cell::Text(text) => text.clone(),
            Cell::Undefined(_) => "undefined".into(),
        }));
    }
    let notes = (!table.notes.is_empty()).then(|| table.notes.join(" "));
    let reasons = table.reasons.iter().map(|reason| {
        let cell = Cell::Undefined(reason.clone());
        let columns = table.columns.iter().filter(|column| column.cells.contains(&cell));
        let headings: Vec<String> =
            columns.map(|one| format!("{} {}", one.group, one.heading).trim().to_owned()).collect();
        format!("{} undefined: {reason}.", headings.join(", "))
    });
    let below: String = notes.into_iter().chain(reasons).map(|note| wrapped(&note)).collect();
    format!("{}{lines}{below}", wrapped(&table.caption))
}

fn wrapped(paragraph: &str) -> String {
    let (mut text, mut length) = (String::new(), 0);
    for word in printable(paragraph).split(' ') {
        let letters = word.chars().count();
        if length > 0 {
            let fits = length + 1 + letters <= LINE_LENGTH;
            text.push(if fits { ' ' } else { '\n' });
            length = if fits { length + 1 } else { 0 };
        }
        text += word;
        length += letters;
    }
    text + "\n"
}
